//! The morphology: a form, then a lemma, a part of speech and tags, with `#` before each further
//! analysis.

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_lexicon::{DescriptionId, LemmaId};

use super::Reader;
use super::lexicon::{NOT_COMPARATIVE, NamedLemma};
use crate::{Diagnostic, Source};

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
        let mut reached = FxHashSet::default();
        for source in lists {
            self.read_forms(source, &categories, &mut reached)?;
        }
        let mut parts_of_speech = Vec::from_iter(categories);
        parts_of_speech.sort_unstable();
        for (tag, category) in parts_of_speech {
            self.builder.add_part_of_speech(tag, category);
        }
        self.supply_english(lemmas.into_iter().filter(|lemma| reached.insert(lemma.0)).collect());
        Ok(())
    }

    pub(super) fn optional_template(&mut self, name: &str) -> Vec<DescriptionId> {
        self.templates.get(name).unwrap_or_default().to_vec()
    }

    /// Adds the forms, and notes their lemmas in `reached`.
    fn read_forms(
        &mut self,
        source: &Source,
        categories: &FxHashMap<&str, &str>,
        reached: &mut FxHashSet<LemmaId>,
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
                reached.insert(lemma);
                let readings = readings.entry(tags).or_insert_with(|| {
                    let inflection = &tags.trim_start()[tag.len()..];
                    for tag in inflection.split_whitespace() {
                        self.use_template(&format!("@{tag}"), &mut Vec::new(), source, tag);
                    }
                    self.readings(category, inflection)
                });
                readings
                    .iter()
                    .for_each(|features| self.builder.add_form(form, lemma, tag, features));
                rest = after;
            }
        }
        Ok(())
    }

    /// The features of each reading that tags such as `3sg PRES` stand for in a category.
    pub(super) fn readings(&mut self, category: &str, tags: &str) -> Vec<Vec<DescriptionId>> {
        let tags: Vec<_> = tags.split_whitespace().collect();
        let mut features: Vec<_> =
            tags.iter().flat_map(|tag| self.optional_template(&format!("@{tag}"))).collect();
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
