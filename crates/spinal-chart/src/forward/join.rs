//! Where items lie, and how two of them fit together.

/// Where a first stretch starts and ends, and then a second, or twice 0. The words start at
/// position 1. A forward item starts at 0, so that its first stretch is never empty.
pub(super) type Span = [u32; 4];

/// The span of an item's [guard](super::kinds::Kind::guard), if it has one.
#[inline]
pub(super) fn guard_of(span: Span) -> Option<Span> {
    match span {
        [0, _, 0, _] => None,
        [0, start, end, _] => Some([start, end, 0, 0]),
        [start, _, 0, _] => Some([0, start, 0, 0]),
        [start, end, second, _] => Some([0, start, end, second]),
    }
}

/// How an earlier item and a later one, which has the last word, make a third. A pair has the
/// earlier one first.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Join {
    /// The ends at which they meet.
    joints: Vec<[usize; 2]>,
    /// For each end of the third, whose end it is, and which.
    ends: Vec<(usize, usize)>,
    /// Whether the later one starts where the earlier one stops.
    pub(super) goes_straight_on: bool,
    /// It only keeps the two kinds of item from being tried on each other.
    is_forward: bool,
}

impl Join {
    /// `stretches` has the item that each belongs to, and `None` for the third's gap.
    pub(super) fn new(stretches: &[Option<usize>], is_forward: bool) -> Self {
        let (mut joints, mut ends, mut next_end) = (Vec::new(), Vec::new(), [0, 0]);
        let mut before: Option<(usize, usize)> = None;
        for stretch in stretches {
            if stretch.is_none() {
                ends.extend(before.take());
                continue;
            }
            let side = usize::from(Some(stretch) == stretches.last());
            let start = next_end[side];
            match before.replace((side, start + 1)) {
                None => ends.push((side, start)),
                Some((_, end)) => joints.push(if side == 1 { [end, start] } else { [start, end] }),
            }
            next_end[side] += 2;
        }
        ends.extend(before);
        let goes_straight_on = joints.contains(&[next_end[0] - 1, 0]);
        Self { joints, ends, goes_straight_on, is_forward }
    }

    /// The positions of the joints in the span of the earlier item, side 0, or of the later.
    #[inline]
    pub(super) fn key(&self, side: usize, span: Span) -> [u32; 3] {
        std::array::from_fn(|place| self.joints.get(place).map_or(0, |joint| span[joint[side]]))
    }

    #[inline]
    pub(super) fn span(&self, pair: [Span; 2]) -> Span {
        std::array::from_fn(|place| self.ends.get(place).map_or(0, |&(side, end)| pair[side][end]))
    }
}
