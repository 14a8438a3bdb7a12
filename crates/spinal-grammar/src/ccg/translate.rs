//! From a CCG to a LIG with the same derivations. `S\NP/NP` becomes `S[\NP /NP]`.
//!
//! | rule | production |
//! |---|---|
//! | an entry | `A[…] -> "word"` |
//! | `X/Y  Y\|Z… ⇒ X\|Z…` | `A[.. \|Z…] -> A[.. /Y] Y[\|Z…]` |
//! | `(X/Y)\|Z  Y\|Z ⇒ X\|Z` | `A[.. \|Z] -> A[.. /Y \|Z] Y[\|Z]` |
//! | `X ⇒ T/(T\X)` | `T[/(T\X)] -> X[]` |
//!
//! For Eisner's normal form, `A@>B` is an `A` that `>B` made, and `A@not>B` one that it did not.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_deduce::{Budget, LimitReached};

use super::derivable::{Derivable, INSTANCE_BYTES, Raising, Symbols};
use super::eisner::Origin;
use super::stacks::Stacked;
use super::{Atom, Category, Ccg, Rule};
use crate::lig::{
    Index, Lig, LigNode, LigTree, Nonterminal, Object, Part, Production, ProductionId, Vocabulary,
};
use crate::{DenseId, Weights};

/// Places in [`Ccg::categories`].
type Categories = IndexSet<usize, FxBuildHasher>;

/// What a production stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The entry at this place in [`Ccg::entries`].
    Entry(usize),
    /// A rule.
    Rule(Rule),
}

/// Why there is no translation.
#[derive(Debug)]
pub enum Untranslated {
    /// It would have more productions than were allowed.
    TooLarge,
    /// A limit of the budget.
    Limit(LimitReached),
}

impl From<LimitReached> for Untranslated {
    fn from(limit: LimitReached) -> Self {
        Self::Limit(limit)
    }
}

/// Some entries of a CCG as a LIG.
pub struct Translation {
    /// The LIG, whose terminals are the words of those entries.
    pub lig: Arc<Lig>,
    steps: Vec<Option<Step>>,
    /// The target that each nonterminal stands for.
    targets: Vec<u32>,
    symbols: Symbols,
}

impl Translation {
    /// What a production stands for. Some only hand a category on.
    pub fn step(&self, production: ProductionId) -> Option<Step> {
        self.steps[production.index()]
    }

    /// The category at a node, of which only the `most` outer arguments are written.
    pub fn show_category(&self, tree: &LigTree, node: LigNode, most: usize) -> String {
        let mut stack = tree.stack_from_top(node);
        let outer = stack.by_ref().take(most);
        let mut arguments: Vec<_> =
            outer.map(|one| self.symbols.arguments[one.index()].clone()).collect();
        arguments.reverse();
        let target = &self.symbols.targets[self.targets[tree.nonterminal(node).index()] as usize];
        let target = match stack.next() {
            Some(_) => Atom::new(&format!("{target}…"), []),
            None => target.clone(),
        };
        Category { target, arguments }.to_string()
    }

    /// The atoms that the first nonterminals stand for, however they are made.
    pub fn atoms(&self) -> Vec<String> {
        self.symbols.targets.iter().map(Atom::to_string).collect()
    }
}

impl Ccg {
    /// The LIG for the entries of some `words`, in any order, or else for all entries, if its
    /// rules take at most `most` productions. Its memory stays [held](Budget::hold).
    pub fn to_lig(
        &self,
        words: Option<&[String]>,
        most: usize,
        budget: &Budget,
    ) -> Result<Translation, Untranslated> {
        let entries = words
            .map_or_else(|| (0..self.entries.len()).collect(), |words| self.entries_for(words));
        let ranges = self.ranges(budget)?;
        let derive = |categories: &Categories| {
            Derivable::new(
                &Vec::from_iter(categories.iter().copied()),
                &self.rules,
                ranges,
                most,
                budget,
            )
        };
        self.translate(&entries, derive, budget)
    }

    /// The same with only the rules that join neighbours among `words`, unless finding them takes too long.
    pub fn to_lig_in_order(
        &self,
        words: &[String],
        budget: &Budget,
    ) -> Result<Translation, Untranslated> {
        let ranges = self.ranges(budget)?;
        let derive = |categories: &Categories| {
            let place = |entry: usize| categories.get_index_of(&self.entries[entry].category);
            let places = |word| {
                self.entries_for(std::slice::from_ref(word)).into_iter().filter_map(place).collect()
            };
            let words: Vec<_> = words.iter().map(places).collect();
            Derivable::adjacent(
                &Vec::from_iter(categories.iter().copied()),
                &words,
                &self.rules,
                ranges,
                budget,
            )
        };
        self.translate(&self.entries_for(words), derive, budget)
    }

