//! One sentence: each strategy's result, table and run, their differences, and the trees.

use serde::Serialize;
use spinal_lab::{
    Comparison, Count, Error, Listing, Parser, Reason, Rejection, Run, Sentence, Tree,
};

use super::difference::Differences;
use super::grammar::Rules;
use super::surprisal::SurprisalData;
use super::table::{self, TableData};
use super::trace::{self, TraceData};
use super::{Gatherer, Part, absent};
use crate::Style;
use crate::draw::svg;
use crate::phrase::{self, milliseconds, share};
use crate::views::{run, tree};

/// The paper's rules would take gigabytes for a larger table.
const LARGEST_LISTED: u64 = 2_000_000;

#[derive(Serialize)]
pub(super) struct SentenceData {
    text: String,
    /// For a lattice, its name alone.
    words: Vec<String>,
    lattice: bool,
    verdict: String,
    agreed: bool,
    numbered: Option<Rules>,
    selection: Part<Option<Rules>>,
    analysis: Part<Analysis>,
    results: Vec<Part<ResultData>>,
    differences: Differences,
    surprisal: Option<Part<SurprisalData>>,
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Analysis {
    Accepted { trees: Vec<Drawn>, count: String, guessed: Vec<String> },
    Rejected { reasons: Vec<String>, viable: usize, wrong: Option<usize> },
}

#[derive(Serialize)]
pub(super) struct Drawn {
    heading: String,
    pictures: Vec<String>,
}

#[derive(Serialize)]
struct ResultData {
    accepted: Option<bool>,
    derivations: Option<Count>,
    read: Option<usize>,
    size: Option<Size>,
    ms: String,
    table: Part<TableData>,
    trace: Part<TraceData>,
}

#[derive(Serialize)]
pub(super) struct Size {
    call: Option<u64>,
    r#return: Option<u64>,
    items: u64,
    useful: Option<u64>,
    share: String,
}

impl Analysis {
    pub(super) fn rejected(rejection: &Rejection, style: &Style) -> Self {
        let wrong = match rejection.reason {
            Reason::UnknownWord { position, .. }
            | Reason::UnusableWord { position, .. }
            | Reason::WrongWord { position, .. } => Some(position),
            _ => None,
        };
        let reasons = crate::rejection::lines(rejection, style);
        Self::Rejected { reasons, viable: rejection.viable_prefix, wrong }
    }
}

impl Size {
    pub(super) fn of(run: &Run) -> Option<Self> {
        run.items().map(|items| Self {
            call: run.call_items,
            r#return: run.return_items,
            items,
            useful: run.useful_items,
            share: share(run.useful_items, Some(items)),
        })
    }
}

impl Gatherer<'_> {
    /// There is no `comparison` if no strategy could be prepared.
    pub(super) fn sentence(
        &mut self,
        sentence: &Sentence,
        comparison: Option<&Comparison>,
    ) -> SentenceData {
        let (text, agreed) =
            (phrase::input(sentence, sentence.words()), comparison.is_none_or(Comparison::agrees));
        self.report.disagreements.extend((!agreed).then(|| text.clone()));
        let runs =
            || self.parsers.iter().zip(comparison.map_or(&[][..], |comparison| &comparison.runs));
        let (runs, mut finished): (Vec<_>, Vec<_>) =
            (runs().collect(), runs().filter(|(_, run)| run.limit.is_none()).collect());
        finished.sort_by_key(|(_, run)| run.restricted);
        let analysis = match finished.first() {
            Some((parser, run)) => {
                self.part(&format!("{text}: finding trees or reasons"), self.analysis(parser, run))
            }
            None => absent("no strategy finished"),
        };
        let (mut results, mut listings) = (Vec::new(), Vec::new());
        for (place, (parser, run)) in runs.into_iter().enumerate() {
            let (result, listing) = self.result(&format!("{text}: {}", run.strategy), parser, run);
            results.push(result);
            listings.extend(listing.map(|listing| (place, listing)));
        }
        results.extend(self.unprepared.iter().map(absent));
        let lattice = sentence.lattice().is_some();
        let words = finished.first().map_or(sentence.words(), |(_, run)| &run.words);
        SentenceData {
            words: if lattice { vec![text.clone()] } else { words.to_vec() },
            lattice,
            verdict: match finished.first() {
                None => "no strategy finished".into(),
                Some(_) if !agreed => "the strategies disagree".into(),
                Some((_, run)) => run::verdict(run, &self.extent.style),
            },
            agreed,
            numbered: finished.iter().find_map(|(parser, _)| self.numbered(parser, sentence)),
            selection: self.part(&format!("{text}: selecting trees"), self.selection(sentence)),
            analysis,
            results,
            differences: self.differences(&text, listings),
            surprisal: self.surprisal(&text, sentence),
            text,
        }
    }

