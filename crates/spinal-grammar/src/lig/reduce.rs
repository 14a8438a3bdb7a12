//! Reduction: an equivalent grammar in which every reachable nonterminal derives a string, and
//! knows the index on top of its stack.
//!
//! `A/p/E` is `A` with `p` on top, committed to pop it into `E`; plain `A` has the empty stack. A
//! push stores the pusher's own commitment in the index, as `q/M/p/E`, and the pop restores it.
//! Each derivation fixes all these choices, so derivations stay one to one. With `x` exits in all
//! there are at most `x²` productions for each one given.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_deduce::{Budget, LimitReached};

use super::exits::{Exit, Exits, SideChildren};
use super::{Effect, Index, Nonterminal, NormalBody, NormalLig, NormalProduction, Vocabulary};
use crate::DenseId;

impl NormalLig {
    /// The reduced grammar: the same derivations with the same origins, but no dead stack and
    /// nothing that the start symbol does not reach. Terminals keep their ids. Its memory stays
    /// [held](Budget::hold).
    pub fn reduce(&self, budget: &Budget) -> Result<Self, LimitReached> {
        let reduced = budget.briefly(|| self.specialize_all(budget))?;
        let productions: usize = reduced.productions.iter().map(NormalProduction::bytes).sum();
        budget.hold(productions + reduced.vocabulary.bytes());
        Ok(reduced)
    }

    fn specialize_all(&self, budget: &Budget) -> Result<Self, LimitReached> {
        let exits = Exits::new(self, SideChildren::MustDeriveStrings, budget)?;
        let mut by_head = vec![Vec::new(); self.vocabulary.nonterminals.len()];
        for (place, production) in self.productions.iter().enumerate() {
            if exits.sides_derive_strings(production) {
                by_head[production.head.index()].push(place);
            }
        }
        let mut reduction = Reduction {
            grammar: self,
            exits: &exits,
            states: IndexSet::from_iter([(self.start, None)]),
            tags: IndexSet::default(),
            pops: FxHashMap::default(),
            productions: Vec::new(),
            production_bytes: 0,
        };
        let mut next = 0;
        while let Some(&(nonterminal, exit)) = reduction.states.get_index(next) {
            for &place in &by_head[nonterminal.index()] {
                reduction.specialize(place, Nonterminal::new(next), exit);
                budget.check_memory(reduction.bytes())?;
            }
            next += 1;
        }
        reduction.finish(budget)
    }
}

/// A nonterminal with its commitment.
type State = (Nonterminal, Exit);
/// An index, and the nonterminal that its pop leads to.
type Pop = (Index, Nonterminal);

/// The two sides of one kind of pop. Each pair of them makes a production.
#[derive(Default)]
struct Matches {
    /// The commitments that pushes have stored under the index.
    stored: Vec<Exit>,
    /// A popping production's place, with its head in the result.
    poppers: Vec<(usize, Nonterminal)>,
}

struct Reduction<'a> {
    grammar: &'a NormalLig,
    exits: &'a Exits,
    /// The result's nonterminals and indices, in the order of their ids.
    states: IndexSet<State, FxBuildHasher>,
    tags: IndexSet<(Pop, Exit), FxBuildHasher>,
    pops: FxHashMap<Pop, Matches>,
    /// Each after the place of the production that it specialises.
    productions: Vec<(usize, NormalProduction)>,
    production_bytes: usize,
}

impl Reduction<'_> {
    /// Sorting the productions takes their room a second time.
    fn bytes(&self) -> usize {
        2 * self.production_bytes + (self.states.len() + self.tags.len()) * 64
    }

    fn add(&mut self, place: usize, production: NormalProduction) {
        self.production_bytes += production.bytes();
        self.productions.push((place, production));
    }

    fn specialize(&mut self, place: usize, head: Nonterminal, exit: Exit) {
        let (production, exits) = (&self.grammar.productions[place], self.exits);
        let NormalBody::Children { children, spine, effect } = &production.body else {
            if exit.is_none() {
                self.add(place, NormalProduction { head, ..production.clone() });
            }
            return;
        };
        let child = children[*spine];
        match *effect {
            Effect::Keep if exits.has(child, exit) => self.emit(place, head, exit, Effect::Keep),
            Effect::Push(index) => {
                for after in exits.after(child, index).filter(|&after| exits.has(after, exit)) {
                    let tag = self.tag((index, after), exit);
                    self.emit(place, head, Some((index, after)), Effect::Push(tag));
                }
            }
            Effect::Pop(index) if exit == Some((index, child)) => {
                let matches = self.pops.entry((index, child)).or_default();
                matches.poppers.push((place, head));
                for stored in matches.stored.clone() {
                    let tag = self.tag((index, child), stored);
                    self.emit(place, head, stored, Effect::Pop(tag));
                }
            }
            Effect::Keep | Effect::Pop(_) => {}
        }
    }

    /// The index that stores `exit` until `pop`. A new one gets its pops here.
    fn tag(&mut self, pop: Pop, exit: Exit) -> Index {
        let (id, is_new) = self.tags.insert_full((pop, exit));
        if is_new {
            let matches = self.pops.entry(pop).or_default();
            matches.stored.push(exit);
            for (place, head) in matches.poppers.clone() {
                self.emit(place, head, exit, Effect::Pop(Index::new(id)));
            }
        }
        Index::new(id)
    }

    fn emit(&mut self, place: usize, head: Nonterminal, spine_exit: Exit, effect: Effect) {
        let NormalProduction { body, origin, .. } = &self.grammar.productions[place];
        let NormalBody::Children { children, spine, .. } = body else { return };
        let children = children.iter().enumerate().map(|(position, &child)| {
            let state = (child, spine_exit.filter(|_| position == *spine));
            Nonterminal::new(self.states.insert_full(state).0)
        });
        let body = NormalBody::Children { children: children.collect(), spine: *spine, effect };
        self.add(place, NormalProduction { head, body, origin: *origin });
    }

    fn finish(mut self, budget: &Budget) -> Result<NormalLig, LimitReached> {
        let old = &self.grammar.vocabulary;
        let pop_name = |(index, after): Pop| {
            format!("{}/{}", old.indices.name(index), old.nonterminals.name(after))
        };
        let suffix = |exit: Exit| exit.map_or(String::new(), |pop| format!("/{}", pop_name(pop)));
        let mut vocabulary = Vocabulary { terminals: old.terminals.clone(), ..Default::default() };
        for &(nonterminal, exit) in &self.states {
            vocabulary
                .nonterminals
                .fresh(&(old.nonterminals.name(nonterminal).to_owned() + &suffix(exit)));
            budget.check_memory(self.bytes() + vocabulary.bytes())?;
        }
        for &(pop, exit) in &self.tags {
            vocabulary.indices.fresh(&(pop_name(pop) + &suffix(exit)));
            budget.check_memory(self.bytes() + vocabulary.bytes())?;
        }
        self.productions.sort_by_key(|(place, _)| *place);
        let productions = self.productions.into_iter().map(|(_, production)| production).collect();
        let weights = self.grammar.weights.clone();
        Ok(NormalLig { vocabulary, start: Nonterminal::new(0), productions, weights })
    }
}
