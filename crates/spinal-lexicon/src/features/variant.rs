//! One reading of a tree, cut down to what its sites and the outside can see.

use std::ops::Range;

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::DenseId;
use spinal_grammar::tag::{NodeKind, TreeId};

use crate::select::Selection;
use crate::unify::{Nodes, PlacedConflict, Ref, Structure, Unifier};

/// The features of a tree under one of its readings, and where they first clash.
pub(super) fn read<'g>(
    selection: &'g Selection,
    tree: TreeId,
    reading: usize,
    unifier: &mut Unifier,
    budget: &Budget,
) -> Result<(Nodes<'g>, Option<PlacedConflict>), LimitReached> {
    let grammar = &selection.grammar;
    let template = &grammar.templates[selection.template_of(tree).index()];
    let (nodes, mut first) = Nodes::of(template, unifier);
    unifier.report(budget)?;
    for &(description, anchor) in &selection.readings(tree)[reading] {
        first = first.or(nodes.apply(&grammar.descriptions[description.index()], anchor, unifier));
        unifier.report(budget)?;
    }
    Ok((nodes, first))
}

/// Readings that differ in nothing visible are one variant, whatever their words.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    /// The places in preorder of the nodes where a tree can attach.
    pub(super) sites: Vec<usize>,
    /// Two roots for each *party*: the top and bottom of each site, and then, for the outside,
    /// the top of the root and the bottom of the foot.
    pub(crate) whole: Structure,
    /// Whether the reading clashes with the tree.
    pub(crate) is_faulty: bool,
}

/// A cell through which parties constrain each other.
#[derive(Clone, Debug)]
pub(super) struct Junction {
    pub(super) cell: Ref,
    /// Those that reach it, in order.
    pub(super) parties: Vec<usize>,
}

impl Variant {
    pub(crate) fn new(
        selection: &Selection,
        id: TreeId,
        reading: usize,
        unifier: &mut Unifier,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        unifier.clear();
        let (nodes, conflict) = read(selection, id, reading, unifier, budget)?;
        let (tag, tree) = (selection.tag(), selection.tag().tree(id));
        let (mut sites, mut roots, mut is_faulty) = (Vec::new(), Vec::new(), conflict.is_some());
        for (place, node) in tree.nodes().map(|node| tag.node(node)).enumerate() {
            let [top, bottom] = nodes.sides[place];
            if node.adjunction.trees.is_some() || matches!(node.kind, NodeKind::Substitution(_)) {
                sites.push(place);
                roots.extend([top, bottom]);
            } else {
                is_faulty |= unifier.unify(top, bottom).is_some();
            }
        }
        let top = nodes.sides[0][0];
        roots.extend([top, tree.foot.map_or(top, |foot| nodes.sides[tag.place(foot)][1])]);
        Ok(Self { sites, whole: unifier.extract(&roots).clone(), is_faulty })
    }

    /// The top and bottom of the node at `place`, if it is a site.
    pub(crate) fn sides(&self, place: usize) -> Option<[Ref; 2]> {
        Some(self.party(self.sites.binary_search(&place).ok()?))
    }

    /// The top of the root and the bottom of the foot.
    pub(crate) fn outside(&self) -> [Ref; 2] {
        self.party(self.sites.len())
    }

    fn party(&self, party: usize) -> [Ref; 2] {
        [self.whole.roots[2 * party], self.whole.roots[2 * party + 1]]
    }

    /// The cells where paths from the sites at `places` first meet those of the other parties.
    pub(crate) fn boundary(&self, places: Range<usize>) -> Vec<Ref> {
        let root_at = |place| 2 * self.sites.partition_point(|&site| site < place);
        let (roots, first, end) = (&self.whole.roots, root_at(places.start), root_at(places.end));
        let walk = |mut pending: Vec<Ref>, goes_on: &mut dyn FnMut(usize) -> bool| {
            while let Some(value) = pending.pop() {
                if let Some(cell) = value.cell().filter(|&cell| goes_on(cell)) {
                    pending.extend(self.whole.arcs_of(cell).iter().map(|&(_, value)| value));
                }
            }
        };
        let (mut theirs, mut boundary) = (vec![false; self.whole.cells.len()], Vec::new());
        let mut ours = theirs.clone();
        let is_new = |seen: &mut bool| !std::mem::replace(seen, true);
        walk([&roots[..first], &roots[end..]].concat(), &mut |cell| is_new(&mut theirs[cell]));
        walk(roots[first..end].to_vec(), &mut |cell| {
            let is_new = is_new(&mut ours[cell]);
            boundary.extend((is_new && theirs[cell]).then(|| Ref::to_cell(cell)));
            is_new && !theirs[cell]
        });
        boundary
    }

    /// The cells where the paths of two parties first meet. All else that they share is below one.
    pub(super) fn junctions(&self, budget: &Budget) -> Result<Vec<Junction>, LimitReached> {
        let mut parties = vec![Vec::new(); self.whole.cells.len()];
        let mut reached = 0;
        for (party, roots) in self.whole.roots.chunks(2).enumerate() {
            let (mut pending, before) = (roots.to_vec(), reached);
            while let Some(value) = pending.pop() {
                if let Some(cell) =
                    value.cell().filter(|&cell| parties[cell].last() != Some(&party))
                {
                    parties[cell].push(party);
                    reached += 1;
                    pending.extend(self.whole.arcs_of(cell).iter().map(|&(_, value)| value));
                }
            }
            budget.spend(reached - before);
            budget.check_memory(2 * reached * size_of::<usize>())?;
        }
        let cells = parties.into_iter().zip(self.whole.references()).enumerate();
        let shared =
            cells.filter(|(_, (parties, references))| parties.len() > 1 && *references > 1);
        Ok(shared
            .map(|(cell, (parties, _))| Junction { cell: Ref::to_cell(cell), parties })
            .collect())
    }
}
