//! `spinal growth`.

use clap::Args;
use serde_json::{Value, json};
use spinal_lab::experiment::{Growth, Pattern};
use spinal_lab::{DEFAULT_STRATEGY, Outcome};

use crate::arguments::{GrammarArgs, StrategyArgs};
use crate::failure::{Result, Status, cause};
use crate::output::Format;
use crate::render::Table;
use crate::render::phrase::{milliseconds, or_dash, yes_or_no};
use crate::render::plot::{Plot, Series, log_log};
use crate::shared::Shared;

type Measure = fn(&Outcome) -> Option<f64>;

const MEASURES: [(&str, Measure); 3] = [
    ("items", |outcome| outcome.items().map(|items| items as f64)),
    ("steps", |outcome| (outcome.steps > 0).then_some(outcome.steps as f64)),
    ("time", |outcome| Some(outcome.time.as_secs_f64() * 1e3)),
];

/// Measure items and time as n grows in a pattern, and fit the exponent
#[derive(Args)]
#[command(
    after_help = "Steps are applications of rules; one of the packed rules handles a whole row of gaps.

Examples:
  spinal growth anbncndn.lig \"a^n b^n c^n d^n\"
  spinal growth dense-wrap.tag \"a^n\" --sizes 4,8,12 -s single-wrap --format svg -o growth.svg"
)]
pub(crate) struct MeasureGrowth {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Words and (groups), each perhaps with ^n, ^3, ^2n or ^(2n+1)
    #[arg(help_heading = None)]
    pattern: String,
    #[command(flatten, next_help_heading = None)]
    strategies: StrategyArgs,
    /// Measure up to twelve evenly spaced values of n, ending with this one
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u16).range(1..))]
    max_n: u16,
    /// Measure these values of n
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', conflicts_with = "max_n")]
    sizes: Vec<usize>,
}

impl MeasureGrowth {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(
            &[Format::TABULAR, &[Format::Svg]].concat(),
            &[self.grammar.files(), self.strategies.files()].concat(),
        )?;
        let pattern: Pattern = self.pattern.parse()?;
        let grammar = self.grammar.load(shared)?;
        let mut sizes = if self.sizes.is_empty() {
            (1..=12).map(|step| (usize::from(self.max_n) * step).div_ceil(12)).collect()
        } else {
            self.sizes.clone()
        };
        sizes.sort_unstable();
        sizes.dedup();
        sizes.last().map(|&largest| pattern.sentence(largest)).transpose()?;
        // One after another, so that the times are not those of a shared processor.
        let parsers = self.strategies.parsers(DEFAULT_STRATEGY, &grammar, shared)?;
        let measured = parsers
            .iter()
            .map(|parser| Growth::measure(parser, &pattern, &sizes, shared.request()));
        let growths = measured.collect::<std::result::Result<Vec<_>, _>>()?;
        growths.iter().try_for_each(|growth| output.json(|| json(growth)))?;
        output.table(&points(&growths))?;
        match output.format {
            Format::Svg => output.raw(&plot(&self.pattern, &growths))?,
            Format::Csv => {}
            _ => {
                output.line(
                    "\nExponents of the number of words, fitted on the larger half of the sizes:",
                )?;
                output.table(&exponents(&growths))?;
            }
        }
        let mut status = Status::Yes;
        for (growth, (n, limit)) in
            growths.iter().filter_map(|growth| Some((growth, growth.stopped.as_ref()?)))
        {
            shared.tell(&format!("{} stopped at n = {n}: {}", growth.strategy, cause(limit)));
            status = Status::Limit;
        }
        output.finish(status)
    }
}

fn points(growths: &[Growth]) -> Table {
    let mut table =
        Table::new(&["strategy", ">n", ">words", "accepted", ">items", ">steps", ">ms"]);
    for (growth, point) in
        growths.iter().flat_map(|growth| growth.points.iter().map(move |point| (growth, point)))
    {
        let outcome = &point.outcome;
        let (accepted, steps) = (
            yes_or_no(outcome.accepted).into(),
            or_dash((outcome.steps > 0).then_some(outcome.steps)),
        );
        table.push([
            growth.strategy.clone(),
            point.n.to_string(),
            outcome.words.to_string(),
            accepted,
            or_dash(outcome.items()),
            steps,
            milliseconds(outcome.time),
        ]);
    }
    table
}

fn exponent(growth: &Growth, measure: Measure) -> String {
    or_dash(growth.exponent(measure).map(|exponent| format!("{exponent:.2}")))
}

fn exponents(growths: &[Growth]) -> Table {
    let mut table = Table::new(&["strategy", ">items", ">steps", ">time"]);
    for growth in growths {
        table.push(
            [growth.strategy.clone()]
                .into_iter()
                .chain(MEASURES.map(|(_, measure)| exponent(growth, measure))),
        );
    }
    table
}

fn json(growth: &Growth) -> Value {
    let points = growth.points.iter().map(|point| {
        let Outcome { words, accepted, steps, time, .. } = &point.outcome;
        json!({
            "n": point.n,
            "words": words,
            "accepted": accepted,
            "items": point.outcome.items(),
            "steps": steps,
            "seconds": time.as_secs_f64(),
        })
    });
    let exponents: serde_json::Map<_, _> = MEASURES
        .into_iter()
        .map(|(name, measure)| (name.into(), json!(growth.exponent(measure))))
        .collect();
    json!({
        "strategy": growth.strategy,
        "points": points.collect::<Vec<_>>(),
        "exponents": exponents,
        "limit": growth.stopped.as_ref().map(|(_, limit)| cause(limit)),
    })
}

fn plot(pattern: &str, growths: &[Growth]) -> String {
    let panel = |title: &str, measure: Measure| {
        let series = growths.iter().map(|growth| Series {
            label: format!("{}, slope {}", growth.strategy, exponent(growth, measure)),
            points: growth
                .points
                .iter()
                .filter_map(|point| Some((point.outcome.words as f64, measure(&point.outcome)?)))
                .collect(),
        });
        Plot {
            title: title.into(),
            x_title: format!("words of {pattern}"),
            series: series.collect(),
        }
    };
    log_log(
        &format!("Growth on {pattern}"),
        &[panel("items", MEASURES[0].1), panel("milliseconds", MEASURES[2].1)],
    )
}
