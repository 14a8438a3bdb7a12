//! A LIG whose stacks stay low, as a context-free grammar.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_deduce::{Budget, LimitReached};

use super::{Index, Lig, Nonterminal, Object, Part, Production, ProductionId, Vocabulary};
use crate::{DenseId, Weights};

/// How much higher than any written stack a stack may grow.
const MOST_GROWTH: usize = 4;
/// How many productions may stand for a written one, on average.
const MOST_COPIES: usize = 64;

type Symbols = IndexSet<(Nonterminal, Vec<Index>), FxBuildHasher>;

impl Lig {
    /// The context-free grammar with a nonterminal for each stack that derives anything, and for
    /// each of its productions the one that it stands for. There is none if such stacks are high
    /// or many. Its memory stays [held](Budget::hold).
    pub fn unfold(
        &self,
        budget: &Budget,
    ) -> Result<Option<(Self, Vec<ProductionId>)>, LimitReached> {
        let mut by_spine = FxHashMap::<_, Vec<_>>::default();
        let (mut highest, mut ahead) = (0, Vec::new());
        for (number, production) in self.productions.iter().enumerate() {
            let heights =
                production.children().chain([&production.head]).map(|one| one.indices.len());
            highest = heights.fold(highest, usize::max);
            match production.children().find(|child| child.inherits) {
                Some(spine) => by_spine
                    .entry((spine.nonterminal, &spine.indices[..]))
                    .or_default()
                    .push(number),
                None => ahead.push((number, Vec::new())),
            }
        }
        ahead.reverse();
        let mut symbols = Symbols::from_iter([(self.start, Vec::new())]);
        let (mut productions, mut origins, mut bytes) = (Vec::new(), Vec::new(), 0);
        let mut is_derived = Vec::new();
        // Depth first, so that stacks which grow without end soon show it.
        while let Some((number, below)) = ahead.pop() {
            let production = instance(&self.productions[number], &below, &mut symbols);
            let head = production.head.nonterminal.index();
            bytes += 2 * production.bytes() + 64;
            productions.push(production);
            origins.push(ProductionId::new(number));
            budget.spend(4);
            budget.check_memory(bytes + 64 * ahead.len())?;
            let (nonterminal, stack) = &symbols[head];
            if stack.len() > highest + MOST_GROWTH
                || productions.len() + ahead.len() > MOST_COPIES * self.productions.len()
            {
                return Ok(None);
            }
            is_derived.resize(symbols.len(), false);
            if !std::mem::replace(&mut is_derived[head], true) {
                for (below, top) in (0..=stack.len()).map(|height| stack.split_at(height)) {
                    let applicable = by_spine.get(&(*nonterminal, top)).into_iter().flatten();
                    ahead.extend(applicable.map(|&number| (number, below.to_vec())));
                }
            }
        }
        budget.hold(bytes);
        let terminals = self.vocabulary.terminals.clone();
        let mut vocabulary = Vocabulary { terminals, ..Vocabulary::default() };
        for (nonterminal, stack) in &symbols {
            vocabulary.nonterminals.fresh(&self.vocabulary.show_with_stack(*nonterminal, stack));
        }
        let weight = |origin: &ProductionId| self.weights.get(origin.index());
        let weights: Weights = origins
            .iter()
            .map(|origin| self.weights.are_stated().then(|| weight(origin)))
            .collect();
        Ok(Some((Self { vocabulary, start: Nonterminal::new(0), productions, weights }, origins)))
    }
}

/// `production` with `below` for its `..`.
fn instance(production: &Production, below: &[Index], symbols: &mut Symbols) -> Production {
    let mut object = |Object { nonterminal, inherits, indices }: &Object| {
        let stack = [if *inherits { below } else { &[] }, indices].concat();
        let nonterminal = Nonterminal::new(symbols.insert_full((*nonterminal, stack)).0);
        Object { nonterminal, inherits: false, indices: Vec::new() }
    };
    let head = object(&production.head);
    let part = |part: &Part| match part {
        Part::Object(child) => Part::Object(object(child)),
        Part::Terminal(word) => Part::Terminal(*word),
    };
    Production { head, body: production.body.iter().map(part).collect() }
}
