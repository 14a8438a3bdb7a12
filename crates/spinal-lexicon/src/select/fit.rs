//! Drops anchored trees that are in no derivation of the sentence, judging by word order alone.
//!
//! A tree *fits* if [`Tag::node_bounds`] finds room for its leaves, given the trees that fit its
//! substitution sites. It is *wanted* if those bounds agree with a site in a wanted tree. Both are
//! least fixpoints, and they alternate until neither drops a tree. A round is linear in the trees,
//! but for the matching of trees with sites.

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{Label, NodeBounds, NodeKind, Occurrences, Tag, TreeId};
use spinal_grammar::{DenseId, Terminal};

use super::anchor::Anchored;
use super::lookup::Token;
use crate::grammar::TagGrammar;
use crate::memory;

/// Where the initial trees of one label can lie.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Room {
    /// By position, the earliest end of a tree that starts there or later.
    earliest_end: Vec<Option<usize>>,
    /// By position, the latest start of a tree that ends there or earlier.
    latest_start: Vec<Option<usize>>,
}

impl Room {
    /// Makes room for a tree from `start` to `end`, and says whether that is news.
    fn admit(&mut self, start: usize, end: usize) -> bool {
        let mut is_new = false;
        for known in self.earliest_end[..=start].iter_mut().rev() {
            if known.is_some_and(|known| known <= end) {
                break;
            }
            (*known, is_new) = (Some(end), true);
        }
        for known in self.latest_start[end..].iter_mut().take_while(|known| **known < Some(start)) {
            *known = Some(start);
        }
        is_new
    }
}

struct Fitter<'a> {
    grammar: &'a TagGrammar,
    length: usize,
    /// The positions of each fixed word.
    fixed: Occurrences,
    /// The labels whose feet may span no word.
    hollow_feet: FxHashSet<Label>,
    rooms: FxHashMap<Label, Room>,
    budget: &'a Budget,
}

pub(super) fn keep_fitting(
    grammar: &TagGrammar,
    tokens: &[Token],
    trees: &mut Vec<Anchored>,
    budget: &Budget,
) -> Result<(), LimitReached> {
    let fixed = Occurrences::new(&grammar.tag, tokens.iter().map(|token| token.fixed.as_slice()));
    let (hollow_feet, rooms) = Default::default();
    let mut fitter = Fitter { grammar, length: tokens.len(), fixed, hollow_feet, rooms, budget };
    loop {
        let before = trees.len();
        fitter.hollow_feet = hollow_feet_of(&grammar.tag, trees, budget)?;
        fitter.find_rooms(trees)?;
        let mut wanted = fitter.wanted(trees)?.into_iter();
        trees.retain(|_| wanted.next() == Some(true));
        if trees.len() == before {
            return Ok(());
        }
    }
}

/// The labels of the adjunction sites that may have no word below them.
fn hollow_feet_of(
    tag: &Tag,
    trees: &[Anchored],
    budget: &Budget,
) -> Result<FxHashSet<Label>, LimitReached> {
    let mut templates: Vec<TreeId> = trees.iter().map(|tree| tree.template).collect();
    templates.sort_unstable();
    templates.dedup();
    let (mut feet, mut initial) = (FxHashSet::default(), FxHashSet::default());
    loop {
        let before = feet.len() + initial.len();
        for tree in templates.iter().map(|&template| tag.tree(template)) {
            budget.check_time()?;
            let mut hollow = vec![false; tree.nodes().len()];
            for id in tree.nodes().rev() {
                let node = tag.node(id);
                let is_hollow = match node.kind {
                    NodeKind::Word(_) => false,
                    NodeKind::Foot(label) => feet.contains(&label),
                    NodeKind::Substitution(label) => initial.contains(&label),
                    _ => {
                        node.children.iter().all(|child| hollow[child.index() - tree.root.index()])
                    }
                };
                hollow[id.index() - tree.root.index()] = is_hollow;
                feet.extend(
                    node.kind.label().filter(|_| is_hollow && node.adjunction.trees.is_some()),
                );
            }
            initial.extend((hollow[0] && tree.foot.is_none()).then_some(tree.label));
        }
        if feet.len() + initial.len() == before {
            return Ok(feet);
        }
    }
}

