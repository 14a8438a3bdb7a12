//! One strategy on one sentence: the verdict, why a rejection, and the trees as they come.

use std::io;

use serde_json::Value;
use spinal_lab::{Error, Match, Rejection, Run, Weight};

use super::tree;
use crate::phrase::{self, counted};
use crate::printer::Tone;
use crate::{Format, Hint, Printer, Render, Style, conllu};

/// `accepted, 2 derivations`, `rejected` or `stopped: …`.
pub(crate) fn verdict(run: &Run, style: &Style) -> String {
    match &run.limit {
        Some(limit) => format!("stopped: {}", style.explain(limit)),
        None => {
            phrase::verdict(run.accepted == Some(true), run.derivations.as_ref())
                + &phrase::weight(run.weight.filter(|_| run.accepted == Some(true)))
        }
    }
}

pub(crate) fn sentence(run: &Run) -> String {
    phrase::input(&run.sentence, run.sentence.as_typed().words())
}

/// How the sentence was split, if not as typed, and why it was rejected, if that is known.
pub(crate) fn reasons(printer: &mut Printer, run: &Run) -> Result<(), Error> {
    if run.words != run.sentence.as_typed().words() {
        printer.line(format!("  read as: {}", phrase::words(&run.words)))?;
    }
    let lines =
        run.rejection.as_ref().map(|rejection| crate::rejection::lines(rejection, &printer.style));
    lines.iter().flatten().try_for_each(|line| printer.line(format!("  {line}")))
}

/// The JSON of a run, without its trees.
pub(crate) fn fields(printer: &Printer, run: &Run) -> Result<Value, Error> {
    let mut fields = printer.fields(run, run.limit.as_ref())?;
    if run.limit.is_none() && printer.style.times {
        fields["seconds"] = run.time.as_secs_f64().into();
    }
    if run.limit.is_none() && printer.style.rules {
        fields["rules"] = serde_json::to_value(&run.rules).map_err(io::Error::from)?;
    }
    Ok(fields)
}

/// If a limit ends the listing of trees, what was written is whole, and the limit is the error.
impl Render for Run {
    const FORMATS: &[Format] = tree::FORMATS;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        match printer.format() {
            Format::Json => return json(printer, self),
            Format::Conllu => return conllu::run(printer, self),
            Format::Text => text(printer, self)?,
            _ => printer.begin_pictures()?,
        }
        for (number, tree) in self.trees().into_iter().flatten().enumerate() {
            let (heading, tree) = tree.map(|tree| (tree::heading(number, &tree), tree))?;
            printer.line("")?;
            printer.toned(Tone::Heading, &heading)?;
            tree::draw(printer, &tree, &format!("{}: {heading}", sentence(self)))?;
        }
        Ok(())
    }
}

impl Render for Rejection {
    const FORMATS: &[Format] = Format::PLAIN;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        printer.json(self)?;
        crate::rejection::lines(self, &printer.style).iter().try_for_each(|line| printer.line(line))
    }
}

fn text(printer: &mut Printer, run: &Run) -> Result<(), Error> {
    printer.toned(
        Tone::of(run.accepted == Some(true)),
        format!("{}: {}", sentence(run), verdict(run, &printer.style)),
    )?;
    reasons(printer, run)?;
    if let (Some(read), Some(calls), Some(returns)) = (run.read, run.call_items, run.return_items) {
        let (words, among) = (
            counted(run.words.len(), "word"),
            match (run.selected, run.anchored) {
                (true, true) => " with the trees that can fit",
                (true, false) => " with their own entries",
                (false, _) => "",
            },
        );
        printer.line(format!(
            "  {} read {read} of {words}{among}; {calls} call and {returns} return items",
            run.strategy
        ))?;
    }
    if run.sentence.lattice().is_some() {
        lattice(printer, run)?;
    }
    if let Some(way) = run.way {
        printer.line(format!("  {} took the way {way}", run.strategy))?;
    }
    if let Some(count) = run.featureless_derivations.as_ref().filter(|count| !count.is_zero()) {
        printer.line(format!("  {} without features", phrase::derivations(count)))?;
    }
    if !run.guessed_words.is_empty() {
        printer.line(format!(
            "  not in the lexicon, so given its defaults: {}",
            run.guessed_words.join(", ")
        ))?;
    }
    if run.unbounded {
        printer.line(
            "  no derivation is best, since a cycle weighs more than 1; the smallest come first",
        )?;
    }
    matches(printer, run)?;
    expected_counts(printer, run)?;
    if printer.style.rules && run.limit.is_none() {
        let rows = run.rules.iter().map(|rule| {
            vec![rule.rule.into(), rule.applications.to_string(), rule.new_entries.to_string()]
        });
        printer.line("")?;
        printer.grid(&["rule", ">applications", ">new entries"], rows)?;
    }
    Ok(())
}

