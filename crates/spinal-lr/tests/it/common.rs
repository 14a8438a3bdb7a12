//! What the tests share.

use spinal_automata::Transitions;
use spinal_chart::{Chart, MarkedForest, RuleSystem};
use spinal_deduce::Budget;
use spinal_forest::{Count, Proofs};
use spinal_formats::{Source, read_tag};
use spinal_grammar::tag::{Derivation, Tag};
use spinal_grammar::{Input, Terminal};
use spinal_lr::{LrAutomaton, LrTable, State};

pub(crate) fn tag(text: &str) -> Tag {
    read_tag(&Source::from_text("test.tag", text), None).unwrap().value.templates().clone()
}

pub(crate) fn tag_file(path: impl AsRef<std::path::Path>) -> Tag {
    tag(&std::fs::read_to_string(spinal_testkit::fixtures().join(path)).unwrap())
}

pub(crate) fn words(tag: &Tag, sentence: &str) -> Input {
    Input::from_words(tag.terminals(), &sentence.split_whitespace().collect::<Vec<_>>())
}

pub(crate) fn lazy(tag: &Tag) -> LrTable {
    LrTable::new(tag.clone(), &Budget::default()).unwrap()
}

pub(crate) fn full(tag: &Tag) -> LrTable {
    let table = lazy(tag);
    table.expand_all(&Budget::default()).unwrap();
    table
}

pub(crate) fn states(table: &LrTable) -> Vec<State> {
    table.graph().states().collect()
}

pub(crate) fn tabulate<'a>(automaton: LrAutomaton<'a>, input: &Input) -> Chart<LrAutomaton<'a>> {
    Chart::parse(automaton, input, RuleSystem::Packed, &Budget::default()).unwrap()
}

pub(crate) fn count(chart: &Chart<LrAutomaton>) -> Count {
    chart.count(&Budget::default()).unwrap()
}

/// The derivations in a chart, sorted. They must be finitely many.
pub(crate) fn derivations(tag: &Tag, chart: &Chart<LrAutomaton>) -> Vec<Derivation> {
    let Some((forest, root)) = MarkedForest::new(chart, |mark| chart.automaton().event(mark))
    else {
        return Vec::new();
    };
    let proofs = Proofs::new(&forest, root, &count(chart), &Budget::default());
    let mut derivations: Vec<_> =
        proofs.map(|proof| Derivation::from_proof(tag, &proof.unwrap()).unwrap()).collect();
    derivations.sort();
    derivations
}

/// Every string of at most `most` terminals of `tag`.
pub(crate) fn strings(tag: &Tag, most: usize) -> Vec<Vec<Terminal>> {
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while let Some(string) = strings.get(next).filter(|string| string.len() < most).cloned() {
        strings.extend(tag.terminals().iter().map(|(last, _)| [&string[..], &[last]].concat()));
        next += 1;
    }
    strings
}

/// The top symbol of every item by name, in the chart's order.
pub(crate) fn tops(chart: &mut Chart<LrAutomaton>) -> Vec<String> {
    let budget = Budget::default();
    let (mut spans, mut tops) = (chart.spans(false, &budget).unwrap(), Vec::new());
    while let Some(items) = chart.next_span(&mut spans, 0, &budget).unwrap() {
        tops.extend(items.iter().map(|(item, _)| chart.automaton().symbol_name(item.cell.top)));
    }
    tops
}
