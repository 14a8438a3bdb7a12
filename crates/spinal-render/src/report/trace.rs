//! The automaton's run on the first derivation, as the changes that each step makes to the stack.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use spinal_lab::{Cause, Error, Parse, Parser, Sentence, StackCell};

use super::{Part, absent};

/// A run's configurations together take space that is quadratic in the sentence, or worse.
const LONGEST_TRACED: usize = 200;

#[derive(Serialize)]
pub(super) struct TraceData {
    count: usize,
    accepted: bool,
    ahead: bool,
    transitions: BTreeMap<String, [String; 2]>,
    steps: Vec<StackChange>,
}

#[derive(Serialize)]
struct StackChange {
    name: String,
    read: usize,
    kept: usize,
    pushed: Vec<(String, Option<Vec<String>>)>,
}

/// `room` bounds the steps embedded, unless it is very small.
pub(super) fn gather(
    parser: &Parser,
    parse: &Parse,
    sentence: &Sentence,
    room: usize,
) -> Result<Part<TraceData>, Error> {
    if parse.words().len() > LONGEST_TRACED {
        return Ok(absent(format!(
            "left out: a report has no run over more than {LONGEST_TRACED} words"
        )));
    }
    let trace = parse.trace(0)?;
    if trace.steps.is_empty() {
        return Ok(absent("the sentence is rejected, so there is no run to show"));
    }
    let (shown, mut before): (_, &[StackCell]) =
        (&trace.steps[..trace.steps.len().min(room.max(100))], &[]);
    let steps = shown.iter().map(|step| {
        let kept = before.iter().zip(&step.stack).take_while(|(old, new)| old == new).count();
        before = &step.stack;
        let pushed = step.stack[kept..]
            .iter()
            .map(|cell| (cell.symbol.clone(), cell.indices.clone()))
            .collect();
        StackChange { name: step.step.clone(), read: step.read, kept, pushed }
    });
    let listed = match parser.automaton(Some(sentence)) {
        Err(refusal) if matches!(refusal.details(), Cause::Lacks { .. }) => Vec::new(),
        automaton => automaton?.transitions,
    };
    let used: BTreeSet<_> = shown.iter().map(|step| &step.step).collect();
    let transitions = listed
        .into_iter()
        .filter(|row| used.contains(&row.name))
        .map(|row| (row.name, [row.rule, row.transition]));
    Ok(Part::Present(TraceData {
        count: trace.steps.len(),
        accepted: trace.accepted,
        ahead: trace.steps_look_ahead,
        transitions: transitions.collect(),
        steps: steps.collect(),
    }))
}
