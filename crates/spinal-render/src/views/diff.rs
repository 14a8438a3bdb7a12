//! Differences between tables: in JSON one by one, and in text summed up.

use std::cmp::Reverse;

use spinal_lab::{Change, ChangedTable, DiffSummary, Error, Side};

use crate::phrase::counted;
use crate::printer::Tone;
use crate::{Format, Printer, Render};

const LISTED: usize = 20;

impl Render for Change {
    const FORMATS: &[Format] = &[Format::Json];

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        printer.json(self)
    }
}

/// The verdicts and counts that changed, then the productions, then the items.
impl Render for DiffSummary {
    const FORMATS: &[Format] = Format::PLAIN;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        if printer.format() == Format::Json {
            return printer.json(self);
        }
        answers(printer, self)?;
        totals(printer, self)?;
        productions(printer, self)?;
        items(printer, self)
    }
}

fn some_of(printer: &mut Printer, lines: Vec<String>) -> Result<(), Error> {
    let most = printer.style.most(LISTED);
    let more = printer.style.more(lines.len(), most);
    lines.into_iter().take(most).chain(more).try_for_each(|line| printer.line(format!("  {line}")))
}

/// The sentence, with its strategies unless they are the sides themselves or all tables have them.
fn name(summary: &DiffSummary, table: &ChangedTable) -> String {
    let is_usual =
        summary.changed.iter().take(LISTED).all(|other| other.strategies == table.strategies);
    match &table.strategies {
        both if *both == summary.names => format!("\"{}\"", table.sentence),
        [one, other] if one != other => format!("\"{}\", {one} and {other}", table.sentence),
        _ if is_usual && summary.changed.len() > 1 => format!("\"{}\"", table.sentence),
        [one, _] => format!("\"{}\", {one}", table.sentence),
    }
}

fn answers(printer: &mut Printer, summary: &DiffSummary) -> Result<(), Error> {
    let answer = |count: &str| match count {
        "0" => "rejected".into(),
        "infinite" => "infinitely many derivations".into(),
        count => counted(count, "derivation"),
    };
    let mut changed: Vec<_> = summary
        .changed
        .iter()
        .filter(|table| table.derivations[0] != table.derivations[1])
        .collect();
    changed.sort_by_key(|table| table.derivations.iter().all(|count| count != "0"));
    let [left, right] = &summary.names;
    if !changed.is_empty() {
        let tables = counted(summary.tables, "table");
        printer.toned(
            Tone::Bad,
            format!(
                "The verdict or count changed in {} of {tables}, from {left} to {right}:",
                changed.len()
            ),
        )?;
        let line = |table: &&ChangedTable| {
            format!(
                "{}: {} → {}",
                name(summary, table),
                answer(&table.derivations[0]),
                answer(&table.derivations[1])
            )
        };
        some_of(printer, changed.iter().map(line).collect())?;
    } else if !summary.changed.is_empty() {
        printer.line("No verdict or count changed.")?;
    }
    if !summary.unpaired.is_empty() {
        printer.toned(
            Tone::Bad,
            format!("{} with no partner:", counted(summary.unpaired.len(), "table")),
        )?;
        let side = |side| if side == Side::Left { left } else { right };
        let lines = summary.unpaired.iter().map(|one| {
            format!("\"{}\", {}: only in {}", one.sentence, one.strategy, side(one.only_in))
        });
        some_of(printer, lines.collect())?;
    }
    Ok(())
}

fn totals(printer: &mut Printer, summary: &DiffSummary) -> Result<(), Error> {
    let DiffSummary { names: [left, right], only: [lost, gained], common, items, .. } = summary;
    let tables = counted(summary.tables, "table");
    let verdict = match summary.changed.len() {
        0 => format!("no difference in {tables}"),
        changed => format!(
            "{changed} of {tables} changed: {} only in {left}, {gained} only in {right}",
            counted(lost, "item")
        ),
    };
    printer
        .toned(Tone::of(summary.changed.is_empty()), format!("{verdict}; {common} in common"))?;
    if summary.projected {
        printer.line(format!(
            "  compared on production, dot, span and gap; the whole tables have {} and {} items",
            items[0], items[1]
        ))?;
    }
    let rules: Vec<_> = summary
        .rules
        .iter()
        .map(|(rule, [lost, gained])| format!("{rule} -{lost} +{gained}"))
        .collect();
    if rules.is_empty() { Ok(()) } else { printer.line(format!("  by rule: {}", rules.join(", "))) }
}

/// By falling number of items that changed.
fn productions(printer: &mut Printer, summary: &DiffSummary) -> Result<(), Error> {
    let mut productions: Vec<_> = summary.productions.iter().collect();
    if productions.is_empty() {
        return Ok(());
    }
    productions.sort_by_key(|(_, [lost, gained])| Reverse(lost + gained));
    let most = printer.style.most(LISTED);
    let rows = productions
        .iter()
        .take(most)
        .map(|(name, [lost, gained])| vec![lost.to_string(), gained.to_string(), name.to_string()]);
    printer.line("")?;
    printer.grid(&[">lost", ">gained", "production"], rows)?;
    printer.style.more(productions.len(), most).map_or(Ok(()), |more| printer.line(more))
}

fn items(printer: &mut Printer, summary: &DiffSummary) -> Result<(), Error> {
    let ([left, right], mut shown) = (&summary.names, 0);
    for table in &summary.changed {
        for (place, group) in summary.groups(table).enumerate() {
            if place == 0 {
                printer.line("")?;
                printer.toned(
                    Tone::Heading,
                    format!("{}: - {left}, + {right}", name(summary, table)),
                )?;
            }
            let group = group?;
            printer.line(format!("{}, from {} to {}", group.rule, group.start, group.end))?;
            group
                .left
                .iter()
                .try_for_each(|item| printer.toned(Tone::Bad, format!("  - {item}")))?;
            group
                .right
                .iter()
                .try_for_each(|item| printer.toned(Tone::Good, format!("  + {item}")))?;
            shown += group.left.len() + group.right.len();
        }
    }
    let all = summary.only.iter().sum::<u64>() as usize;
    printer.style.more(all, shown).map_or(Ok(()), |more| printer.line(more))
}
