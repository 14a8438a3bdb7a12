//! The seam between a way of parsing and everything that reads its result.
//!
//! A [`Method`] is a strategy prepared for one grammar. It turns a task into a [`Tabulation`], and
//! no caller asks which method made that.

pub(crate) mod auto;
mod automaton;
pub(crate) mod lr;
pub(crate) mod own;
pub(crate) mod schema;
pub(crate) mod single_wrap;

use std::sync::Arc;

use dyn_clone::DynClone;
use spinal_chart::{TableSize, WordReader};
use spinal_deduce::{Budget, RuleStatistics};
use spinal_forest::{Count, Edge, Forest, Least, NodeKey, Weight};
use spinal_grammar::Input;
use spinal_lr::LrTable;

use crate::front::{Derivations, Label, Task};
use crate::listing::Items;
use crate::order::Listed;
use crate::table::Rows;
use crate::weights::Uses;
use crate::{Automaton, Error, Grammar, Options, Trace};

/// Does for a strategy all the work that does not depend on the sentence. It is given the strategy's name.
pub(crate) type Prepare =
    dyn Fn(&str, &Grammar, &Options, &Budget) -> Result<Box<dyn Method>, Error> + Send + Sync;

pub(crate) trait Method: DynClone + Send + Sync {
    /// Without `keep`, only [`Tabulation::verdict`] will be asked for.
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error>;

    /// Whether it can parse a lattice that is like `input`. All can parse a sentence.
    fn takes_lattice(&self, _input: &Input) -> bool {
        false
    }

    /// The automaton for a task, or for the whole grammar, if it can be listed.
    fn automaton(&self, _: Option<&Task>, _: &Budget) -> Result<Option<Automaton>, Error> {
        Ok(None)
    }

    /// For a grammar with no lexicon, a reader of `every_word` that shares its work between an
    /// input and its extensions, if it has one.
    fn reader(
        &self,
        _every_word: &Input,
        _: &Budget,
    ) -> Result<Option<Box<dyn WordReader<Error>>>, Error> {
        Ok(None)
    }

    /// The way that it took, if it chooses one. Such a method has no table of its own to show.
    fn way(&self) -> Option<&'static str> {
        None
    }

    /// The table that an edit of the grammar keeps in part.
    fn lr_table(&mut self) -> Option<&mut LrTable> {
        None
    }

    /// Whether it finds only the derivations with at most one wrapping adjunction on each spine.
    fn is_restricted(&self) -> bool {
        false
    }
}

dyn_clone::clone_trait_object!(Method);

/// What every run finds, features aside.
#[derive(Clone)]
pub(crate) struct Verdict {
    pub(crate) accepted: bool,
    pub(crate) read: usize,
    pub(crate) rules: Vec<RuleStatistics>,
    /// Rule applications, or steps of backtracking.
    pub(crate) steps: u64,
}

impl Verdict {
    fn new(accepted: bool, read: usize, rules: &[RuleStatistics]) -> Self {
        let steps = rules.iter().map(|rule| rule.applications).sum();
        Self { accepted, read, rules: rules.to_vec(), steps }
    }
}

/// A method's finished work on one sentence. Features play no part in it, unless it says so.
pub(crate) trait Tabulation: Send + Sync {
    fn verdict(&self) -> Verdict;

    /// The way that was taken, if it was chosen for this sentence.
    fn way(&self) -> Option<&'static str> {
        None
    }

    /// Whether features pruned it, so that its verdict, forest and count are of what unifies.
    fn is_unified(&self) -> bool {
        false
    }

    /// The derivations, if there are any. Those of a lattice are [with its arcs](crate::lattice::with_arcs).
    fn forest(self: Arc<Self>) -> Option<Derivations>;

    /// The number of derivations, perhaps found more quickly than from the forest.
    fn count(&self, budget: &Budget) -> Result<Count, Error>;

    /// The sum over the derivations of the product of their [factors](crate::front::Selected::factor),
    /// if it can be found more quickly than from the forest.
    fn sum(self: Arc<Self>, _: &Budget) -> Result<Option<Weight>, Error> {
        Ok(None)
    }

    /// Likewise, for each node of the forest, the least sum of its factors' [`Weight::cost`].
    fn least_costs(self: Arc<Self>, _: &Budget) -> Result<Option<Least<NodeKey>>, Error> {
        Ok(None)
    }

    /// The derivations in the order of the grammar's [preference](crate::front::Selected::preference),
    /// if it can list them so more quickly than from the forest.
    fn preferred(&self, _: &Budget) -> Result<Option<Listed>, Error> {
        Ok(None)
    }

    /// Likewise, that sum with the uses of each action.
    fn uses(self: Arc<Self>, _: &Budget) -> Result<Option<Uses>, Error> {
        Ok(None)
    }

    /// The derivations of all [rows](Self::rows). Row `r` is the node `[r, 0, 0]`, and a node
    /// `[r, 0, _]` is that row with an action more. The root is the goal, or else no row.
    fn forest_of_rows(self: Arc<Self>, _: &Budget) -> Result<Option<Derivations>, Error> {
        Ok(None)
    }

    /// The size of its table, if it has one.
    fn size(&self, _: &Budget) -> Result<Option<TableSize>, Error> {
        Ok(None)
    }

    /// Its items with their antecedents, if it has a table.
    fn rows(&self, _: &Budget) -> Result<Option<Arc<dyn Rows>>, Error> {
        Ok(None)
    }

    /// How many of its items are part of a derivation.
    fn useful_items(&self, budget: &Budget) -> Result<Option<u64>, Error> {
        let count =
            |rows: Arc<dyn Rows>| (0..rows.count()).filter(|&row| rows.is_useful(row)).count();
        Ok(self.rows(budget)?.map(|rows| count(rows) as u64))
    }

    /// Its items by content.
    fn items(self: Arc<Self>, only_useful: bool, budget: &Budget) -> Result<Option<Items>, Error> {
        Ok(self.rows(budget)?.map(|rows| Items::of_rows(&*rows, only_useful)))
    }

    /// The run of the derivation with this number, if it has an automaton.
    fn trace(&self, _derivation: usize, _: &Budget) -> Result<Option<Trace>, Error> {
        Ok(None)
    }
}

/// The forest of rows whose edges are given by number.
fn numbered_forest(
    goal: Option<u32>,
    edges: impl Fn(u32) -> Vec<Edge<u32, Label>> + Send + Sync + 'static,
) -> Derivations {
    Forest::new([goal.unwrap_or(u32::MAX), 0, 0], move |[row, ..]| {
        edges(row).into_iter().map(|edge| edge.map_parts(|part| [part, 0, 0])).collect()
    })
}
