//! Eisner's normal form (1996): what composition made is not the functor of a rule in the same
//! direction, since `(f g) h` means what `f (g h)` does.
//!
//! That takes for granted that the rules allow `f (g h)`. A bound on the degree, or a `.`, may not,
//! and then `(f g) h` is kept: no sentence and no reading is lost.

use std::fmt;

use super::derivable::{Instance, Symbols};
use super::{Combinator, Rule, Rules};

/// How a category was made, as far as the next rule cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Origin {
    Other,
    /// The slash that it filled had no `.` if `crosses`.
    Composed {
        rule: Rule,
        crosses: bool,
    },
    /// By a raising that application could do without.
    Raised(Rule),
}

impl Origin {
    pub(super) fn of(Instance { rule, popped, .. }: &Instance, symbols: &Symbols) -> Self {
        match rule.combinator {
            Combinator::Composition | Combinator::Crossed => {
                Self::Composed { rule: *rule, crosses: symbols.slash(popped[0]).crosses }
            }
            _ => Self::Other,
        }
    }

    /// Whether a category of this origin may be the functor of `instance`.
    pub(super) fn allows(self, instance: &Instance, symbols: &Symbols, rules: &Rules) -> bool {
        let next = instance.rule;
        match self {
            Self::Other => true,
            Self::Raised(rule) => {
                next.combinator != Combinator::Application || rule.is_forward != next.is_forward
            }
            Self::Composed { rule, crosses } => {
                // The first functor would pass on all of its arguments but the last, and the new ones.
                let is_crossed = if rule.degree > 1 { rule.is_crossed } else { next.is_crossed };
                let may_cross =
                    crosses && instance.pushed.iter().all(|&one| symbols.slash(one).crosses);
                next.combinator == Combinator::Substitution
                    || rule.is_forward != next.is_forward
                    || rule.degree - 1 + next.degree > rules.degree
                    || (is_crossed && !may_cross)
            }
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Other => out.write_str("other"),
            Self::Composed { rule, crosses } => {
                write!(out, "{rule}{}", if *crosses { "" } else { "." })
            }
            Self::Raised(rule) => rule.fmt(out),
        }
    }
}
