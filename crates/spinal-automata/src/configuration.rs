//! An automaton run one transition at a time on explicit stacks, with no tabulation.

use spinal_grammar::Input;
use spinal_grammar::lig::{Effect, Index};

use crate::{Carry, Symbol, TransitionId, Transitions};

/// An element of the main stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// Its symbol.
    pub symbol: Symbol,
    /// Its list of indices, with the top last.
    pub indices: Vec<Index>,
}

/// A stack and a place in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configuration {
    stack: Vec<Cell>,
    position: usize,
}

fn changed(indices: &[Index], effect: Effect) -> Option<Vec<Index>> {
    match effect {
        Effect::Keep => Some(indices.to_vec()),
        Effect::Push(index) => Some([indices, &[index]].concat()),
        Effect::Pop(index) => indices.strip_suffix(&[index]).map(<[Index]>::to_vec),
    }
}

impl Configuration {
    /// `I[]` before the first word.
    pub fn initial(automaton: &impl Transitions) -> Self {
        Self { stack: vec![Cell { symbol: automaton.initial(), indices: Vec::new() }], position: 0 }
    }

    /// The stack, with the top last.
    pub fn stack(&self) -> &[Cell] {
        &self.stack
    }

    /// The number of words read.
    pub fn position(&self) -> usize {
        self.position
    }

    /// Takes `transition` if it applies here, and says whether it did.
    pub fn take(
        &mut self,
        automaton: &mut impl Transitions,
        input: &Input,
        transition: TransitionId,
    ) -> bool {
        let Some((replaced, cells, words)) = self.outcome(automaton, input, transition) else {
            return false;
        };
        self.stack.truncate(self.stack.len() - replaced);
        self.stack.extend(cells);
        self.position += words;
        true
    }

    /// How many cells a transition replaces, by which, and how many words it reads.
    fn outcome(
        &self,
        automaton: &mut impl Transitions,
        input: &Input,
        id: TransitionId,
    ) -> Option<(usize, Vec<Cell>, usize)> {
        let cell = |symbol, indices| Cell { symbol, indices };
        let (top, beneath) = self.stack.split_last()?;
        if let Some(scan) = automaton.scans(top.symbol).iter().find(|scan| scan.id == id) {
            let fits = top.indices.is_empty()
                && scan.word.is_none_or(|word| input.at(self.position).contains(&word));
            return fits
                .then(|| (1, vec![cell(scan.to, Vec::new())], usize::from(scan.word.is_some())));
        }
        if let Some(push) = automaton.pushes(top.symbol).iter().find(|push| push.id == id) {
            let (lower, upper) = match push.carry {
                Carry::Stays => (top.indices.clone(), Vec::new()),
                Carry::Moves(effect) => (Vec::new(), changed(&top.indices, effect)?),
            };
            return Some((1, vec![cell(push.below, lower), cell(push.top, upper)], 0));
        }
        let below = beneath.last()?;
        let pop = automaton.pops(below.symbol, top.symbol).iter().find(|pop| pop.id == id)?;
        let indices = match pop.carry {
            Carry::Stays if top.indices.is_empty() => below.indices.clone(),
            Carry::Moves(effect) if below.indices.is_empty() => changed(&top.indices, effect)?,
            _ => return None,
        };
        Some((2, vec![cell(pop.to, indices)], 0))
    }
}
