//! TAGs: their translation, the single-wrap parser, and the forests of both.

mod classes;
mod examples;
mod single_wrap;
mod translation;
mod xtag;

use std::path::Path;

use spinal_automata::{Automaton, Mark, Schema};
use spinal_chart::single_wrap as wrap;
use spinal_chart::{Chart, MarkedForest, RuleSystem};
use spinal_deduce::Budget;
use spinal_forest::{Count, Hypergraph, Proofs, count};
use spinal_formats::{Source, read_tag};
use spinal_grammar::lig::ProductionId;
use spinal_grammar::tag::{Derivation, Event, Tag, Translation, Wrapping};
use spinal_grammar::{DenseId, Input};

use crate::support::{compile, schemata};

/// The most derivations that a test lists.
const MOST_LISTED: usize = 150;

fn read(source: &Source) -> Tag {
    read_tag(source, None).unwrap().value.templates().clone()
}

fn tag_file(path: impl AsRef<Path>) -> Tag {
    read(&Source::read(path).unwrap())
}

fn tag(text: &str) -> Tag {
    read(&Source::from_text("test.tag", text))
}

fn words(tag: &Tag, sentence: &str) -> Input {
    Input::from_words(tag.terminals(), &sentence.split_whitespace().collect::<Vec<_>>())
}

fn default_schema() -> Schema {
    schemata().into_iter().find(|schema| schema.name() == "u-earley-earley").unwrap()
}

/// What a parser says of a sentence.
#[derive(Debug, PartialEq)]
struct Found {
    count: Count,
    /// All the derivations, sorted, unless they are too many.
    listed: Option<Vec<Derivation>>,
}

impl Found {
    const NOTHING: Self = Self { count: Count::ZERO, listed: Some(Vec::new()) };

    /// Reads a forest, which must hold just `expected` derivations. Even of infinitely many, the
    /// first few must be well formed and distinct.
    fn new<G: Hypergraph<Label = Option<Event>>>(
        tag: &Tag,
        forest: &G,
        root: G::Node,
        expected: Count,
    ) -> Self {
        let budget = Budget::default();
        assert_eq!(count(forest, root, &budget).unwrap(), expected);
        let few = expected.to_string().parse().is_ok_and(|count: usize| count <= MOST_LISTED);
        let proofs =
            Proofs::new(forest, root, &expected, &budget).take(if few { usize::MAX } else { 10 });
        let mut listed: Vec<_> =
            proofs.map(|proof| Derivation::from_proof(tag, &proof.unwrap()).unwrap()).collect();
        listed.sort();
        assert!(listed.windows(2).all(|pair| pair[0] != pair[1]), "a derivation is listed twice");
        Self { count: expected, listed: few.then_some(listed) }
    }
}

/// A TAG compiled through its LIG.
struct General<'a> {
    tag: &'a Tag,
    translation: Translation,
    automaton: Automaton,
}

impl<'a> General<'a> {
    fn new(tag: &'a Tag, schema: &Schema) -> Self {
        let translation = tag.to_lig(&Budget::default()).unwrap();
        Self { tag, automaton: compile(schema, &translation.lig), translation }
    }

    fn event(&self, mark: Mark) -> Option<Event> {
        self.translation.event(ProductionId::new(mark.index()))
    }

    fn parse(&self, input: &Input) -> Found {
        let budget = Budget::default();
        let chart = Chart::parse(&self.automaton, input, RuleSystem::Packed, &budget).unwrap();
        MarkedForest::new(&chart, |mark| self.event(mark))
            .map_or(Found::NOTHING, |(forest, root)| {
                Found::new(self.tag, &forest, root, chart.count(&budget).unwrap())
            })
    }
}

fn single_wrap(tag: &Tag, input: &Input) -> Found {
    let budget = Budget::default();
    let parse = wrap::parse(tag, input, true, &budget).unwrap();
    assert_eq!(wrap::parse(tag, input, false, &budget).unwrap().accepted, parse.accepted);
    let chart = parse.chart.unwrap();
    let count = chart.count(&budget).unwrap();
    assert_eq!(parse.accepted, count != Count::ZERO);
    chart.root().map_or(Found::NOTHING, |root| Found::new(tag, &chart, root, count))
}

fn classify(tag: &Tag) -> Wrapping {
    Wrapping::new(tag, &Budget::default()).unwrap()
}
