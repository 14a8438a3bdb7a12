//! All derivations of a TAG up to a length, by the definition and with no parser.
//!
//! A derivation is an elementary tree with a choice, at each site, of a derivation or of none.
//! Every choice is tried, shortest yield first. Derivations with the same root tree and the same
//! yield are interchangeable, so they are kept as one *phrase*. Phrases are finitely many, and a
//! sentence has infinitely many derivations just when it uses a phrase that is part of itself.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use spinal_grammar::tag::{Attachment, Derivation, Instance, NodeId, NodeKind, Tag, TreeId};
use spinal_grammar::{DenseId, Terminal};

/// The most derivations that are listed for one sentence.
const MOST_LISTED: usize = 2_000;
/// The most choices that are tried for one grammar.
const MOST_STEPS: usize = 300_000;

/// The derivations of one sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TagDerivations {
    /// All of them, sorted; at least one.
    Listed(Vec<Derivation>),
    /// Finitely many, but too many to list.
    TooMany,
    /// Infinitely many.
    Infinite,
}

/// Every sentence of at most `max_length` words, with its derivations. A string that is not a key
/// is not in the language. `None` is inconclusive: there were too many choices to try.
pub fn enumerate_tag(
    tag: &Tag,
    max_length: usize,
) -> Option<BTreeMap<Vec<Terminal>, TagDerivations>> {
    let mut search = Search {
        tag,
        phrases: Vec::new(),
        places: FxHashMap::default(),
        by_tree: vec![Vec::new(); tag.trees().len()],
        steps: 0,
    };
    for length in 0..=max_length {
        search.find_phrases(length)?;
    }
    let mut known = vec![None; search.phrases.len()];
    let mut sentences = BTreeMap::new();
    for &phrase in tag.initial_trees(tag.start()).iter().flat_map(|t| &search.by_tree[t.index()]) {
        let words = search.phrases[phrase].leaves.iter().flatten().copied().collect();
        let more = search.derivations(phrase, &mut known);
        merge(sentences.entry(words).or_insert(TagDerivations::Listed(Vec::new())), &more);
    }
    for derivations in sentences.values_mut() {
        if let TagDerivations::Listed(list) = derivations {
            list.sort();
        }
    }
    Some(sentences)
}

/// A yield, in which `None` is the foot.
type Leaves = Vec<Option<Terminal>>;
/// The phrase attached at each site that takes one, in order of site.
type Choice = Vec<(NodeId, usize)>;

struct Phrase {
    tree: TreeId,
    leaves: Leaves,
    length: usize,
    choices: Vec<Choice>,
}

struct Search<'a> {
    tag: &'a Tag,
    phrases: Vec<Phrase>,
    places: FxHashMap<(TreeId, Leaves), usize>,
    by_tree: Vec<Vec<usize>>,
    steps: usize,
}

