//! What the English release takes for granted, or lost when its morphology was truncated.
//!
//! Each table acts only on the forms, lemmas and templates that a folder has.

use rustc_hash::FxHashMap;
use spinal_lexicon::{DescriptionId, FormReading, LemmaId};

use super::Reader;
use super::lexicon::NamedLemma;

/// Lemmas with no form of their own, each with its category and the forms whose features it has.
const INFLECTED_LIKE: [(&str, &str, &str); 8] = [
    ("'m", "V", "am"),
    ("'re", "V", "are"),
    ("'s", "V", "is"),
    ("'ve", "V", "have"),
    ("'d", "V", "would had"),
    ("'ll", "V", "would"),
    ("'s", "N", "us"),
    ("whose", "N", "who"),
];

const NEGATION: &str = "n't";
/// The finite auxiliaries that take it as they are.
const NEGATED: &str = "is are was were do does did have has had could may might must need dare \
                       ought should would used";
const NEGATED_IRREGULARLY: [(&str, &str); 7] = [
    ("can", "can't"),
    ("can", "cannot"),
    ("will", "won't"),
    ("shall", "shan't"),
    ("am", "ain't"),
    ("is", "ain't"),
    ("are", "ain't"),
];
/// These are negated so as main verbs too.
const NEGATED_ALWAYS: [&str; 2] = ["be", "have"];

/// The lexicon's punctuation, and how people type it.
const PUNCTUATION: [(&str, &str); 6] =
    [("-LRB-", "("), ("-RRB-", ")"), ("``", "\" “"), ("''", "\" ”"), ("`", "‘"), ("--", "— –")];

/// The tags of the Penn Treebank and of Universal Dependencies, with the `Neg` of XTAG's own
/// sentences, and the parts of speech that they stand for. The sets part ways over function words,
/// so many stand for several.
const FOREIGN_TAGS: [(&str, &str); 24] = [
    ("NN NNS NOUN FW LS SYM $ #", "N"),
    ("NNP NNPS PROPN", "PropN N"),
    ("PRP WP EX", "Pron N"),
    ("PRON", "Pron Det"),
    ("VB VBP VBZ VBD VBN VBG MD VERB AUX", "V"),
    ("JJ ADJ", "A Det"),
    ("JJR JJS", "A Det Adv"),
    ("RB RBR RBS Neg", "Adv"),
    ("ADV WRB", "Adv Pron Prep Conj"),
    ("DT PDT DET", "Det Pron"),
    ("PRP$ WP$", "Det"),
    ("WDT", "Det Pron Comp"),
    ("CD NUM", "N Det"),
    ("IN SCONJ", "Prep Comp Conj"),
    ("ADP", "Prep Part"),
    ("TO", "Prep V"),
    ("RP", "Part Prep"),
    ("PART", "Part G V Adv"),
    ("CC CCONJ", "Conj"),
    ("POS", "G"),
    ("UH INTJ", "I"),
    (", : PUNCT", "Punct Conj"),
    (". `` '' \" HYPH NFP", "Punct"),
    ("-LRB- -RRB- ( )", "Punct"),
];

/// The readings of unknown words: their tags, an ending, and what the morphology would say.
const GUESSES: [(&str, &str, &str); 10] = [
    ("N NOUN", "", "N 3rd"),
    ("PropN NN NNP", "", "N 3sg"),
    ("PropN NNP", "s", "N 3pl"),
    ("NNS NNPS", "", "N 3pl"),
    ("VB VBP", "", "V INF"),
    ("VBZ", "", "V 3sg PRES"),
    ("VBD", "", "V PAST"),
    ("VBN", "", "V PPART"),
    ("VBG", "", "V PROG"),
    ("MD", "", "V PRES"),
];

