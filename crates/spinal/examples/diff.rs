//! Shows what one more production does to the verdicts and item tables of some sentences.

use spinal::render::{Format, Style, to_string};
use spinal::{Diff, DiffSummary, Error, Grammar, Options, Parser, Sentence, Strategy};

const OLD: &str = r#"
    S  -> NP VP
    NP -> "dogs" | "cats"
    VP -> "chase" NP
"#;

pub(crate) fn main() -> Result<(), Error> {
    let parser =
        |text| Parser::new(&Grammar::from_text(text)?, &Strategy::default(), &Options::new());
    let new = format!(r#"{OLD} VP -> "chase""#);
    let pair = [parser(OLD)?, parser(&new)?];
    let sentences =
        ["dogs chase cats", "dogs chase"].map(|text| Ok(Sentence::from_words(text.split(' '))));

    let mut summary = DiffSummary::new(["old", "new"], 20);
    for change in Diff::of_parsers(&[pair], sentences)? {
        summary.add(&change?)?;
    }
    assert_eq!(summary.changed[1].derivations, ["0", "1"]);
    print!("{}", to_string(&summary, &Style::new(Format::Text))?);
    Ok(())
}
