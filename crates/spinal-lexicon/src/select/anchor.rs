//! Puts words below anchors: one tree for each template and choice of positions.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::DenseId;
use spinal_grammar::tag::TreeId;

use super::lookup::Token;
use super::preference::rarities;
use crate::grammar::TagGrammar;
use crate::lexicon::{BoundTree, CoAnchor, DescriptionId, Entry};
use crate::memory;
use crate::unify::Nodes;

/// What one choice of entry and analyses adds to a tree: equations, each list with the place in
/// preorder of the anchor that it is about.
pub(crate) type Reading = Vec<(DescriptionId, usize)>;

type Positions = SmallVec<[usize; 2]>;

/// A template with a word for each anchor.
#[derive(Clone, Debug)]
pub(super) struct Anchored {
    pub(super) template: TreeId,
    /// The token below each anchor, left to right.
    pub(super) positions: Positions,
    /// The one of them whose entry selected it. There is none if it has no anchor.
    pub(super) head: Option<usize>,
    /// The cost of the commonest analysis of that word that selects it.
    pub(super) rarity: usize,
    pub(super) readings: Vec<Reading>,
}

impl Anchored {
    /// What the lexicon multiplies its template's weight by. Its readings make one tree, and so
    /// one derivation, which weighs as the heaviest of them.
    pub(super) fn weight(&self, grammar: &TagGrammar) -> Option<f64> {
        let weights = Some(&grammar.lexicon.weights).filter(|weights| weights.are_stated())?;
        let product =
            |reading: &Reading| reading.iter().map(|(id, _)| weights.get(id.index())).product();
        self.readings.iter().map(product).reduce(f64::max)
    }

    pub(super) fn bytes(&self) -> usize {
        let readings = self.readings.iter().map(|reading| memory::list(reading));
        size_of::<Self>() + memory::list(&self.readings) + readings.sum::<usize>()
    }
}

/// Whether the tokens are a sentence, in which anchors keep their order, the words of a lattice,
/// or a vocabulary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    Sentence,
    Lattice,
    Any,
}

/// A token that can fill an anchor, with the features of one of its analyses.
type Filler<'a> = (usize, &'a [DescriptionId]);

struct Anchoring<'a> {
    grammar: &'a TagGrammar,
    order: Order,
    most: usize,
    budget: &'a Budget,
    trees: IndexMap<(TreeId, Positions), Anchored, FxBuildHasher>,
    /// The readings so far, each after the number of its tree.
    readings: IndexSet<(usize, Reading), FxBuildHasher>,
    bytes: usize,
}

/// The trees that `tokens` select, and those with no anchor. Stops once there are over `most`.
pub(super) fn anchor(
    grammar: &TagGrammar,
    tokens: &[Token],
    order: Order,
    most: usize,
    budget: &Budget,
) -> Result<Vec<Anchored>, LimitReached> {
    let (trees, readings) = Default::default();
    let mut anchoring = Anchoring { grammar, order, most, budget, trees, readings, bytes: 0 };
    for (index, template) in grammar.templates.iter().enumerate() {
        if template.anchors.is_empty() && !template.is_derived {
            anchoring.tree(TreeId::new(index), Positions::new()).1.readings.push(Reading::new());
        }
    }
    for (tree, features) in &grammar.lexicon.silent {
        let readings = &mut anchoring.tree(*tree, Positions::new()).1.readings;
        readings.push(features.iter().map(|&id| (id, 0)).collect());
    }
    for (position, token) in tokens.iter().enumerate() {
        for (analysis, rarity) in
            token.analyses.iter().zip(rarities(&grammar.lexicon, &token.analyses))
        {
            for entry in grammar.lexicon.entries(analysis.lemma) {
                anchoring.add_entry(entry, (position, &analysis.features), rarity, tokens)?;
            }
        }
    }
    for (tree, reading) in anchoring.readings {
        anchoring.trees[tree].readings.push(reading);
    }
    Ok(anchoring.trees.into_values().collect())
}

