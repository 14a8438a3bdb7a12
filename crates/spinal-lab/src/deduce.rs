//! A deduction system of one's own, on the engine that the built-in strategies use.
//!
//! Write a [`System`], and make it a strategy with [`Strategy::from_system`]. It can then be
//! counted, listed, diffed and compared like any other. `examples/cyk.rs` is a whole one.
//!
//! [`Strategy::from_system`]: crate::Strategy::from_system

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

/// What a production does to the stack that it hands to one child. Indices are numbers.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::deduce::Effect;
///
/// fn growth(effect: Effect) -> i32 {
///     match effect {
///         Effect::Keep => 0,
///         Effect::Push(_) => 1,
///         Effect::Pop(_) => -1,
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    /// `A[..] -> … B[..] …`
    Keep,
    /// `A[..] -> … B[..p] …`
    Push(usize),
    /// `A[..p] -> … B[..] …`
    Pop(usize),
}

/// The right side of a [`Production`].
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::deduce::Body;
///
/// fn is_binary(body: &Body) -> bool {
///     matches!(body, Body::Children { children, .. } if children.len() == 2)
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// `A[] -> z`: a terminal by its number, or ε.
    Word(Option<usize>),
    /// `A[..η] -> C1[] … B[..η'] … Cn[]`
    Children {
        /// The nonterminals, at least one.
        children: Vec<usize>,
        /// The place of the child that inherits the stack.
        spine: usize,
        /// How that child's stack differs.
        effect: Effect,
    },
}

/// A production in normal form. Nonterminals are places in [`Problem::nonterminals`].
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::deduce::{Body, Production};
///
/// fn is_empty(production: &Production) -> bool {
///     production.body == Body::Word(None)
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Production {
    /// Its place in [`Problem::productions`].
    pub number: usize,
    /// The left side.
    pub left: usize,
    /// The right side.
    pub body: Body,
}

/// One sentence with its grammar, which is a LIG in normal form whatever it was written as.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::deduce::Problem;
///
/// fn refusal(problem: &Problem) -> Option<String> {
///     problem.indices.first().map(|index| format!("it has the index {index}"))
/// }
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The names of the nonterminals.
    pub nonterminals: Vec<String>,
    /// The names of the indices.
    pub indices: Vec<String>,
    /// The start symbol.
    pub start: usize,
    /// The productions.
    pub productions: Vec<Production>,
    /// For each word, the terminals that it matches.
    pub words: Vec<Vec<usize>>,
}

/// Inference rules for one [`Problem`]. One proof of the goal should be one derivation.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// use spinal::deduce::{Chart, Problem, System};
///
/// /// Accepts anything, a word at a time. An item is a position.
/// struct Walk(Problem);
///
/// impl System for Walk {
///     type Item = usize;
///     type Key = ();
///
///     fn axioms(&self, chart: &mut Chart<Self>) {
///         chart.derive("start", 0, &[]);
///     }
///     fn fire(&self, at: usize, chart: &mut Chart<Self>) {
///         if at < self.goal() {
///             chart.derive("step", at + 1, &[at]);
///         }
///     }
///     fn goal(&self) -> usize {
///         self.0.words.len()
///     }
///     fn span(&self, at: usize) -> std::ops::Range<usize> {
///         0..at
///     }
///     fn show(&self, at: usize) -> String {
///         format!("[{at}]")
///     }
/// }
///
/// let walk = Strategy::from_system("walk", |problem| Ok(Walk(problem)));
/// let parser = Parser::new(&Grammar::from_text("S -> 'a' S |")?, &walk, &Options::new())?;
/// assert_eq!(parser.parse("a a")?.return_items(), Some(3));
/// # Ok::<(), spinal::Error>(())
/// ```
pub trait System: Sized + Send + Sync + 'static {
    /// What is derived.
    type Item: Copy + Eq + Hash + Send + Sync + 'static;
    /// What items are [filed](Chart::file) under, so that rules can find their partners.
    type Key: Eq + Hash;

    /// Derives the items that need no antecedent.
    fn axioms(&self, chart: &mut Chart<Self>);

    /// Applies every rule that has `item` as its last antecedent to arrive. Each item fires once.
    fn fire(&self, item: Self::Item, chart: &mut Chart<Self>);

    /// The item that means acceptance.
    fn goal(&self) -> Self::Item;

    /// The words that an item covers. The furthest end is how far the system has read.
    fn span(&self, item: Self::Item) -> Range<usize>;

    /// An item as tables show it.
    fn show(&self, item: Self::Item) -> String;
}

pub(crate) struct Inference<I> {
    pub(crate) rule: &'static str,
    pub(crate) item: I,
    pub(crate) parts: Vec<I>,
    pub(crate) completes: Option<usize>,
}

/// What the rules of a [`System`] read and write.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::deduce::{Chart, System};
///
/// /// Joins a span to those that end where it starts.
/// fn join<S: System<Item = (usize, usize), Key = usize>>(right: (usize, usize), chart: &mut Chart<S>) {
///     chart.file(right.1, right);
///     for left in chart.filed(&right.0) {
///         chart.derive("join", (left.0, right.1), &[left, right]);
///     }
/// }
/// ```
pub struct Chart<S: System> {
    pub(crate) filed: FxHashMap<S::Key, Vec<S::Item>>,
    pub(crate) filings: usize,
    pub(crate) inferences: Vec<Inference<S::Item>>,
}

impl<S: System> Chart<S> {
    /// Concludes `item` by `rule`. `parts` are the items, already fired, whose derivations become
    /// part of this one, from left to right. Leave out those that need only hold.
    pub fn derive(&mut self, rule: &'static str, item: S::Item, parts: &[S::Item]) {
        self.inferences.push(Inference { rule, item, parts: parts.to_vec(), completes: None });
    }

    /// [`Self::derive`], where the parts are all that `production` derives. Trees are read from these.
    pub fn complete(
        &mut self,
        rule: &'static str,
        item: S::Item,
        parts: &[S::Item],
        production: &Production,
    ) {
        self.inferences.push(Inference {
            rule,
            item,
            parts: parts.to_vec(),
            completes: Some(production.number),
        });
    }

    /// Files `item` under `key`.
    pub fn file(&mut self, key: S::Key, item: S::Item) {
        self.filed.entry(key).or_default().push(item);
        self.filings += 1;
    }

    /// The items filed under `key` so far.
    pub fn filed(&self, key: &S::Key) -> Vec<S::Item> {
        self.filed.get(key).cloned().unwrap_or_default()
    }
}
