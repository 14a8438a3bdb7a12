//! From one proof in a forest of [`Event`]s to the [`Derivation`] that it stands for.
//!
//! The proof is replayed in postorder on a stack, and the result is checked against the grammar.

use spinal_forest::Proof;

use super::{Attachment, Derivation, Event, Instance, NodeId, Tag, TreeId};

/// Why a proof's events are not a derivation. It is a fault of the parser that made the forest.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotADerivation {
    /// The steps do not form one tree.
    #[error("the steps of the proof do not form one tree")]
    Unbalanced,
    /// A second tree was finished, or met, before the first was attached.
    #[error("two finished trees wait for a site")]
    TwoFinished,
    /// A site was told to take a tree when none was finished.
    #[error("there is no finished tree to attach at {0}")]
    NothingToAttach(String),
    /// A site was decided for an instance of another tree, or twice for one instance.
    #[error("{0} is decided twice, or for an instance of another tree")]
    StraySite(String),
    /// A site got a tree that it does not admit, or none where it needs one.
    #[error("what is attached at {0} breaks its constraint")]
    BrokenConstraint(String),
    /// What is left at the end is not just one initial tree with the start label.
    #[error("the proof does not end in one initial tree with the start label")]
    NoRoot,
}

/// What one part of a proof stands for.
#[derive(Clone, Copy)]
struct Pool {
    /// Its bag is the tail of the replay's decisions from here.
    first_decision: usize,
    finished: Option<usize>,
}

impl Derivation {
    /// The derivation that one proof from a forest of events stands for.
    ///
    /// The result does not depend on the order in which a parser decided the sites.
    pub fn from_proof<N>(
        tag: &Tag,
        proof: &Proof<N, Option<Event>>,
    ) -> Result<Self, NotADerivation> {
        // Preorder backwards is the postorder of the mirror image, and parts pool in any order.
        Self::from_events(tag, proof.steps.iter().rev().map(|step| (step.label, step.parts.len())))
    }

    /// The derivation of a proof given in postorder, as each step's event and number of parts.
    pub fn from_events(
        tag: &Tag,
        postorder: impl IntoIterator<Item = (Option<Event>, usize)>,
    ) -> Result<Self, NotADerivation> {
        let mut instances: Vec<Instance> = Vec::new();
        let mut decisions: Vec<(NodeId, Option<usize>)> = Vec::new();
        let mut pools: Vec<Pool> = Vec::new();
        for (event, parts) in postorder {
            let first_part = pools.len().checked_sub(parts).ok_or(NotADerivation::Unbalanced)?;
            let first_decision =
                pools.get(first_part).map_or(decisions.len(), |p| p.first_decision);
            let mut finished = None;
            for instance in pools.drain(first_part..).filter_map(|pool| pool.finished) {
                if finished.replace(instance).is_some() {
                    return Err(NotADerivation::TwoFinished);
                }
            }
            match event {
                None => {}
                Some(Event::Skip(site)) => decisions.push((site, None)),
                Some(Event::Attach(site)) if finished.is_none() => {
                    return Err(NotADerivation::NothingToAttach(tag.node_name(site)));
                }
                Some(Event::Attach(site)) => decisions.push((site, finished.take())),
                Some(Event::Finish(_)) if finished.is_some() => {
                    return Err(NotADerivation::TwoFinished);
                }
                Some(Event::Finish(tree)) => {
                    let bag = decisions.split_off(first_decision);
                    let instance = finish(tag, tree, bag, &instances)?;
                    finished = Some(instances.len());
                    instances.push(instance);
                }
            }
            pools.push(Pool { first_decision, finished });
        }
        let [Pool { finished, .. }] = pools[..] else { return Err(NotADerivation::Unbalanced) };
        let starts = |&root: &usize| tag.initial_trees(tag.start()).contains(&instances[root].tree);
        let root = finished.filter(|root| decisions.is_empty() && starts(root));
        Ok(in_preorder(root.ok_or(NotADerivation::NoRoot)?, instances))
    }
}

fn finish(
    tag: &Tag,
    tree: TreeId,
    mut bag: Vec<(NodeId, Option<usize>)>,
    instances: &[Instance],
) -> Result<Instance, NotADerivation> {
    bag.sort_unstable();
    let mut bag = bag.into_iter().peekable();
    let mut attachments = Vec::new();
    let mut broken = None;
    for site in tag.tree(tree).nodes() {
        let attached = bag.next_if(|&(decided, _)| decided == site).and_then(|(_, what)| what);
        let (admitted, optional) = tag.admitted(Some(site));
        if !attached.map_or(optional, |at| admitted.binary_search(&instances[at].tree).is_ok()) {
            broken = broken.or(Some(site));
        }
        attachments.extend(attached.map(|instance| Attachment { site, instance }));
    }
    match (bag.next(), broken) {
        (Some((stray, _)), _) => Err(NotADerivation::StraySite(tag.node_name(stray))),
        (None, Some(site)) => Err(NotADerivation::BrokenConstraint(tag.node_name(site))),
        (None, None) => Ok(Instance { tree, attachments }),
    }
}

fn in_preorder(root: usize, mut unordered: Vec<Instance>) -> Derivation {
    let mut instances = Vec::with_capacity(unordered.len());
    let mut places = vec![0; unordered.len()];
    let mut pending = vec![root];
    while let Some(old) = pending.pop() {
        places[old] = instances.len();
        let attachments = std::mem::take(&mut unordered[old].attachments);
        pending.extend(attachments.iter().rev().map(|attachment| attachment.instance));
        instances.push(Instance { tree: unordered[old].tree, attachments });
    }
    for attachment in instances.iter_mut().flat_map(|instance| &mut instance.attachments) {
        attachment.instance = places[attachment.instance];
    }
    Derivation { instances }
}

impl Instance {
    /// The place in [`Derivation::instances`] of what is attached at `site`, if anything is.
    pub fn attached_at(&self, site: NodeId) -> Option<usize> {
        let place = self.attachments.binary_search_by_key(&site, |attachment| attachment.site);
        place.ok().map(|place| self.attachments[place].instance)
    }
}
