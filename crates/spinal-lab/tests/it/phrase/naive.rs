//! The trees of a feature grammar by definition: every tree is built, with a graph of its own.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

#[derive(Clone)]
pub(super) enum Value {
    Atom(char),
    Variable(char),
    Record(Vec<(char, Value)>),
}

#[derive(Clone)]
pub(super) enum Member {
    Word(char),
    Category(char, Value),
}

pub(super) struct Production {
    pub(super) head: (char, Value),
    pub(super) body: Vec<Member>,
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(atom) => write!(out, "{atom}"),
            Self::Variable(name) => write!(out, "?{name}"),
            Self::Record(fields) => {
                let fields: Vec<_> =
                    fields.iter().map(|(name, value)| format!("{name}={value}")).collect();
                write!(out, "[{}]", fields.join(", "))
            }
        }
    }
}

impl fmt::Display for Production {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{} ->", self.head.0, self.head.1)?;
        self.body.iter().try_for_each(|member| match member {
            Member::Word(word) => write!(out, " '{word}'"),
            Member::Category(name, value) => write!(out, " {name}{value}"),
        })
    }
}

#[derive(Clone)]
enum Cell {
    /// With the name of a variable of the production in hand.
    Free(Option<char>),
    Same(usize),
    Atom(char),
    Record(BTreeMap<char, usize>),
}

#[derive(Clone, Default)]
struct Graph {
    cells: Vec<Cell>,
    variables: BTreeMap<char, usize>,
}

impl Graph {
    fn build(&mut self, value: &Value) -> usize {
        let cell = match value {
            Value::Atom(atom) => Cell::Atom(*atom),
            Value::Variable(name) => match *self.variables.entry(*name).or_insert(self.cells.len())
            {
                known if known < self.cells.len() => return known,
                _ => Cell::Free(Some(*name)),
            },
            Value::Record(fields) => Cell::Record(
                fields.iter().map(|(name, value)| (*name, self.build(value))).collect(),
            ),
        };
        self.cells.push(cell);
        self.cells.len() - 1
    }

    fn copy(&mut self, tree: &Tree) -> usize {
        let base = self.cells.len();
        self.cells.extend(tree.graph.cells.iter().map(|cell| match cell {
            Cell::Free(_) => Cell::Free(None),
            Cell::Same(other) => Cell::Same(base + other),
            Cell::Atom(atom) => Cell::Atom(*atom),
            Cell::Record(fields) => {
                Cell::Record(fields.iter().map(|(name, at)| (*name, base + at)).collect())
            }
        }));
        base + tree.root
    }

    fn find(&self, at: usize) -> usize {
        if let Cell::Same(other) = self.cells[at] { self.find(other) } else { at }
    }

    fn unify(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        match (self.cells[one].clone(), self.cells[other].clone()) {
            _ if one == other => {}
            (Cell::Free(ours), Cell::Free(theirs)) if ours > theirs => {
                self.cells[other] = Cell::Same(one)
            }
            (Cell::Free(_), _) => self.cells[one] = Cell::Same(other),
            (_, Cell::Free(_)) => self.cells[other] = Cell::Same(one),
            (Cell::Atom(ours), Cell::Atom(theirs)) => return ours == theirs,
            (Cell::Record(ours), Cell::Record(theirs)) => {
                self.cells[one] = Cell::Same(other);
                self.cells[other] =
                    Cell::Record(ours.clone().into_iter().chain(theirs.clone()).collect());
                return ours
                    .iter()
                    .all(|(name, &at)| theirs.get(name).is_none_or(|&own| self.unify(at, own)));
            }
            _ => return false,
        }
        true
    }

    fn print(&self, at: usize, met: &mut Vec<usize>) -> String {
        let at = self.find(at);
        match (&self.cells[at], met.iter().position(|&other| other == at)) {
            (_, Some(mark)) => format!("#{mark}"),
            (Cell::Atom(atom), _) => atom.to_string(),
            (Cell::Free(Some(name)), _) => format!("?{name}"),
            (Cell::Record(fields), _) => {
                met.push(at);
                let field = |(name, &at)| format!("{name}={}", self.print(at, met));
                format!("[{}]", fields.iter().map(field).collect::<Vec<_>>().join(","))
            }
            _ => {
                met.push(at);
                "?".into()
            }
        }
    }
}

#[derive(Clone)]
struct Tree {
    graph: Graph,
    root: usize,
    /// The children's texts, and at last the production with its variables' values.
    text: String,
}

/// The number of trees for `name` over `words`. No name may derive itself without a word.
pub(super) fn count(grammar: &[Production], name: char, words: &[char]) -> usize {
    trees(grammar, name, words).len()
}

fn trees(grammar: &[Production], name: char, words: &[char]) -> Vec<Tree> {
    let (mut all, mut seen) = (Vec::new(), BTreeSet::new());
    for production in grammar.iter().filter(|production| production.head.0 == name) {
        let mut graph = Graph::default();
        let root = graph.build(&production.head.1);
        for mut tree in
            matches(grammar, &production.body, words, Tree { graph, root, text: String::new() })
        {
            let children = production.body.iter().filter_map(|member| match member {
                Member::Category(_, value) => Some(value),
                Member::Word(_) => None,
            });
            for value in children.chain([&production.head.1]) {
                let written = tree.graph.build(value);
                tree.text += &tree.graph.print(written, &mut Vec::new());
            }
            tree.text = format!("({name} {})", tree.text);
            all.extend(seen.insert(tree.text.clone()).then_some(tree));
        }
    }
    all
}

fn matches(grammar: &[Production], body: &[Member], words: &[char], mut tree: Tree) -> Vec<Tree> {
    match body {
        [] => Vec::from_iter(words.is_empty().then_some(tree)),
        [Member::Word(word), rest @ ..] if words.first() == Some(word) => {
            tree.text.push(*word);
            matches(grammar, rest, &words[1..], tree)
        }
        [Member::Word(_), ..] => Vec::new(),
        [Member::Category(name, value), rest @ ..] => {
            let (wanted, mut all) = (tree.graph.build(value), Vec::new());
            let kept = rest.iter().filter(|member| matches!(member, Member::Word(_))).count();
            for length in 0..(words.len() + 1).saturating_sub(kept) {
                for child in trees(grammar, *name, &words[..length]) {
                    let mut tree = tree.clone();
                    let found = tree.graph.copy(&child);
                    tree.text += &child.text;
                    if tree.graph.unify(wanted, found) {
                        all.extend(matches(grammar, rest, &words[length..], tree));
                    }
                }
            }
            all
        }
    }
}
