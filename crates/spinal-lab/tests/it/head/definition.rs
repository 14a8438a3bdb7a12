//! Random head grammars, and the split strings that they derive, with no stack and no chart.

use std::collections::BTreeMap;
use std::fmt;

use fastrand::Rng;

const NAMES: usize = 3;

#[derive(PartialEq)]
enum Expression {
    Word(&'static str),
    Split,
    Name(usize),
    /// With the place of the part whose split is kept.
    Sequence(Vec<Expression>, usize),
    Wrap(Box<[Expression; 2]>),
}

/// How many derivations each split string has.
type Counts = BTreeMap<(String, String), u64>;

/// More derivations than any short string has, unless they are infinitely many.
const ENDLESS: u64 = 1 << 40;

impl Expression {
    fn random(random: &mut Rng, depth: usize) -> Self {
        match random.usize(..if depth < 2 { 4 } else { 1 }) {
            0 if depth > 0 && random.u8(..4) > 0 => Self::Name(random.usize(..NAMES)),
            1 => Self::Wrap([0, 1].map(|_| Self::random(random, depth + 1)).into()),
            _ => {
                let part = |random: &mut Rng| match random.u8(..8) {
                    0 if depth == 0 => Self::Wrap([0, 1].map(|_| Self::random(random, 2)).into()),
                    0..3 => Self::Name(random.usize(..NAMES)),
                    _ => Self::Word(["a", "b"][random.usize(..2)]),
                };
                let mut parts: Vec<_> = (0..random.usize(..3)).map(|_| part(random)).collect();
                let head = random.usize(..=parts.len());
                if head == parts.len() || random.bool() {
                    parts.insert(head, Self::Split);
                }
                Self::Sequence(parts, head)
            }
        }
    }

    fn counts(&self, known: &[Counts], longest: usize) -> Counts {
        let join = |left: Counts, right: Counts, make: &dyn Fn([&str; 4]) -> (String, String)| {
            let mut joined = Counts::new();
            for ((u, v), many) in &left {
                for ((x, y), more) in right
                    .iter()
                    .filter(|((x, y), _)| u.len() + v.len() + x.len() + y.len() <= longest)
                {
                    let count = joined.entry(make([u, v, x, y])).or_default();
                    *count = count.saturating_add(many.saturating_mul(*more)).min(ENDLESS);
                }
            }
            joined
        };
        match self {
            Self::Word(word) => [((word.to_string(), String::new()), 1)].into(),
            Self::Split => [(Default::default(), 1)].into(),
            Self::Name(name) => known[*name].clone(),
            Self::Wrap(both) => {
                let [outer, inner] = both.each_ref().map(|one| one.counts(known, longest));
                join(outer, inner, &|[u, v, x, y]| ([u, x].concat(), [y, v].concat()))
            }
            Self::Sequence(parts, head) => parts.iter().enumerate().fold(
                Self::Split.counts(known, longest),
                |left, (place, part)| {
                    join(left, part.counts(known, longest), &|[u, v, x, y]| match place <= *head {
                        true => ([u, v, x].concat(), y.into()),
                        false => (u.into(), [v, x, y].concat()),
                    })
                },
            ),
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => write!(out, "'{word}'"),
            Self::Split => out.write_str("^"),
            Self::Name(name) => write!(out, "N{name}"),
            Self::Wrap(both) => write!(out, "wrap({}, {})", both[0], both[1]),
            Self::Sequence(parts, head) => {
                parts.iter().enumerate().try_for_each(|(place, part)| {
                    write!(
                        out,
                        " {part}{}",
                        if place == *head && *part != Self::Split { "*" } else { "" }
                    )
                })
            }
        }
    }
}

/// The alternatives of each nonterminal.
pub(super) struct Rules(Vec<Vec<Expression>>);

impl Rules {
    pub(super) fn random(random: &mut Rng) -> Self {
        let mut alternatives = |_| (0..3).map(|_| Expression::random(random, 0)).collect();
        Self((0..NAMES).map(&mut alternatives).collect())
    }

    /// For each sentence up to a length, its derivations; `None` for infinitely many.
    pub(super) fn counts(&self, longest: usize) -> BTreeMap<String, Option<u64>> {
        let grow = |known: &Vec<Counts>| {
            let sum = |alternatives: &Vec<Expression>| {
                let mut sum = Counts::new();
                for (string, more) in alternatives.iter().flat_map(|one| one.counts(known, longest))
                {
                    let count = sum.entry(string).or_default();
                    *count = (*count + more).min(ENDLESS);
                }
                sum
            };
            Some(self.0.iter().map(sum).collect::<Vec<_>>()).filter(|grown| grown != known)
        };
        // Round n has the derivations of height n. With no cycle none is higher than this.
        let height = NAMES * (longest + 1);
        let rounds: Vec<_> = std::iter::successors(Some(vec![Counts::new(); NAMES]), grow)
            .take(2 * height + 1)
            .collect();
        let (early, late) =
            (&rounds[height.min(rounds.len() - 1)][0], &rounds[rounds.len() - 1][0]);
        let mut counts = BTreeMap::new();
        for (split, &count) in late {
            let sum = counts.entry(format!("{}{}", split.0, split.1)).or_insert(Some(0));
            *sum = sum
                .filter(|_| count < ENDLESS && early.get(split) == Some(&count))
                .map(|sum| sum + count);
        }
        counts
    }
}

impl fmt::Display for Rules {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut all = self
            .0
            .iter()
            .enumerate()
            .flat_map(|(name, all)| all.iter().map(move |one| (name, one)));
        all.try_for_each(|(name, one)| writeln!(out, "N{name} -> {one}"))
    }
}