impl Fitter<'_> {
    /// The bounds of each node of `tree`, in preorder, if it fits between `from` and the end.
    fn bounds(&self, tree: &Anchored, from: usize) -> Option<Vec<NodeBounds>> {
        let tag = &self.grammar.tag;
        let is_anchor = |word: Terminal| word.index() >= self.grammar.fixed_words;
        let foot_width = |label| usize::from(!self.hollow_feet.contains(&label));
        let (mut rising, mut falling) = (tree.positions.iter(), tree.positions.iter().rev());
        let earliest_end = |leaf, at| match leaf {
            NodeKind::Word(word) if is_anchor(word) => {
                rising.next().filter(|&&position| position >= at).map(|position| position + 1)
            }
            NodeKind::Word(word) => self.fixed.earliest_end(word, at),
            NodeKind::Substitution(label) => self.rooms.get(&label)?.earliest_end[at],
            foot => Some(at + foot_width(foot.label()?)),
        };
        let latest_start = |leaf, at: usize| match leaf {
            NodeKind::Word(word) if is_anchor(word) => falling.next().copied(),
            NodeKind::Word(word) => self.fixed.latest_start(word, at),
            NodeKind::Substitution(label) => self.rooms.get(&label)?.latest_start[at],
            foot => at.checked_sub(foot_width(foot.label()?)),
        };
        tag.node_bounds(tag.tree(tree.template), (from, self.length), earliest_end, latest_start)
    }

    fn bytes(&self) -> usize {
        self.rooms.len() * (self.length + 1) * 2 * size_of::<Option<usize>>()
    }

    fn find_rooms(&mut self, trees: &[Anchored]) -> Result<(), LimitReached> {
        self.rooms.clear();
        let (tag, positions) = (&self.grammar.tag, self.length + 1);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for tree in trees.iter().filter(|tree| tag.tree(tree.template).foot.is_none()) {
                // An anchored tree has one tightest place, and any other may have many.
                let mut from = 0;
                self.budget.check_time()?;
                while let Some(bounds) =
                    (from < positions).then(|| self.bounds(tree, from)).flatten()
                {
                    self.budget.check_memory(self.bytes())?;
                    let start =
                        if tree.positions.is_empty() { from } else { bounds[0].latest_start };
                    let room =
                        self.rooms.entry(tag.tree(tree.template).label).or_insert_with(|| Room {
                            earliest_end: vec![None; positions],
                            latest_start: vec![None; positions],
                        });
                    changed |= room.admit(start, bounds[0].earliest_end);
                    from = start + 1;
                }
            }
        }
        Ok(())
    }

    /// For each tree, whether it fits and is wanted.
    fn wanted(&self, trees: &[Anchored]) -> Result<Vec<bool>, LimitReached> {
        let tag = &self.grammar.tag;
        // By label and by whether they are auxiliary, the trees that no site has wanted yet.
        let mut waiting = FxHashMap::<(Label, bool), Vec<(usize, Vec<NodeBounds>)>>::default();
        let mut bytes = self.bytes();
        for (index, tree) in trees.iter().enumerate() {
            let template = tag.tree(tree.template);
            bytes += (template.nodes().len() + 1) * size_of::<NodeBounds>() + memory::BLOCK;
            self.budget.check_memory(bytes)?;
            let class = waiting.entry((template.label, template.foot.is_some())).or_default();
            class.extend(self.bounds(tree, 0).map(|bounds| (index, bounds)));
        }
        let mut wanted = vec![false; trees.len()];
        let sentence = NodeBounds { latest_end: self.length, ..NodeBounds::default() };
        let mut sites = vec![((tag.start(), false), sentence)];
        let mut seen = FxHashSet::default();
        while let Some((class, site)) = sites.pop() {
            self.budget.check_memory(bytes + 4 * seen.capacity() * size_of_val(&(class, site)))?;
            let agrees = |(index, bounds): &mut (usize, Vec<NodeBounds>)| {
                let template = tag.tree(trees[*index].template);
                let foot = template.foot.map(|foot| bounds[foot.index() - template.root.index()]);
                site.earliest_start <= bounds[0].latest_start
                    && bounds[0].earliest_end <= site.latest_end
                    && foot.is_none_or(|foot| {
                        foot.earliest_start <= site.latest_start
                            && site.earliest_end <= foot.latest_end
                    })
            };
            for (index, bounds) in waiting.entry(class).or_default().extract_if(.., agrees) {
                wanted[index] = true;
                for (node, bounds) in tag.tree(trees[index].template).nodes().zip(bounds) {
                    let node = tag.node(node);
                    let class = match node.kind {
                        NodeKind::Substitution(label) => Some((label, false)),
                        kind => kind.label().zip(node.adjunction.trees.map(|_| true)),
                    };
                    sites.extend(
                        class.map(|class| (class, bounds)).filter(|&site| seen.insert(site)),
                    );
                }
            }
        }
        Ok(wanted)
    }
}
