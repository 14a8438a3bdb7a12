//! CYK for context-free grammars as a deduction system of one's own, beside two built-in strategies.
//!
//! `[A,i,j]` says that `A` derives the words from `i` to `j`. So that productions may have any
//! length, `[r.k,i,j]` says the same of the first `k` children of production `r`.

use std::ops::Range;

use spinal::deduce::{Body, Chart, Problem, System};
use spinal::render::{Format, Style, to_string};
use spinal::{Comparison, Error, Grammar, Options, Parser, Strategy};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Found {
    Whole(usize),
    Begun { production: usize, children: usize },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item(Found, usize, usize);

/// A nonterminal and a position.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Starts(usize, usize),
    IsAwaited(usize, usize),
}

struct Cyk(Problem);

impl Cyk {
    /// `[r.k,i,j], [B,j,l]  ⊢  [r.k+1,i,l]`, where `B` is the next child of `r`.
    fn extend(begun: Item, child: Item, chart: &mut Chart<Self>) {
        if let Found::Begun { production, children } = begun.0 {
            let found = Found::Begun { production, children: children + 1 };
            chart.derive("extend", Item(found, begun.1, child.2), &[begun, child]);
        }
    }

    fn children(&self, production: usize) -> &[usize] {
        match &self.0.productions[production].body {
            Body::Children { children, .. } => children,
            Body::Word(_) => &[],
        }
    }
}

impl System for Cyk {
    type Item = Item;
    type Key = Key;

    /// `⊢ [A,i,j]` if `A -> z` and `z` is from `i` to `j`;  `⊢ [r.0,i,i]` for any other production.
    fn axioms(&self, chart: &mut Chart<Self>) {
        for (at, production) in (0..=self.0.words.len())
            .flat_map(|at| self.0.productions.iter().map(move |one| (at, one)))
        {
            let whole = |end| Item(Found::Whole(production.left), at, end);
            match production.body {
                Body::Word(None) => chart.complete("empty", whole(at), &[], production),
                Body::Word(Some(word)) => {
                    if self.0.words.get(at).is_some_and(|here| here.contains(&word)) {
                        chart.complete("scan", whole(at + 1), &[], production);
                    }
                }
                Body::Children { .. } => {
                    let found = Found::Begun { production: production.number, children: 0 };
                    chart.derive("begin", Item(found, at, at), &[]);
                }
            }
        }
    }

    fn fire(&self, item @ Item(found, start, end): Item, chart: &mut Chart<Self>) {
        match found {
            Found::Whole(symbol) => {
                chart.file(Key::Starts(symbol, start), item);
                for begun in chart.filed(&Key::IsAwaited(symbol, start)) {
                    Self::extend(begun, item, chart);
                }
            }
            Found::Begun { production, children } => {
                match self.children(production).get(children) {
                    Some(&next) => {
                        chart.file(Key::IsAwaited(next, end), item);
                        for child in chart.filed(&Key::Starts(next, end)) {
                            Self::extend(item, child, chart);
                        }
                    }
                    // `[r.k,i,j]  ⊢  [A,i,j]`, where `r` rewrites `A` and has `k` children.
                    None => {
                        let production = &self.0.productions[production];
                        let whole = Item(Found::Whole(production.left), start, end);
                        chart.complete("complete", whole, &[item], production);
                    }
                }
            }
        }
    }

    fn goal(&self) -> Item {
        Item(Found::Whole(self.0.start), 0, self.0.words.len())
    }

    fn span(&self, Item(_, start, end): Item) -> Range<usize> {
        start..end
    }

    fn show(&self, Item(found, start, end): Item) -> String {
        match found {
            Found::Whole(symbol) => format!("[{},{start},{end}]", self.0.nonterminals[symbol]),
            Found::Begun { production, children } => {
                format!("[{}.{children},{start},{end}]", production + 1)
            }
        }
    }
}

pub(crate) fn main() -> Result<(), Error> {
    let cyk = Strategy::from_system("cyk", |problem| match problem.indices.is_empty() {
        true => Ok(Cyk(problem)),
        false => Err("it has indices".into()),
    });
    let grammar = Grammar::from_text(r#"E -> E "+" E | "(" E ")" | "x""#)?;
    let options = Options::new().count_useful(true).trees(1);
    let strategies = [vec![cyk], Strategy::named("u-bu-bu,u-earley-earley")?].concat();
    let parsers: Vec<_> =
        Parser::each(&grammar, &strategies, &options).collect::<Result<_, _>>()?;

    let comparison =
        Comparison::new(&parsers, &grammar.sentence("x + x + ( x + x ) + x", &options)?)?;
    assert!(comparison.agrees());
    let style = Style::new(Format::Text);
    print!("{}", to_string(&comparison, &style)?);
    let parse = parsers[0].parse("x + x")?;
    assert_eq!(parse.trees()[0].derived(), "(E (E x) + (E x))");
    print!("\n{}", to_string(&parse.trees()[0], &style)?);
    Ok(())
}
