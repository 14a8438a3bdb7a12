//! A validated automaton with all its transitions listed, and indexed by the symbols they apply to.

use std::ops::Deref;
use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::lig::{Index, NormalLig};
use spinal_grammar::{DenseId, Grouped, Terminal};

use crate::lookahead::Lookahead;
use crate::naming::Naming;
use crate::written::{Shape, Written};
use crate::{Carry, Kind, Mark, Phase, Pop, Push, Scan, Symbol, TransitionId, Transitions};

/// What a finished automaton takes.
pub(crate) const BYTES_PER_TRANSITION: usize = size_of::<Written>() + 32;
pub(crate) const BYTES_PER_SYMBOL: usize = 64;

/// A transition as people read it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedTransition {
    /// Its id.
    pub id: TransitionId,
    /// Its name: the production's number, or 0, and a letter.
    pub name: String,
    /// The schema's rule that made it.
    pub rule: String,
    /// The place of the normal production that it was made for.
    pub production: Option<usize>,
    /// The transition itself.
    pub text: String,
}

/// A U-LIA, L-LIA or R-LIA compiled from a grammar. Any pointer to it is [`Transitions`].
pub struct Automaton {
    kind: Kind,
    naming: Naming,
    rules: Vec<String>,
    written: Vec<Written>,
    phases: Vec<Phase>,
    is_popped: Vec<bool>,
    lookahead: Lookahead,
    scans: Grouped<Scan>,
    pushes: Grouped<Push>,
    /// By the symbol below, then sorted by the top, which `popped` repeats for the search.
    pops: Grouped<Pop>,
    popped: Grouped<Symbol>,
    /// Each transition's place among those of its production.
    letters: OnceLock<Vec<u32>>,
}

impl Automaton {
    /// Indexes valid transitions, given the carry of each and the phase of each symbol.
    pub(crate) fn new(
        kind: Kind,
        naming: Naming,
        rules: Vec<String>,
        written: Vec<Written>,
        (carries, phases): (Vec<Carry>, Vec<Phase>),
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let (mut scans, mut pushes, mut pops) = (Vec::new(), Vec::new(), Vec::new());
        for (number, (transition, carry)) in written.iter().zip(carries).enumerate() {
            budget.check_time()?;
            let id = TransitionId::new(number);
            match transition.shape {
                Shape::Scan { from, word, to } => {
                    scans.push((from.symbol, Scan { id, word, to: to.symbol }))
                }
                Shape::Push { from, below, top } => {
                    pushes.push((
                        from.symbol,
                        Push { id, below: below.symbol, top: top.symbol, carry },
                    ));
                }
                Shape::Pop { below, top, to } => pops.push((
                    top.symbol,
                    (below.symbol, top.symbol, Pop { id, to: to.symbol, carry }),
                )),
            }
        }
        let count = naming.symbol_count();
        let mut is_popped = vec![false; count];
        pops.iter().for_each(|(top, _)| is_popped[top.index()] = true);
        let by_top = Grouped::new(count, &pops).into_values();
        let (popped, pops): (Vec<_>, Vec<_>) =
            by_top.into_iter().map(|(below, top, pop)| ((below, top), (below, pop))).unzip();
        budget.hold(written.len() * BYTES_PER_TRANSITION + count * BYTES_PER_SYMBOL);
        budget.spend(written.len());
        budget.check_memory(0)?;
        let terminal_count = naming.grammar.vocabulary.terminals.len();
        Ok(Self {
            lookahead: Lookahead::new(&is_popped, terminal_count, &scans, &pushes),
            kind,
            naming,
            rules,
            written,
            phases,
            is_popped,
            scans: Grouped::new(count, &scans),
            pushes: Grouped::new(count, &pushes),
            pops: Grouped::new(count, &pops),
            popped: Grouped::new(count, &popped),
            letters: OnceLock::new(),
        })
    }

    /// The grammar that it was compiled from.
    pub fn grammar(&self) -> &NormalLig {
        &self.naming.grammar
    }

