//! What papers, other tools and pasted PDFs write where a grammar file has a mark of its own.

use crate::lex;

/// How surely a bare name stands for the empty string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EmptyMark {
    /// It is ε in another font, or in LaTeX.
    Epsilon,
    /// It is a usual sign for the empty string, and a rare word.
    Sign,
    /// It is an ordinary word or letter too.
    Word,
}

pub(crate) const WRITE_EPSILON: &str = "the empty string is written `ε` or `\"\"`";
pub(crate) const WRITE_HASH: &str = "comments start with `#`";

/// Whether `token` may stand for the empty string.
pub(crate) fn empty_mark(token: &str) -> Option<EmptyMark> {
    const EPSILONS: &str = r"𝜀 𝜖 𝛆 𝛜 𝜺 𝝐 𝝴 𝞊 𝞮 𝟄 \epsilon \varepsilon";
    const SIGNS: &str = "ε ϵ ɛ є ԑ ℇ ℰ ∊ ∈ λ 𝜆 𝛌 𝝀 eps epsilon varepsilon";
    const WORDS: &str = "lambda empty emptyset varnothing null nil none nothing void e _ ^ € ∅ ø ⌀";
    if token.len() > 20 {
        return None;
    }
    let among = |list: &str, name: &str| list.split(' ').any(|known| known == name);
    let name = token.trim_matches('$');
    let core = name.trim_matches(|character| r"\<>(){}*%&;-".contains(character)).to_lowercase();
    if among(EPSILONS, name) || (name != token && lex::is_epsilon(name)) {
        Some(EmptyMark::Epsilon)
    } else if among(SIGNS, &core) || ["()", "{}", "<>", "*e*"].contains(&name) {
        Some(EmptyMark::Sign)
    } else if among(WORDS, &core) {
        // `<empty>` and `\lambda` are no words, but `E` is a name and `e*` a repetition.
        match core.len() == name.len() {
            true => (name != "E").then_some(EmptyMark::Word),
            false => (!name.starts_with(char::is_alphabetic) && !core.ends_with('^'))
                .then_some(EmptyMark::Sign),
        }
    } else {
        None
    }
}

/// Whether `text` starts as a comment of some other language does.
pub(crate) fn starts_comment(text: &str) -> bool {
    ["//", "/*", "(*", "<!--", "--", ";;", "%"].iter().any(|mark| text.starts_with(mark))
}

/// Whether `token` is a number such as a production's probability: `0.5`, `(1)`, `p=.3`, `25%`.
pub(crate) fn is_weight(token: &str) -> bool {
    let inner = token.trim_matches(|character| "()[]{}<>⟨⟩;:@".contains(character));
    let number = inner.trim_start_matches(['p', 'P', 'w']).strip_prefix('=').unwrap_or(inner);
    let number = number.trim_end_matches('%');
    if !number.ends_with(|last: char| last.is_ascii_digit()) {
        return false;
    }
    let is_marked = number.len() < token.len();
    let value = |text: &str| text.replace(',', ".").parse::<f64>().ok();
    match number.split_once('/') {
        Some((above, below)) => value(above).zip(value(below)).is_some_and(|(a, b)| a <= b),
        None => value(number).is_some_and(|value| {
            is_marked || (value <= 1.0 && number.contains(['.', ',', 'e', 'E']))
        }),
    }
}
