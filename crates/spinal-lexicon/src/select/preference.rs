//! The costs by which derivations are ordered where no weights are stated.
//!
//! They were tuned on the odd lines of XTAG's tagged sentences. Each is a whole number, so sums are
//! exact in any order. Their low bits are a hash of what is attached where, which settles ties
//! alike whichever parser found the derivations.

use std::hash::{DefaultHasher, Hash, Hasher};

use spinal_grammar::DenseId;
use spinal_grammar::tag::{NodeId, NodeKind, TreeId};

use super::Selection;
use super::anchor::Order;
use crate::lexicon::{Analysis, Lexicon};

/// The cost of a category or an ε in the derived tree. One word of distance costs 1.
const NODE: usize = 16;
/// The cost of a reading that is half as common as its word's commonest.
const HALVING: f64 = 4.0 * NODE as f64;
/// The bits of a hash, and those below a cost's unit, where a thousand hashes have room to add up.
const HASH_BITS: u32 = 22;
const LOW_BITS: u32 = 32;

/// The cost of each of a word's analyses.
///
/// Grammars give no frequencies, but common words have many entries. A guess is less common than
/// any listed reading, and more so the fewer lemmas its category has.
pub(super) fn rarities(lexicon: &Lexicon, analyses: &[Analysis]) -> Vec<usize> {
    let commonness = |analysis: &Analysis| {
        let lemma = lexicon.lemma(analysis.lemma);
        if lexicon.defaults.get(&lemma.category) == Some(&analysis.lemma) {
            lexicon.category_sizes[&lemma.category] as f64 / (lexicon.lemmas.len() + 1) as f64
        } else {
            (lemma.entries.len() + 1) as f64
        }
    };
    let most = analyses.iter().map(commonness).fold(0.0, f64::max);
    analyses
        .iter()
        .map(|one| (HALVING * (most / commonness(one)).log2()).round() as usize)
        .collect()
}

impl Selection {
    /// What a use of `tree` adds to the cost of a derivation. The cheapest derivation is preferred.
    pub fn cost_of_tree(&self, tree: TreeId) -> f64 {
        let kinds = self.tag.tree(tree).nodes().map(|node| self.tag.node(node).kind);
        let size =
            kinds.filter(|kind| matches!(kind, NodeKind::Inner(_) | NodeKind::Empty)).count();
        let rarity = self.trees.get(tree.index()).map_or(0, |anchored| anchored.rarity);
        self.cost(NODE * size + rarity, tree, ())
    }

    /// What attaching a tree at `site` adds, given that tree's [head](Self::head_of).
    pub fn cost_of_attachment(&self, site: NodeId, dependent: Option<usize>) -> f64 {
        let tree = self.tag.node(site).tree;
        let heads = self.head_of(tree).zip(dependent).filter(|_| self.order == Order::Sentence);
        let distance = heads.map_or(0, |(one, other)| one.abs_diff(other));
        self.cost(distance, tree, (site.index() - self.tag.tree(tree).root.index(), dependent))
    }

    /// Trees are hashed by their templates and words, since pruning changes their numbers.
    fn cost(&self, units: usize, tree: TreeId, detail: impl Hash) -> f64 {
        let positions = self.trees.get(tree.index()).map(|anchored| &anchored.positions);
        let mut hasher = DefaultHasher::new();
        (self.template_of(tree), positions, detail).hash(&mut hasher);
        (((units as u64) << LOW_BITS) + (hasher.finish() >> (u64::BITS - HASH_BITS))) as f64
    }
}