    /// The number of stack symbols.
    pub fn symbol_count(&self) -> usize {
        self.naming.symbol_count()
    }

    /// The transitions by production, and within one in the order in which a run takes them.
    pub fn listing(&self) -> impl Iterator<Item = ListedTransition> {
        self.listing_order().into_iter().map(move |number| {
            let (id, transition) = (TransitionId::new(number), &self.written[number]);
            ListedTransition {
                id,
                name: self.transition_name(id),
                rule: self.rules[transition.rule as usize].clone(),
                production: transition.production.map(|production| production as usize),
                text: transition.shape.text(&self.naming),
            }
        })
    }

    fn listing_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.written.len()).collect();
        order.sort_by_cached_key(|&number| {
            let Written { shape, production, .. } = self.written[number];
            let [from, to] = shape.sides().map(|cells| {
                let mut dotted =
                    cells.into_iter().flatten().filter_map(|cell| self.naming.dotted(cell.symbol));
                dotted.find(|&(of, _)| Some(of as u32) == production).map(|(_, position)| position)
            });
            (production, from, to.unwrap_or(usize::MAX))
        });
        order
    }

    /// The normal production and the position in it that a symbol stands for, if it has both.
    pub fn dotted(&self, symbol: Symbol) -> Option<(usize, usize)> {
        self.naming.dotted(symbol)
    }

    /// A symbol's name with each production written by `production`, in place of its number.
    pub fn symbol_name_with(&self, symbol: Symbol, production: &dyn Fn(usize) -> String) -> String {
        self.naming.symbol_name(symbol, production)
    }
}

impl<A: Deref<Target = Automaton>> Transitions for A {
    fn kind(&self) -> Kind {
        self.kind
    }

    fn initial(&self) -> Symbol {
        Symbol::new(0)
    }

    fn accepting(&self) -> Symbol {
        Symbol::new(1)
    }

    #[inline]
    fn phase(&self, symbol: Symbol) -> Phase {
        self.phases[symbol.index()]
    }

    #[inline]
    fn may_be_popped(&self, top: Symbol) -> bool {
        self.is_popped[top.index()]
    }

    fn awake(&self, words: &[Terminal]) -> Option<FixedBitSet> {
        Some(self.lookahead.awake(words))
    }

    #[inline]
    fn scans(&mut self, top: Symbol) -> &[Scan] {
        self.scans.get(top)
    }

    #[inline]
    fn pushes(&mut self, top: Symbol) -> &[Push] {
        self.pushes.get(top)
    }

    #[inline]
    fn pops(&mut self, below: Symbol, top: Symbol) -> &[Pop] {
        let tops = self.popped.get(below);
        let first = tops.partition_point(|&other| other < top);
        let count = tops[first..].iter().take_while(|&&other| other == top).count();
        &self.pops.get(below)[first..first + count]
    }

    fn mark(&self, transition: TransitionId) -> Option<Mark> {
        self.written[transition.index()].mark
    }

    fn symbol_name(&self, symbol: Symbol) -> String {
        self.naming.numbered_name(symbol)
    }

    fn index_name(&self, index: Index) -> String {
        self.naming.index_name(index).to_owned()
    }

    fn transition_name(&self, transition: TransitionId) -> String {
        let production = |number: usize| self.written[number].production;
        let letters = self.letters.get_or_init(|| {
            let mut letters = vec![0; self.written.len()];
            for group in
                self.listing_order().chunk_by(|&one, &other| production(one) == production(other))
            {
                (0..).zip(group).for_each(|(letter, &number)| letters[number] = letter);
            }
            letters
        });
        let places = std::iter::successors(Some(letters[transition.index()]), |place| {
            (place / 26).checked_sub(1)
        });
        let backwards: Vec<char> =
            places.map(|place| char::from(b'a' + (place % 26) as u8)).collect();
        let number = production(transition.index()).map_or(0, |production| production + 1);
        format!("{number}{}", backwards.iter().rev().collect::<String>())
    }
}
