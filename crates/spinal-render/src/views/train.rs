//! The iterations of training, and the sentences that it leaves out.

use spinal_lab::{Error, Iteration, LeftOut};

use crate::phrase::counted;
use crate::{Format, Hint, Printer, Render};

impl Render for Iteration {
    const FORMATS: &[Format] = Format::TABULAR;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        let Self { iteration, log_likelihood, sentences, words, unparsed, .. } = self;
        printer.json(self)?;
        if printer.format() == Format::Text {
            let sentences = counted(sentences, "sentence");
            let others =
                if *unparsed > 0 { format!(", {unparsed} left out") } else { String::new() };
            return printer.line(format!(
                "iteration {iteration}: log likelihood {log_likelihood:.4} for {sentences}{others}"
            ));
        }
        let row = [iteration as &dyn ToString, log_likelihood, sentences, words, unparsed];
        printer.grid(
            &[">iteration", ">log_likelihood", ">sentences", ">words", ">unparsed"],
            [row.iter().map(|cell| cell.to_string()).collect()],
        )
    }
}

impl Render for [LeftOut] {
    const FORMATS: &[Format] = Format::PLAIN;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        const SHOWN: usize = 20;
        self.iter().try_for_each(|left_out| printer.json(left_out))?;
        if !self.is_empty() {
            printer.line(format!("left out {}:", counted(self.len(), "sentence")))?;
        }
        let shown = if printer.style.verbose { self.len() } else { self.len().min(SHOWN) };
        for LeftOut { line, sentence, reason, .. } in &self[..shown] {
            let line = line.map(|line| format!("line {line}: ")).unwrap_or_default();
            let sentence = if sentence.is_empty() { "ε" } else { sentence };
            printer.line(format!("  {line}{sentence} ({reason})"))?;
        }
        match self.len() - shown {
            0 => Ok(()),
            more => {
                printer.line(format!("  and {more} more{}", printer.style.hint(Hint::CutShort)))
            }
        }
    }
}
