//! Feature grammars, from their text to counts, trees and rejections.

mod corpora;
mod files;
mod meaning;
mod naive;
mod random;
mod weights;

use spinal_lab::{Error, Grammar, LoadOptions, Options, Parser, Strategy};

/// A grammar in which ` ; ` ends a line.
fn read_with(text: &str, options: &LoadOptions) -> Result<Grammar, Error> {
    Grammar::from_text_with("g.fcfg", &text.replace(" ; ", "\n"), options)
}

fn read(text: &str) -> Grammar {
    read_with(text, &LoadOptions::new()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn parsers(grammar: &Grammar, names: &[&str]) -> Vec<Parser> {
    let strategies = names.iter().flat_map(|name| Strategy::named(name).unwrap());
    strategies.map(|strategy| Parser::new(grammar, &strategy, &Options::new()).unwrap()).collect()
}

/// Both ways to unify: while parsing, and on a forest.
fn both(grammar: &Grammar) -> Vec<Parser> {
    parsers(grammar, &["auto", "u-earley-earley"])
}

/// The count on which both ways agree.
#[track_caller]
fn count(grammar: &Grammar, sentence: &str) -> String {
    let count = |parser: &Parser| parser.parse(sentence).unwrap().derivations().to_string();
    let counts: Vec<_> = both(grammar).iter().map(count).collect();
    assert_eq!(counts[0], counts[1], "{sentence}");
    counts[0].clone()
}
