//! A generic deductive engine. It knows items, rules and values, and nothing of grammars.
//!
//! # The life of a fact
//!
//! A rule [derives](Table::derive) an item with a value in a [`Semilattice`]: `true` for a plain item,
//! or a set such as [`IdSet`], whose members are then the facts. Whatever is new in that value
//! waits on the agenda, where no rule can see it. When its turn comes it is joined into the
//! [`Table`] and handed once to [`System::fire`], which files it in an [`JoinIndex`] and combines it
//! with the facts filed before. So each combination is met once, when its last member arrives.
//! [`saturate`] repeats this until the agenda is empty or a [`Budget`] is spent.
//!
//! A system that wants its derivations keeps a [`Ledger`] of them, with *parts* apart from mere
//! *conditions*, or some cheaper record of its own. The crate `spinal-forest` counts and lists them.
//!
//! # Example: CYK
//!
//! ```
//! use spinal_deduce::{Budget, JoinIndex, Inference, Ledger, System, Table, Trigger};
//!
//! /// `S` derives the words from `start` to `end`, by `S -> S S | a`.
//! #[derive(Clone, Copy, PartialEq, Eq, Hash)]
//! struct Span { start: u32, end: u32 }
//! impl spinal_deduce::Item for Span {}
//!
//! spinal_deduce::rules! { enum Rule { Scan = "scan", Complete = "complete" } }
//!
//! #[derive(Default)]
//! struct Cyk { words: u32, starting: JoinIndex<u32>, ending: JoinIndex<u32>, ledger: Ledger<Rule> }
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
//! assert_eq!(cyk.ledger.inferences(goal).len(), 4, "one for each place to split");
//! # Ok::<(), spinal_deduce::LimitReached>(())
//! ```

mod agenda;
mod budget;
mod deduction;
mod id_set;
mod index;
mod ledger;
mod monitor;
mod semilattice;
mod system;
mod table;

pub use budget::{Budget, LimitReached, Limits};
pub use deduction::{Checkpoint, Deduction, saturate};
pub use id_set::{IdSet, RankedSet, Union};
pub use index::{Cursor, JoinIndex, Lists};
pub use ledger::{Inference, Ledger};
pub use monitor::{Monitor, Progress};
pub use semilattice::Semilattice;
pub use system::{Item, Rule, System, Trigger};
pub use table::{ItemId, RuleStatistics, Table};
