//! The inference rules.

use spinal_deduce::{ItemId, Lists, Table};

use super::extent::Extent;
use super::features::{Clashes, FEATURELESS, Features, Operation, State};
use super::plan::{Part, Place, Plan};
use super::routine::Side;
use super::system::Outward;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub(super) place: Place,
    pub(super) state: State,
    /// How many clashes were overlooked on the way.
    pub(super) faults: u8,
    pub(super) extent: Extent,
}

impl spinal_deduce::Item for Item {
    fn stage(&self) -> u32 {
        self.extent.reach()
    }

    fn rank(&self) -> u32 {
        self.faults.into()
    }
}

spinal_deduce::rules! {
    pub(super) enum Rule {
        Leaf = "leaf",
        Start = "start",
        Take = "take",
        Adjoin = "adjoin",
        Close = "close",
    }
}

type Entry = (ItemId, Item);
type Items<'a> = Table<Outward<'a>>;

pub(super) struct Rules<'a> {
    pub(super) plan: Plan,
    pub(super) features: Features<'a>,
    /// How many clashes an item may overlook: none, but to explain a rejection.
    pub(super) tolerance: u8,
    /// By consequent, the host and the part. Where there is no part, the host stands twice.
    pub(super) inferences: Lists<[ItemId; 2]>,
}

impl Rules<'_> {
    /// A word, a foot or ε is a part.
    pub(super) fn leaf(&mut self, table: &mut Items, part: Part, extent: Extent) {
        let item = Item { place: self.plan.end(part), state: FEATURELESS, faults: 0, extent };
        table.derive(Rule::Leaf, item, true);
    }

    /// Each routine starts with no words.
    pub(super) fn start(&self, table: &mut Items) {
        for &(place, state, faults) in &self.plan.starts {
            table.derive(Rule::Start, Item { place, state, faults, extent: Extent::EMPTY }, true);
        }
    }

    /// A host takes the part that it waits for, on one side.
    #[inline]
    pub(super) fn take(
        &mut self,
        table: &mut Items,
        &(host_id, host): &Entry,
        &(part_id, part): &Entry,
        (kind, side): (Part, Side),
    ) -> Option<()> {
        let extent = match side {
            Side::Left => part.extent.then(host.extent)?,
            Side::Right => host.extent.then(part.extent)?,
        };
        let operation = if let Part::Branch(_) = kind { Operation::Join } else { Operation::Take };
        let (state, faults) = self.unify(operation, &host, (part.state, part.faults))?;
        let item = Item { place: self.plan.step(host.place.step).next?, state, faults, extent };
        self.inferences.insert(table.derive(Rule::Take, item, true).index(), [host_id, part_id]);
        Some(())
    }

    /// An auxiliary tree goes on a pile, and the constraint at its root is now the one that holds.
    #[inline]
    pub(super) fn adjoin(
        &mut self,
        table: &mut Items,
        &(pile_id, pile): &Entry,
        &(tree_id, tree): &Entry,
    ) -> Option<()> {
        let extent = tree.extent.around(pile.extent)?;
        let (state, faults) = self.unify(Operation::Adjoin, &pile, (tree.state, tree.faults))?;
        let place = Place { constraint: tree.place.constraint, ..pile.place };
        let item = Item { place, state, faults, extent };
        self.inferences.insert(table.derive(Rule::Adjoin, item, true).index(), [pile_id, tree_id]);
        Some(())
    }

    /// Nothing more goes on a pile, so top and bottom unify.
    pub(super) fn close(&mut self, table: &mut Items, &(id, pile): &Entry) -> Option<()> {
        self.plan.constraint(pile.place).optional.then_some(())?;
        let (state, faults) = self.unify(Operation::Close, &pile, (FEATURELESS, 0))?;
        let item = Item { place: self.plan.step(pile.place.step).next?, state, faults, ..pile };
        self.inferences.insert(table.derive(Rule::Close, item, true).index(), [id, id]);
        Some(())
    }

    /// The state and the faults of `host` with a part.
    #[inline]
    fn unify(
        &mut self,
        operation: Operation,
        host: &Item,
        part: (State, u8),
    ) -> Option<(State, u8)> {
        let mut attempt = |clashes, faults| {
            let task =
                (faults <= self.tolerance).then_some((operation, clashes, host.state, part.0))?;
            Some((self.features.apply(task)?, faults))
        };
        let faults = host.faults + part.1;
        attempt(Clashes::Fail, faults).or_else(|| attempt(Clashes::Overlook, faults + 1))
    }
}
