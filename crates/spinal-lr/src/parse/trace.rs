//! A run as the table of Nederhof's Section 5.

use spinal_grammar::tag::TreeId;

use super::input::{Letter, LrInput};
use super::run::{Frame, Run, Top};
use super::visited::Met;
use crate::names::scope_name;

/// One configuration of a run, and the step taken from it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceRow {
    /// States and letters in turn, bottom first: `0 a 1 d 2 (⊥, [alpha.2]) 3`.
    pub stack: String,
    /// The words read; the rest of the sentence is the row's input.
    pub position: usize,
    /// `shift a`, `reduce alpha.2` (a subtree), `reduce beta`, and last `accept alpha` or `stuck`.
    pub step: String,
}

#[derive(Clone, Copy)]
pub(crate) enum Ending {
    Accept(TreeId),
    Stuck,
}

/// The rows are made one at a time, since together they are quadratic in the run.
pub(crate) fn rows<'a>(
    input: &'a LrInput,
    run: &'a Run,
    ending: Ending,
    number: impl Fn(Met) -> usize + 'a,
) -> impl Iterator<Item = TraceRow> + 'a {
    (0..=run.frames.len()).map(move |next| {
        let top = next.checked_sub(1);
        let step = match (run.frames.get(next), ending) {
            (Some(Frame { reduction: Some(reduction), .. }), _) => {
                format!("reduce {}", scope_name(&input.tag, reduction.scope))
            }
            (Some(frame), _) => format!("shift {}", input.letter_name(frame.letter)),
            (None, Ending::Accept(tree)) => format!("accept {}", input.tag.tree(tree).name),
            (None, Ending::Stuck) => "stuck".to_owned(),
        };
        TraceRow { stack: stack(input, run, top, &number), position: run.position(top), step }
    })
}

fn stack(input: &LrInput, run: &Run, top: Top, number: impl Fn(Met) -> usize) -> String {
    let frames = run.stack(top).map(|frame| &run.frames[frame]);
    let mut cells: Vec<_> = frames
        .map(|frame| format!("{} {}", element(input, run, frame), number(frame.state)))
        .collect();
    cells.push(number(run.state(None)).to_string());
    cells.reverse();
    cells.join(" ")
}

/// The paper's `X`: a letter, with its list if it has one.
fn element(input: &LrInput, run: &Run, frame: &Frame) -> String {
    let letter = match frame.letter {
        Letter::Bottom(_) => "⊥".to_owned(),
        letter => input.letter_name(letter),
    };
    let list = std::iter::successors(run.split(frame.list), |&(_, tail)| run.split(tail));
    let nodes: Vec<_> = list.map(|(node, _)| input.tag.node_name(node)).collect();
    if nodes.is_empty() { letter } else { format!("({letter}, [{}])", nodes.join(", ")) }
}
