//! How strategies grow: their points, their exponents, and a plot.

use spinal_lab::{Error, Exponents, Growth, GrowthPoint};

use crate::draw::plot::{Plot, Series, log_log};
use crate::phrase::{or_dash, yes_or_no};
use crate::{Format, Printer, Render};

impl Render for [Growth] {
    const FORMATS: &[Format] =
        &[Format::Text, Format::Json, Format::Csv, Format::Markdown, Format::Latex, Format::Svg];

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        self.iter()
            .try_for_each(|growth| printer.json(&printer.fields(growth, growth.limit.as_ref())?))?;
        let points = self
            .iter()
            .flat_map(|growth| growth.points.iter().map(|point| row(&growth.strategy, point)));
        printer
            .grid(&["strategy", ">n", ">words", "accepted", ">items", ">steps", ">ms"], points)?;
        match printer.format() {
            Format::Svg => printer.raw(&plot(self)),
            Format::Csv => Ok(()),
            _ => {
                printer.line(
                    "\nExponents of the number of words, fitted on the larger half of the sizes:",
                )?;
                let row =
                    |Growth {
                         strategy, exponents: Exponents { items, steps, time, .. }, ..
                     }: &Growth| {
                        vec![strategy.clone(), exponent(*items), exponent(*steps), exponent(*time)]
                    };
                printer.grid(&["strategy", ">items", ">steps", ">time"], self.iter().map(row))
            }
        }
    }
}

fn row(strategy: &str, point: &GrowthPoint) -> Vec<String> {
    vec![
        strategy.into(),
        point.n.to_string(),
        point.words.to_string(),
        yes_or_no(point.accepted).into(),
        or_dash(point.items),
        or_dash((point.steps > 0).then_some(point.steps)),
        format!("{:.2}", point.seconds * 1e3),
    ]
}

fn exponent(fitted: Option<f64>) -> String {
    or_dash(fitted.map(|exponent| format!("{exponent:.2}")))
}

fn plot(growths: &[Growth]) -> String {
    let pattern = growths.first().map_or("", |growth| &growth.pattern);
    let panel = |title: &str,
                 slope: fn(&Exponents) -> Option<f64>,
                 value: fn(&GrowthPoint) -> Option<f64>| {
        let series = growths.iter().map(|growth| Series {
            label: format!("{}, slope {}", growth.strategy, exponent(slope(&growth.exponents))),
            points: growth
                .points
                .iter()
                .filter_map(|point| Some((point.words as f64, value(point)?)))
                .collect(),
        });
        Plot {
            title: title.into(),
            x_title: format!("words of {pattern}"),
            series: series.collect(),
        }
    };
    let items =
        panel("items", |fitted| fitted.items, |point| point.items.map(|items| items as f64));
    let time = panel("milliseconds", |fitted| fitted.time, |point| Some(point.seconds * 1e3));
    log_log(&format!("Growth on {pattern}"), &[items, time])
}
