//! An LR table: its size, its states, and their graph.

use spinal_lab::lr::{LrTable, Rebuilt, State};
use spinal_lab::{Error, TableUpdate};

use crate::draw::dot;
use crate::phrase::{counted, milliseconds};
use crate::{Format, Printer, Render};

impl Render for LrTable {
    const FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Dot];

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        match printer.format() {
            Format::Dot => {
                printer.raw(dot::BEGIN_STATES)?;
                self.states(false).try_for_each(|state| printer.raw(&dot::state(&state)))?;
                printer.raw("}\n")
            }
            Format::Json => {
                let mut fields = printer.fields(self, None)?;
                if printer.style.times {
                    fields["seconds"] = self.time().as_secs_f64().into();
                }
                printer.json(&fields)
            }
            _ => sizes(printer, self),
        }
    }
}

fn sizes(printer: &mut Printer, table: &LrTable) -> Result<(), Error> {
    let size = table.statistics();
    let (shifts, reductions) =
        (counted(size.shifts, "shift"), counted(size.reductions, "reduction"));
    printer.line(format!("states      {}", size.states))?;
    printer.line(format!("entries     {}: {shifts}, {reductions}, and gotos:", size.entries()))?;
    printer.line(format!(
        "            {} after adjunction, {} at feet, {} after substitution",
        size.adjunction_gotos, size.foot_gotos, size.substitution_gotos
    ))?;
    printer.line(format!(
        "conflicts   in {}: {} shift-reduce, {} reduce-reduce",
        counted(size.conflicts, "state"),
        size.shift_reduce_conflicts,
        size.reduce_reduce_conflicts
    ))?;
    printer.line(format!("bytes       {}", size.bytes))?;
    printer.line(format!("built in    {} ms", milliseconds(table.time())))?;
    let Some((Rebuilt { update, kept, redone, new, collected, .. }, time)) = table.latest_update()
    else {
        return Ok(());
    };
    let added = counted(update.trees_added, "tree");
    printer.line(format!(
        "updated in  {} ms: {added} added, {} removed",
        milliseconds(time),
        update.trees_removed
    ))?;
    printer.line(format!(
        "            {} kept, {redone} redone, {new} new, {collected} dropped",
        counted(kept, "state")
    ))
}

impl Render for State {
    const FORMATS: &[Format] = Format::PLAIN;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        match printer.format() {
            Format::Json => printer.json(self),
            _ => printer.line(format!("\n{}", self.to_string().trim_end())),
        }
    }
}

impl Render for TableUpdate {
    const FORMATS: &[Format] = Format::PLAIN;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        let (added, kept) = (counted(self.trees_added, "tree"), counted(self.states_kept, "state"));
        printer.json(self)?;
        printer.line(format!(
            "LR table: {added} added, {} removed; {kept} kept, {} to redo",
            self.trees_removed, self.states_reset
        ))
    }
}