/// The words of a lattice that the grammar lacks, if there are any.
pub(crate) fn not_taken(run: &Run, style: &Style) -> Option<String> {
    let words = Some(&run.unknown_words).filter(|words| !words.is_empty())?;
    Some(format!("not in the grammar, so not taken: {}", style.list(words, 10)))
}

/// In place of the reason for a rejection, and of how many words were read.
fn lattice(printer: &mut Printer, run: &Run) -> Result<(), Error> {
    if let Some(line) = not_taken(run, &printer.style)
        .filter(|_| run.accepted == Some(false) || printer.style.verbose)
    {
        printer.line(format!("  {line}"))?;
    }
    let Some((calls, returns)) = run.call_items.zip(run.return_items) else { return Ok(()) };
    printer.line(format!("  {} made {calls} call and {returns} return items", run.strategy))
}

fn matches(printer: &mut Printer, run: &Run) -> Result<(), Error> {
    let Some(matches) = run.matches.as_ref().filter(|all| !all.is_empty()) else { return Ok(()) };
    let sentences = counted(matches.len(), "sentence");
    printer.line("")?;
    let heading = match (run.more_matches, matches[0].weight) {
        (false, _) => sentences,
        (true, weight) => {
            let first = if weight.is_some() { "best" } else { "shortest" };
            format!("{sentences}, the {first} of more{}", printer.style.hint(Hint::MoreMatches))
        }
    };
    printer.toned(Tone::Heading, heading)?;
    let line =
        |one: &Match| format!("  {}{}", phrase::words(&one.words), phrase::weight(one.weight));
    matches.iter().try_for_each(|one| printer.line(line(one)))
}

/// Only the productions or trees that are used.
fn expected_counts(printer: &mut Printer, run: &Run) -> Result<(), Error> {
    let Some(names) = run.rule_names.as_ref().filter(|_| run.accepted == Some(true)) else {
        return Ok(());
    };
    let Some(counts) = &run.expected_counts else {
        return printer.line("  no expected counts, since the sentence's weight is 0 or infinite");
    };
    let used = counts.iter().zip(names.iter()).filter(|(count, _)| **count > 0.0);
    printer.line("")?;
    printer.grid(
        &[">expected count", "of"],
        used.map(|(&count, name)| vec![Weight::new(count).to_string(), name.clone()]),
    )
}

/// The line is written in pieces, since its trees may be without number.
fn json(printer: &mut Printer, run: &Run) -> Result<(), Error> {
    let fields = fields(printer, run)?;
    let Some(trees) = run.trees() else { return printer.json(&fields) };
    for (place, (name, value)) in fields.as_object().into_iter().flatten().enumerate() {
        printer.raw(&format!("{}\"{name}\":", if place == 0 { "{" } else { "," }))?;
        printer.json_part(value)?;
    }
    printer.raw(",\"trees\":[")?;
    let listed = trees.enumerate().try_for_each(|(number, tree)| {
        let (tree, _) = tree::shown(&tree?, &printer.style);
        printer.raw(if number == 0 { "" } else { "," })?;
        printer.json_part(&tree)
    });
    printer.raw("]")?;
    if let Err(limit) = &listed {
        printer.raw(",\"limit\":")?;
        printer.json_part(&printer.style.explain(limit))?;
    }
    printer.raw("}\n").and(listed)
}