impl Anchoring<'_> {
    /// The tree with these words, after its number. It is added if it is new.
    fn tree(&mut self, template: TreeId, positions: Positions) -> (usize, &mut Anchored) {
        let tree = self.trees.entry((template, positions.clone()));
        let new = || Anchored { template, positions, head: None, rarity: 0, readings: Vec::new() };
        (tree.index(), tree.or_insert_with(new))
    }

    fn add_entry(
        &mut self,
        entry: &Entry,
        own: Filler,
        rarity: usize,
        tokens: &[Token],
    ) -> Result<(), LimitReached> {
        if self.trees.len() > self.most {
            return Ok(());
        }
        self.budget.check_time()?;
        let mut fillers = vec![vec![own]];
        for co_anchor in &entry.co_anchors {
            fillers.push(self.fillers(co_anchor, tokens)?);
            if fillers.last().is_some_and(Vec::is_empty) {
                return Ok(());
            }
        }
        for bound in &self.grammar.lexicon.bindings[entry.binding.index()] {
            if entry.filter.map_or(Ok(true), |filter| self.passes(bound, filter))? {
                self.add_tree(entry, bound, &fillers, rarity)?;
            }
        }
        Ok(())
    }

    fn fillers<'t>(
        &self,
        co_anchor: &CoAnchor,
        tokens: &'t [Token],
    ) -> Result<Vec<Filler<'t>>, LimitReached> {
        let mut fillers = Vec::new();
        for (position, token) in tokens.iter().enumerate() {
            self.budget.check_time()?;
            let spells = |word: &str| {
                token.text == word || (self.order != Order::Any && token.folded == word)
            };
            let before = fillers.len();
            let is_spelled = match co_anchor {
                CoAnchor::Words(words) => words.iter().any(|word| spells(word)),
                CoAnchor::Lemma(lemma) => {
                    let forms = token.analyses.iter().filter(|analysis| analysis.lemma == *lemma);
                    fillers.extend(forms.map(|analysis| (position, &analysis.features[..])));
                    spells(&self.grammar.lexicon.lemma(*lemma).name)
                }
            };
            if is_spelled && fillers.len() == before {
                fillers.push((position, &[][..]));
            }
        }
        Ok(fillers)
    }

    fn passes(&self, bound: &BoundTree, filter: DescriptionId) -> Result<bool, LimitReached> {
        let unifier = &mut Default::default();
        let (nodes, _) = Nodes::of(&self.grammar.templates[bound.tree.index()], unifier);
        let conflict =
            nodes.apply(&self.grammar.descriptions[filter.index()], bound.anchors[0], unifier);
        unifier.report(self.budget).map(|()| conflict.is_none())
    }

    /// Adds the tree for each way to pick one filler for every anchor.
    fn add_tree(
        &mut self,
        entry: &Entry,
        bound: &BoundTree,
        fillers: &[Vec<Filler>],
        rarity: usize,
    ) -> Result<(), LimitReached> {
        let mut slots: SmallVec<[usize; 4]> = (0..fillers.len()).collect();
        slots.sort_unstable_by_key(|&slot| bound.anchors[slot]);
        let mut partial: Vec<SmallVec<[Filler; 2]>> = vec![SmallVec::new()];
        while let Some(picked) = partial.pop() {
            self.budget.check(self.trees.len(), self.bytes)?;
            if let Some(&slot) = slots.get(picked.len()) {
                let after = picked.last().filter(|_| self.order == Order::Sentence);
                let next = fillers[slot].iter().rev();
                let next = next.filter(|filler| after.is_none_or(|last| last.0 < filler.0));
                partial
                    .extend(next.map(|&filler| picked.iter().copied().chain([filler]).collect()));
                continue;
            }
            let of_entry = entry.features.iter().chain(&entry.filter);
            let mut reading: Reading = of_entry.map(|&id| (id, bound.anchors[0])).collect();
            for (&slot, (_, features)) in slots.iter().zip(&picked) {
                reading.extend(features.iter().map(|&id| (id, bound.anchors[slot])));
            }
            let positions = picked.iter().map(|filler| filler.0).collect();
            let (number, tree) = self.tree(bound.tree, positions);
            if tree.head.is_none() || rarity < tree.rarity {
                (tree.head, tree.rarity) = (Some(fillers[0][0].0), rarity);
            }
            // With the lists that it ends up in.
            let bytes = memory::list(&reading) + 3 * memory::indexed::<Anchored>();
            let is_new = self.readings.insert((number, reading));
            self.bytes += if is_new { bytes } else { 0 };
            if self.trees.len() > self.most {
                break;
            }
        }
        Ok(())
    }
}
