//! The table as users see it: numbered states and statistics.

mod state;
mod statistics;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::tag::{Label, NodeKind};

pub use state::{Goto, GotoKind, State};
pub use statistics::Statistics;

use crate::LrTable;
use crate::table::{ItemId, Key, Prediction, Reach, Row, Scope, StateId, Walk};

/// The states that the initial state leads to, as far as they were expanded when this was made.
///
/// They are numbered from 0, breadth first, taking words, substitutions, sites and feet in the
/// grammar's order. So two full tables of one grammar give the same graph, whatever their pasts.
#[derive(Debug)]
pub struct StateGraph<'a> {
    table: &'a LrTable,
    vertices: Vec<Vertex>,
    numbers: FxHashMap<StateId, usize>,
    /// The labels of substitution sites. An initial tree of any other label can only accept.
    substituted: FxHashSet<Label>,
}

#[derive(Debug)]
struct Vertex {
    kernel: Arc<[ItemId]>,
    row: Option<(Arc<Row>, Arc<Prediction>)>,
}

impl LrTable {
    /// The states as they are now. After [`expand_all`](Self::expand_all) it is the whole table.
    pub fn graph(&self) -> StateGraph<'_> {
        let mut states = self.states();
        let walk = Walk::over(&mut states, &self.grammar, true);
        let vertex = |&id| {
            let row = states.row(id, Reach::Closure).cloned();
            let row =
                row.map(|row| (Arc::clone(&row), states.prediction(&self.grammar, row.calls)));
            Vertex { kernel: Arc::clone(&states.state(id).kernel), row }
        };
        let vertices = walk.order.iter().map(vertex).collect();
        let sites =
            self.tag().nodes().filter(|(_, it)| matches!(it.kind, NodeKind::Substitution(_)));
        let substituted = sites.filter_map(|(_, node)| node.kind.label()).collect();
        let numbers = walk.order.into_iter().zip(0..).collect();
        StateGraph { table: self, vertices, numbers, substituted }
    }
}

impl StateGraph<'_> {
    pub(crate) fn number(&self, id: StateId) -> Option<usize> {
        self.numbers.get(&id).copied()
    }

    /// What may be reduced in a state, sorted, and whether it may accept.
    fn reductions(&self, vertex: &Vertex) -> (Vec<Scope>, bool) {
        let Some((_, prediction)) = &vertex.row else { return (Vec::new(), false) };
        let (grammar, tag) = (&self.table.grammar, self.table.tag());
        let own = grammar.items.completed(&vertex.kernel);
        let completed = own.iter().chain(&prediction.completed);
        let mut scopes: Vec<_> = completed.map(|&item| grammar.scope(item)).collect();
        scopes.sort_unstable();
        scopes.dedup();
        let initial = |scope: &Scope| match *scope {
            Scope::Tree(id) => tag.tree(id).foot.is_none().then(|| tag.tree(id).label),
            Scope::Subtree(_) => None,
        };
        let accepts = scopes.iter().any(|scope| initial(scope) == Some(tag.start()));
        scopes.retain(|scope| initial(scope).is_none_or(|label| self.substituted.contains(&label)));
        (scopes, accepts)
    }
}

impl Vertex {
    /// The whole row, in no set order.
    fn entries(&self) -> impl Iterator<Item = (Key, StateId)> {
        self.row.iter().flat_map(|(row, prediction)| {
            let shared = prediction.gotos.0.iter().filter(|(key, _)| row.gotos.get(*key).is_none());
            row.gotos.0.iter().chain(shared).copied()
        })
    }
}
