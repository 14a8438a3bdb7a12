//! The one interpreter of schemata: each rule gives a transition for each way to meet its conditions.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::lig::{Index, NormalLig};
use spinal_grammar::{DenseId, Terminal};

use super::relation::Row;
use super::rule::{Alphabet, CellPattern, Column, ListPattern, Rule, Value};
use crate::Mark;
use crate::automaton::{BYTES_PER_SYMBOL, BYTES_PER_TRANSITION};
use crate::constructor::{ABSENT, MOST_ARGUMENTS};
use crate::naming::Naming;
use crate::written::{List, Shape, Written, WrittenCell};

pub(super) fn instantiate(
    rules: &[Rule],
    alphabet: &Alphabet,
    grammar: &Arc<NormalLig>,
    budget: &Budget,
) -> Result<(Naming, Vec<Written>), LimitReached> {
    let constructors = alphabet.constructors.iter().cloned().collect();
    let naming =
        Naming::new(grammar.clone(), constructors, alphabet.indices.iter().cloned().collect());
    let mut output = Output { grammar, budget, naming, transitions: Vec::new() };
    for (number, rule) in rules.iter().enumerate() {
        let mut bound = 0;
        let joins = rule.conditions.iter().map(|(relation, columns)| {
            let join = Join::new(relation.rows(grammar), columns, bound);
            bound += columns.iter().filter(|column| matches!(column, Column::Binds(_))).count();
            join
        });
        output.solve(
            number,
            rule,
            &joins.collect::<Vec<_>>(),
            &mut vec![0; rule.variable_count],
        )?;
    }
    Ok((output.naming, output.transitions))
}

impl Value {
    fn given(self, variables: &[u32]) -> u32 {
        self.variable.map_or(0, |variable| variables[variable]) + self.plus
    }
}

/// The rows of one condition, grouped by a column whose value is known beforehand, if one is.
struct Join<'a> {
    columns: &'a [Column],
    key: Option<Value>,
    groups: FxHashMap<u32, Vec<Row>>,
}

impl<'a> Join<'a> {
    fn new(rows: Vec<Row>, columns: &'a [Column], bound: usize) -> Self {
        let key = columns.iter().enumerate().find_map(|(place, column)| match *column {
            Column::Equals(value) if value.variable.is_some_and(|variable| variable < bound) => {
                Some((place, value))
            }
            _ => None,
        });
        let mut groups = FxHashMap::<_, Vec<_>>::default();
        match key {
            Some((place, _)) => {
                rows.into_iter().for_each(|row| groups.entry(row[place]).or_default().push(row))
            }
            None => groups.extend([(0, rows)]),
        }
        Self { columns, key: key.map(|(_, value)| value), groups }
    }
}

struct Output<'a> {
    grammar: &'a NormalLig,
    budget: &'a Budget,
    naming: Naming,
    transitions: Vec<Written>,
}

impl Output<'_> {
    fn solve(
        &mut self,
        number: usize,
        rule: &Rule,
        joins: &[Join],
        variables: &mut [u32],
    ) -> Result<(), LimitReached> {
        // Building the automaton takes twice what it keeps.
        let transitions = 2 * self.transitions.len() * BYTES_PER_TRANSITION;
        self.budget.check_memory(transitions + self.naming.symbol_count() * BYTES_PER_SYMBOL)?;
        let Some((join, later)) = joins.split_first() else {
            let transition = self.transition(number, rule, variables);
            self.transitions.push(transition);
            return Ok(());
        };
        for row in
            join.groups.get(&join.key.map_or(0, |key| key.given(variables))).into_iter().flatten()
        {
            self.budget.spend(1);
            let fits = join.columns.iter().zip(row).all(|(column, &found)| match *column {
                Column::Binds(variable) => {
                    variables[variable] = found;
                    true
                }
                Column::Equals(value) => value.given(variables) == found,
            });
            if fits {
                self.solve(number, rule, later, variables)?;
            }
        }
        Ok(())
    }

    fn transition(&mut self, number: usize, rule: &Rule, variables: &[u32]) -> Written {
        let mut cell = |place: usize| self.cell(&rule.cells[place], variables);
        let shape = match (rule.replaced, rule.cells.len()) {
            (1, 2) => {
                let word = rule.word.map(|word| variables[word]).filter(|&word| word != ABSENT);
                Shape::Scan {
                    from: cell(0),
                    word: word.map(|word| Terminal::new(word as usize)),
                    to: cell(1),
                }
            }
            (1, _) => Shape::Push { from: cell(0), below: cell(1), top: cell(2) },
            _ => Shape::Pop { below: cell(0), top: cell(1), to: cell(2) },
        };
        let completed = rule
            .completes
            .and_then(|production| self.grammar.productions[variables[production] as usize].origin);
        Written {
            shape,
            mark: completed.map(|origin| Mark::new(origin.index())),
            rule: number as u32,
            production: rule.production.map(|production| variables[production]),
        }
    }

    fn cell(&mut self, pattern: &CellPattern, variables: &[u32]) -> WrittenCell {
        let mut arguments = [0; MOST_ARGUMENTS];
        arguments
            .iter_mut()
            .zip(&pattern.arguments)
            .for_each(|(slot, value)| *slot = value.given(variables));
        WrittenCell {
            symbol: self.naming.symbol(pattern.constructor, arguments),
            list: self.list(&pattern.list, variables),
        }
    }

    fn list(&self, pattern: &ListPattern, variables: &[u32]) -> List {
        match pattern {
            ListPattern::Empty => List::Empty,
            ListPattern::Rest => List::Rest,
            ListPattern::Variable(variable) if variables[*variable] == ABSENT => List::Rest,
            ListPattern::Variable(variable) => {
                List::Topped(Index::new(variables[*variable] as usize))
            }
            ListPattern::Constant(own) => List::Topped(self.naming.own_index(*own)),
            ListPattern::Either(variable, cases) => {
                self.list(&cases[usize::from(variables[*variable] == ABSENT)], variables)
            }
        }
    }
}
