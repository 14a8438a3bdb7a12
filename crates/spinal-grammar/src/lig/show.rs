//! Productions as text for people to read. Names are not escaped, as they are in a file.

use super::{
    Index, Lig, Nonterminal, NormalLig, Object, Part, Production, ProductionId, Vocabulary,
};
use crate::DenseId;

impl Lig {
    /// A production as in `S[..] -> "a" S[..p]`; a context-free one of a grammar without indices
    /// as in `S -> NP VP`.
    pub fn show_production(&self, id: ProductionId) -> String {
        let production = &self.productions[id.index()];
        let bare = self.vocabulary.indices.is_empty() && !production.head.inherits;
        self.vocabulary.show_production(production, bare, None)
    }
}

impl NormalLig {
    /// The production at `place` in [`productions`](Self::productions), as in `S[..] -> A[] S[..p]`.
    pub fn show_production(&self, place: usize) -> String {
        self.vocabulary.show_production(&self.productions[place].to_written(), false, None)
    }

    /// The same with a dot after `done` members of its right side, as in `S[..] -> A[] • S[..p]`.
    pub fn show_dotted(&self, place: usize, done: usize) -> String {
        self.vocabulary.show_production(&self.productions[place].to_written(), false, Some(done))
    }
}

impl Vocabulary {
    /// A nonterminal with a whole stack, as in `A[p q]`.
    pub fn show_with_stack(&self, nonterminal: Nonterminal, stack: &[Index]) -> String {
        self.show_object(&Object { nonterminal, inherits: false, indices: stack.to_vec() }, false)
    }

    fn show_production(&self, production: &Production, bare: bool, dot: Option<usize>) -> String {
        let part = |part: &Part| match part {
            Part::Object(object) => self.show_object(object, bare),
            Part::Terminal(word) => {
                let word = self.terminals.name(*word);
                format!("\"{}\"", word.replace('\\', r"\\").replace('"', "\\\""))
            }
        };
        let mut body: Vec<String> = production.body.iter().map(part).collect();
        body.extend(body.is_empty().then(|| "ε".to_owned()));
        dot.into_iter().for_each(|done| body.insert(done.min(body.len()), "•".into()));
        format!("{} -> {}", self.show_object(&production.head, bare), body.join(" "))
    }

    fn show_object(&self, object: &Object, bare: bool) -> String {
        let name = self.nonterminals.name(object.nonterminal);
        if bare {
            return name.to_owned();
        }
        let indices: Vec<&str> = object.indices.iter().map(|&one| self.indices.name(one)).collect();
        format!("{name}[{}{}]", if object.inherits { ".." } else { "" }, indices.join(" "))
    }
}
