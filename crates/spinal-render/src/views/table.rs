//! A table of items with their antecedents.

use serde::Serialize;
use spinal_lab::{Error, Row, Table, TableSummary};

use crate::phrase::{self, counted, yes_or_no};
use crate::{Format, Printer, Render};

impl Render for Table {
    const FORMATS: &[Format] = Format::TABULAR;

    /// The rows of a sentence from a file say its line, since other tables may follow.
    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        #[derive(Serialize)]
        struct Line {
            #[serde(flatten)]
            row: Row,
            #[serde(skip_serializing_if = "Option::is_none")]
            line: Option<usize>,
        }
        let &TableSummary { line, only_useful, call_items, return_items, useful_items, .. } =
            self.summary();
        if printer.format() == Format::Json {
            return self.rows().try_for_each(|row| printer.json(&Line { row, line }));
        }
        let line_column = line.filter(|_| printer.format() != Format::Text);
        let mut titles = vec![">nr", "item", "rule", "transitions", "from"];
        let is_weighted = self.rows().next().is_some_and(|row| row.inside.is_some());
        titles.extend([">inside", ">share"].into_iter().filter(|_| is_weighted));
        titles.extend(
            (!only_useful).then_some("useful").into_iter().chain(line_column.map(|_| ">line")),
        );
        let cells = |row: Row| {
            let conditions = row.conditions.iter().map(|number| format!("{number}*"));
            let from: Vec<_> = row.parts.iter().map(usize::to_string).chain(conditions).collect();
            let mut cells = vec![
                row.number.to_string(),
                row.item,
                row.rule.into(),
                row.transitions.join(" "),
                from.join(" "),
            ];
            let weights = [row.inside, row.share].into_iter().filter(|_| is_weighted);
            cells.extend(
                weights.map(|weight| weight.map_or(String::new(), |weight| weight.to_string())),
            );
            cells.extend((!only_useful).then(|| yes_or_no(row.useful).into()));
            cells.extend(line_column.map(|line| line.to_string()));
            cells
        };
        let TableSummary { sentence, strategy, derivations, weight, unified, .. } = self.summary();
        line.iter().try_for_each(|line| printer.line(format!("line {line}: {sentence}")))?;
        printer.grid(&titles, self.rows().map(cells))?;
        printer.line(format!(
            "\n{strategy}: {}; {} ({call_items} call, {return_items} return), {useful_items} useful",
            phrase::verdict(!derivations.is_zero(), Some(derivations)) + &phrase::weight(weight.filter(|_| !derivations.is_zero())),
            counted(call_items + return_items, "item"),
        ))?;
        if *unified {
            printer.line(
                "Features are unified after this table is made, so they play no part in it.",
            )?;
        }
        Ok(())
    }
}
