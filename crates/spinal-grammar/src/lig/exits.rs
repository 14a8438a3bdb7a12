//! How each nonterminal can get rid of the top of its stack, whatever words that takes.
//!
//! There are at most as many facts as nonterminals times popping productions, and each is handed
//! along at most one edge from each nonterminal.

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_deduce::{Budget, LimitReached};

use super::{Effect, Index, Nonterminal, NormalBody, NormalLig, NormalProduction};
use crate::DenseId;

/// `Some((p, E))` for `A` says that `A[..p]` derives `E[..]` among words, by a spine whose last
/// step pops that `p`. `None` says that `A[]` derives a string.
pub(super) type Exit = Option<(Index, Nonterminal)>;

/// What is asked of the children off the spine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SideChildren {
    MustDeriveStrings,
    Ignored,
}

/// The exits of every nonterminal, sorted.
#[derive(Clone, Debug)]
pub(super) struct Exits(Vec<Vec<Exit>>);

impl Exits {
    pub(super) fn new(
        grammar: &NormalLig,
        sides: SideChildren,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let count = grammar.vocabulary.nonterminals.len();
        let mut work = Saturation {
            exits: vec![Vec::new(); count],
            heirs: vec![Vec::new(); count],
            ..Saturation::default()
        };
        let mut missing = vec![0usize; grammar.productions.len()];
        let mut needed_by = vec![Vec::new(); count];
        for (place, production) in grammar.productions.iter().enumerate() {
            for side in production.side_children().filter(|_| sides != SideChildren::Ignored) {
                missing[place] += 1;
                needed_by[side.index()].push(place);
            }
            if missing[place] == 0 {
                work.enable(production);
            }
        }
        while let Some((nonterminal, exit)) = work.agenda.pop() {
            budget.check_memory((work.known.len() + work.edges.len()) * BYTES_PER_FACT)?;
            work.hand_on(nonterminal, exit);
            for &place in needed_by[nonterminal.index()].iter().take_while(|_| exit.is_none()) {
                missing[place] -= 1;
                if missing[place] == 0 {
                    work.enable(&grammar.productions[place]);
                }
            }
        }
        work.exits.iter_mut().for_each(|exits| exits.sort_unstable());
        Ok(Self(work.exits))
    }

    pub(super) fn of(&self, nonterminal: Nonterminal) -> &[Exit] {
        &self.0[nonterminal.index()]
    }

    pub(super) fn has(&self, nonterminal: Nonterminal, exit: Exit) -> bool {
        self.of(nonterminal).binary_search(&exit).is_ok()
    }

    /// Where `nonterminal` can be once it has popped `top`.
    pub(super) fn after(
        &self,
        nonterminal: Nonterminal,
        top: Index,
    ) -> impl Iterator<Item = Nonterminal> {
        let exits = self.of(nonterminal);
        let first = exits.partition_point(|exit| exit.is_none_or(|(index, _)| index < top));
        exits[first..].iter().flatten().take_while(move |exit| exit.0 == top).map(|exit| exit.1)
    }

    /// Whether each child of `production` off the spine derives a string.
    pub(super) fn sides_derive_strings(&self, production: &NormalProduction) -> bool {
        production.side_children().all(|side| self.has(side, None))
    }
}

const BYTES_PER_FACT: usize = 64;

#[derive(Default)]
struct Saturation {
    exits: Vec<Vec<Exit>>,
    known: FxHashSet<(Nonterminal, Exit)>,
    agenda: Vec<(Nonterminal, Exit)>,
    /// Those who reach a nonterminal with their stack unchanged, and so have all its exits.
    heirs: Vec<Vec<Nonterminal>>,
    edges: FxHashSet<(Nonterminal, Nonterminal)>,
    /// Those who push an index onto a nonterminal.
    pushers: FxHashMap<(Nonterminal, Index), Vec<Nonterminal>>,
}

impl Saturation {
    fn add(&mut self, nonterminal: Nonterminal, exit: Exit) {
        if self.known.insert((nonterminal, exit)) {
            self.agenda.push((nonterminal, exit));
        }
    }

    fn enable(&mut self, NormalProduction { head, body, .. }: &NormalProduction) {
        let NormalBody::Children { children, spine, effect } = body else {
            return self.add(*head, None);
        };
        let child = children[*spine];
        match *effect {
            Effect::Keep => self.connect(*head, child),
            Effect::Pop(top) => self.add(*head, Some((top, child))),
            Effect::Push(top) => {
                self.pushers.entry((child, top)).or_default().push(*head);
                let exits = self.exits[child.index()].iter().flatten();
                let popped: Vec<_> = exits.filter(|exit| exit.0 == top).copied().collect();
                popped.into_iter().for_each(|(_, after)| self.connect(*head, after));
            }
        }
    }

    fn connect(&mut self, heir: Nonterminal, reached: Nonterminal) {
        if self.edges.insert((heir, reached)) {
            self.heirs[reached.index()].push(heir);
            for place in 0..self.exits[reached.index()].len() {
                self.add(heir, self.exits[reached.index()][place]);
            }
        }
    }

    fn hand_on(&mut self, nonterminal: Nonterminal, exit: Exit) {
        self.exits[nonterminal.index()].push(exit);
        for place in 0..self.heirs[nonterminal.index()].len() {
            self.add(self.heirs[nonterminal.index()][place], exit);
        }
        if let Some((top, after)) = exit {
            for pusher in self.pushers.get(&(nonterminal, top)).cloned().unwrap_or_default() {
                self.connect(pusher, after);
            }
        }
    }
}
