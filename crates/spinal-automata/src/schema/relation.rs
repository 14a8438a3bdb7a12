//! What a schema can ask about a grammar: a few relations, each a list of rows of numbers.

use spinal_grammar::DenseId;
use spinal_grammar::lig::{Effect, NormalBody, NormalLig};

use crate::constructor::{ABSENT, Sort};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Start,
    Nonterminal,
    Index,
    Production,
    Word,
    SideChild,
    SpineChild,
    Pops,
    Pushes,
}

/// Each relation with its name and the sorts of its columns.
pub(super) const RELATIONS: [(Relation, &str, &[Sort]); 9] = {
    use Sort::{Index, Nonterminal, Number, Production, Word};
    [
        (Relation::Start, "start", &[Nonterminal]),
        (Relation::Nonterminal, "nonterminal", &[Nonterminal]),
        (Relation::Index, "index", &[Index]),
        (Relation::Production, "production", &[Production, Nonterminal, Number]),
        (Relation::Word, "word", &[Production, Word]),
        (Relation::SideChild, "side_child", &[Production, Number, Nonterminal]),
        (Relation::SpineChild, "spine_child", &[Production, Number, Index, Nonterminal, Index]),
        (Relation::Pops, "pops", &[Production, Index]),
        (Relation::Pushes, "pushes", &[Production, Index]),
    ]
};

pub(super) type Row = [u32; 5];

fn row(values: &[u32]) -> Row {
    std::array::from_fn(|column| values.get(column).copied().unwrap_or(0))
}

fn number(id: impl DenseId) -> u32 {
    id.index() as u32
}

impl Relation {
    pub(super) fn rows(self, grammar: &NormalLig) -> Vec<Row> {
        let every = |count: usize| (0..count as u32).map(|id| row(&[id])).collect();
        match self {
            Self::Start => return vec![row(&[number(grammar.start)])],
            Self::Nonterminal => return every(grammar.vocabulary.nonterminals.len()),
            Self::Index => return every(grammar.vocabulary.indices.len()),
            _ => {}
        }
        let mut rows = Vec::new();
        for (r, production) in (0..).zip(&grammar.productions) {
            let (children, spine, effect) = match &production.body {
                NormalBody::Word(_) => (&[][..], 0, Effect::Keep),
                NormalBody::Children { children, spine, effect } => {
                    (&children[..], *spine as u32, *effect)
                }
            };
            let (popped, pushed) = match effect {
                Effect::Keep => (ABSENT, ABSENT),
                Effect::Pop(index) => (number(index), ABSENT),
                Effect::Push(index) => (ABSENT, number(index)),
            };
            match (self, &production.body) {
                (Self::Production, _) => {
                    rows.push(row(&[r, number(production.head), children.len().max(1) as u32]))
                }
                (Self::Pops, _) => rows.push(row(&[r, popped])),
                (Self::Pushes, _) => rows.push(row(&[r, pushed])),
                (Self::Word, NormalBody::Word(word)) => {
                    rows.push(row(&[r, word.map_or(ABSENT, number)]))
                }
                (Self::SideChild, _) => {
                    let sides = (0..).zip(children).filter(|&(s, _)| s != spine);
                    rows.extend(sides.map(|(s, &child)| row(&[r, s, number(child)])));
                }
                (Self::SpineChild, NormalBody::Children { .. }) => {
                    rows.push([r, spine, popped, number(children[spine as usize]), pushed]);
                }
                _ => {}
            }
        }
        rows
    }
}
