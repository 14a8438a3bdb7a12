//! What the stack symbols of a schema are made of: a constructor, and numbers of known sorts.

pub(crate) const MOST_ARGUMENTS: usize = 4;

/// A family of stack symbols. That of the nonterminals themselves has no name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constructor {
    pub(crate) name: String,
    pub(crate) sorts: Vec<Sort>,
}

/// What a number in a relation or a symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Production,
    Nonterminal,
    Number,
    /// An index, or [`ABSENT`].
    Index,
    /// A terminal, or [`ABSENT`] for ε.
    Word,
}

impl Sort {
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::Production => "a production",
            Self::Nonterminal => "a nonterminal",
            Self::Number => "a number",
            Self::Index => "an index",
            Self::Word => "a word",
        }
    }
}

/// No index, or no word.
pub(crate) const ABSENT: u32 = u32::MAX;
