//! A sentence's surprisal: a table for people, tidy rows for programs, and a plot.

use spinal_lab::{Error, NextWord, Surprisal, Weight};

use crate::phrase::{self, or_dash};
use crate::printer::Tone;
use crate::{Format, Printer, Render, Style};

/// What stands for the end of a sentence, as in language modelling.
pub(crate) const END: &str = "</s>";

impl Render for Surprisal {
    const FORMATS: &[Format] =
        &[Format::Text, Format::Json, Format::Csv, Format::Markdown, Format::Latex, Format::Svg];

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        printer.sentences += 1;
        match printer.format() {
            Format::Json => {
                let mut fields = printer.fields(self, self.limit.as_ref())?;
                if self.limit.is_none() && printer.style.times {
                    fields["seconds"] = self.time.as_secs_f64().into();
                }
                printer.json(&fields)
            }
            Format::Csv => tidy(printer, self),
            Format::Svg => {
                let caption = heading(self, &printer.style);
                Ok(printer.page.get_or_insert_default().add(&caption, self)?)
            }
            _ => table(printer, self),
        }
    }
}

/// `6.13 bits, probability 0.0142`, or why there is none.
pub(crate) fn verdict(result: &Surprisal, style: &Style) -> String {
    if let Some(limit) = &result.limit {
        return format!("stopped: {}", style.explain(limit));
    }
    let Some(place) = result.impossible() else {
        let (bits, probability) =
            (result.bits().unwrap_or_default(), or_dash(result.probability()));
        return format!("{bits:.3} bits, probability {probability}");
    };
    match result.words.get(place) {
        _ if result.prefix_weights[0].is_zero() => "no sentence has any weight".into(),
        Some(word) if result.unknown_words.contains(word) => {
            format!("word {}, \"{word}\", is not in the grammar", place + 1)
        }
        Some(word) => format!("no sentence allows word {}, \"{word}\"", place + 1),
        None => "no sentence ends here".into(),
    }
}

fn heading(result: &Surprisal, style: &Style) -> String {
    let strategy = Some(&result.strategy).filter(|name| *name != "auto");
    let strategy = strategy.map_or(String::new(), |name| format!(" ({name})"));
    let sentence = phrase::words(result.sentence.as_typed().words());
    format!("{sentence}{strategy}: {}", verdict(result, style))
}

/// One word, or the end.
struct Row<'a> {
    place: usize,
    word: &'a str,
    bits: Option<f64>,
    /// The weight before it, and with it.
    weights: [Weight; 2],
    /// What might have stood in its place.
    expected: &'a [NextWord],
    entropy: Option<f64>,
}

fn rows(result: &Surprisal) -> impl Iterator<Item = Row<'_>> {
    result.surprisals.iter().enumerate().map(|(place, &bits)| {
        let after = result.prefix_weights.get(place + 1).copied().or(result.weight);
        Row {
            place,
            word: result.words.get(place).map_or(END, |word| word),
            bits,
            weights: [result.prefix_weights[place], after.unwrap_or(Weight::ZERO)],
            expected: result.next.get(place).map_or(&[], |next| next),
            entropy: result.next_entropies.get(place).copied().flatten(),
        }
    })
}

/// The titles and cells of the table for people.
pub(crate) fn cells(result: &Surprisal) -> (Vec<&'static str>, Vec<Vec<String>>) {
    let mut titles = vec!["word", ">bits", ">probability", ">prefix weight"];
    titles.extend([">entropy", "likeliest here"].iter().filter(|_| result.most_next > 0));
    let rounded = |number: f64| format!("{number:.3}");
    let row = |Row { word, bits, weights: [before, after], expected, entropy, .. }| {
        let shown = |bits: f64| if bits.is_finite() { rounded(bits) } else { "impossible".into() };
        let (probability, bits) = (bits.map(|_| after / before), bits.map(shown));
        let option = |next: &NextWord| {
            let small = next.probability < 0.001;
            let share =
                if small { format!("{:.0e}", next.probability) } else { rounded(next.probability) };
            format!("{} {share}", next.word.as_deref().unwrap_or(END))
        };
        let expected: Vec<_> = expected.iter().map(option).collect();
        let mut cells = vec![word.into(), or_dash(bits), or_dash(probability), after.to_string()];
        cells.extend([or_dash(entropy.map(rounded)), expected.join("  ")]);
        cells.truncate(titles.len());
        cells
    };
    let cells = rows(result).map(row).collect();
    (titles, cells)
}

fn table(printer: &mut Printer, result: &Surprisal) -> Result<(), Error> {
    if printer.sentences > 1 {
        printer.line("")?;
    }
    let is_possible = result.limit.is_none() && result.impossible().is_none();
    printer.toned(Tone::of(is_possible), heading(result, &printer.style))?;
    let (titles, rows) = cells(result);
    if rows.is_empty() { Ok(()) } else { printer.grid(&titles, rows) }
}

/// R and pandas read `Inf` as infinity, and an empty cell as missing.
fn tidy(printer: &mut Printer, result: &Surprisal) -> Result<(), Error> {
    let fixed =
        [">line", "strategy", ">position", "word", "status", ">surprisal", ">log_prefix_weight"];
    let mut titles = fixed.map(String::from).to_vec();
    titles.extend((result.most_next > 0).then(|| ">entropy".into()));
    for rank in 1..=result.most_next {
        titles.extend([format!("expected_{rank}"), format!(">probability_{rank}")]);
    }
    let line = result.line.unwrap_or(printer.sentences);
    let number = |number: f64| match number {
        f64::INFINITY => "Inf".into(),
        f64::NEG_INFINITY => "-Inf".into(),
        _ => format!("{number:?}"),
    };
    let row = |Row { place, word, bits, weights: [_, after], expected, entropy }| {
        let status = match bits {
            None => "unreached",
            Some(bits) if bits.is_finite() => "ok",
            Some(_) if result.unknown_words.iter().any(|unknown| unknown == word) => "unknown",
            Some(_) => "impossible",
        };
        let mut cells = vec![line.to_string(), result.strategy.clone(), (place + 1).to_string()];
        cells.extend([word.into(), status.into(), or_dash(bits.map(number)), number(after.ln())]);
        cells.push(or_dash(entropy.map(number)));
        for NextWord { word, probability, .. } in expected {
            cells.extend([word.as_deref().unwrap_or(END).into(), number(*probability)]);
        }
        cells.resize(titles.len(), String::new());
        cells
    };
    printer.grid(&titles.iter().map(String::as_str).collect::<Vec<_>>(), rows(result).map(row))
}
