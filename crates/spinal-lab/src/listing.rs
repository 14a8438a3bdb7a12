//! A parser's transitions and items, written out as rows.

use std::cell::OnceCell;
use std::fmt::Display;

use spinal_automata::{Automaton, Phase, Symbol, Transitions};
use spinal_chart::{Explained, ListedItem, single_wrap};
use spinal_deduce::Budget;
use spinal_formats::Sentence;
use spinal_grammar::DenseId;
use spinal_grammar::lig::{NormalBody, NormalLig};
use spinal_lr::LrAutomaton;

use crate::parser::Prepared;
use crate::task::{Machine, Task};
use crate::{Error, Parser};

/// The two kinds of item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ItemKind {
    /// On the way down.
    Call,
    /// On the way up.
    Return,
}

/// How productions are written within items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// By number, as in the paper.
    Numbered,
    /// By content, so that an edit to one production changes no other's items. The item's own
    /// production is left out, since [`ItemRow::dotted`] has it.
    ByContent,
}

/// An item with one inference that gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ItemRow {
    /// The item.
    pub text: String,
    /// Its kind.
    pub kind: ItemKind,
    /// Where it starts and ends.
    pub span: (usize, usize),
    /// Where its gap starts and ends.
    pub gap: Option<(usize, usize)>,
    /// The production that it is within, with a dot after what is done.
    pub dotted: Option<String>,
    /// Whether it is part of a derivation, features aside.
    pub useful: bool,
    /// The rule.
    pub rule: &'static str,
    /// The names of the transitions that the rule used.
    pub transitions: Vec<String>,
    /// The antecedents that are parts, as places in the table.
    pub parts: Vec<usize>,
    /// The antecedents that are conditions, likewise.
    pub conditions: Vec<usize>,
}

/// A transition with where it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TransitionRow {
    /// Its name, such as `3d`.
    pub name: String,
    /// The schema's rule.
    pub rule: String,
    /// The transition.
    pub text: String,
    /// The production, as a place in [`TransitionListing::productions`].
    pub production: Option<usize>,
}

/// A compiled automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TransitionListing {
    /// The productions in normal form, which symbols and transitions number from 1.
    pub productions: Vec<String>,
    /// The transitions.
    pub transitions: Vec<TransitionRow>,
    /// The number of stack symbols.
    pub symbols: usize,
}

impl Parser {
    /// The automaton that the strategy's schema makes; under a lexicon, the one for `sentence`.
    pub fn transitions(&self, sentence: Option<&Sentence>) -> Result<TransitionListing, Error> {
        let compiled = match (&self.prepared, sentence) {
            (Prepared::Compiled(compiled), _) => compiled.clone(),
            (Prepared::PerSentence(_), None) => {
                let whole = self.grammar.whole(&Budget::new(self.settings.limits))?;
                return Self::new(&whole, &self.strategy, self.settings)?.transitions(None);
            }
            (Prepared::PerSentence(_), Some(sentence)) => {
                match Task::new(self, sentence, self.settings.limits)?.machine()? {
                    Machine::Compiled(compiled) => compiled,
                    _ => unreachable!("a schema gives a compiled automaton"),
                }
            }
            _ => {
                return Err(Error::Usage(format!(
                    "{} is not compiled from a schema, so it has no list of transitions",
                    self.strategy.name()
                )));
            }
        };
        let (automaton, grammar) = (&compiled.automaton, &compiled.grammar.normal);
        let rows = automaton.listing().map(|row| TransitionRow {
            name: row.name,
            rule: row.rule,
            text: row.text,
            production: row.production,
        });
        Ok(TransitionListing {
            productions: (0..grammar.productions.len())
                .map(|place| grammar.show_production(place))
                .collect(),
            transitions: rows.collect(),
            symbols: automaton.symbol_count(),
        })
    }

    /// The table for `sentence`, each item after its antecedents.
    pub fn table(&self, sentence: &Sentence, naming: Naming) -> Result<Vec<ItemRow>, Error> {
        let task = Task::new(self, sentence, self.settings.limits)?;
        let budget = &task.budget;
        match task.machine()? {
            Machine::Compiled(compiled) => {
                let table = Explained::new(&compiled.automaton, &task.input, budget)?;
                let writer = Writer::new(&compiled.automaton, naming);
                rows((0..table.size()).collect(), budget, |place| ItemRow {
                    useful: table.is_useful(place),
                    ..writer.row(table.item(place))
                })
            }
            Machine::Lr(input) => {
                let table = Explained::new(LrAutomaton::new(input), &task.input, budget)?;
                let automaton = table.automaton();
                rows((0..table.size()).collect(), budget, |place| ItemRow {
                    useful: table.is_useful(place),
                    ..row(table.item(place), automaton, |symbol| automaton.symbol_name(symbol))
                })
            }
            Machine::LrBacktrack(..) => Err(task.lacks("table of items; lr has one")),
            Machine::SingleWrap(tag) => {
                let chart = single_wrap::parse(tag, &task.input, true, budget)?.chart;
                rows(
                    chart
                        .map(|chart| chart.rows(tag, false, budget))
                        .transpose()?
                        .unwrap_or_default(),
                    budget,
                    single_wrap_row,
                )
            }
        }
    }
}

