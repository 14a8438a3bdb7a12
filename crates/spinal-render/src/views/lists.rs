//! Values that are one plain list: strategies, transitions, configurations and sentences.

use serde::Serialize;
use spinal_lab::{Automaton, Configuration, Error, Sentence, Strategy, Trace};

use crate::phrase::{self, counted};
use crate::{Format, Printer, Render};

impl Render for [Strategy] {
    const FORMATS: &[Format] = Format::TABULAR;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        self.iter().try_for_each(|strategy| printer.json(strategy))?;
        let row = |one: &Strategy| {
            vec![one.name().into(), one.description().into(), one.groups().join(", ")]
        };
        printer.grid(&["strategy", "machine", "groups"], self.iter().map(row))
    }
}

impl Render for Automaton {
    const FORMATS: &[Format] = Format::TABULAR;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        self.transitions.iter().try_for_each(|transition| printer.json(transition))?;
        let (repeats, mut previous) = (printer.format() == Format::Csv, None);
        let rows = self.transitions.iter().map(|row| {
            let is_new = previous.replace(&row.production) != Some(&row.production);
            let production =
                row.production.clone().filter(|_| is_new || repeats).unwrap_or_default();
            vec![row.name.clone(), row.rule.clone(), row.transition.clone(), production]
        });
        printer.grid(&["name", "rule", "transition", "production"], rows)?;
        let (transitions, symbols) =
            (counted(self.transitions.len(), "transition"), counted(self.symbols, "stack symbol"));
        printer.line(format!("\n{}: {transitions}, {symbols}", self.strategy))
    }
}

impl Render for Trace {
    const FORMATS: &[Format] = Format::TABULAR;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        self.steps.iter().try_for_each(|step| printer.json(step))?;
        let row = |Configuration { step, stack, read, .. }: &Configuration| {
            let (stack, rest) =
                (stack.iter().map(ToString::to_string).collect::<Vec<_>>(), &self.words[*read..]);
            let mut row = vec![
                step.clone(),
                stack.join(" "),
                if rest.is_empty() { String::new() } else { phrase::words(rest) },
            ];
            row.rotate_left(usize::from(self.steps_look_ahead));
            row
        };
        let titles = if self.steps_look_ahead {
            ["stack", "input", "step"]
        } else {
            ["transition", "stack", "input"]
        };
        printer.grid(&titles, self.steps.iter().map(row))
    }
}

impl Render for Sentence {
    const FORMATS: &[Format] = Format::PLAIN;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        #[derive(Serialize)]
        struct Line {
            sentence: String,
        }
        printer.json(&Line { sentence: self.to_string() })?;
        if self.words().is_empty() { printer.line("ε") } else { printer.line(self) }
    }
}
