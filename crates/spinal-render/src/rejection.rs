//! A rejection in a few lines.

use spinal_lab::{Fragment, Reason, Rejection};

use crate::phrase::counted;
use crate::{Hint, Style};

/// What is wrong with the grammar or one word comes first, since it tells most.
pub(crate) fn lines(rejection: &Rejection, style: &Style) -> Vec<String> {
    let mut lines = Vec::new();
    if let (Some(start), [other, ..]) = (&rejection.guessed_start, &rejection.other_starts[..]) {
        let others = style.list(&rejection.other_starts, 5);
        let line = format!(
            "the start symbol was taken to be {start}, but the sentence parses as {others}"
        );
        lines.push(line + &style.hint(Hint::OtherStart(other)));
    }
    match &rejection.barren[..] {
        [] => {}
        [only] => lines.push(format!("it needs {only}, which derives nothing")),
        several => lines.push(format!("it needs {}, which derive nothing", style.list(several, 5))),
    }
    let word = |word: &Fragment| format!("word {}, \"{}\"", word.position + 1, word.words[0]);
    if !rejection.stranded_words.is_empty() {
        let words: Vec<_> = rejection.stranded_words.iter().take(MOST_STRANDED).map(word).collect();
        let more = match rejection.stranded_words.len() - words.len() {
            0 => String::new(),
            more => format!(", or of {}", counted(more, "other word")),
        };
        lines.push(format!("no tree of {}{more}, can be completed here", words.join(", or of ")));
    }
    lines.extend(cause(rejection, style));
    // One fragment says no more than the start symbols or the clashes that explain it.
    let has_clashes =
        matches!(&rejection.reason, Reason::Features { clashes, .. } if !clashes.is_empty());
    if rejection.fragments.len() > 1 || !(has_clashes || rejection.guessed_start.is_some()) {
        lines.extend(fragments(&rejection.fragments, style));
    }
    lines
}

const MOST_STRANDED: usize = 3;
const MOST_FRAGMENTS: usize = 20;

/// `[NP the bees] hum`, unless no two words go together.
fn fragments(fragments: &[Fragment], style: &Style) -> Option<String> {
    let show = |fragment: &Fragment| match &fragment.category {
        Some(category) => format!("[{category} {}]", crate::phrase::words(&fragment.words)),
        None => fragment.words.join(" "),
    };
    let mut shown: Vec<_> = fragments.iter().take(style.most(MOST_FRAGMENTS)).map(show).collect();
    shown.extend(style.more(fragments.len(), shown.len()));
    let line = format!("{} at best: {}", counted(fragments.len(), "fragment"), shown.join(" "));
    fragments.iter().any(|fragment| fragment.words.len() > 1).then_some(line)
}

/// Its reason, and what could have come instead.
fn cause(rejection: &Rejection, style: &Style) -> Vec<String> {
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
            return only("what these words select makes no sentence");
        }
        Reason::EmptyLanguage => return only("the grammar has no sentence at all"),
        Reason::Restricted => {
            return only("in each of its derivations two adjunctions wrap on one spine");
        }
        Reason::Features { clashes, .. } if clashes.is_empty() => {
            return only("only features reject it");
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
        let among =
            if rejection.relative_to_selection { ", by what these words select" } else { "" };
        let aside = if rejection.features_aside { " (features aside)" } else { "" };
        lines.push(format!("word {} could be{among}{aside}: {next}", rejection.viable_prefix + 1));
    }
    lines
}
