//! The attachments of a derivation, seen between its words.

use std::fmt;

use serde::Serialize;

/// How a word comes to depend on its head.
///
/// ```
/// # use spinal_lab as spinal;
/// assert_eq!(spinal::Relation::Substitution.to_string(), "subst");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Relation {
    /// It has no head.
    Root,
    /// Its tree is substituted into the head's.
    Substitution,
    /// Its tree is adjoined to the head's.
    Adjunction,
    /// It is a further word of the head's own tree.
    CoAnchor,
}

impl fmt::Display for Relation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Root => "root",
            Self::Substitution => "subst",
            Self::Adjunction => "adjoin",
            Self::CoAnchor => "coanchor",
        })
    }
}

/// One word of a derivation, and the word that its elementary tree attaches to.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::{Grammar, Options, Parser, Relation, Strategy};
///
/// let text = r#"name = (NP N<>)  verb = (S NP! V<>)
///               %start S  %word "Ada" = name  %word "hums" = verb"#;
/// let grammar = Grammar::from_text(text)?;
/// let parser = Parser::new(&grammar, &Strategy::named("auto")?[0], &Options::new())?;
/// let tree = parser.parse("Ada hums")?.all_trees().next().unwrap()?;
/// assert_eq!(tree.heads(), Some(&[2, 0][..]));
/// assert_eq!(tree.dependencies().unwrap()[0].relation, Relation::Substitution);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Dependency {
    /// The word.
    pub word: String,
    /// The label of the node above it.
    pub category: String,
    /// The elementary tree that it belongs to.
    pub tree: String,
    /// The position of its head, from 1, or 0 for the root.
    pub head: usize,
    /// How it is attached.
    pub relation: Relation,
    /// For substitution and adjunction, the Gorn address in the head's tree.
    pub address: Option<String>,
}
