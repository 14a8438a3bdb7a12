//! Rules applied to children, from left to right, for one sentence.
//!
//! Categories and rules that are partly applied are interned, and each pair of them is unified
//! once, after the quick check. A *state* keeps only the left side and the children still to come,
//! so that children which differ in what no longer matters lead to one state.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::lig::Nonterminal;
use spinal_grammar::{DenseId, dense_id};

use super::grammar::{FeatureGrammar, RuleId};
use super::sequences::Sequences;
use super::signature::Signature;
use super::terms::Fixed;
use crate::memory;
use crate::unify::{Conflict, Ref, Structure, Unifier};

/// Unary or empty productions can build ever larger categories without reading a word.
pub(super) const MOST_VALUES: usize = 4_000_000;
pub(super) const TOO_MANY_VALUES: LimitReached = LimitReached::Fixed {
    most: MOST_VALUES as u64,
    what: "feature values in the ever-growing categories of one phrase",
};

dense_id! {
    /// The features of a finished phrase.
    pub(super) CategoryId
}
dense_id! {
    /// A rule with some of its children. The first states are the rules themselves, with none.
    pub(super) StateId
}

impl From<RuleId> for StateId {
    fn from(rule: RuleId) -> Self {
        Self::new(rule.index())
    }
}

#[derive(PartialEq, Eq, Hash)]
struct State {
    rule: RuleId,
    /// Its roots are the left side and the children to come.
    structure: Structure,
    /// The children so far, if the rule has twins.
    children: Vec<CategoryId>,
}

