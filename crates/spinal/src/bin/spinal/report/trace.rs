//! The automaton's run on the first derivation, as the changes that each step makes to the stack.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use spinal_lab::{Error, Parser, Sentence, TraceCell};

use super::absent;

/// A run's configurations together take space that is quadratic in the sentence, or worse.
const LONGEST_TRACED: usize = 200;

/// `room` bounds the steps embedded, unless it is very small.
pub(super) fn gather(parser: &Parser, sentence: &Sentence, room: usize) -> Result<Value, Error> {
    if sentence.words.len() > LONGEST_TRACED {
        return Ok(absent(format!(
            "left out: a report has no run over more than {LONGEST_TRACED} words; `spinal trace` prints one"
        )));
    }
    let trace = parser.trace(sentence, 0)?;
    if trace.steps.is_empty() {
        return Ok(absent("the sentence is rejected, so there is no run to show"));
    }
    let shown = &trace.steps[..trace.steps.len().min(room.max(100))];
    let mut before: &[TraceCell] = &[];
    let steps: Vec<_> = (shown.iter())
        .map(|step| {
            let kept = before.iter().zip(&step.stack).take_while(|(old, new)| old == new).count();
            before = &step.stack;
            let pushed = step.stack[kept..].iter().map(|cell| json!([cell.symbol, cell.indices]));
            json!({
                "name": step.step,
                "read": step.position,
                "kept": kept,
                "pushed": pushed.collect::<Value>(),
            })
        })
        .collect();
    let listed = match parser.transitions(Some(sentence)) {
        // An LR automaton has no list of transitions.
        Err(Error::Usage(_)) => Vec::new(),
        listing => listing?.transitions,
    };
    let used: BTreeSet<_> = shown.iter().map(|step| &step.step).collect();
    let transitions: BTreeMap<_, _> = (listed.iter().filter(|row| used.contains(&row.name)))
        .map(|row| (&row.name, [&row.rule, &row.text]))
        .collect();
    Ok(json!({
        "count": trace.steps.len(), "accepted": trace.accepted, "ahead": trace.steps_look_ahead,
        "transitions": transitions, "steps": steps,
    }))
}
