//! The correct-prefix experiment.

use spinal_lab::{Error, PrefixExperiment, PrefixExtent, PrefixResult, Witness};

use crate::phrase::{self, counted, or_dash};
use crate::{Format, Printer, Render};

const COLUMNS: [&str; 10] = [
    "strategy",
    "claimed",
    "observed",
    "witness",
    ">read",
    ">viable",
    ">most past error",
    ">all to",
    ">longest",
    ">inputs",
];

impl Render for PrefixExperiment {
    const FORMATS: &[Format] = Format::TABULAR;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        for result in &self.results {
            printer.json(&printer.fields(result, result.limit.as_ref())?)?;
        }
        // Where what was asked for does not say what was covered, the table does.
        let asked = match self.extent {
            None => Some("the sentences given".into()),
            Some(PrefixExtent::UpTo(length))
                if self.results.iter().all(|result| result.limit.is_none()) =>
            {
                Some(format!("every input of up to {}", counted(length, "word")))
            }
            Some(_) => None,
        };
        let columns = COLUMNS.len() - if asked.is_some() { 3 } else { 0 };
        printer.grid(
            &COLUMNS[..columns],
            self.results.iter().map(|result| row(result)[..columns].to_vec()),
        )?;
        let tried = asked.unwrap_or_else(|| {
            "all of up to \"all to\" words, and some of up to \"longest\"".into()
        });
        printer.line(format!("\n\"holds\" covers only the inputs tried: {tried}."))?;
        printer.line(
            "\"claimed\" is what Alonso et al. (2000) predict for a grammar with no dead stack.",
        )?;
        let notes = [
            (self.features_aside, "Features play no part in this."),
            (
                self.by_selection,
                "Each sentence is judged by the part of the grammar that it selects.",
            ),
        ];
        notes
            .into_iter()
            .filter(|&(applies, _)| applies)
            .try_for_each(|(_, note)| printer.line(note))
    }
}

fn row(result: &PrefixResult) -> [String; 10] {
    let (witness, verdict) =
        (result.witness.as_ref(), |holds| if holds { "holds" } else { "fails" });
    [
        result.strategy.clone(),
        or_dash(result.claimed.map(verdict)),
        result.holds.map_or("stopped", verdict).into(),
        witness.map(|witness| phrase::words(&witness.words)).unwrap_or_default(),
        or_dash(witness.map(|witness| witness.read)),
        or_dash(witness.map(|witness| witness.viable_prefix)),
        or_dash(result.furthest.as_ref().map(Witness::past)),
        or_dash(result.exhaustive_to),
        result.longest_input.to_string(),
        result.inputs.to_string(),
    ]
}
