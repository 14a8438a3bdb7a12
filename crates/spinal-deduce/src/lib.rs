//! A generic deductive engine. It knows items, rules and values, and nothing of grammars.
//!
//! # The life of a fact
//!
//! A rule [derives](Table::derive) an item with a value in a [`Lattice`]: `true` for a plain item,
//! or a set such as [`IdSet`], whose members are then the facts. Whatever is new in that value
//! waits on the agenda, where no rule can see it. When its turn comes it is joined into the
//! [`Table`] and handed once to [`System::fire`], which files it in an [`Index`] and combines it
//! with the facts filed before. So each combination is met once, when its last member arrives.
//! [`saturate`] repeats this until the agenda is empty or a [`Budget`] is spent.
//!
//! A system that wants its derivations keeps a [`Ledger`] of them, with *parts* apart from mere
//! *conditions*, or shows its table as a [`Hypergraph`] in some cheaper way. [`evaluate`],
//! [`count`] and [`Proofs`] read any hypergraph; [`count_rows`] counts whole sets at a time.
//!
//! # Example: CYK
//!
//! ```
//! use spinal_deduce::{Budget, Count, Index, Inference, Ledger, System, Table, Trigger};
//!
//! /// `S` derives the words from `start` to `end`, by `S -> S S | a`.
//! #[derive(Clone, Copy, PartialEq, Eq, Hash)]
//! struct Span { start: u32, end: u32 }
//! impl spinal_deduce::Item for Span {}
//!
//! spinal_deduce::rules! { enum Rule { Scan = "scan", Complete = "complete" } }
//!
//! #[derive(Default)]
//! struct Cyk { words: u32, starting: Index<u32>, ending: Index<u32>, ledger: Ledger<Rule> }
//!
//! impl System for Cyk {
//!     type Item = Span;
//!     type Value = bool;
//!     type Rule = Rule;
//!
//!     fn axioms(&mut self, table: &mut Table<Self>) {
//!         for start in 0..self.words {
//!             let id = table.derive(Rule::Scan, Span { start, end: start + 1 }, true);
//!             self.ledger.record(id, Inference::new(Rule::Scan, &[], &[]));
//!         }
//!     }
//!
//!     fn fire(&mut self, Trigger { id, item, .. }: Trigger<Self>, table: &mut Table<Self>) {
//!         self.starting.insert(item.start, id);
//!         self.ending.insert(item.end, id);
//!         let as_left = self.starting.get(&item.end).map(|right| (id, right));
//!         let as_right = self.ending.get(&item.start).map(|left| (left, id));
//!         for (left, right) in as_left.chain(as_right) {
//!             let span = Span { start: table.item(left).start, end: table.item(right).end };
//!             let whole = table.derive(Rule::Complete, span, true);
//!             self.ledger.record(whole, Inference::new(Rule::Complete, &[left, right], &[]));
//!         }
//!     }
//! }
//!
//! let (mut cyk, budget) = (Cyk { words: 5, ..Cyk::default() }, Budget::default());
//! let table = spinal_deduce::saturate(&mut cyk, &budget)?;
//! let goal = table.find(&Span { start: 0, end: 5 }).expect("accepted");
//! assert_eq!(spinal_deduce::count(&cyk.ledger, goal, &budget)?, Count::from(14));
//! # Ok::<(), spinal_deduce::LimitReached>(())
//! ```

mod agenda;
mod budget;
mod evaluate;
mod hypergraph;
mod id_set;
mod index;
mod lattice;
mod ledger;
mod proofs;
mod rows;
mod semiring;
mod system;
mod table;

pub use budget::{Budget, LimitReached, Limits};
pub use evaluate::{count, evaluate};
pub use hypergraph::{Edge, Hypergraph, StoredGraph};
pub use id_set::{IdSet, Union};
pub use index::{Cursor, Index, Lists};
pub use lattice::Lattice;
pub use ledger::{Inference, Ledger};
pub use proofs::{Proof, ProofStep, Proofs};
pub use rows::{Fact, Gives, RowGraph, RowStep, count_rows};
pub use semiring::{Count, ParseCountError, Semiring};
pub use system::{Item, Rule, System, Trigger, saturate};
pub use table::{ItemId, RuleStatistics, Table};
