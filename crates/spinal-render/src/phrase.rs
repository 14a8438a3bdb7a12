//! Numbers and results in words.

use std::fmt::Display;
use std::time::Duration;

use spinal_lab::Count;

/// `1 tree`, `2 trees`, `3 strategies`.
pub(crate) fn counted(number: impl Display, noun: &str) -> String {
    match (number.to_string(), noun.strip_suffix('y')) {
        (one, _) if one == "1" => format!("1 {noun}"),
        (number, Some(stem)) => format!("{number} {stem}ies"),
        (number, None) => format!("{number} {noun}s"),
    }
}

pub(crate) fn derivations(count: &Count) -> String {
    if count.is_infinite() {
        "infinitely many derivations".into()
    } else {
        counted(count, "derivation")
    }
}

pub(crate) fn verdict(accepted: bool, count: Option<&Count>) -> String {
    match (accepted, count) {
        (false, _) => "rejected".into(),
        (true, None) => "accepted".into(),
        (true, Some(count)) => format!("accepted, {}", derivations(count)),
    }
}

pub(crate) fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

/// A value, or a dash for none.
pub(crate) fn or_dash(value: Option<impl Display>) -> String {
    value.map_or_else(|| "-".into(), |value| value.to_string())
}

pub(crate) fn share(part: Option<u64>, whole: Option<u64>) -> String {
    or_dash(
        part.zip(whole.filter(|&whole| whole > 0))
            .map(|(part, whole)| format!("{:.1}%", 100.0 * part as f64 / whole as f64)),
    )
}

pub(crate) fn milliseconds(time: Duration) -> String {
    format!("{:.2}", time.as_secs_f64() * 1e3)
}

/// Words for a line of text: ε if there are none, and only the ends of very many.
pub(crate) fn words(words: &[String]) -> String {
    const SHOWN: usize = 40;
    match words.len() {
        0 => "ε".into(),
        1..=SHOWN => words.join(" "),
        all => format!(
            "{} … {} ({all} words)",
            words[..SHOWN / 4].join(" "),
            words[all - SHOWN / 4..].join(" ")
        ),
    }
}

/// `, weight 0.25`, or nothing without weights.
pub(crate) fn weight(weight: Option<spinal_lab::Weight>) -> String {
    match weight {
        Some(weight) if weight.is_infinite() => ", infinite weight (the sum diverges)".into(),
        Some(weight) => format!(", weight {weight}"),
        None => String::new(),
    }
}

/// A lattice by its name, and a sentence as these words.
pub(crate) fn input(sentence: &spinal_lab::Sentence, shown: &[String]) -> String {
    sentence.lattice().map_or_else(|| words(shown), |lattice| lattice.name().into())
}
