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
    /// Their memory stays [held](Budget::hold).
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
        for production in &grammar.productions {
            if let NormalBody::Children { children, spine, effect: Effect::Push(top) } =
                &production.body
            {
                work.pushes.entry((children[*spine], *top)).or_default();
            }
        }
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
        loop {
            budget.spend(std::mem::take(&mut work.steps));
            budget.check_memory(work.bytes())?;
            if let Some((heir, reached)) = work.new_edges.pop() {
                work.follow(heir, reached);
                continue;
            }
            let Some((nonterminal, exit)) = work.agenda.pop() else { break };
            work.hand_on(nonterminal, exit);
            for &place in needed_by[nonterminal.index()].iter().take_while(|_| exit.is_none()) {
                missing[place] -= 1;
                if missing[place] == 0 {
                    work.enable(&grammar.productions[place]);
                    budget.check_memory(work.bytes())?;
                }
            }
        }
        work.exits.iter_mut().for_each(|exits| exits.sort_unstable());
        budget.hold(count * size_of::<Vec<Exit>>() + 2 * work.known.len() * size_of::<Exit>());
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

/// The two sides of the balanced stretches that start with one index pushed onto one nonterminal.
#[derive(Default)]
struct Balanced {
    pushers: Vec<Nonterminal>,
    /// Where the pop of that index leads.
    afters: Vec<Nonterminal>,
}

#[derive(Default)]
struct Saturation {
    exits: Vec<Vec<Exit>>,
    known: FxHashSet<(Nonterminal, Exit)>,
    agenda: Vec<(Nonterminal, Exit)>,
    /// Those who reach a nonterminal with their stack unchanged, and so have all its exits.
    heirs: Vec<Vec<Nonterminal>>,
    edges: FxHashSet<(Nonterminal, Nonterminal)>,
    new_edges: Vec<(Nonterminal, Nonterminal)>,
    /// For each push that some production makes.
    pushes: FxHashMap<(Nonterminal, Index), Balanced>,
    /// The work since the budget was last told.
    steps: usize,
}

impl Saturation {
    fn bytes(&self) -> usize {
        (self.known.len() + self.edges.len() + self.exits.len() + 2 * self.pushes.len()) * 80
    }

    fn add(&mut self, nonterminal: Nonterminal, exit: Exit) {
        self.steps += 1;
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
                let balanced = self.pushes.entry((child, top)).or_default();
                balanced.pushers.push(*head);
                balanced.afters.clone().into_iter().for_each(|after| self.connect(*head, after));
            }
        }
    }

    fn connect(&mut self, heir: Nonterminal, reached: Nonterminal) {
        self.steps += 1;
        if self.edges.insert((heir, reached)) {
            self.new_edges.push((heir, reached));
        }
    }

    fn follow(&mut self, heir: Nonterminal, reached: Nonterminal) {
        self.heirs[reached.index()].push(heir);
        for place in 0..self.exits[reached.index()].len() {
            self.add(heir, self.exits[reached.index()][place]);
        }
    }

    fn hand_on(&mut self, nonterminal: Nonterminal, exit: Exit) {
        self.exits[nonterminal.index()].push(exit);
        for place in 0..self.heirs[nonterminal.index()].len() {
            self.add(self.heirs[nonterminal.index()][place], exit);
        }
        if let Some((top, after)) = exit
            && let Some(balanced) = self.pushes.get_mut(&(nonterminal, top))
        {
            balanced.afters.push(after);
            balanced.pushers.clone().into_iter().for_each(|pusher| self.connect(pusher, after));
        }
    }
}
