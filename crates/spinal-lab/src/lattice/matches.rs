//! The distinct sentences that a lattice and a grammar have in common.
//!
//! One sentence may have a great many derivations, and a forest cannot skip them. So the first few
//! derivations are listed, their sentences are taken out of the lattice, and it is parsed again.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::Serialize;
use spinal_deduce::Budget;

use super::Path;
use crate::parse::Wanted;
use crate::{Error, Lattice, LatticeArc, Parse, Parser, Reads, Weight};

/// The derivations listed of one parse, beyond four for each sentence that is wanted.
const LISTED: usize = 256;

/// A sentence of a lattice that the grammar derives.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::{Grammar, Lattice, Options, Parser, Strategy};
///
/// let grammar = Grammar::from_text("S -> S S | 'a' | 'b'")?;
/// let parser = Parser::new(&grammar, &Strategy::named("auto")?[0], &Options::new())?;
/// let found = parser.matches(&Lattice::from_pattern("a _* b")?, 3)?;
/// let sentences: Vec<_> = found.iter().map(|one| one.words.join(" ")).collect();
/// assert_eq!(sentences, ["a b", "a a b", "a b b"]);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Match {
    /// Its words.
    pub words: Vec<String>,
    /// If the grammar or the lattice has weights, that of its best derivation.
    #[serde(rename = "log_weight", skip_serializing_if = "Option::is_none")]
    pub weight: Option<Weight>,
}

impl Parser {
    /// The first `most` distinct sentences of `lattice` that the grammar derives. With weights the
    /// one with the best derivation comes first, and otherwise the shortest.
    pub fn matches(&self, lattice: &Lattice, most: usize) -> Result<Vec<Match>, Error> {
        self.matches_within(lattice, most, &self.options.budget())
    }

    pub(crate) fn matches_within(
        &self,
        lattice: &Lattice,
        most: usize,
        budget: &Budget,
    ) -> Result<Vec<Match>, Error> {
        let is_weighted = self.grammar().is_weighted() || lattice.is_weighted();
        let (mut found, mut is_whole) =
            (IndexMap::<Vec<String>, f64, FxBuildHasher>::default(), false);
        let only_trees = Wanted { count: false, sum: false };
        while found.len() < most && !is_whole {
            let rest = without(lattice, found.keys(), !is_weighted, budget)?;
            let mut bytes = 0;
            budget.briefly(|| {
                let parse =
                    Parse::new(self.tabulate(&rest.into(), true, budget)?, only_trees, budget)?;
                let listing = parse.weighted.as_ref().map(|weighted| weighted.best_first(budget));
                let mut proofs = listing.transpose()?.into_iter().flatten();
                for proof in proofs.by_ref().take(most.saturating_mul(4).saturating_add(LISTED)) {
                    let (cost, proof) = proof?;
                    let words =
                        Path::of(&proof, &parse.made.task).expect("it is a lattice's").words;
                    bytes += 64 * (words.len() + 1);
                    found.entry(words).or_insert(cost);
                    budget.check_memory(bytes)?;
                }
                is_whole = proofs.next().is_none();
                Ok::<_, Error>(())
            })?;
            budget.hold(bytes);
        }
        found.sort_by(|one, cost, other, other_cost| {
            cost.total_cmp(other_cost).then(one.cmp(other))
        });
        let weighed = |(words, cost): (_, f64)| Match {
            words,
            weight: is_weighted.then(|| Weight::from_ln(-cost)),
        };
        Ok(found.into_iter().take(most).map(weighed).collect())
    }
}

/// Sentences that share their beginnings. Node 0 is the empty one.
#[derive(Default)]
struct Trie<'a> {
    next: FxHashMap<usize, BTreeMap<&'a str, usize>>,
    ends: BTreeSet<usize>,
}

impl<'a> Trie<'a> {
    fn new(sentences: impl Iterator<Item = &'a Vec<String>>) -> Self {
        let (mut trie, mut last) = (Self::default(), 0);
        for sentence in sentences {
            let end = sentence.iter().fold(0, |node, word| {
                let next = *trie.next.entry(node).or_default().entry(word).or_insert(last + 1);
                last = last.max(next);
                next
            });
            trie.ends.insert(end);
        }
        trie
    }
}

/// `lattice` less the paths of `sentences`. With `by_length`, each word weighs 1/e.
fn without<'a>(
    lattice: &'a Lattice,
    sentences: impl Iterator<Item = &'a Vec<String>>,
    by_length: bool,
    budget: &Budget,
) -> Result<Lattice, Error> {
    let (trie, mut leaving) = (Trie::new(sentences), FxHashMap::<_, Vec<&LatticeArc>>::default());
    lattice.arcs().iter().for_each(|arc| leaving.entry(arc.from).or_default().push(arc));
    let finals: FxHashMap<_, _> = lattice.finals().collect();
    // A state is one of the lattice, with a node of the trie until the path has left that.
    let mut states = IndexSet::<_, FxBuildHasher>::from_iter([(lattice.start(), Some(0))]);
    let (mut rest, mut from) = (Lattice::new(lattice.name(), 0), 0);
    while let Some(&(state, node)) = states.get_index(from as usize) {
        let (arcs, next) = (
            leaving.get(&state).map_or(&[][..], Vec::as_slice),
            node.and_then(|node| trie.next.get(&node)),
        );
        let word_of = |arc: &&'a LatticeArc| {
            if let Reads::Word(word) = &arc.reads { Some(&word[..]) } else { None }
        };
        let named: BTreeSet<&str> = arcs.iter().filter_map(word_of).collect();
        let listed =
            || next.into_iter().flat_map(BTreeMap::keys).filter(|word| !named.contains(**word));
        for arc in arcs {
            let mut add = |reads: Reads, node| {
                let weight = if by_length && reads != Reads::Nothing {
                    Weight::from_ln(-1.0)
                } else {
                    arc.weight
                };
                rest.add_arc(
                    from,
                    states.insert_full((arc.to, node)).0 as u32,
                    reads,
                    Some(weight),
                );
            };
            let words: Vec<&str> = match &arc.reads {
                Reads::Nothing => {
                    add(Reads::Nothing, node);
                    continue;
                }
                Reads::Word(word) => vec![word],
                open => {
                    add(Reads::OtherWord, None);
                    listed()
                        .chain(named.iter().filter(|_| *open == Reads::AnyWord))
                        .copied()
                        .collect()
                }
            };
            words
                .into_iter()
                .for_each(|word| add(word.into(), next.and_then(|next| next.get(word).copied())));
        }
        if let Some(&weight) =
            finals.get(&state).filter(|_| node.is_none_or(|node| !trie.ends.contains(&node)))
        {
            rest.set_final(from, Some(weight));
        }
        budget.check_memory(128 * rest.arcs().len())?;
        from += 1;
    }
    Ok(rest)
}
