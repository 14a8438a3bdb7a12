//! A generic deductive engine: agenda, table, joins, limits and evaluation.

mod budget;
mod hypergraph;

pub use budget::{Budget, LimitReached, Limits};
pub use hypergraph::{Edge, Hypergraph, StoredGraph};
