//! One state as plain data.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use super::{StateGraph, Vertex};
use crate::names::{column_name, item_name, scope_name};
use crate::table::{Column, ItemId, starts};

/// What a goto moves the dot over.
///
/// ```
/// # let text = r#"alpha = (S "a")  beta = (S "b" S*)"#;
/// # let source = spinal_formats::Source::from_text("g.tag", text);
/// # let tag = spinal_formats::read_tag(&source, None).unwrap().value.templates().clone();
/// # let budget = spinal_deduce::Budget::default();
/// # let mut table = spinal_lr::LrTable::new(tag, &budget).unwrap();
/// # table.expand_all(&budget).unwrap();
/// # let first = table.graph().states().next().unwrap();
/// # use spinal_lr::GotoKind;
/// assert_eq!(first.gotos.iter().filter(|goto| goto.kind == GotoKind::Shift).count(), 2);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum GotoKind {
    /// A terminal.
    Shift,
    /// A substitution site, by its label.
    Substitution,
    /// A node at which a tree has adjoined.
    Adjunction,
    /// ⊥, by the set of trees that the site of the reduced subtree admits.
    Foot,
}

/// An edge of the state graph.
///
/// ```
/// # let text = r#"alpha = (S "a")  beta = (S "b" S*)"#;
/// # let source = spinal_formats::Source::from_text("g.tag", text);
/// # let tag = spinal_formats::read_tag(&source, None).unwrap().value.templates().clone();
/// # let budget = spinal_deduce::Budget::default();
/// # let mut table = spinal_lr::LrTable::new(tag, &budget).unwrap();
/// # table.expand_all(&budget).unwrap();
/// # let first = table.graph().states().next().unwrap();
/// assert!(first.gotos.iter().any(|goto| goto.label == "a" && goto.target != first.number));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Goto {
    /// Its kind.
    pub kind: GotoKind,
    /// `a`, `NP↓`, `alpha.2` or `⊥(N)`.
    #[serde(rename = "on")]
    pub label: String,
    /// The state that it leads to.
    #[serde(rename = "to")]
    pub target: usize,
}

/// A state. Items read `[alpha, S.0 → a • N.2 c]`, where numbers are Gorn addresses.
///
/// ```
/// # let text = r#"alpha = (S "a")  beta = (S "b" S*)"#;
/// # let source = spinal_formats::Source::from_text("g.tag", text);
/// # let tag = spinal_formats::read_tag(&source, None).unwrap().value.templates().clone();
/// # let budget = spinal_deduce::Budget::default();
/// # let mut table = spinal_lr::LrTable::new(tag, &budget).unwrap();
/// # table.expand_all(&budget).unwrap();
/// # let first = table.graph().states().next().unwrap();
/// assert!(first.number == 0 && first.expanded && !first.accepting);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct State {
    /// Its number in the graph.
    #[serde(rename = "state")]
    pub number: usize,
    /// The items of its kernel.
    pub kernel: Vec<String>,
    /// Whether it is expanded. In kernel form, all that follows is empty.
    pub expanded: bool,
    /// The other items of its closure.
    pub closure: Vec<String>,
    /// Its shifts and gotos.
    pub gotos: Vec<Goto>,
    /// The trees (`beta`) and subtrees (`alpha.2`) that it may reduce.
    pub reductions: Vec<String>,
    /// Whether it completes an initial tree with the start label.
    pub accepting: bool,
}

impl StateGraph<'_> {
    /// Every state in turn. Each is made when asked for: a large table's text is gigabytes.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> {
        self.vertices.iter().enumerate().map(|(number, vertex)| self.describe(number, vertex, true))
    }

    /// One state, if there is one of that number.
    pub fn state(&self, number: usize) -> Option<State> {
        Some(self.describe(number, self.vertices.get(number)?, true))
    }

    /// The same without its closure, which is most of the work.
    pub fn outline(&self, number: usize) -> Option<State> {
        Some(self.describe(number, self.vertices.get(number)?, false))
    }

    fn describe(&self, number: usize, vertex: &Vertex, with_closure: bool) -> State {
        let (grammar, tag) = (&self.table.grammar, self.table.tag());
        let kernel = self.kernel(vertex);
        let mut closure = BTreeSet::new();
        if let Some((_, prediction)) = vertex.row.as_ref().filter(|_| with_closure) {
            let starts = starts(grammar, &prediction.calls);
            closure.extend(kernel.iter().chain(&starts).flat_map(|&it| grammar.items.chain(it)));
            kernel.iter().for_each(|item| _ = closure.remove(item));
        }
        let (reductions, accepting) = self.reductions(vertex);
        State {
            number,
            kernel: self.item_names(kernel),
            expanded: vertex.row.is_some(),
            closure: self.item_names(closure.into_iter().collect()),
            gotos: self.gotos(vertex),
            reductions: reductions.into_iter().map(|scope| scope_name(tag, scope)).collect(),
            accepting,
        }
    }

    /// The initial state stores a call where the paper has the items that it adds.
    fn kernel(&self, vertex: &Vertex) -> Vec<ItemId> {
        let grammar = &self.table.grammar;
        if vertex.kernel.is_empty() {
            starts(grammar, &[grammar.start()])
        } else {
            vertex.kernel.to_vec()
        }
    }

    fn item_names(&self, mut items: Vec<ItemId>) -> Vec<String> {
        let grammar = &self.table.grammar;
        items.sort_by_key(|&item| (grammar.tree(grammar.items.item(item).slot), item));
        items.into_iter().map(|item| item_name(grammar, item)).collect()
    }

    fn gotos(&self, vertex: &Vertex) -> Vec<Goto> {
        let column = |(key, target)| (self.table.grammar.column(key), self.numbers[&target]);
        let mut entries: Vec<_> = vertex.entries().map(column).collect();
        entries.sort_unstable();
        let goto = |(column, target)| {
            let kind = match column {
                Column::Word(_) => GotoKind::Shift,
                Column::Substitution(_) => GotoKind::Substitution,
                Column::Site(_) => GotoKind::Adjunction,
                Column::Foot(_) => GotoKind::Foot,
            };
            Goto { kind, label: column_name(self.table.tag(), column), target }
        };
        entries.into_iter().map(goto).collect()
    }
}

/// The kernel, the rest of the closure under a rule, and then the actions, one to a line.
impl fmt::Display for State {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let form = if self.expanded { "" } else { " (in kernel form)" };
        writeln!(out, "state {}{form}", self.number)?;
        self.kernel.iter().try_for_each(|item| writeln!(out, "  {item}"))?;
        if !self.closure.is_empty() {
            writeln!(out, "  ──")?;
        }
        self.closure.iter().try_for_each(|item| writeln!(out, "  {item}"))?;
        for Goto { kind, label, target } in &self.gotos {
            let action = if *kind == GotoKind::Shift { "shift" } else { "goto" };
            writeln!(out, "    {action} {label} ⇒ {target}")?;
        }
        self.reductions.iter().try_for_each(|name| writeln!(out, "    reduce {name}"))?;
        if self.accepting { writeln!(out, "    accept") } else { Ok(()) }
    }
}
