//! Numbers and results in words.

use std::fmt::Display;
use std::time::Duration;

use spinal_lab::{Count, Reason, Rejection};

use crate::Style;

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

/// A rejection in a line or a few.
pub(crate) fn rejection(rejection: &Rejection, style: &Style) -> Vec<String> {
    let quoted =
        |words: &[String]| words.iter().map(|word| format!("\"{word}\"")).collect::<Vec<_>>();
    let at = |position: &usize, word: &str| format!("word {}, \"{word}\"", position + 1);
    let only = |line: &str| vec![line.to_owned()];
    let mut lines = vec![match &rejection.reason {
        Reason::UnknownWord { position, word, near, .. } if near.is_empty() => {
            format!("{}, is unknown", at(position, word))
        }
        Reason::UnknownWord { position, word, near, .. } => {
            let near = quoted(near).join(" or ");
            format!("{}, is unknown; did you mean {near}?", at(position, word))
        }
        Reason::UnusableWord { position, word, .. } => {
            format!("{}, selects no tree; check its tag and entry", at(position, word))
        }
        Reason::Unfinished => "the sentence is unfinished".into(),
        Reason::WrongWord { position, word, .. } => {
            format!("it goes wrong at {}", at(position, word))
        }
        Reason::EmptyLanguage if rejection.relative_to_selection => {
            return only("the trees that these words select make no sentence");
        }
        Reason::EmptyLanguage => return only("the grammar has no sentence at all"),
        Reason::Restricted => {
            return only("in each of its derivations two adjunctions wrap on one spine");
        }
        Reason::Features { clashes, .. } => {
            let clashes = clashes.iter().map(|clash| format!("  {clash}"));
            return only("only features reject it:").into_iter().chain(clashes).collect();
        }
        _ => return Vec::new(),
    }];
    let mut next = style.list(&quoted(&rejection.next_words), 40);
    if rejection.could_end {
        next += if next.is_empty() {
            "only the end of the sentence"
        } else {
            ", or the end of the sentence"
        };
    }
    if !next.is_empty() {
        let among = if rejection.relative_to_selection {
            ", by the trees that these words select"
        } else {
            ""
        };
        let aside = if rejection.features_aside { " (features aside)" } else { "" };
        lines.push(format!("word {} could be{among}{aside}: {next}", rejection.viable_prefix + 1));
    }
    lines
}

/// `, weight 0.25`, or nothing without weights.
pub(crate) fn weight(weight: Option<spinal_lab::Weight>) -> String {
    match weight {
        Some(weight) if weight.is_infinite() => ", infinite weight (the sum diverges)".into(),
        Some(weight) => format!(", weight {weight}"),
        None => String::new(),
    }
}
