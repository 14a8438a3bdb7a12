//! A transition as a schema wrote it, before anything is known of its form.

use rustc_hash::FxHashSet;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::Terminal;
use spinal_grammar::lig::Index;

use crate::naming::Naming;
use crate::{Mark, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum List {
    /// `[]`
    Empty,
    /// `[..]`
    Rest,
    /// `[..p]`
    Topped(Index),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WrittenCell {
    pub(crate) symbol: Symbol,
    pub(crate) list: List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Scan { from: WrittenCell, word: Option<Terminal>, to: WrittenCell },
    Push { from: WrittenCell, below: WrittenCell, top: WrittenCell },
    Pop { below: WrittenCell, top: WrittenCell, to: WrittenCell },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Written {
    pub(crate) shape: Shape,
    pub(crate) mark: Option<Mark>,
    /// The schema's rule that made it, and the normal production that it was made for.
    pub(crate) rule: u32,
    pub(crate) production: Option<u32>,
}

impl Written {
    /// Transitions are a set: one made twice must not double the derivations.
    pub(crate) fn distinct(mut all: Vec<Self>, budget: &Budget) -> Result<Vec<Self>, LimitReached> {
        let mut seen = FxHashSet::with_capacity_and_hasher(all.len(), Default::default());
        let mut is_first = Vec::with_capacity(all.len());
        for Self { shape, mark, .. } in &all {
            budget.check_time()?;
            is_first.push(seen.insert((shape, *mark)));
        }
        drop(seen);
        let mut is_first = is_first.into_iter();
        all.retain(|_| is_first.next() == Some(true));
        Ok(all)
    }
}

impl Shape {
    /// The cells left and right of the arrow.
    pub(crate) fn sides(self) -> [[Option<WrittenCell>; 2]; 2] {
        match self {
            Self::Scan { from, to, .. } => [[Some(from), None], [Some(to), None]],
            Self::Push { from, below, top } => [[Some(from), None], [Some(below), Some(top)]],
            Self::Pop { below, top, to } => [[Some(below), Some(top)], [Some(to), None]],
        }
    }

    pub(crate) fn text(self, naming: &Naming) -> String {
        let cell = |WrittenCell { symbol, list }| {
            let symbol = naming.numbered_name(symbol);
            match list {
                List::Empty => format!("{symbol}[]"),
                List::Rest => format!("{symbol}[..]"),
                List::Topped(index) => format!("{symbol}[..{}]", naming.index_name(index)),
            }
        };
        let [from, to] = self
            .sides()
            .map(|cells| cells.into_iter().flatten().map(cell).collect::<Vec<_>>().join(" "));
        match self {
            Self::Scan { word: Some(word), .. } => {
                format!("{from} ↦{:?} {to}", naming.word_name(Some(word)))
            }
            _ => format!("{from} ↦ {to}"),
        }
    }
}
