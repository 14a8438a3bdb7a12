//! The combinators, and which of them may join two categories.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Slash;

/// A family of a CCG's rules. Each has a forward rule, and its mirror image.
///
/// ```
/// # use spinal_grammar::ccg::Combinator;
/// assert_eq!("crossed".parse(), Ok(Combinator::Crossed));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Combinator {
    /// `X/Y  Y ⇒ X`.
    Application,
    /// `X/Y  Y/Z ⇒ X/Z`, with further arguments after `Z` up to the degree.
    Composition,
    /// `X/Y  Y\Z ⇒ X\Z`, likewise.
    Crossed,
    /// `(X/Y)|Z  Y|Z ⇒ X|Z`, with either slash for `|`.
    Substitution,
    /// `X ⇒ T/(T\X)`.
    Raising,
}

impl Combinator {
    /// Every one, which is the default.
    pub const ALL: &[Self] =
        &[Self::Application, Self::Composition, Self::Crossed, Self::Substitution, Self::Raising];
}

impl fmt::Display for Combinator {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Application => "application",
            Self::Composition => "composition",
            Self::Crossed => "crossed",
            Self::Substitution => "substitution",
            Self::Raising => "raising",
        })
    }
}

impl FromStr for Combinator {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let names: Vec<_> = Self::ALL.iter().map(Self::to_string).collect();
        let place = names.iter().position(|known| known.eq_ignore_ascii_case(name.trim()));
        place
            .map(|place| Self::ALL[place])
            .ok_or(format!("the combinators are {}", names.join(", ")))
    }
}

/// One rule, which is displayed as at a proof's bar: `>`, `<B`, `>B2x`, `<Sx`, `>T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule {
    pub(super) combinator: Combinator,
    /// Whether the functor is on the left.
    pub(super) is_forward: bool,
    /// How many arguments of the second category it passes on.
    pub(super) degree: usize,
    /// Whether the first of them is on the other side.
    pub(super) is_crossed: bool,
}

impl Rule {
    /// How far it is from application, by which plainer derivations are put first.
    pub fn oddity(self) -> usize {
        let shares = self.combinator == Combinator::Substitution;
        let raises = self.combinator == Combinator::Raising;
        self.degree
            + 2 * usize::from(raises)
            + 3 * usize::from(self.is_crossed)
            + 3 * usize::from(shares)
    }

    pub(super) fn raising(is_forward: bool) -> Self {
        Self { combinator: Combinator::Raising, is_forward, degree: 0, is_crossed: false }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = match self.combinator {
            Combinator::Application => "",
            Combinator::Composition | Combinator::Crossed => "B",
            Combinator::Substitution => "S",
            Combinator::Raising => "T",
        };
        let degree = if self.degree > 1 { self.degree.to_string() } else { String::new() };
        let (side, cross) = (if self.is_forward { '>' } else { '<' }, self.is_crossed);
        write!(out, "{side}{letter}{degree}{}", if cross { "x" } else { "" })
    }
}

/// The rules that a lexicon is used with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rules {
    /// Sorted, each once.
    pub combinators: Vec<Combinator>,
    /// The highest degree of composition, at least 1.
    pub degree: usize,
    /// Whether only derivations in Eisner's normal form are kept.
    pub eisner: bool,
}

impl Rules {
    pub(super) fn has(&self, combinator: Combinator) -> bool {
        self.combinators.contains(&combinator)
    }

    /// The application or composition that fills the argument of `functor` and passes on arguments
    /// with these slashes. If a composition is allowed, so is each that passes on fewer.
    pub(super) fn joining(&self, functor: Slash, passed: &[Slash]) -> Option<Rule> {
        let combinator = match passed.first() {
            None => Combinator::Application,
            Some(first) if first.is_forward == functor.is_forward => Combinator::Composition,
            Some(_) => Combinator::Crossed,
        };
        self.allowed(combinator, functor, passed, passed.len())
    }

    /// The substitution that fills the argument of `functor`, where both categories want one more.
    pub(super) fn sharing(&self, functor: Slash, shared: [Slash; 2]) -> Option<Rule> {
        let rule = self.allowed(Combinator::Substitution, functor, &shared, 1);
        rule.filter(|_| shared[0].is_forward == shared[1].is_forward)
    }

    fn allowed(
        &self,
        combinator: Combinator,
        functor: Slash,
        others: &[Slash],
        degree: usize,
    ) -> Option<Rule> {
        let is_forward = functor.is_forward;
        let is_crossed = others.first().is_some_and(|first| first.is_forward != is_forward);
        let permits = |slash: &Slash| slash.composes && (slash.crosses || !is_crossed);
        let is_permitted = degree == 0 || (permits(&functor) && others.iter().all(permits));
        (self.has(combinator) && degree <= self.degree && is_permitted).then_some(Rule {
            combinator,
            is_forward,
            degree,
            is_crossed,
        })
    }
}
