//! Traces against a plain automaton that works on the printed transitions.

use std::ops::ControlFlow;

use spinal_formats::write_tag;
use spinal_lab::{Configuration, Options};
use spinal_testkit::{LigShape, TagOptions, random_tag};

use super::{load, parser, random_ligs, read, sentence, strategies};

/// Symbols with their lists.
type Cells = Vec<(String, Option<Vec<String>>)>;

fn cells(configuration: &Configuration) -> Cells {
    configuration.stack.iter().map(|cell| (cell.symbol.clone(), cell.indices.clone())).collect()
}

/// `A[..p]` as its symbol, whether it has `..`, and its index.
fn pattern(text: &str) -> (&str, bool, Option<&str>) {
    let (symbol, list) = text.strip_suffix(']').unwrap().rsplit_once('[').unwrap();
    (symbol, list.starts_with(".."), list.strip_prefix("..").filter(|index| !index.is_empty()))
}

/// The configuration after `transition`, by the paper's definition of a step.
fn apply(transition: &str, from: &Configuration, words: &[String]) -> Option<(Cells, usize)> {
    let (left, right) = transition.split_once(" ↦")?;
    let (word, right) = right.split_once(' ')?;
    if !word.is_empty() && words.get(from.read)? != word.trim_matches('"') {
        return None;
    }
    let (mut stack, mut rest) = (cells(from), Vec::new());
    for (symbol, inherits, index) in left.rsplit(' ').map(pattern) {
        let cell = stack.pop().filter(|cell| cell.0 == symbol)?;
        let mut list = cell.1?;
        if index.is_some_and(|index| list.pop().as_deref() != Some(index))
            || !(inherits || list.is_empty())
        {
            return None;
        }
        rest.extend(list);
    }
    for (symbol, inherits, index) in right.split(' ').map(pattern) {
        let list = rest.iter().filter(|_| inherits).cloned().chain(index.map(str::to_owned));
        stack.push((symbol.into(), Some(list.collect())));
    }
    Some((stack, from.read + usize::from(!word.is_empty())))
}

#[test]
fn every_trace_replays_step_by_step() {
    let mut with_indices = 0;
    for text in random_ligs(23, &[LigShape::Normal]).take(60) {
        let (grammar, mut sentences) = (read(&text), Vec::new());
        grammar
            .generate(5, &Options::new(), |sentence| {
                sentences.push(sentence);
                if sentences.len() < 4 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
            .unwrap();
        for strategy in strategies("all,early-pop,direct") {
            let parser = parser(&grammar, strategy.name());
            let transitions = parser.automaton(None).unwrap().transitions;
            let first_two = sentences.iter().flat_map(|sentence| {
                [Some(parser.trace(sentence, 0).unwrap()), parser.trace(sentence, 1).ok()]
            });
            for trace in first_two.flatten() {
                for pair in trace.steps.windows(2) {
                    let transition = &transitions
                        .iter()
                        .find(|row| row.name == pair[1].step)
                        .unwrap()
                        .transition;
                    assert_eq!(
                        apply(transition, &pair[0], &trace.words),
                        Some((cells(&pair[1]), pair[1].read)),
                        "{transition} in\n{text}"
                    );
                }
                let alone = |symbol: &str| vec![(symbol.to_owned(), Some(Vec::new()))];
                let (first, last) = (&trace.steps[0], trace.steps.last().unwrap());
                assert_eq!(
                    (&cells(first), first.read, &cells(last), last.read),
                    (&alone("I"), 0, &alone("J"), trace.words.len())
                );
                with_indices += usize::from(
                    trace
                        .steps
                        .iter()
                        .flat_map(|step| &step.stack)
                        .any(|cell| cell.indices != Some(Vec::new())),
                );
            }
        }
    }
    assert!(with_indices > 500, "only {with_indices} traces had indices");
}

/// Replaying is itself the check: a step that does not apply is a panic.
#[test]
fn every_derivation_under_lr_has_a_run_of_its_own() {
    let (mut random, mut traces) = (fastrand::Rng::with_seed(26), 0);
    let random_tags = std::iter::repeat_with(|| {
        read(&write_tag(&random_tag(&mut random, &TagOptions::default())))
    });
    for grammar in random_tags.take(150).chain([load("workloads/dense.tag")]) {
        let parser = parser(&grammar, "lr");
        for text in ["a", "a a", "a b", "b a a", "a a a"] {
            let count = parser.run(&sentence(text)).unwrap().derivations.unwrap();
            let runs: Vec<_> = (0..count.to_u64().unwrap_or(9).min(9) as usize)
                .map(|number| parser.trace(&sentence(text), number).unwrap().steps)
                .collect();
            assert!(runs.iter().enumerate().all(|(place, run)| !runs[..place].contains(run)
                && run.last().unwrap().stack[0].symbol == "J"));
            traces += runs.len();
        }
    }
    assert!(traces > 200, "only {traces} traces");
}