    fn translate(
        &self,
        entries: &[usize],
        derive: impl FnOnce(&Categories) -> Result<Derivable, Untranslated>,
        budget: &Budget,
    ) -> Result<Translation, Untranslated> {
        let categories = entries.iter().map(|&entry| self.entries[entry].category).collect();
        let Derivable { mut symbols, lexical, raisings, instances } = derive(&categories)?;
        let start = symbols.stacked(&self.start);
        let mut builder = Builder::new(&symbols, self.rules.eisner);
        let mut weights = Weights::default();
        for &entry in entries {
            let word =
                builder.vocabulary.terminals.intern(self.words.name(self.entries[entry].word));
            for category in &lexical
                [categories.get_index_of(&self.entries[entry].category).expect("it was listed")]
            {
                if self.weights.are_stated() {
                    weights.set(builder.productions.len(), self.weights.get(entry));
                }
                let head = builder.made(category, Origin::Other, false);
                builder.add(head, vec![Part::Terminal(word)], Some(Step::Entry(entry)));
                budget.check_memory(builder.productions.len() * INSTANCE_BYTES)?;
            }
        }
        for Raising { atom, raised, is_needless } in &raisings {
            let rule = Rule::raising(symbols.slash(raised.1[0]).is_forward);
            let origin = if *is_needless { Origin::Raised(rule) } else { Origin::Other };
            let (head, child) =
                (builder.made(raised, origin, false), object(plain(*atom), &[], false));
            builder.add(head, vec![Part::Object(child)], Some(Step::Rule(rule)));
        }
        let heads: Vec<_> = instances
            .iter()
            .map(|one| {
                builder.made(&(one.target, one.pushed.clone()), Origin::of(one, &symbols), true)
            })
            .collect();
        for (instance, head) in instances.iter().zip(heads) {
            let functor = builder
                .among(instance.target, |origin| origin.allows(instance, &symbols, &self.rules));
            let (second, stack) = &instance.second;
            let mut body =
                [object(functor, &instance.popped, true), object(plain(*second), stack, false)];
            body.rotate_left(usize::from(!instance.rule.is_forward));
            builder.add(head, body.map(Part::Object).into(), Some(Step::Rule(instance.rule)));
            budget.check_memory(builder.productions.len() * INSTANCE_BYTES)?;
        }
        let start = builder.start(&start);
        let Builder { vocabulary, productions, steps, targets, .. } = builder.with_origins();
        budget.hold(productions.iter().map(Production::bytes).sum::<usize>() + vocabulary.bytes());
        let lig = Arc::new(Lig { vocabulary, start, productions, weights });
        Ok(Translation { lig, steps, targets, symbols })
    }
}

/// The targets are the first nonterminals.
fn plain(target: u32) -> Nonterminal {
    Nonterminal::new(target as usize)
}

fn object(nonterminal: Nonterminal, stack: &[u32], inherits: bool) -> Object {
    let indices = stack.iter().map(|&argument| Index::new(argument as usize)).collect();
    Object { nonterminal, inherits, indices }
}

struct Builder {
    vocabulary: Vocabulary,
    productions: Vec<Production>,
    steps: Vec<Option<Step>>,
    targets: Vec<u32>,
    /// For each target, the ways in which it is made; none unless they are told apart.
    origins: Vec<BTreeSet<Origin>>,
    tells_origins: bool,
    /// The nonterminals for a target that is made in one of some ways.
    of_origins: FxHashMap<(u32, Vec<Origin>), Nonterminal>,
}

impl Builder {
    fn new(symbols: &Symbols, tells_origins: bool) -> Self {
        let mut vocabulary = Vocabulary::default();
        symbols.targets.iter().for_each(|atom| _ = vocabulary.nonterminals.fresh(&atom.symbol()));
        symbols.arguments.iter().for_each(|one| _ = vocabulary.indices.fresh(&one.symbol()));
        let (count, (productions, steps, of_origins)) = (symbols.targets.len(), Default::default());
        let (targets, origins) = ((0..count as u32).collect(), vec![BTreeSet::new(); count]);
        Self { vocabulary, productions, steps, targets, origins, tells_origins, of_origins }
    }

    fn add(&mut self, head: Object, body: Vec<Part>, step: Option<Step>) {
        self.productions.push(Production { head, body });
        self.steps.push(step);
    }

    fn nonterminal(&mut self, target: u32, suffix: &str) -> Nonterminal {
        let name = format!("{}@{suffix}", self.vocabulary.nonterminals.name(plain(target)));
        self.targets.push(target);
        self.vocabulary.nonterminals.fresh(&name)
    }

    /// The left side for a category of this origin.
    fn made(&mut self, (target, stack): &Stacked, origin: Origin, inherits: bool) -> Object {
        if !self.tells_origins {
            return object(plain(*target), stack, inherits);
        }
        if self.origins[*target as usize].insert(origin) {
            let own = self.nonterminal(*target, &origin.to_string());
            self.of_origins.insert((*target, vec![origin]), own);
        }
        object(self.of_origins[&(*target, vec![origin])], stack, inherits)
    }

    /// The nonterminal for a target of any origin that is `allowed`. All origins must be known.
    fn among(&mut self, target: u32, allowed: impl Fn(Origin) -> bool) -> Nonterminal {
        let (origins, refused): (Vec<Origin>, Vec<_>) =
            self.origins[target as usize].iter().partition(|&&origin| allowed(origin));
        if refused.is_empty() {
            return plain(target);
        }
        let key = (target, origins);
        self.of_origins.get(&key).copied().unwrap_or_else(|| {
            let refused: String = refused.iter().map(Origin::to_string).collect();
            let among = self.nonterminal(target, &format!("not{refused}"));
            self.hand_on(among, target, &key.1);
            *self.of_origins.entry(key).or_insert(among)
        })
    }

    fn hand_on(&mut self, head: Nonterminal, target: u32, origins: &[Origin]) {
        for &origin in origins {
            let child = object(self.of_origins[&(target, vec![origin])], &[], true);
            self.add(object(head, &[], true), vec![Part::Object(child)], None);
        }
    }

    fn with_origins(mut self) -> Self {
        for (target, origins) in (0..).zip(std::mem::take(&mut self.origins)) {
            self.hand_on(plain(target), target, &Vec::from_iter(origins));
        }
        self
    }

    /// A LIG starts with an empty stack, so a start category with arguments needs a symbol of its own.
    fn start(&mut self, (target, stack): &Stacked) -> Nonterminal {
        if stack.is_empty() {
            return plain(*target);
        }
        let start = self.nonterminal(*target, "start");
        let child = object(plain(*target), stack, false);
        self.add(object(start, &[], false), vec![Part::Object(child)], None);
        start
    }
}
