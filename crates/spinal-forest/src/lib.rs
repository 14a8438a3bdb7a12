//! Packed derivations, and what can be read off them. It knows nothing of grammars or charts.
//!
//! Whatever shows its derivations as a [`Hypergraph`], as the engine's
//! [`Ledger`](spinal_deduce::Ledger) does, can be summed by [`evaluate`], counted by [`count`] and
//! listed by [`Proofs`]. Where items carry sets, [`count_rows`] counts a whole set at a time.
//! With weights on its edges, [`Inside`] sums it, cycles and all, and [`Best`] lists it best first.
//!
//! ```
//! use spinal_deduce::Budget;
//! use spinal_forest::{Count, Edge, Proofs, StoredGraph, count};
//!
//! let mut graph = StoredGraph::default();
//! let (coin, pair) = (graph.add_node(), graph.add_node());
//! for label in ["heads", "tails"] {
//!     graph.add_edge(coin, Edge { label, parts: [].into_iter().collect() });
//! }
//! graph.add_edge(pair, Edge { label: "pair", parts: [coin, coin].into_iter().collect() });
//!
//! let budget = Budget::default();
//! let total = count(&graph, pair, &budget)?;
//! assert_eq!(total, Count::from(4));
//! assert_eq!(Proofs::new(&graph, pair, &total, &budget).count(), 4);
//! # Ok::<(), spinal_deduce::LimitReached>(())
//! ```

mod best;
mod components;
mod count;
mod equations;
mod evaluate;
mod forest;
mod hypergraph;
mod inside;
mod least;
mod linear;
mod proofs;
mod rows;
mod semiring;
mod weight;

pub use best::Best;
pub use count::{Count, ParseCountError, Summable, count_by};
pub use evaluate::{count, evaluate};
pub use forest::{Forest, NodeKey};
pub use hypergraph::{Edge, Hypergraph, StoredGraph};
pub use inside::Inside;
pub use least::{Least, Rank};
pub use linear::Elimination;
pub use proofs::{Proof, ProofStep, Proofs};
pub use rows::{Fact, Gives, RowGraph, RowStep, count_rows, least_rows, sum_rows};
pub use semiring::{ClosedSemiring, Semiring};
pub use weight::Weight;
