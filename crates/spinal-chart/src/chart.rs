//! The table of one automaton on one input, whichever rule system made it.

use spinal_automata::Transitions;
use spinal_deduce::{Budget, LimitReached, RuleStatistics};
use spinal_forest::Fact;
use spinal_grammar::Input;

use crate::TableSize;
use crate::goals::Goals;
use crate::literal::LiteralChart;
use crate::packed::PackedChart;

/// The rules by which an automaton is tabulated. Both give the same table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleSystem {
    /// Heads and gaps as rows of bits: O(n⁶) time and O(n⁴) space.
    #[default]
    Packed,
    /// The paper's rules as printed: O(n⁸) time.
    Paper,
}

/// A saturated table.
pub struct Chart<T: Transitions>(pub(crate) Tabulated<T>);

pub(crate) enum Tabulated<T: Transitions> {
    Packed(Box<PackedChart<T>>),
    Literal(Box<LiteralChart<T>>),
}

/// Evaluates the same expression on either kind of chart.
macro_rules! on_either {
    ($chart:expr, $name:ident => $body:expr) => {
        match &$chart.0 {
            $crate::chart::Tabulated::Packed($name) => $body,
            $crate::chart::Tabulated::Literal($name) => $body,
        }
    };
}
pub(crate) use on_either;

impl<T: Transitions> Chart<T> {
    /// Tabulates `automaton` on `input`, keeping what counts and trees need.
    pub fn parse(
        automaton: T,
        input: &Input,
        rules: RuleSystem,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        Self::new(automaton, input, rules, true, budget)
    }

    /// Whether `automaton` accepts `input`, and how many words it reads. The table is the same,
    /// but nothing is kept of its derivations.
    pub fn recognize(
        automaton: T,
        input: &Input,
        rules: RuleSystem,
        budget: &Budget,
    ) -> Result<(bool, usize), LimitReached> {
        Self::new(automaton, input, rules, false, budget)
            .map(|chart| (chart.accepted(), chart.read()))
    }

    /// Tabulates `automaton` on `input`. Without `keep`, only the verdict can be read.
    pub fn new(
        automaton: T,
        input: &Input,
        rules: RuleSystem,
        keep: bool,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        Ok(Self(match rules {
            RuleSystem::Packed => {
                Tabulated::Packed(Box::new(PackedChart::new(automaton, input, keep, budget)?))
            }
            RuleSystem::Paper => {
                Tabulated::Literal(Box::new(LiteralChart::new(automaton, input, keep, budget)?))
            }
        }))
    }

    /// The automaton.
    pub fn automaton(&self) -> &T {
        on_either!(self, chart => &chart.rules.automaton)
    }

    /// The automaton, for asking about its transitions.
    pub fn automaton_mut(&mut self) -> &mut T {
        match &mut self.0 {
            Tabulated::Packed(chart) => &mut chart.rules.automaton,
            Tabulated::Literal(chart) => &mut chart.rules.automaton,
        }
    }

    /// The item `[I,J,0,n]`, if it is in the table. For a lattice, a node above all such.
    pub fn goal(&self) -> Option<Fact> {
        self.goals().root()
    }

    pub(crate) fn goals(&self) -> &Goals {
        on_either!(self, chart => &chart.goals)
    }

    /// Whether the input is a sentence.
    pub fn accepted(&self) -> bool {
        self.goal().is_some()
    }

    /// How many words the automaton can read: the last position that it comes to.
    pub fn read(&self) -> usize {
        on_either!(self, chart => chart.table.last_stage() as usize)
    }

    /// The work of each rule.
    pub fn statistics(&self) -> &[RuleStatistics] {
        on_either!(self, chart => chart.table.statistics())
    }

    /// The size of the paper's table.
    pub fn size(&self, budget: &Budget) -> Result<TableSize, LimitReached> {
        match &self.0 {
            Tabulated::Packed(chart) => chart.size(budget),
            Tabulated::Literal(chart) => {
                let mut size = TableSize::default();
                chart.items().for_each(|item| size.add(self.automaton().phase(item.cell.top), 1));
                Ok(size)
            }
        }
    }

    /// How many items are part of a derivation of the input.
    pub fn useful_items(&self, budget: &Budget) -> Result<u64, LimitReached> {
        match &self.0 {
            Tabulated::Packed(chart) => Ok(chart.useful(budget)?.count()),
            Tabulated::Literal(chart) => Ok(chart.useful().len() as u64),
        }
    }
}
