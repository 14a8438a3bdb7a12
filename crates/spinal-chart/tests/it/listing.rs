//! A chart's items span by span, with each item's rule checked against the paper's statement of it.

use std::collections::BTreeSet;

use spinal_automata::{Automaton, Carry, Transitions};
use spinal_chart::{Chart, PaperItem};
use spinal_deduce::Budget;
use spinal_grammar::lig::Effect;

/// All the items, or the useful ones, with their rules.
pub(crate) fn listed(
    chart: &mut Chart<&Automaton>,
    only_useful: bool,
) -> Vec<(PaperItem, &'static str)> {
    let budget = Budget::default();
    let (mut spans, mut all) = (chart.spans(only_useful, &budget).unwrap(), Vec::new());
    while let Some(items) = chart.next_span(&mut spans, 0, &budget).unwrap() {
        let span = |(item, _): &(PaperItem, _)| (item.cell.end, item.cell.start);
        assert!(items.iter().all(|item| span(item) == span(&items[0])));
        assert!(all.last().is_none_or(|last| span(last) < span(&items[0])));
        all.extend(items);
    }
    assert_eq!(spans.size(), all.len() as u64);
    all
}

pub(crate) fn items(chart: &mut Chart<&Automaton>, only_useful: bool) -> BTreeSet<PaperItem> {
    let listed = listed(chart, only_useful);
    let items: BTreeSet<_> = listed.iter().map(|&(item, _)| item).collect();
    assert_eq!(items.len(), listed.len());
    items
}

/// Whether `table` has a first antecedent, and the automaton transitions, by which `rule` gives `item`.
pub(crate) fn can_give(
    mut automaton: &Automaton,
    table: &BTreeSet<PaperItem>,
    (item, rule): (PaperItem, &str),
) -> bool {
    let cell = item.cell;
    let is_initial =
        (cell.end, cell.bottom, cell.top) == (0, automaton.initial(), automaton.initial());
    let goes_on = |left: &PaperItem| {
        (left.cell.bottom, left.cell.start, left.head) == (cell.bottom, cell.start, item.head)
    };
    let gives = |left: &PaperItem| {
        if rule == "scan" {
            return goes_on(left)
                && automaton.scans(left.cell.top).iter().any(|scan| scan.to == cell.top);
        }
        automaton.pushes(left.cell.top).to_vec().into_iter().any(|push| {
            let down = match push.carry {
                Carry::Stays => item.head.is_none().then_some("branch"),
                Carry::Moves(Effect::Keep) => (item.head == left.head).then_some("keep-down"),
                Carry::Moves(Effect::Push(_)) => Some("push-down"),
                Carry::Moves(Effect::Pop(_)) => Some("pop-down"),
            };
            let predicts =
                (push.top, push.top, left.cell.end) == (cell.bottom, cell.top, cell.start);
            let is_child = |child: &&PaperItem| {
                (child.cell.bottom, child.cell.start, child.cell.end)
                    == (push.top, left.cell.end, cell.end)
            };
            let mut returns = |child: &PaperItem| {
                let pops = automaton.pops(push.below, child.cell.top).iter();
                pops.filter(|pop| pop.to == cell.top).any(|pop| match (push.carry, pop.carry) {
                    (Carry::Stays, _) => rule == "resume" && item.gap == left.gap,
                    (Carry::Moves(Effect::Push(_)), _) | (_, Carry::Moves(Effect::Pop(_))) => {
                        rule == "push-up"
                    }
                    (Carry::Moves(Effect::Pop(_)), _) | (_, Carry::Moves(Effect::Push(_))) => {
                        rule == "pop-up" && item.gap == Some(child.cell)
                    }
                    _ => rule == "keep-up" && (item.gap, item.head) == (child.gap, child.head),
                })
            };
            (predicts && down == Some(rule))
                || (goes_on(left) && table.iter().filter(is_child).any(&mut returns))
        })
    };
    if rule == "init" { is_initial } else { table.iter().any(gives) }
}
