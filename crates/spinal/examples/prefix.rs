//! Tests the correct-prefix property of every strategy, before and after reducing the grammar.

use spinal::{Error, Example, Grammar, Options, PrefixExperiment, PrefixExtent, Strategy};

pub(crate) fn main() -> Result<(), Error> {
    let grammar = Grammar::from_text(Example::named("anbncndn.lig").expect("built in").text)?;
    let strategies = Strategy::named("all")?;
    for reduce in [false, true] {
        println!("{}:", if reduce { "reduced" } else { "as written" });
        let options = Options::new().reduce(reduce);
        let experiment =
            PrefixExperiment::search(&grammar, &strategies, PrefixExtent::UpTo(8), &options)?;
        for result in experiment.results {
            match result.witness {
                Some(witness) => {
                    println!("  {} reads {:?}", result.strategy, witness.words.join(" "))
                }
                None => println!("  {} stops at every error", result.strategy),
            }
        }
    }
    Ok(())
}
