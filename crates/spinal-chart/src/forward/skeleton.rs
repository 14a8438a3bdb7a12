//! A LIG as rules with at most two parts and no stacks, one derivation to one.
//!
//! A symbol derives one stretch of words, or two with a gap between them. The gap is where a spine
//! comes back to the stack that it began with, at a nonterminal that may pop.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::Weight;
use spinal_grammar::lig::{Effect, Index, Nonterminal, NormalBody, NormalLig, NormalProduction};
use spinal_grammar::{DenseId, Grouped};

use super::NONE;

/// How the stretches of a rule's parts `x` and `y` make those of its head.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Nothing,
    Same,
    SameAround,
    Both,
    Before,
    After,
    Wrap,
    Fill,
}

impl Shape {
    pub(super) const ALL: [Self; 8] = [
        Self::Nothing,
        Self::Same,
        Self::SameAround,
        Self::Both,
        Self::Before,
        Self::After,
        Self::Wrap,
        Self::Fill,
    ];

    /// The parts' stretches in order, with `|` for the head's gap.
    pub(super) fn layout(self) -> &'static str {
        match self {
            Self::Nothing => "",
            Self::Same => "x",
            Self::SameAround => "x|x",
            Self::Both => "xy",
            Self::Before => "xy|y",
            Self::After => "x|xy",
            Self::Wrap => "xy|yx",
            Self::Fill => "xyx",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// The head and then the parts, as far as the shape has any.
    pub(super) symbols: [u32; 3],
    pub(super) shape: Shape,
    pub(super) weight: Weight,
}

/// The nonterminal in a gap, or none where the spine runs to its end.
type Exit = Option<Nonterminal>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Word(usize),
    /// A sentence and its end.
    Root,
    Phrase(Nonterminal, Exit),
    /// The same with one more index on top.
    Pushed(Nonterminal, Index, Exit),
    /// The same again, where the first step pops it.
    Popping(Nonterminal, Index, Exit),
    /// The beginning of some right sides of one symbol: that symbol, and the two parts.
    Sequence([u32; 3], Exit),
}

/// The symbols are numbered: the terminals, the end of the sentence, the root, and the rest.
pub(super) struct Skeleton {
    pub(super) symbols: usize,
    /// The end of the sentence, as one more word.
    pub(super) end: u32,
    pub(super) rules: Grouped<Rule>,
}

impl Skeleton {
    pub(super) fn new(grammar: &NormalLig, budget: &Budget) -> Result<Self, LimitReached> {
        let (names, end) = (&grammar.vocabulary, grammar.vocabulary.terminals.len());
        let mut builder = Builder {
            grammar,
            symbols: (0..=end).map(Symbol::Word).chain([Symbol::Root]).collect(),
            rules: Vec::new(),
        };
        let (mut pops, mut others) = (Vec::new(), Vec::new());
        for production in &grammar.productions {
            match production.body {
                NormalBody::Children { effect: Effect::Pop(index), .. } => {
                    pops.push((index, production));
                }
                _ => others.push(production),
            }
        }
        pops.sort_by_key(|(_, production)| production.head);
        let pops = Grouped::new(names.indices.len(), &pops);
        let others = Grouped::by(names.nonterminals.len(), &others, |production| production.head);
        let mut head = end as u32;
        while let Some(&symbol) = builder.symbols.get_index(head.index()) {
            let before = builder.rules.len();
            builder.expand(head, symbol, &pops, &others);
            budget.spend(builder.rules.len() - before);
            budget
                .check_memory(3 * size_of_val(&builder.rules[..]) + 64 * builder.symbols.len())?;
            head += 1;
        }
        let symbols = builder.symbols.len();
        let rules = Grouped::by(symbols, &builder.rules, |rule| rule.symbols[0]);
        budget.hold(size_of_val(rules.values()));
        Ok(Self { symbols, end: end as u32, rules })
    }

    pub(super) fn root(&self) -> u32 {
        self.end + 1
    }
}

struct Builder<'a> {
    grammar: &'a NormalLig,
    symbols: IndexSet<Symbol, FxBuildHasher>,
    rules: Vec<Rule>,
}