    /// Only one table at a time is explained, so the sentence is parsed again here.
    fn result(
        &mut self,
        name: &str,
        parser: &Parser,
        run: &Run,
    ) -> (Part<ResultData>, Option<Listing>) {
        let parse =
            match run.limit.clone().map_or_else(|| parser.parse_sentence(&run.sentence), Err) {
                Ok(parse) => parse,
                Err(limit) => return (absent(self.stopped(name, &limit)), None),
            };
        let (table, listing) = match run.items() {
            Some(items) if items > LARGEST_LISTED => {
                let reason = format!(
                    "left out: a report lists no table of over {LARGEST_LISTED} items, and this has {items}"
                );
                (absent(reason), None)
            }
            _ => {
                let table = parse.table().map(|table| table::gather(&table, &parse, self.room));
                let listing = table.is_ok().then(|| parse.listing().ok()).flatten();
                (self.part(&format!("{name}: listing its table"), table), listing)
            }
        };
        let trace = match self.part(
            &format!("{name}: tracing its run"),
            trace::gather(parser, &parse, &run.sentence, self.room),
        ) {
            Part::Present(trace) => trace,
            Part::Absent { absent: reason } => absent(reason),
        };
        let result = ResultData {
            accepted: run.accepted,
            derivations: run.derivations.clone(),
            read: run.read,
            size: Size::of(run),
            ms: milliseconds(run.time),
            table,
            trace,
        };
        (Part::Present(result), listing)
    }

    /// The trees of an accepted sentence, or why it is rejected.
    fn analysis(&self, parser: &Parser, run: &Run) -> Result<Analysis, Error> {
        let parse = parser.parse_sentence(&run.sentence)?;
        if run.sentence.lattice().is_some() && !parse.accepted() {
            let reasons = ["no path of it is a sentence".into()]
                .into_iter()
                .chain(run::not_taken(run, &self.extent.style));
            return Ok(Analysis::Rejected { reasons: reasons.collect(), viable: 1, wrong: None });
        }
        let Some(rejection) = parse.rejection()? else {
            let trees = parse.all_trees().take(self.extent.trees).enumerate();
            let trees = trees
                .map(|(number, tree)| Ok(self.drawn(number, &tree?)))
                .collect::<Result<_, Error>>()?;
            return Ok(Analysis::Accepted {
                trees,
                count: phrase::derivations(parse.derivations()),
                guessed: run.guessed_words.clone(),
            });
        };
        Ok(Analysis::rejected(&rejection, &self.extent.style))
    }

    pub(super) fn drawn(&self, number: usize, tree: &Tree) -> Drawn {
        let (tree, _) = tree::shown(tree, &self.extent.style);
        let is_proof = tree.derived_tree().is_proof();
        let derivation = tree.derivation_tree().filter(|_| !is_proof);
        let derivation = derivation.map(|nodes| svg::tree("derivation tree", nodes));
        let pictures =
            [svg::tree(if is_proof { "proof" } else { "derived tree" }, tree.derived_tree())]
                .into_iter()
                .chain(derivation)
                .chain(tree.dependencies().map(|words| svg::tree("dependencies", words)))
                .collect();
        Drawn { heading: tree::heading(number, &tree), pictures }
    }
}
