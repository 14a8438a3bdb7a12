//! The items of Alonso et al. (2000), Section 5, in one form for all three kinds of automaton.

use std::fmt::{Display, from_fn};

use spinal_automata::{Kind, Phase, Symbol, Transitions};
use spinal_grammar::lig::Index;

/// `D,B,i,j`: a stack cell that is `bottom` at `start` has become `top` at `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stretch {
    /// `i`.
    pub start: u32,
    /// `j`.
    pub end: u32,
    /// `D`.
    pub bottom: Symbol,
    /// `B`.
    pub top: Symbol,
}

impl Stretch {
    /// A cell just pushed.
    pub(crate) fn new(symbol: Symbol, position: u32) -> Self {
        Self { start: position, end: position, bottom: symbol, top: symbol }
    }

    /// This cell when it was pushed.
    pub(crate) fn origin(self) -> Self {
        Self::new(self.bottom, self.start)
    }

    /// This cell once it has become `top` at `end`.
    pub(crate) fn until(self, top: Symbol, end: u32) -> Self {
        Self { top, end, ..self }
    }
}

/// `H,h` and `p`: the top index of a cell's list, and the symbol and position that pushed it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Head {
    /// `h`.
    pub position: u32,
    /// `H`.
    pub symbol: Symbol,
    /// `p`.
    pub index: Index,
}

impl Head {
    /// The head that `cell` makes by pushing `index`.
    #[inline]
    pub(crate) fn pushed_by(cell: Stretch, index: Index) -> Self {
        Self { position: cell.end, symbol: cell.top, index }
    }
}

/// `[H,h | D,B,i,j | p,q | E,F,l,m]`. A call item has no `q` and no gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PaperItem {
    /// `D,B,i,j`.
    pub cell: Stretch,
    /// `H,h` and `p`; none if the list is empty, and always in an R-LIA.
    pub head: Option<Head>,
    /// `q`; none if the list is empty, and always in an L-LIA.
    pub returned: Option<Index>,
    /// `E,F,l,m`: what was done with the top index off the list.
    pub gap: Option<Stretch>,
}

impl PaperItem {
    pub(crate) fn call(head: Option<Head>, cell: Stretch) -> Self {
        Self { cell, head, returned: None, gap: None }
    }

    /// The same item with other numbers for its positions.
    pub(crate) fn renumbered(self, number: impl Fn(u32) -> u32) -> Self {
        let stretch =
            |old: Stretch| Stretch { start: number(old.start), end: number(old.end), ..old };
        let head = self.head.map(|head| Head { position: number(head.position), ..head });
        Self { cell: stretch(self.cell), head, gap: self.gap.map(stretch), ..self }
    }

    /// The item as the paper writes it for this kind of automaton, with `-` for none.
    pub fn text<N: Display>(
        &self,
        automaton: &impl Transitions,
        name: impl Fn(Symbol) -> N,
    ) -> String {
        let name = &name;
        let stretch = |Stretch { start, end, bottom, top }| {
            from_fn(move |text| write!(text, "{},{},{start},{end}", name(bottom), name(top)))
        };
        let head = or_none(self.head.map(|head| {
            from_fn(move |text| write!(text, "{},{}", name(head.symbol), head.position))
        }));
        let called = or_none(self.head.map(|head| automaton.index_name(head.index)));
        let returned = or_none(self.returned.map(|index| automaton.index_name(index)));
        let (cell, gap) = (stretch(self.cell), or_none(self.gap.map(stretch)));
        match (automaton.kind(), automaton.phase(self.cell.top)) {
            (Kind::Right, _) => format!("[{cell} | {returned} | {gap}]"),
            (_, Phase::Call) => format!("[{head} | {cell} | {called}]"),
            (Kind::Left, Phase::Return) => format!("[{head} | {cell} | {called} | {gap}]"),
            (Kind::Universal, Phase::Return) => {
                format!("[{head} | {cell} | {called},{returned} | {gap}]")
            }
        }
    }
}

fn or_none(part: Option<impl Display>) -> impl Display {
    from_fn(move |text| match &part {
        Some(part) => part.fmt(text),
        None => text.write_str("-"),
    })
}