impl Search<'_> {
    /// Finds the phrases of exactly `length` words. Wordless trees let them build on each other.
    fn find_phrases(&mut self, length: usize) -> Option<()> {
        let (tag, first) = (self.tag, self.phrases.len());
        loop {
            let before = self.phrases.len();
            self.phrases[first..].iter_mut().for_each(|phrase| phrase.choices.clear());
            for (id, tree) in tag.trees() {
                let nodes: Vec<_> = tree.nodes().collect();
                let is_word = |&&node: &&NodeId| matches!(tag.node(node).kind, NodeKind::Word(_));
                let Some(spare) = length.checked_sub(nodes.iter().filter(is_word).count()) else {
                    continue;
                };
                let mut choices = Vec::new();
                self.choose(&nodes, spare, &mut Vec::new(), &mut choices)?;
                for choice in choices {
                    let leaves = self.leaves(tree.root, &choice);
                    let place = *self.places.entry((id, leaves.clone())).or_insert_with(|| {
                        self.by_tree[id.index()].push(self.phrases.len());
                        self.phrases.push(Phrase { tree: id, leaves, length, choices: Vec::new() });
                        self.phrases.len() - 1
                    });
                    self.phrases[place].choices.push(choice);
                }
            }
            if self.phrases.len() == before {
                return Some(());
            }
        }
    }

    /// Every way to attach exactly `words` words at `nodes`.
    fn choose(
        &mut self,
        nodes: &[NodeId],
        words: usize,
        choice: &mut Choice,
        choices: &mut Vec<Choice>,
    ) -> Option<()> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return None;
        }
        let Some((&site, rest)) = nodes.split_first() else {
            choices.extend((words == 0).then(|| choice.clone()));
            return Some(());
        };
        let (trees, optional) = match self.tag.node(site).kind {
            NodeKind::Substitution(label) => (self.tag.initial_trees(label), false),
            _ => (self.tag.adjoinable(site), self.tag.node(site).adjunction.optional),
        };
        if optional {
            self.choose(rest, words, choice, choices)?;
        }
        for tree in trees {
            for place in 0..self.by_tree[tree.index()].len() {
                let phrase = self.by_tree[tree.index()][place];
                let Some(spare) = words.checked_sub(self.phrases[phrase].length) else { break };
                choice.push((site, phrase));
                self.choose(rest, spare, choice, choices)?;
                choice.pop();
            }
        }
        Some(())
    }

    fn leaves(&self, id: NodeId, choice: &Choice) -> Leaves {
        let node = self.tag.node(id);
        let below = match node.kind {
            NodeKind::Word(terminal) => vec![Some(terminal)],
            NodeKind::Foot(_) => vec![None],
            _ => node.children.iter().flat_map(|&child| self.leaves(child, choice)).collect(),
        };
        let Some(&(_, phrase)) = choice.iter().find(|&&(site, _)| site == id) else { return below };
        let around = self.phrases[phrase].leaves.iter();
        around.flat_map(|leaf| leaf.map_or(below.clone(), |word| vec![Some(word)])).collect()
    }

    fn derivations(
        &self,
        place: usize,
        known: &mut [Option<Rc<TagDerivations>>],
    ) -> Rc<TagDerivations> {
        if let Some(derivations) = &known[place] {
            return derivations.clone();
        }
        // Whatever meets this phrase while it is being worked out lies on a cycle with it.
        known[place] = Some(Rc::new(TagDerivations::Infinite));
        let phrase = &self.phrases[place];
        let mut all = TagDerivations::Listed(Vec::new());
        for choice in &phrase.choices {
            let root = Instance { tree: phrase.tree, attachments: Vec::new() };
            let mut partial = TagDerivations::Listed(vec![Derivation { instances: vec![root] }]);
            for &(site, part) in choice {
                partial = attach(&partial, site, &self.derivations(part, known));
            }
            merge(&mut all, &partial);
        }
        known[place].insert(Rc::new(all)).clone()
    }
}

fn merge(all: &mut TagDerivations, more: &TagDerivations) {
    use TagDerivations::{Infinite, Listed, TooMany};
    match (&mut *all, more) {
        (Listed(list), Listed(more)) if list.len() + more.len() <= MOST_LISTED => {
            list.extend_from_slice(more);
        }
        (Infinite, _) | (_, Infinite) => *all = Infinite,
        _ => *all = TooMany,
    }
}

/// Each of `guests` at `site` of the root of each of `hosts`.
fn attach(hosts: &TagDerivations, site: NodeId, guests: &TagDerivations) -> TagDerivations {
    use TagDerivations::{Infinite, Listed, TooMany};
    let join = |host: &Derivation, guest: &Derivation| {
        let offset = host.instances.len();
        let mut instances = [&host.instances[..], &guest.instances].concat();
        let moved = instances[offset..].iter_mut().flat_map(|instance| &mut instance.attachments);
        moved.for_each(|attachment| attachment.instance += offset);
        instances[0].attachments.push(Attachment { site, instance: offset });
        Derivation { instances }
    };
    match (hosts, guests) {
        (Listed(hosts), Listed(guests)) if hosts.len() * guests.len() <= MOST_LISTED => {
            Listed(hosts.iter().flat_map(|h| guests.iter().map(move |g| join(h, g))).collect())
        }
        (Infinite, _) | (_, Infinite) => Infinite,
        _ => TooMany,
    }
}
