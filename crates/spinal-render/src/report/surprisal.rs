//! The surprisal of a sentence's words, if the grammar has weights.

use serde::Serialize;
use spinal_lab::{Error, Grammar, LanguageModel, Options, Sentence, Strategy};

use super::{Gatherer, Part, absent};
use crate::draw::svg;
use crate::views::surprisal;

const NEXT_WORDS: usize = 3;

#[derive(Serialize)]
pub(super) struct SurprisalData {
    verdict: String,
    picture: String,
    titles: Vec<&'static str>,
    rows: Vec<Vec<String>>,
}

pub(super) fn model(grammar: &Grammar, options: &Options) -> Option<Result<LanguageModel, Error>> {
    let options = options.clone().next_words(NEXT_WORDS);
    grammar
        .is_weighted()
        .then(|| LanguageModel::new(grammar, &Strategy::named("auto")?[0], &options))
}

impl Gatherer<'_> {
    pub(super) fn surprisal(
        &mut self,
        text: &str,
        sentence: &Sentence,
    ) -> Option<Part<SurprisalData>> {
        let style = &self.extent.style;
        let result = match self.model.as_ref()? {
            Err(refusal) if !refusal.is_limit() => return Some(absent(style.explain(refusal))),
            model => model.clone().and_then(|model| model.surprisal_of(sentence)),
        };
        let data = result.map(|result| {
            let (titles, rows) = surprisal::cells(&result);
            let (verdict, picture) =
                (surprisal::verdict(&result, style), svg::tree("surprisal", &result));
            SurprisalData { verdict, picture, titles, rows }
        });
        Some(self.part(&format!("{text}: finding its surprisal"), data))
    }
}
