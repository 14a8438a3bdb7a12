//! The feature state of a tree in the making, and the memoised steps between states.
//!
//! A state is what its decided sites demand of the [`Junction`]s that they share with other sites
//! or with the outside. Keeping instead the undecided sites' own structures would be wrong: two
//! bags that are pooled would each have forgotten the variables that only they share.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::TreeId;
use spinal_grammar::{DenseId, dense_id};

use super::variant::{Junction, Variant};
use crate::memory;
use crate::select::Selection;
use crate::unify::{Nodes, Ref, Structure, Unifier};

dense_id! {
    /// A [`Variant`].
    pub(super) VariantId
}
dense_id! {
    /// A variant with some of its sites decided.
    pub(super) StageId
}
dense_id! {
    /// A [`Structure`].
    pub(super) StructureId
}

/// One way that the features of a bag, or of a finished tree, can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct State {
    /// `None` for a finished tree.
    stage: Option<StageId>,
    /// The live junctions of the stage; or the root's top and the foot's bottom.
    values: StructureId,
    /// How many clashes were overlooked on the way.
    pub(super) faults: u8,
}

impl State {
    pub(super) fn has_stage_of(&self, other: &Self) -> bool {
        self.stage == other.stage
    }
}

type Variants = SmallVec<[(VariantId, usize); 4]>;
/// The result of a step, unless features clash.
pub(super) type Outcome<T> = Result<Option<T>, LimitReached>;
type Roots = SmallVec<[Ref; 32]>;

pub(super) struct States<'a> {
    pub(super) selection: &'a Selection,
    /// How many clashes a state may overlook: none, but to explain a rejection.
    tolerance: u8,
    budget: &'a Budget,
    /// The bytes that its user has taken, which count in every check.
    pub(super) beside: usize,
    unifier: Unifier,
    structures: IndexSet<Structure, FxBuildHasher>,
    variants: IndexSet<Variant, FxBuildHasher>,
    junctions: Vec<Vec<Junction>>,
    /// For each tree met so far, its variants, each with a reading that gives it.
    of_tree: FxHashMap<TreeId, Variants>,
    stages: IndexSet<(VariantId, Vec<usize>), FxBuildHasher>,
    /// For each stage, the junctions that both decided and other parties reach.
    live: Vec<Vec<usize>>,
    unions: FxHashMap<(StageId, StageId), StageId>,
    /// What a site sees: its top and bottom, then its junctions.
    sites: FxHashMap<(VariantId, usize), (StageId, StructureId)>,
    /// A tree with nothing at a stage's undecided sites: its outside, then the live junctions.
    rests: FxHashMap<StageId, State>,
    decided: FxHashMap<(StageId, Option<State>), Option<State>>,
    pooled: FxHashMap<(State, State), Option<State>>,
    finished: FxHashMap<State, Option<State>>,
    /// The features of all the variants.
    stated: usize,
    stored_bytes: usize,
}