pub(super) struct Matcher<'a> {
    pub(super) grammar: &'a FeatureGrammar,
    pub(super) budget: &'a Budget,
    pub(super) unifier: Unifier,
    pub(super) sequences: Sequences,
    /// Each with the number of its values.
    pub(super) categories: IndexMap<(Nonterminal, Structure), usize, FxBuildHasher>,
    category_signatures: Vec<Signature>,
    states: IndexSet<State, FxBuildHasher>,
    /// For every state, its rule, and the signature of its next child or else of its left side.
    wants: Vec<(RuleId, Signature)>,
    advanced: FxHashMap<(StateId, CategoryId, bool), Option<StateId>>,
    finished: FxHashMap<StateId, Option<CategoryId>>,
    stored: usize,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(grammar: &'a FeatureGrammar, budget: &'a Budget) -> Self {
        budget.spend(grammar.rules.len() / 16);
        Self {
            grammar,
            budget,
            unifier: Unifier::default(),
            sequences: grammar.sequences.clone(),
            categories: IndexMap::default(),
            category_signatures: Vec::new(),
            states: IndexSet::default(),
            wants: Vec::new(),
            advanced: FxHashMap::default(),
            finished: FxHashMap::default(),
            stored: 0,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = memory::table(&self.advanced) + memory::table(&self.finished);
        self.stored + tables + self.unifier.bytes() + self.sequences.bytes()
    }

    /// Its number among the states that have a child, unless it is a rule.
    fn begun(&self, state: StateId) -> Option<usize> {
        state.index().checked_sub(self.grammar.rules.len())
    }

    pub(super) fn rule_of(&self, state: StateId) -> RuleId {
        self.begun(state).map_or(RuleId::new(state.index()), |number| self.wants[number].0)
    }

    /// The signature of the next child.
    #[inline]
    pub(super) fn wanted(&self, state: StateId) -> &Signature {
        match self.begun(state) {
            Some(number) => &self.wants[number].1,
            None => &self.grammar.rules[state.index()].signatures[1],
        }
    }

    #[inline]
    pub(super) fn signature(&self, category: CategoryId) -> &Signature {
        &self.category_signatures[category.index()]
    }

    pub(super) fn category(&self, category: CategoryId) -> &(Nonterminal, Structure) {
        self.categories.get_index(category.index()).expect("it was interned here").0
    }

    /// Adds the values of a new category to those that its phrase has `so_far`.
    pub(super) fn weigh(
        &self,
        category: CategoryId,
        so_far: &mut usize,
    ) -> Result<(), LimitReached> {
        *so_far += self.categories[category.index()];
        if *so_far > MOST_VALUES { Err(TOO_MANY_VALUES) } else { Ok(()) }
    }

    fn children(&self, state: StateId) -> Vec<CategoryId> {
        self.begun(state).map_or_else(Vec::new, |number| self.states[number].children.clone())
    }

    /// Puts a state alone in the unifier, and gives its left side and the children to come.
    fn load(&mut self, state: StateId) -> SmallVec<[Ref; 32]> {
        self.unifier.clear();
        let Some(number) = self.begun(state) else {
            let rule = &self.grammar.rules[state.index()];
            let mut roots = self.unifier.load(&rule.written.structure);
            roots.truncate(1 + rule.children());
            return roots;
        };
        self.unifier.load(&self.states[number].structure)
    }

    /// Unifies the next child of a state with `child`, and gives the roots that are left.
    pub(super) fn unify(
        &mut self,
        state: StateId,
        child: CategoryId,
    ) -> (SmallVec<[Ref; 32]>, Option<Conflict>) {
        let mut roots = self.load(state);
        let (found, _) = self.categories.get_index(child.index()).expect("it was interned here");
        let found = self.unifier.load(&found.1)[0];
        let conflict = self.unifier.unify(roots.remove(1), found);
        (roots, conflict)
    }

    /// The state after one more child, which has the right name, if their features unify.
    #[inline]
    pub(super) fn advance(
        &mut self,
        state: StateId,
        child: CategoryId,
    ) -> Result<Option<StateId>, LimitReached> {
        match self.wanted(state).clashes(self.signature(child)) {
            0 => self.step(state, child, false),
            _ => Ok(None),
        }
    }

    /// [`Self::advance`] with no quick check. If it `overlooks` clashes, there is always a state.
    pub(super) fn step(
        &mut self,
        state: StateId,
        child: CategoryId,
        overlooks: bool,
    ) -> Result<Option<StateId>, LimitReached> {
        if let Some(&known) = self.advanced.get(&(state, child, overlooks)) {
            return Ok(known);
        }
        let (roots, conflict) = self.unify(state, child);
        let mut next = None;
        if overlooks || conflict.is_none() {
            let (rule, structure) = (self.rule_of(state), self.unifier.extract(&roots).clone());
            let mut children = self.children(state);
            children.extend((!self.twins(rule)?.is_empty()).then_some(child));
            next = Some(self.intern(State { rule, structure, children }));
        }
        self.advanced.insert((state, child, overlooks), next);
        self.check()?;
        Ok(next)
    }

    fn intern(&mut self, state: State) -> StateId {
        let (number, is_new) = self.states.insert_full(state);
        if is_new {
            let State { rule, structure, children } = &self.states[number];
            let next = usize::from(structure.roots.len() > 1);
            self.wants
                .push((*rule, self.grammar.paths.signature(structure, next, &self.sequences)));
            self.stored += structure.bytes() + memory::list(children) + 3 * size_of::<Signature>();
        }
        StateId::new(self.grammar.rules.len() + number)
    }

    pub(super) fn check(&mut self) -> Result<(), LimitReached> {
        self.budget.spend(self.unifier.take_work() / 8);
        self.budget.check_memory(self.bytes())
    }

    /// The left side of a state that has all its children, unless another rule stands for it.
    pub(super) fn finish(&mut self, state: StateId) -> Result<Option<CategoryId>, LimitReached> {
        if let Some(&known) = self.finished.get(&state) {
            return Ok(known);
        }
        let (rule, head, items) = (self.rule_of(state), self.load(state)[0], self.sequences.items);
        let structure = self.sequences.evaluate(&mut self.unifier, &[head])?;
        let values = structure.arcs.len() + self.sequences.items - items;
        let mut category = None;
        if let Some(name) = self.name(rule, &structure)
            && !self.is_repetition(rule, &self.children(state))?
        {
            let entry = self.categories.entry((name, structure));
            category = Some(CategoryId::new(entry.index()));
            if entry.index() == self.category_signatures.len() {
                let structure = &entry.key().1;
                let signature = self.grammar.paths.signature(structure, 0, &self.sequences);
                self.category_signatures.push(signature);
                self.stored += structure.bytes() + 2 * size_of::<Signature>();
                entry.or_insert(values);
            }
        }
        self.finished.insert(state, category);
        self.check()?;
        Ok(category)
    }

    /// The name that the backbone gives to the left side of `rule`, if `head` has it.
    fn name(&self, rule: RuleId, head: &Structure) -> Option<Nonterminal> {
        let (grammar, name) = (self.grammar, self.grammar.head(rule)?);
        let Some(variable) = grammar.rule(rule).variable_name else { return Some(name) };
        let own = head.arcs_of(0).first().filter(|arc| arc.0 == Fixed::Name.symbol());
        let is_right = match own.and_then(|arc| arc.1.atom()) {
            None => name == variable,
            Some(atom) => {
                atom.index() < grammar.symbols.len()
                    && grammar.symbols.name(atom).trim_matches('\'') == grammar.name(name)
            }
        };
        is_right.then_some(name)
    }
}
