//! Where the words of an item lie.

use std::ops::Range;

/// The words between two positions, or no words, which fit anywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Span(u64);

impl Span {
    const EMPTY: Self = Self(0);
    /// It stands right of the foot where there is no foot.
    const ABSENT: Self = Self(1 << 32);

    fn new(start: u32, end: u32) -> Self {
        Self(u64::from(start) << 32 | u64::from(end))
    }

    fn start(self) -> Option<u32> {
        self.end().map(|_| (self.0 >> 32) as u32)
    }

    fn end(self) -> Option<u32> {
        Some(self.0 as u32).filter(|&end| end > 0)
    }

    /// This and then `next`, if they touch.
    #[inline]
    fn then(self, next: Self) -> Option<Self> {
        match (self.start().zip(self.end()), next.start().zip(next.end())) {
            (None, _) => Some(next),
            (_, None) => Some(self),
            (Some((start, middle)), Some((from, end))) => {
                (middle == from).then(|| Self::new(start, end))
            }
        }
    }
}

/// The positions at which something meets what is before it and what is after it.
pub(super) type Ends = [Option<u32>; 2];

/// One span, or a span on each side of a foot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Extent {
    left: Span,
    right: Span,
}

impl Extent {
    pub(super) const EMPTY: Self = Self::whole(Span::EMPTY);
    pub(super) const FOOT: Self = Self { left: Span::EMPTY, right: Span::EMPTY };

    const fn whole(span: Span) -> Self {
        Self { left: span, right: Span::ABSENT }
    }

    pub(super) fn of(words: Range<usize>) -> Self {
        match words.is_empty() {
            true => Self::EMPTY,
            false => Self::whole(Span::new(words.start as u32, words.end as u32)),
        }
    }

    /// Its words, if it has some and no foot.
    pub(super) fn words(self) -> Option<Range<usize>> {
        let (start, end) = self.left.start().zip(self.left.end())?;
        (!self.has_foot()).then_some(start as usize..end as usize)
    }

    fn has_foot(self) -> bool {
        self.right != Span::ABSENT
    }

    /// Where it starts and ends, if words fix that.
    pub(super) fn outer(self) -> Ends {
        [self.left.start(), if self.has_foot() { self.right.end() } else { self.left.end() }]
    }

    /// Where its foot starts and ends, if words fix that.
    pub(super) fn inner(self) -> Ends {
        [self.left.end(), self.right.start()]
    }

    /// The end of its last word.
    pub(super) fn reach(self) -> u32 {
        self.right.end().or(self.left.end()).unwrap_or(0)
    }

    /// This and then `next`, if they fit so. At most one of them has a foot.
    #[inline]
    pub(super) fn then(self, next: Self) -> Option<Self> {
        let both = match self.has_foot() {
            true => Self { left: self.left, right: self.right.then(next.left)? },
            false => Self { left: self.left.then(next.left)?, right: next.right },
        };
        let [foot_start, foot_end] = both.inner();
        foot_end.is_none_or(|end| foot_start <= Some(end)).then_some(both)
    }

    /// This with `inner` in place of its foot, if that fits.
    #[inline]
    pub(super) fn around(self, inner: Self) -> Option<Self> {
        Self::whole(self.left).then(inner)?.then(Self::whole(self.right))
    }
}