fn rows<T>(
    items: Vec<T>,
    budget: &Budget,
    row: impl Fn(T) -> ItemRow,
) -> Result<Vec<ItemRow>, Error> {
    let mut bytes = 0;
    let checked = items.into_iter().map(row).map(|row| {
        bytes += 2 * (size_of::<ItemRow>() + row.text.len());
        Ok(budget.check_memory(bytes).map(|()| row)?)
    });
    checked.collect()
}

fn row<N: Display>(
    listed: ListedItem,
    automaton: &impl Transitions,
    name: impl Fn(Symbol) -> N,
) -> ItemRow {
    let ListedItem { item, phase, rule, transitions, parts, conditions } = listed;
    ItemRow {
        text: item.text(automaton, name),
        kind: if phase == Phase::Call { ItemKind::Call } else { ItemKind::Return },
        span: (item.cell.start as usize, item.cell.end as usize),
        gap: item.gap.map(|gap| (gap.start as usize, gap.end as usize)),
        dotted: None,
        useful: false,
        rule,
        transitions: transitions
            .into_iter()
            .map(|transition| automaton.transition_name(transition))
            .collect(),
        parts,
        conditions,
    }
}

/// Writes the items of a compiled automaton. A large table has few symbols, so each is named once.
struct Writer<'a> {
    automaton: &'a Automaton,
    naming: Naming,
    /// By symbol: its name, the same within its own production, and that production with its dot.
    names: Vec<OnceCell<(String, String, Option<String>)>>,
}

impl<'a> Writer<'a> {
    fn new(automaton: &'a Automaton, naming: Naming) -> Self {
        Self { automaton, naming, names: vec![OnceCell::new(); automaton.symbol_count()] }
    }

    fn names(&self, symbol: Symbol) -> &(String, String, Option<String>) {
        self.names[symbol.index()].get_or_init(|| {
            let (grammar, own) = (self.automaton.grammar(), self.automaton.dotted(symbol));
            let name = |within: Option<usize>| {
                self.automaton.symbol_name_with(symbol, &|place| match self.naming {
                    Naming::Numbered => (place + 1).to_string(),
                    Naming::ByContent if within == Some(place) => String::new(),
                    Naming::ByContent => format!("{{{}}}", grammar.show_production(place)),
                })
            };
            (
                name(None),
                name(own.map(|(place, _)| place)),
                own.map(|(place, done)| dotted(grammar, place, done)),
            )
        })
    }

    fn row(&self, listed: ListedItem) -> ItemRow {
        let production = |symbol| self.automaton.dotted(symbol).map(|(place, _)| place);
        let top = listed.item.cell.top;
        let name = |symbol| {
            let (apart, within, _) = self.names(symbol);
            if production(symbol) == production(top) { within } else { apart }
        };
        ItemRow { dotted: self.names(top).2.clone(), ..row(listed, &self.automaton, name) }
    }
}

/// `S[..] -> A[] • S[..p] D[]`
fn dotted(grammar: &NormalLig, place: usize, done: usize) -> String {
    let text = grammar.show_production(place);
    let (head, body) = text.split_once(" -> ").unwrap_or((&text, ""));
    let mut parts: Vec<_> = match grammar.productions[place].body {
        NormalBody::Word(_) => vec![body],
        NormalBody::Children { .. } => body.split(' ').collect(),
    };
    parts.insert(done.min(parts.len()), "•");
    format!("{head} -> {}", parts.join(" "))
}

fn single_wrap_row(row: single_wrap::Row) -> ItemRow {
    let single_wrap::Row { text, span: (start, end), gap, rule, antecedents, useful, .. } = row;
    let inner = gap.map(|(left, right)| format!("{left},{right},")).unwrap_or_default();
    ItemRow {
        text: format!("[{text} | {start},{inner}{end}]"),
        kind: ItemKind::Return,
        span: (start, end),
        gap,
        dotted: None,
        useful,
        rule,
        transitions: Vec::new(),
        parts: antecedents,
        conditions: Vec::new(),
    }
}
