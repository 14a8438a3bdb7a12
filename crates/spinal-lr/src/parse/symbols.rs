//! The stack symbols of the LR automaton as an R-LIA.

use spinal_grammar::DenseId;
use spinal_grammar::tag::NodeId;

use super::cross_section::Point;
use super::input::{Letter, LrInput};
use super::visited::Met;
use crate::names::scope_name;
use crate::table::Scope;

/// What a cell of the stack holds. The transitions are listed in [`LrAutomaton`](crate::LrAutomaton).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    Initial,
    /// The initial state, waiting for a whole initial tree.
    Root,
    Accepting,
    /// A state on top of the LR stack.
    At(Met),
    /// That state, waiting for a reduction to end on it.
    Wait(Met),
    /// A letter on the LR stack, and the state that goes above it.
    Goto(Letter, Met),
    /// That letter, waiting for the reduction that pops it.
    Under(Letter),
    /// A reduction under way, with a substitution that it has passed and not yet marked.
    Reduce(Scope, Point, Option<NodeId>),
    /// The search for a tree or subtree that begins on a state.
    Tree(Met),
    /// That search, waiting for a reduction.
    TreeBelow,
    /// Its result.
    Reduced(Scope),
    /// The search for a letter that such a tree or subtree reduces to.
    Letter(Met),
    /// That search, waiting for the tree.
    LetterBelow,
    /// Its result.
    Found(Letter),
}

impl Cell {
    pub(crate) fn name(self, input: &LrInput) -> String {
        let tag = &*input.tag;
        match self {
            Self::Initial => "I".to_owned(),
            Self::Root => "root".to_owned(),
            Self::Accepting => "J".to_owned(),
            Self::At(state) => format!("q{}", state.index()),
            Self::Wait(state) => format!("wait(q{})", state.index()),
            Self::Goto(letter, state) => {
                format!("goto({},q{})", input.letter_name(letter), state.index())
            }
            Self::Under(letter) => format!("under({})", input.letter_name(letter)),
            Self::Reduce(scope, point, unmarked) => {
                let point = match point {
                    Point::After(node) => tag.node_name(node),
                    Point::Bottom(_) => "⊥".to_owned(),
                    Point::Start => "start".to_owned(),
                };
                let site = unmarked.map(|site| format!(",{}↓", tag.node_name(site)));
                format!("reduce({},{point}{})", scope_name(tag, scope), site.unwrap_or_default())
            }
            Self::Tree(state) => format!("tree(q{})", state.index()),
            Self::TreeBelow => "tree?".to_owned(),
            Self::Reduced(scope) => format!("reduced({})", scope_name(tag, scope)),
            Self::Letter(state) => format!("letter(q{})", state.index()),
            Self::LetterBelow => "letter?".to_owned(),
            Self::Found(letter) => format!("found({})", input.letter_name(letter)),
        }
    }
}
