//! One sentence: each strategy's result, table and run, their differences, and the trees.

use serde_json::{Value, json};
use spinal_lab::experiment::{ComparedTable, agree};
use spinal_lab::{Analysis, Error, Grammar, Naming, Outcome, Reason, Request, Sentence, Tree};

use super::{Gatherer, absent, table, trace};
use crate::batch::Run;
use crate::commands::heading;
use crate::failure::Status;
use crate::render::phrase::{self, milliseconds, share};
use crate::render::svg;

/// Listing a larger table would take gigabytes.
const LARGEST_LISTED: u64 = 2_000_000;

impl Gatherer<'_> {
    /// `unprepared` stands for the strategies that have no run, and that come last.
    pub(super) fn sentence(
        &mut self,
        grammar: &Grammar,
        sentence: &Sentence,
        runs: &[Run],
        unprepared: &[Value],
    ) -> Value {
        let text = phrase::words(&sentence.words);
        let finished = || runs.iter().filter_map(|run| Some((run, run.result.as_ref().ok()?)));
        let agreed = agree(finished().map(|(_, outcome)| outcome));
        self.status = self.status.max(Status::of(agreed));
        if !agreed {
            self.shared.tell(&format!("{text}: the strategies disagree"));
        }
        let speaker = finished().min_by_key(|(run, _)| run.parser.is_restricted());
        let words = speaker.and_then(|(run, _)| run.parser.words(sentence).ok());
        let analysis = speaker
            .map_or_else(|| Ok(absent("no strategy finished")), |(run, _)| self.analysis(run));
        let (mut results, compared): (Vec<_>, Vec<_>) =
            runs.iter().map(|run| self.result(&text, run)).unzip();
        results.extend_from_slice(unprepared);
        let selection = self.selection(grammar, sentence);
        let mut fields = json!({
            "text": text, "words": words.as_ref().unwrap_or(&sentence.words), "agreed": agreed,
            "verdict": match speaker {
                None => "no strategy finished".into(),
                Some(_) if !agreed => "the strategies disagree".into(),
                Some((_, outcome)) => phrase::verdict(outcome),
            },
            "numbered": finished().find_map(|(run, _)| self.numbered(run.parser, sentence)),
            "selection": self.part(&format!("{text}: selecting trees"), selection),
            "analysis": self.part(&format!("{text}: finding trees or reasons"), analysis),
        });
        fields["differences"] = self.differences(&text, &compared);
        fields["results"] = results.into();
        fields
    }

    fn result<'r>(&mut self, text: &str, run: &Run<'r>) -> (Value, Option<ComparedTable<'r>>) {
        let Run { parser, sentence, .. } = *run;
        let name = format!("{text}: {}", run.strategy());
        let outcome = match &run.result {
            Ok(outcome) => outcome,
            Err(limit) => return (self.stopped(&name, limit), None),
        };
        let (mut fields, mut compared) = (figures(outcome), None);
        let table = match outcome.items() {
            Some(items) if items > LARGEST_LISTED => Ok(absent(format!(
                "left out: a report lists no table of over {LARGEST_LISTED} items, and this has {items}"
            ))),
            _ => parser.table(sentence, Naming::Numbered).map(|rows| {
                compared = Some(ComparedTable::new(parser, sentence, &rows));
                table::gather(&rows, outcome.words, self.extent.items)
            }),
        };
        fields["table"] = self.part(&format!("{name}: listing its table"), table);
        let trace = trace::gather(parser, sentence, self.extent.items);
        fields["trace"] = self.part(&format!("{name}: tracing its run"), trace);
        (fields, compared)
    }

    /// The trees of an accepted sentence, or why it is rejected.
    fn analysis(&self, Run { parser, sentence, .. }: &Run) -> Result<Value, Error> {
        let request = Request { trees: self.extent.trees, clashes: true, ..Request::default() };
        let outcome = parser.parse(sentence, request)?;
        if outcome.accepted {
            let trees: Vec<_> = outcome.analyses.iter().enumerate().map(pictures).collect();
            let count = outcome.derivations.as_ref().map(phrase::derivations);
            return Ok(json!({"trees": trees, "count": count, "guessed": outcome.guessed_words}));
        }
        let rejection = parser.explain(sentence, &outcome, parser.settings().limits)?;
        let wrong = match rejection.reason {
            Reason::UnknownWord { position, .. }
            | Reason::UnusableWord { position, .. }
            | Reason::WrongWord { position, .. } => Some(position),
            _ => None,
        };
        let reasons = phrase::rejection(&rejection, self.most(40));
        Ok(json!({"reasons": reasons, "viable": rejection.viable_prefix, "wrong": wrong}))
    }
}

fn figures(outcome: &Outcome) -> Value {
    let size = outcome.size.map(|size| {
        json!({
            "call": size.call_items, "return": size.return_items, "items": outcome.items(),
            "useful": outcome.useful_items, "share": share(outcome.useful_items, outcome.items()),
        })
    });
    json!({
        "accepted": outcome.accepted, "read": outcome.read, "size": size,
        "derivations": outcome.derivations.as_ref().map(ToString::to_string),
        "ms": milliseconds(outcome.time),
    })
}

fn pictures((number, analysis): (usize, &Analysis)) -> Value {
    let picture = |caption: &str, tree: &Tree| svg::trees(&[(caption.into(), tree.clone())]);
    let derivation = analysis.derivation.iter().map(|tree| picture("derivation tree", tree));
    let pictures: Vec<_> =
        [picture("derived tree", &analysis.derived)].into_iter().chain(derivation).collect();
    json!({"heading": heading(number, analysis), "pictures": pictures})
}
