//! Stretches of the input, and the five ways in which a rule joins two of them.

/// The words from `i` to `j`, less those from `p` to `q` if there is a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Span {
    pub(super) i: u32,
    pub(super) p: u32,
    pub(super) q: u32,
    pub(super) j: u32,
}

const NO_GAP: u32 = u32::MAX;

impl Span {
    pub(super) fn whole(i: u32, j: u32) -> Self {
        Self { i, p: NO_GAP, q: NO_GAP, j }
    }

    pub(super) fn gap(self) -> Option<(u32, u32)> {
        (self.p != NO_GAP).then_some((self.p, self.q))
    }

    pub(super) fn at(self, facet: Facet) -> (u32, u32) {
        match facet {
            Facet::Start => (self.i, 0),
            Facet::End => (self.j, 0),
            Facet::GapStart => (self.p, 0),
            Facet::GapEnd => (self.q, 0),
            Facet::Outline => (self.i, self.j),
            Facet::Gap => (self.p, self.q),
        }
    }
}

/// The positions of a span by which it is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Facet {
    Start,
    End,
    GapStart,
    GapEnd,
    Outline,
    Gap,
}

/// How a *piece* is added to a *host*. None ranges over more than five positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Join {
    /// Host `(k,p,q,j)` and piece `(i,k)` give `(i,p,q,j)`. The host need have no gap.
    OutsideLeft,
    /// Host `(i,p,q,k)` and piece `(k,j)` give `(i,p,q,j)`. The host need have no gap.
    OutsideRight,
    /// Host `(i,k,q,j)` and piece `(k,p)` give `(i,p,q,j)`, if `p ≤ q`.
    InsideLeft,
    /// Host `(i,p,k,j)` and piece `(q,k)` give `(i,p,q,j)`, if `p ≤ q`.
    InsideRight,
    /// Host `(p,q)` and piece `(i,p,q,j)` give `(i,j)`.
    Around,
}

impl Join {
    /// Where the host meets the piece. On the result, it is where the piece's far edge lies.
    pub(super) fn host_edge(self) -> Facet {
        match self {
            Self::OutsideLeft => Facet::Start,
            Self::OutsideRight => Facet::End,
            Self::InsideLeft => Facet::GapStart,
            Self::InsideRight => Facet::GapEnd,
            Self::Around => Facet::Outline,
        }
    }

    /// Where the piece meets the host.
    pub(super) fn near_edge(self) -> Facet {
        match self {
            Self::OutsideLeft | Self::InsideRight => Facet::End,
            Self::OutsideRight | Self::InsideLeft => Facet::Start,
            Self::Around => Facet::Gap,
        }
    }

    /// The piece's other edge.
    pub(super) fn far_edge(self) -> Facet {
        match self {
            Self::OutsideLeft | Self::InsideRight => Facet::Start,
            Self::OutsideRight | Self::InsideLeft => Facet::End,
            Self::Around => Facet::Outline,
        }
    }

    /// The span of `host` with a `piece` that meets it, unless the piece overruns the gap.
    #[inline]
    pub(super) fn add(self, host: Span, piece: Span) -> Option<Span> {
        let span = match self {
            Self::OutsideLeft => Span { i: piece.i, ..host },
            Self::OutsideRight => Span { j: piece.j, ..host },
            Self::InsideLeft => Span { p: piece.j, ..host },
            Self::InsideRight => Span { q: piece.i, ..host },
            Self::Around => Span::whole(piece.i, piece.j),
        };
        (span.p <= span.q).then_some(span)
    }

    /// The span of the host that gives `result` with `piece`, if there can be one.
    #[inline]
    pub(super) fn remove(self, result: Span, piece: Span) -> Option<Span> {
        let span = match self {
            Self::OutsideLeft => Span { i: piece.j, ..result },
            Self::OutsideRight => Span { j: piece.i, ..result },
            Self::InsideLeft => Span { p: piece.i, ..result },
            Self::InsideRight => Span { q: piece.j, ..result },
            Self::Around => Span::whole(piece.p, piece.q),
        };
        let (p, q) = span.gap().unwrap_or((span.j, span.i));
        (span.i <= p && q <= span.j).then_some(span)
    }
}
