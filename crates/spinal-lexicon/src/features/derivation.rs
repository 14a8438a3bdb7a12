//! The features of one derivation: choose a reading for each tree, then unify them all.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{Derivation, Origin, TreeId};

use super::states::{State, States};
use super::variant;
use crate::memory;
use crate::select::Selection;
use crate::unify::{Conflict, Nodes, Ref, Unifier};

/// What was being done at a node when features clashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// This tree was substituted there.
    Substitution(TreeId),
    /// This tree was adjoined there.
    Adjunction(TreeId),
    /// Nothing adjoined, so top met bottom.
    NoAdjunction,
    /// It met what is demanded of a sentence's root.
    Root,
    /// The features of a word or its entry were added.
    Anchoring,
}

/// A derivation with everything unified that unifies.
pub(super) struct Unified<'a> {
    selection: &'a Selection,
    pub(super) unifier: Unifier,
    instances: Vec<Nodes<'a>>,
    /// What did not unify, from the leaves of the derivation upwards.
    pub(super) conflicts: Vec<(Origin, Operation, Conflict)>,
}

/// The states of one instance, each with a reading and the states of its attachments that give it.
type Ways = IndexMap<State, (usize, Vec<usize>), FxBuildHasher>;

/// What a way takes that has one more part than `parts`.
fn way_bytes(parts: &[usize]) -> usize {
    memory::indexed::<(State, usize, Vec<usize>, usize)>() + memory::list(parts)
}

/// A reading for each instance, such that there are at most `tolerance` clashes.
fn choose(
    selection: &Selection,
    derivation: &Derivation,
    tolerance: u8,
    budget: &Budget,
) -> Result<Option<Vec<usize>>, LimitReached> {
    let mut states = States::new(selection, tolerance, budget);
    let mut ways = vec![Ways::default(); derivation.instances.len()];
    for (index, instance) in derivation.instances.iter().enumerate().rev() {
        for (variant, reading) in states.variants(instance.tree)? {
            let mut bags = Ways::from_iter([(states.start(variant), (reading, Vec::new()))]);
            for attachment in &instance.attachments {
                let (place, mut larger) = (selection.tag().place(attachment.site), Ways::default());
                for (way, &tree) in ways[attachment.instance].keys().enumerate() {
                    let Some(site) = states.decide(variant, place, Some(tree))? else { continue };
                    for (bag, (_, parts)) in &bags {
                        if let Some(bag) = states.pool(*bag, site)? {
                            larger.entry(bag).or_insert_with(|| {
                                states.beside += way_bytes(parts);
                                (reading, [&parts[..], &[way]].concat())
                            });
                        }
                    }
                }
                let smaller = std::mem::replace(&mut bags, larger);
                let freed = smaller.values().filter_map(|(_, parts)| parts.split_last());
                states.beside -= freed.map(|(_, parts)| way_bytes(parts)).sum::<usize>();
            }
            for (bag, way) in bags {
                ways[index].extend(states.finish(bag)?.map(|tree| (tree, way)));
            }
        }
    }
    let mut ranks = Vec::new();
    for (way, &tree) in ways[0].keys().enumerate() {
        // Of equally faulty ways, one that would do for a sentence tells most.
        ranks.extend(states.accept(tree)?.map(|faults| (faults, Reverse(tree.faults), way)));
    }
    let Some((.., best)) = ranks.into_iter().min() else {
        return Ok(None);
    };
    let (mut chosen, mut readings) = (vec![best; ways.len()], Vec::new());
    for (index, instance) in derivation.instances.iter().enumerate() {
        let (reading, parts) = &ways[index][chosen[index]];
        readings.push(*reading);
        for (attachment, &way) in instance.attachments.iter().zip(parts) {
            chosen[attachment.instance] = way;
        }
    }
    Ok(Some(readings))
}

impl<'a> Unified<'a> {
    pub(super) fn new(
        selection: &'a Selection,
        derivation: &Derivation,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let instances = &derivation.instances;
        let mut readings = None;
        if instances.iter().any(|instance| selection.readings(instance.tree).len() > 1) {
            let mut attempts = [0, 1, 3, 9].into_iter();
            while let (None, Some(tolerance)) = (&readings, attempts.next()) {
                readings = choose(selection, derivation, tolerance, budget)?;
            }
        }
        let readings = readings.unwrap_or_else(|| vec![0; instances.len()]);
        let (unifier, conflicts) = Default::default();
        let mut unified = Self { selection, unifier, instances: Vec::new(), conflicts };
        for (instance, reading) in readings.into_iter().enumerate() {
            let tree = instances[instance].tree;
            let (nodes, conflict) =
                variant::read(selection, tree, reading, &mut unified.unifier, budget)?;
            unified.instances.push(nodes);
            if let Some((place, conflict)) = conflict {
                let node = selection.tag().node_at(tree, place);
                unified.conflicts.push((Origin { instance, node }, Operation::Anchoring, conflict));
            }
        }
        for instance in (0..instances.len()).rev() {
            unified.unifier.report(budget)?;
            unified.close(derivation, instance);
        }
        let root = Origin { instance: 0, node: selection.tag().tree(instances[0].tree).root };
        let conflict =
            Nodes::demand_of_root(&selection.grammar, unified.sides(root)[0], &mut unified.unifier);
        unified.conflicts.extend(conflict.map(|(_, conflict)| (root, Operation::Root, conflict)));
        Ok(unified)
    }

    /// The top and bottom of a node.
    pub(super) fn sides(&self, Origin { instance, node }: Origin) -> [Ref; 2] {
        self.instances[instance].sides[self.selection.tag().place(node)]
    }

    /// Unifies at every node of one instance. Attachments come last, so that they take the blame.
    fn close(&mut self, derivation: &Derivation, index: usize) {
        let (tag, instance) = (self.selection.tag(), &derivation.instances[index]);
        for node in tag
            .tree(instance.tree)
            .nodes()
            .rev()
            .filter(|&node| instance.attached_at(node).is_none())
        {
            let origin = Origin { instance: index, node };
            let [top, bottom] = self.sides(origin);
            let conflict = self.unifier.unify(top, bottom);
            self.conflicts
                .extend(conflict.map(|conflict| (origin, Operation::NoAdjunction, conflict)));
        }
        for attachment in instance.attachments.iter().rev() {
            let origin = Origin { instance: index, node: attachment.site };
            let id = derivation.instances[attachment.instance].tree;
            let inner = |node| self.sides(Origin { instance: attachment.instance, node });
            let ([top, bottom], tree) = (self.sides(origin), tag.tree(id));
            let (root, foot) = (inner(tree.root)[0], tree.foot.map(|foot| inner(foot)[1]));
            let below = foot.and_then(|foot| self.unifier.unify(bottom, foot));
            let conflict = below.or(self.unifier.unify(top, root));
            let operation = if foot.is_some() {
                Operation::Adjunction(id)
            } else {
                Operation::Substitution(id)
            };
            self.conflicts.extend(conflict.map(|conflict| (origin, operation, conflict)));
        }
    }
}