impl Builder<'_> {
    fn number(&mut self, symbol: Symbol) -> u32 {
        self.symbols.insert_full(symbol).0 as u32
    }

    fn exit(&self, symbol: u32) -> Exit {
        match self.symbols[symbol.index()] {
            Symbol::Word(_) | Symbol::Root => None,
            Symbol::Phrase(_, exit)
            | Symbol::Pushed(.., exit)
            | Symbol::Popping(.., exit)
            | Symbol::Sequence(.., exit) => exit,
        }
    }

    /// `pops` are by index and then by head, and `others` by head.
    fn expand(
        &mut self,
        head: u32,
        symbol: Symbol,
        pops: &Grouped<&NormalProduction>,
        others: &Grouped<&NormalProduction>,
    ) {
        match symbol {
            Symbol::Word(_) => {}
            Symbol::Root => {
                let start = self.number(Symbol::Phrase(self.grammar.start, None));
                self.add(head, &[start, head - 1], Weight::ONE);
            }
            Symbol::Sequence([_, parts @ ..], _) => self.add(head, &parts, Weight::ONE),
            Symbol::Phrase(nonterminal, exit) => {
                if exit == Some(nonterminal) {
                    self.add(head, &[], Weight::ONE);
                }
                others.get(nonterminal).iter().for_each(|one| self.production(head, one, exit));
            }
            Symbol::Popping(nonterminal, index, exit) => {
                let pops = pops.get(index);
                let own = &pops[pops.partition_point(|one| one.head < nonterminal)..];
                let own = own.iter().take_while(|one| one.head == nonterminal);
                own.for_each(|one| self.production(head, one, exit));
            }
            Symbol::Pushed(nonterminal, index, exit) => {
                for alike in pops.get(index).chunk_by(|one, other| one.head == other.head) {
                    let outer = self.number(Symbol::Phrase(nonterminal, Some(alike[0].head)));
                    let inner = self.number(Symbol::Popping(alike[0].head, index, exit));
                    let shape = if exit.is_some() { Shape::Wrap } else { Shape::Fill };
                    let symbols = [head, outer, inner];
                    self.rules.push(Rule { symbols, shape, weight: Weight::ONE });
                }
            }
        }
    }

    fn production(&mut self, head: u32, production: &NormalProduction, exit: Exit) {
        let weight = production.origin.map_or(1.0, |one| self.grammar.weights.get(one.index()));
        let parts: Vec<_> = match production.body {
            _ if weight == 0.0 => return,
            NormalBody::Word(_) if exit.is_some() => return,
            NormalBody::Word(word) => word.iter().map(|word| word.index() as u32).collect(),
            NormalBody::Children { ref children, spine, effect } => {
                let part = |(place, &child)| match effect {
                    _ if place != spine => self.number(Symbol::Phrase(child, None)),
                    Effect::Push(index) => self.number(Symbol::Pushed(child, index, exit)),
                    Effect::Keep | Effect::Pop(_) => self.number(Symbol::Phrase(child, exit)),
                };
                children.iter().enumerate().map(part).collect()
            }
        };
        self.add(head, &parts, Weight::new(weight));
    }

    /// Adds the rule for parts side by side, of which at most one has a gap.
    fn add(&mut self, head: u32, parts: &[u32], weight: Weight) {
        let (shape, first, second) = match *parts {
            [] => (Shape::Nothing, NONE, NONE),
            [only] if self.exit(only).is_some() => (Shape::SameAround, only, NONE),
            [only] => (Shape::Same, only, NONE),
            [first, ref middle @ .., last] => {
                let longer = |all, &next| {
                    self.number(Symbol::Sequence(
                        [head, all, next],
                        self.exit(all).or(self.exit(next)),
                    ))
                };
                let first = middle.iter().fold(first, longer);
                let shape = match (self.exit(first), self.exit(last)) {
                    (None, None) => Shape::Both,
                    (None, Some(_)) => Shape::Before,
                    (Some(_), _) => Shape::After,
                };
                (shape, first, last)
            }
        };
        self.rules.push(Rule { symbols: [head, first, second], shape, weight });
    }
}
