//! The morphology: a form, then a lemma, a part of speech and tags, with `#` before each further
//! analysis. A few conventions that the files take for granted are supplied here.

use rustc_hash::FxHashMap;
use spinal_lexicon::DescriptionId;

use super::Reader;
use super::lexicon::{NOT_COMPARATIVE, NamedLemma};
use crate::{Diagnostic, Source};

/// The list of forms is truncated, and has hardly any with these endings.
const CLITIC: &str = "'s";
const NEGATION: (&str, [&str; 2]) = ("n't", ["@CONTR", "@NEG"]);

const IRREGULAR_NEGATIONS: [(&str, &str); 3] =
    [("can", "can't"), ("will", "won't"), ("shall", "shan't")];

impl Reader {
    pub(super) fn read_morphology(
        &mut self,
        mappings: &[Source],
        lists: &[Source],
        lemmas: Vec<NamedLemma>,
    ) -> Result<(), Diagnostic> {
        let mut categories = FxHashMap::default();
        for source in mappings {
            for (_, line) in source.lines().filter(|(_, line)| !line.trim().is_empty()) {
                let malformed =
                    || source.error(source.span_of(line), "expected a line such as N -> N PropN");
                let (category, tags) = line.split_once("->").ok_or_else(malformed)?;
                categories.extend(tags.split_whitespace().map(|tag| (tag, category.trim())));
            }
        }
        // The listed default for nouns is that of a name, yet the lexicon lacks most common nouns.
        self.builder.learn_defaults();
        // It also lists some nouns only with the clauses that they take.
        self.builder.fall_back_on_defaults("N");
        let negation: Vec<_> =
            NEGATION.1.iter().flat_map(|name| self.optional_template(name)).collect();
        for source in lists {
            self.read_forms(source, &categories, &negation)?;
        }
        let formless: Vec<_> =
            lemmas.into_iter().filter(|&(_, name, _)| !self.builder.has_form(name)).collect();
        for (lemma, name, category) in formless {
            self.builder.add_form(name, lemma, category, &[]);
        }
        if self.builder.has_form(CLITIC) {
            self.builder.add_clitic(CLITIC);
        }
        self.builder.add_suffix(NEGATION.0, "V", negation);
        Ok(())
    }

    fn optional_template(&mut self, name: &str) -> Vec<DescriptionId> {
        self.templates.get(name).unwrap_or_default().to_vec()
    }

    fn read_forms(
        &mut self,
        source: &Source,
        categories: &FxHashMap<&str, &str>,
        negation: &[DescriptionId],
    ) -> Result<(), Diagnostic> {
        let mut readings = FxHashMap::default();
        for line in source.lines().map(|(_, line)| line.trim()).filter(|line| !line.is_empty()) {
            let malformed = || {
                source.error(source.span_of(line), "expected a form, a lemma and a part of speech")
            };
            let (form, mut rest) = line.split_once(char::is_whitespace).ok_or_else(malformed)?;
            while !rest.is_empty() {
                // A lemma may itself be `#`.
                let (name, after) =
                    rest.trim_start().split_once(char::is_whitespace).ok_or_else(malformed)?;
                let (tags, after) = after.split_once('#').unwrap_or((after, ""));
                let tag = tags.split_whitespace().next().ok_or_else(malformed)?;
                let category = categories.get(tag).copied().unwrap_or(tag);
                let lemma = self.builder.lemma(name, category);
                for features in
                    readings.entry(tags).or_insert_with(|| self.readings(source, category, tags))
                {
                    self.builder.add_form(form, lemma, tag, features);
                    if let Some((_, negated)) =
                        IRREGULAR_NEGATIONS.iter().find(|pair| pair.0 == form && category == "V")
                    {
                        self.builder.add_form(negated, lemma, tag, &[features, negation].concat());
                    }
                }
                rest = after;
            }
        }
        Ok(())
    }

    /// The features of each reading that a part of speech and its tags stand for.
    fn readings(&mut self, source: &Source, category: &str, tags: &str) -> Vec<Vec<DescriptionId>> {
        let tags: Vec<_> = tags.split_whitespace().skip(1).collect();
        let mut features = Vec::new();
        for tag in &tags {
            self.use_template(&format!("@{tag}"), &mut features, source, tag);
        }
        // The templates call this a default, and nothing else applies it.
        if category == "N" && !tags.iter().any(|tag| tag.eq_ignore_ascii_case("wh")) {
            features.extend(self.optional_template("@WH-"));
        }
        if category == "A" && !tags.contains(&"COMP") {
            features.extend(self.optional_template(NOT_COMPARATIVE));
        }
        // A bare verb is the base form, or the present of any but the third person singular.
        let finer = ["@BASE", "@IND"].map(|name| self.optional_template(name));
        if tags.contains(&"INF") && finer.iter().all(|template| !template.is_empty()) {
            return finer.iter().map(|template| [&features[..], template].concat()).collect();
        }
        vec![features]
    }
}