impl<'a> States<'a> {
    pub(super) fn new(selection: &'a Selection, tolerance: u8, budget: &'a Budget) -> Self {
        let (unifier, structures, variants, junctions, of_tree, stages) = Default::default();
        let (live, unions, sites, rests, decided, pooled, finished) = Default::default();
        Self {
            selection,
            tolerance,
            budget,
            beside: 0,
            unifier,
            structures,
            variants,
            junctions,
            of_tree,
            stages,
            live,
            unions,
            sites,
            rests,
            decided,
            pooled,
            finished,
            stated: 0,
            stored_bytes: 0,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let stages =
            memory::table(&self.unions) + memory::table(&self.sites) + memory::table(&self.rests);
        let steps = memory::table(&self.decided)
            + memory::table(&self.pooled)
            + memory::table(&self.finished);
        self.stored_bytes + self.unifier.bytes() + memory::table(&self.of_tree) + stages + steps
    }

    /// Every step that may unify reports, since one may be as long as the grammar.
    fn check(&mut self) -> Result<(), LimitReached> {
        self.budget.spend(self.unifier.take_work());
        self.budget.check_memory(self.beside + self.bytes())
    }

    /// How many more features a state has than all the variants together, which takes repetition.
    pub(super) fn growth(&self, state: State) -> usize {
        self.structures[state.values.index()].arcs.len().saturating_sub(self.stated)
    }

    pub(super) fn variant_of(&self, bag: State) -> Option<VariantId> {
        bag.stage.map(|stage| self.stages[stage.index()].0)
    }

    /// The variants of `tree` that may stand, each with a reading that gives it.
    pub(super) fn variants(&mut self, tree: TreeId) -> Result<Variants, LimitReached> {
        if let Some(known) = self.of_tree.get(&tree) {
            return Ok(known.clone());
        }
        let mut found = Variants::new();
        for reading in 0..self.selection.readings(tree).len() {
            let budget = self.budget;
            let _rest =
                memory::Held::new(budget, self.beside + self.bytes() - self.unifier.bytes());
            let variant = Variant::new(self.selection, tree, reading, &mut self.unifier, budget)?;
            if u8::from(variant.is_faulty) <= self.tolerance {
                let (index, is_new) = self.variants.insert_full(variant);
                if is_new {
                    let Variant { sites, whole, .. } = &self.variants[index];
                    let junctions = self.variants[index].junctions(budget)?;
                    let parties = junctions.iter().map(|one| 2 * memory::list(&one.parties));
                    self.stated += whole.arcs.len();
                    self.stored_bytes += whole.bytes() + 2 * memory::list(sites);
                    self.stored_bytes += memory::list(&junctions) + parties.sum::<usize>();
                    self.junctions.push(junctions);
                }
                found.push((VariantId::new(index), reading));
            }
        }
        found.sort_unstable();
        found.dedup_by_key(|(variant, _)| *variant);
        self.of_tree.insert(tree, found.clone());
        Ok(found)
    }

    fn stage(&mut self, variant: VariantId, decided: Vec<usize>) -> StageId {
        let (index, is_new) = self.stages.insert_full((variant, decided));
        if is_new {
            let decided = &self.stages[index].1;
            let is_decided = |party: &usize| decided.binary_search(party).is_ok();
            let junctions = self.junctions[variant.index()].iter().enumerate();
            let live = junctions.filter(|(_, junction)| {
                junction.parties.iter().any(is_decided) && !junction.parties.iter().all(is_decided)
            });
            self.live.push(live.map(|(index, _)| index).collect());
            self.stored_bytes += memory::list(decided) + 2 * memory::list(&self.live[index]);
            self.stored_bytes += memory::indexed::<[Vec<usize>; 2]>();
        }
        StageId::new(index)
    }

    fn load(&mut self, structure: StructureId) -> Roots {
        self.unifier.load(&self.structures[structure.index()])
    }

    fn store(&mut self, roots: &[Ref]) -> StructureId {
        let structure = self.unifier.extract(roots);
        StructureId::new(self.structures.get_index_of(structure).unwrap_or_else(|| {
            self.stored_bytes += structure.bytes();
            self.structures.insert_full(structure.clone()).0
        }))
    }

    /// Unifies pairs as one step, and gives `faults` with that step's, if they are tolerable.
    fn unify(&mut self, pairs: impl IntoIterator<Item = (Ref, Ref)>, faults: u8) -> Option<u8> {
        let mut after = faults;
        for (left, right) in pairs {
            if after <= self.tolerance && self.unifier.unify(left, right).is_some() {
                after = faults + 1;
            }
        }
        (after <= self.tolerance).then_some(after)
    }

    /// Loads the whole variant of a stage, and gives its roots and then its live junctions.
    fn load_whole(&mut self, stage: StageId) -> (Roots, Roots) {
        let variant = self.stages[stage.index()].0.index();
        self.unifier.clear();
        let roots = self.unifier.load(&self.variants[variant].whole);
        // It is first in the unifier, so its cells keep their numbers.
        let live =
            self.live[stage.index()].iter().map(|&index| self.junctions[variant][index].cell);
        (roots, live.collect())
    }

    /// The bag in which no site is decided.
    pub(super) fn start(&mut self, variant: VariantId) -> State {
        State { stage: Some(self.stage(variant, Vec::new())), values: self.store(&[]), faults: 0 }
    }

    /// The bag of the one node at `place`, with a finished tree attached there or with none.
    pub(super) fn decide(
        &mut self,
        variant: VariantId,
        place: usize,
        tree: Option<State>,
    ) -> Outcome<State> {
        self.check()?;
        let Ok(site) = self.variants[variant.index()].sites.binary_search(&place) else {
            return Ok(Some(self.start(variant)));
        };
        let (stage, seen) = self.sites.get(&(variant, site)).copied().unwrap_or_else(|| {
            let stage = self.stage(variant, vec![site]);
            let (roots, live) = self.load_whole(stage);
            let seen = self.store(&[&roots[2 * site..2 * site + 2], &live[..]].concat());
            *self.sites.entry((variant, site)).or_insert((stage, seen))
        });
        if let Some(&known) = self.decided.get(&(stage, tree)) {
            return Ok(known);
        }
        self.unifier.clear();
        let roots = self.load(seen);
        let faults = match tree {
            Some(tree) => {
                let outside = self.load(tree.values);
                self.unify([(roots[0], outside[0]), (roots[1], outside[1])], tree.faults)
            }
            None => self.unify([(roots[0], roots[1])], 0),
        };
        let bag = faults.map(|faults| State {
            stage: Some(stage),
            values: self.store(&roots[2..]),
            faults,
        });
        self.decided.insert((stage, tree), bag);
        Ok(bag)
    }

    /// Two bags of one variant as one.
    pub(super) fn pool(&mut self, first: State, second: State) -> Outcome<State> {
        self.check()?;
        if let Some(&known) = self.pooled.get(&(first, second)) {
            return Ok(known);
        }
        let Some(stages) = first.stage.zip(second.stage) else { return Ok(None) };
        let stage = self.unions.get(&stages).copied().unwrap_or_else(|| {
            let (variant, ours) = &self.stages[stages.0.index()];
            let mut decided = [&ours[..], &self.stages[stages.1.index()].1].concat();
            decided.sort_unstable();
            let stage = self.stage(*variant, decided);
            *self.unions.entry(stages).or_insert(stage)
        });
        self.unifier.clear();
        let (ours, theirs) = (self.load(first.values), self.load(second.values));
        let value = |stage: StageId, roots: &Roots, junction| {
            Some(roots[self.live[stage.index()].binary_search(junction).ok()?])
        };
        let shared = self.live[stages.0.index()].iter().zip(&ours);
        let shared: SmallVec<[_; 32]> = shared
            .filter_map(|(junction, &root)| Some((root, value(stages.1, &theirs, junction)?)))
            .collect();
        let roots: Roots = self.live[stage.index()]
            .iter()
            .filter_map(|junction| {
                value(stages.0, &ours, junction).or(value(stages.1, &theirs, junction))
            })
            .collect();
        let faults = self.unify(shared, first.faults + second.faults);
        let bag =
            faults.map(|faults| State { stage: Some(stage), values: self.store(&roots), faults });
        self.pooled.insert((first, second), bag);
        Ok(bag)
    }

    fn rest(&mut self, stage: StageId) -> State {
        if let Some(&known) = self.rests.get(&stage) {
            return known;
        }
        let (roots, live) = self.load_whole(stage);
        let (variant, decided) = &self.stages[stage.index()];
        let Variant { sites, is_faulty, .. } = &self.variants[variant.index()];
        let mut faults = u8::from(*is_faulty);
        for site in (0..sites.len()).filter(|site| decided.binary_search(site).is_err()) {
            let is_fault = self.unifier.unify(roots[2 * site], roots[2 * site + 1]).is_some();
            faults = (faults + u8::from(is_fault)).min(self.tolerance + 1);
        }
        let values = self.store(&[&roots[roots.len() - 2..], &live[..]].concat());
        *self.rests.entry(stage).or_insert(State { stage: None, values, faults })
    }

    /// The finished tree in which nothing adjoins at the sites that `bag` leaves undecided.
    pub(super) fn finish(&mut self, bag: State) -> Outcome<State> {
        self.check()?;
        if let Some(&known) = self.finished.get(&bag) {
            return Ok(known);
        }
        let Some(rest) = bag.stage.map(|stage| self.rest(stage)) else { return Ok(None) };
        self.unifier.clear();
        let (roots, demands) = (self.load(rest.values), self.load(bag.values));
        let faults = self.unify(roots[2..].iter().copied().zip(demands), rest.faults + bag.faults);
        let tree =
            faults.map(|faults| State { stage: None, values: self.store(&roots[..2]), faults });
        self.finished.insert(bag, tree);
        Ok(tree)
    }

    /// The faults of a finished tree as a whole sentence, if they are tolerable.
    pub(super) fn accept(&mut self, tree: State) -> Outcome<u8> {
        self.check()?;
        self.unifier.clear();
        let top = self.load(tree.values)[0];
        let conflict = Nodes::demand_of_root(&self.selection.grammar, top, &mut self.unifier);
        let faults = tree.faults + u8::from(conflict.is_some());
        Ok((faults <= self.tolerance).then_some(faults))
    }
}
