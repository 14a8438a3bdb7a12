//! Lexicons and features, from a file to a count.

mod anchoring;
mod auto;
mod features;
mod files;
mod limits;
mod naive;
mod order;
mod random;

use std::sync::{Arc, LazyLock};

use spinal_automata::{BUILT_IN_SCHEMATA, Mark, Schema};
use spinal_chart::{Chart, MarkedForest, RuleSystem};
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Count, Hypergraph, Proofs, count};
use spinal_formats::{Source, read_tag};
use spinal_grammar::DenseId;
use spinal_grammar::lig::ProductionId;
use spinal_grammar::tag::{Derivation, Event};
use spinal_lexicon::{Clash, Selection, TagGrammar, Word};
use spinal_testkit::fixtures;

const DEFAULT: &str = "u-earley-earley";

static SCHEMATA: LazyLock<Vec<Schema>> = LazyLock::new(|| {
    BUILT_IN_SCHEMATA.iter().flat_map(|(_, text)| Schema::parse(text).unwrap()).collect()
});

fn grammar(text: &str) -> TagGrammar {
    read_tag(&Source::from_text("test.tag", text), None)
        .unwrap_or_else(|errors| panic!("{errors}"))
        .value
}

fn english() -> TagGrammar {
    grammar(Source::read(fixtures().join("grammars/english.tag")).unwrap().text())
}

fn select(grammar: &TagGrammar, sentence: &str) -> Selection {
    let word = |token| match str::rsplit_once(token, '/') {
        Some((text, tag)) => Word { text, tag: Some(tag) },
        None => Word::plain(token),
    };
    let words: Vec<_> = sentence.split_whitespace().map(word).collect();
    grammar.select(&words, &Budget::default()).unwrap()
}

/// What a parser and then the features make of a sentence.
#[derive(Debug)]
struct Parsed {
    featureless: Count,
    count: Count,
    /// The first few hundred that unify, sorted.
    derivations: Vec<Derivation>,
    clashes: Vec<Clash>,
}

impl Parsed {
    fn rejected(featureless: Count, clashes: Vec<Clash>) -> Self {
        Self { featureless, count: Count::ZERO, derivations: Vec::new(), clashes }
    }

    fn of<G>(
        selection: &Selection,
        forest: &G,
        root: G::Node,
        budget: &Budget,
    ) -> Result<Self, LimitReached>
    where
        G: Hypergraph<Label = Option<Event>>,
    {
        let featureless = count(forest, root, budget)?;
        let Some(unified) = selection.unify(forest, root, budget)? else {
            return Ok(Self::rejected(featureless, selection.clashes(forest, root, budget)?));
        };
        let count = count(&unified, unified.root(), budget)?;
        let mut derivations = Vec::new();
        for proof in Proofs::new(&unified, unified.root(), &count, budget).take(300) {
            derivations.push(Derivation::from_proof(selection.tag(), &proof?).unwrap());
        }
        derivations.sort();
        Ok(Self { featureless, count, derivations, clashes: Vec::new() })
    }
}

fn parse_with(
    selection: &Selection,
    strategy: &str,
    budget: &Budget,
) -> Result<Parsed, LimitReached> {
    let schema = SCHEMATA.iter().find(|schema| schema.name() == strategy).unwrap();
    let translation = selection.tag().to_lig(&Budget::default()).unwrap();
    let automaton = schema
        .compile(&Arc::new(translation.lig.normal_form(&Budget::default()).unwrap()), budget)
        .unwrap();
    let chart = Chart::parse(&automaton, selection.input(), RuleSystem::Packed, budget)?;
    let event = |mark: Mark| translation.event(ProductionId::new(mark.index()));
    match MarkedForest::new(&chart, event) {
        Some((forest, root)) => Parsed::of(selection, &forest, root, budget),
        None => Ok(Parsed::rejected(Count::ZERO, Vec::new())),
    }
}

fn parse(grammar: &TagGrammar, sentence: &str) -> Parsed {
    parse_with(&select(grammar, sentence), DEFAULT, &Budget::default()).unwrap()
}

/// The number of derivations with features, and without.
fn counts(grammar: &TagGrammar, sentence: &str) -> String {
    let parsed = parse(grammar, sentence);
    format!("{} of {}", parsed.count, parsed.featureless)
}
