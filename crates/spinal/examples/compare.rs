//! Runs the nine strategies on one sentence, and prints their tables' sizes side by side.

use spinal::render::{Format, Style, to_string};
use spinal::{Comparison, Error, Grammar, Options, Parser, Strategy};

const COPY: &str = r#"
    S[..]  -> "a" S[..a] | "b" S[..b] | T[..]
    T[..a] -> T[..] "a"
    T[..b] -> T[..] "b"
    T[]    -> ε
"#;

pub(crate) fn main() -> Result<(), Error> {
    let (grammar, options) = (Grammar::from_text(COPY)?, Options::new().count_useful(true));
    let parsers: Vec<_> =
        Parser::each(&grammar, &Strategy::named("nine")?, &options).collect::<Result<_, _>>()?;
    let comparison = Comparison::new(&parsers, &grammar.sentence("a b b a b b", &options)?)?;
    assert!(comparison.agrees());
    print!("{}", to_string(&comparison, &Style::new(Format::Text))?);

    let smallest = comparison.runs.iter().min_by_key(|run| run.items()).expect("nine runs");
    println!("the smallest table is that of {}", smallest.strategy);
    Ok(())
}
