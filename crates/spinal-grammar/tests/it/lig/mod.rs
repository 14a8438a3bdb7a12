mod analysis;
mod oracle;
mod transformations;
mod tree;

use fastrand::Rng;
use spinal_formats::{Source, read_lig};
use spinal_grammar::lig::Lig;
use spinal_grammar::{Input, Terminal};
use spinal_testkit::{LigShape, fixtures, random_lig};

fn grammar(text: &str) -> Lig {
    read_lig(&Source::from_text("test.lig", text), None).unwrap().value
}

fn grammar_in(path: impl AsRef<std::path::Path>) -> Lig {
    read_lig(&Source::read(fixtures().join(path)).unwrap(), None).unwrap().value
}

/// The same `count` grammars on every run, half of them of the general shape.
fn random_grammars(count: u64) -> impl Iterator<Item = Lig> {
    use LigShape::{ContextFree, General, Normal};
    let shapes = [General, Normal, General, Normal, General, ContextFree];
    (0..count).map(move |seed| random_lig(&mut Rng::with_seed(seed), shapes[seed as usize % 6]))
}

fn input(words: &[Terminal]) -> Input {
    words.iter().copied().collect()
}
