//! The pipeline and the experiments, from the text of a grammar to plain results.

mod auto;
mod corpora;
mod gallery;
mod growth;
mod prefixes;
mod tables;
mod traces;

use std::path::Path;

use spinal_formats::write_lig;
use spinal_lab::{Grammar, Options, Parser, Sentence, Strategy};
use spinal_testkit::{LigShape, fixtures, random_lig};

fn load(path: impl AsRef<Path>) -> Grammar {
    Grammar::load(fixtures().join(path)).unwrap()
}

fn read(text: &str) -> Grammar {
    Grammar::from_text(text).unwrap()
}

fn strategies(names: &str) -> Vec<Strategy> {
    Strategy::named(names).unwrap()
}

fn parser(grammar: &Grammar, strategy: &str) -> Parser {
    Parser::new(grammar, &strategies(strategy)[0], &Options::new()).unwrap()
}

fn sentence(text: &str) -> Sentence {
    Sentence::from_words(text.split_whitespace())
}

/// The texts of seeded random grammars.
fn random_ligs(seed: u64, shapes: &[LigShape]) -> impl Iterator<Item = String> {
    let mut random = fastrand::Rng::with_seed(seed);
    shapes.iter().cycle().map(move |&shape| write_lig(&random_lig(&mut random, shape)))
}
