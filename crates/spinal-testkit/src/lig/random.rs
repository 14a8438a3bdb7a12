//! Small random LIGs over `a` and `b`, and the strings to try them on.

use fastrand::Rng;
use spinal_grammar::lig::{Index, Lig, Nonterminal, Object, Part, Production, Vocabulary};
use spinal_grammar::{DenseId, Names, Terminal};

/// Which productions a random grammar may have. All shapes allow ε and cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LigShape {
    /// Only those in normal form.
    Normal,
    /// Any: terminals among children, several pushes and pops at once, fixed stacks.
    General,
    /// Those without brackets.
    ContextFree,
}

/// A grammar with no production twice.
///
/// It is made of the productions of a few random derivations, so that its indices really match
/// up, and of some noise. One in ten loses a production, which may leave its language empty.
pub fn random_lig(rng: &mut Rng, shape: LigShape) -> Lig {
    let mut vocabulary = Vocabulary::default();
    for name in &["S", "A", "B", "C", "D", "E"][..rng.usize(3..=6)] {
        vocabulary.nonterminals.intern(name);
    }
    for name in ["a", "b"] {
        vocabulary.terminals.intern(name);
    }
    if shape != LigShape::ContextFree {
        for name in &["p", "q"][..rng.usize(1..=2)] {
            vocabulary.indices.intern(name);
        }
    }
    let grammar = Lig {
        vocabulary,
        start: Nonterminal::new(0),
        productions: Vec::new(),
        weights: Default::default(),
    };
    let mut maker = Maker { rng, shape, grammar };
    for _ in 0..maker.rng.usize(1..=2) {
        maker.add_derivation();
    }
    for _ in 0..maker.rng.usize(0..=2) {
        let (head, stack) = (maker.nonterminal(), maker.indices(2));
        maker.add_step(head, &stack, false);
    }
    let Maker { rng, mut grammar, .. } = maker;
    rng.shuffle(&mut grammar.productions);
    if rng.usize(..10) == 0 && grammar.productions.len() > 1 {
        grammar.productions.pop();
    }
    grammar
}

/// Every string of at most `max_length` terminals, shortest first.
pub fn all_strings(terminals: &Names<Terminal>, max_length: usize) -> Vec<Vec<Terminal>> {
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while let Some(stem) = strings.get(next).filter(|stem| stem.len() < max_length).cloned() {
        strings.extend(terminals.iter().map(|(last, _)| [&stem[..], &[last]].concat()));
        next += 1;
    }
    strings
}

struct Maker<'a> {
    rng: &'a mut Rng,
    shape: LigShape,
    grammar: Lig,
}

impl Maker<'_> {
    fn nonterminal(&mut self) -> Nonterminal {
        Nonterminal::new(self.rng.usize(..self.grammar.vocabulary.nonterminals.len()))
    }

    fn terminal(&mut self) -> Part {
        Part::Terminal(Terminal::new(self.rng.usize(..2)))
    }

    fn indices(&mut self, most: usize) -> Vec<Index> {
        let count = self.grammar.vocabulary.indices.len();
        let length = if count == 0 { 0 } else { self.rng.usize(..=most) };
        (0..length).map(|_| Index::new(self.rng.usize(..count))).collect()
    }

    fn add_derivation(&mut self) {
        let mut free_steps = self.rng.usize(1..=4);
        let mut open = vec![(self.grammar.start, Vec::new())];
        while let Some((head, stack)) = open.pop() {
            open.extend(self.add_step(head, &stack, free_steps == 0));
            free_steps = free_steps.saturating_sub(1);
        }
    }

    /// Adds a production that applies to `head[stack]`, and gives the children with their stacks.
    /// While `closing`, it only pops or ends, so that the derivation is finite.
    fn add_step(
        &mut self,
        head: Nonterminal,
        stack: &[Index],
        closing: bool,
    ) -> Vec<(Nonterminal, Vec<Index>)> {
        let general = self.shape == LigShape::General;
        let most_moved = if general { 2 } else { 1 };
        let inherits = match self.shape {
            LigShape::Normal => !(closing && stack.is_empty()),
            LigShape::General => !(closing && stack.is_empty()) && self.rng.usize(..4) > 0,
            LigShape::ContextFree => false,
        };
        let popped = match inherits {
            true => self.rng.usize(usize::from(closing)..=most_moved).min(stack.len()),
            false => stack.len(),
        };
        let (rest, top) = stack.split_at(stack.len() - popped);

        let mut body = Vec::new();
        for _ in 0..self.rng.usize(..=2).max(self.rng.usize(..=1)) {
            if self.shape == LigShape::Normal && !inherits {
                body = vec![self.terminal()];
            } else if self.shape != LigShape::Normal && (closing || self.rng.bool()) {
                body.push(self.terminal());
            } else {
                let indices = if general && self.rng.bool() { self.indices(2) } else { vec![] };
                let nonterminal = self.nonterminal();
                body.push(Part::Object(Object { nonterminal, inherits: false, indices }));
            }
        }
        if inherits {
            let may_push = !closing && (general || top.is_empty());
            let indices = self.indices(if may_push { most_moved } else { 0 });
            let heir = Object { nonterminal: self.nonterminal(), inherits, indices };
            body.insert(self.rng.usize(..=body.len()), Part::Object(heir));
        }

        let head = Object { nonterminal: head, inherits, indices: top.to_vec() };
        let production = Production { head, body };
        let children = production.children().map(|child| {
            (child.nonterminal, [if child.inherits { rest } else { &[] }, &child.indices].concat())
        });
        let children = children.collect();
        if !self.grammar.productions.contains(&production) {
            self.grammar.productions.push(production);
        }
        children
    }
}