impl Reader {
    /// The entry of `!` demands of a sentence that it has one already. `.` and `?` demand none.
    pub(super) fn meant_template<'s>(
        &mut self,
        anchors: &[(&str, &str)],
        name: &'s str,
    ) -> &'s str {
        const UNENDED: &str = "#Sf_term_none";
        let is_slip = anchors == [("!", "Punct")] && name == "#Sf_term_excl";
        if is_slip && self.templates.get(UNENDED).is_some() { UNENDED } else { name }
    }

    /// `unreached` are the lemmas that have entries, and to which no listed form leads.
    pub(super) fn supply_english(&mut self, unreached: Vec<NamedLemma>) {
        let forms: Vec<_> = unreached.iter().map(|&lemma| self.own_form(lemma)).collect();
        for ((lemma, name, _), readings) in unreached.into_iter().zip(forms) {
            for (tag, features) in readings {
                self.builder.add_form(name, lemma, &tag, &features);
            }
        }
        self.add_negations();
        for (name, spellings) in PUNCTUATION {
            let Some(lemma) = self.builder.find_lemma(name, "Punct") else { continue };
            for spelling in spellings.split(' ') {
                if self
                    .builder
                    .form_readings(spelling, "Punct")
                    .iter()
                    .all(|one| one.lemma != lemma)
                {
                    self.builder.add_form(spelling, lemma, "Punct", &[]);
                }
            }
        }
        for (tags, meanings) in FOREIGN_TAGS {
            tags.split(' ').for_each(|tag| self.builder.add_foreign_tag(tag, meanings.split(' ')));
        }
        for (tags, ending, analysis) in GUESSES {
            let (category, inflection) = analysis.split_once(' ').unwrap_or_default();
            for features in self.readings(category, inflection) {
                tags.split(' ').for_each(|tag| self.builder.add_guess(tag, ending, &features));
            }
        }
        self.builder.set_name_tag("PropN");
    }

    /// The tag and features of each reading that a lemma has as its own form.
    fn own_form(&mut self, (_, name, category): NamedLemma) -> Vec<(String, Vec<DescriptionId>)> {
        let like = INFLECTED_LIKE.iter().find(|like| (like.0, like.1) == (name, category));
        // The form `color` is listed under `colour`, but the lemma `fell` is no past tense.
        let models = like.map_or(if category == "V" { "" } else { name }, |like| like.2);
        let borrowed =
            models.split(' ').flat_map(|form| self.builder.form_readings(form, category));
        let borrowed: Vec<_> = borrowed.map(|reading| (reading.tag, reading.features)).collect();
        if !borrowed.is_empty() {
            return borrowed;
        }
        let inflections: &[&str] = match category {
            "N" if name.ends_with('s') && !name.ends_with("ss") => &["3sg", "3pl"],
            "N" => &["3sg"],
            "V" if like.is_none() => &["INF"],
            _ => &[""],
        };
        let readings =
            inflections.iter().flat_map(|inflection| self.readings(category, inflection));
        readings.map(|features| (category.to_owned(), features)).collect()
    }

    fn add_negations(&mut self) {
        let negation = ["@CONTR", "@NEG"].map(|name| self.optional_template(name)).concat();
        let regular = NEGATED.split(' ').map(|form| (form, format!("{form}{NEGATION}")));
        let irregular = NEGATED_IRREGULARLY.map(|(form, negated)| (form, negated.to_owned()));
        let mut pairs: Vec<_> = regular.chain(irregular).collect();
        pairs.retain(|(_, negated)| !self.builder.has_form(negated));
        let always = NEGATED_ALWAYS.map(|name| self.builder.find_lemma(name, "V"));
        let mut auxiliaries: FxHashMap<LemmaId, LemmaId> =
            always.into_iter().flatten().map(|lemma| (lemma, lemma)).collect();
        for (form, negated) in pairs {
            for FormReading { lemma, tag, features } in self.builder.form_readings(form, "V") {
                // Main verbs select families, and auxiliaries single trees.
                let auxiliary = *auxiliaries.entry(lemma).or_insert_with(|| {
                    self.builder
                        .narrowed_lemma(lemma, |entry| !self.of_families.contains(&entry.binding))
                });
                self.builder.add_form(
                    &negated,
                    auxiliary,
                    &tag,
                    &[features, negation.clone()].concat(),
                );
            }
        }
        self.builder.add_bound_ending(NEGATION);
    }
}
