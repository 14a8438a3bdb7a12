//! The ways in which a rule's stretches can lie in a prefix, and the step that each way makes.

use super::join::Join;
use super::skeleton::Shape;

/// What one stretch holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    /// Nothing, before the next word.
    Nothing,
    /// Some words that were read.
    Read,
    /// The next word, and perhaps others on either side.
    Next,
    /// Any words, or none, after the next.
    Any,
}

use Holds::{Any, Next, Nothing, Read};

/// What a symbol's stretches hold, and whether they have words and the gap between them has none.
/// Such stretches are one. A symbol with no gap is taken to have one at its end.
const KINDS: [([Holds; 2], bool); Kind::COUNT] = [
    ([Nothing, Nothing], false),
    ([Nothing, Any], false),
    ([Any, Any], false),
    ([Read, Nothing], false),
    ([Read, Any], false),
    ([Nothing, Read], false),
    ([Read, Read], true),
    ([Read, Read], false),
    ([Next, Any], false),
    ([Nothing, Next], false),
    ([Read, Next], true),
    ([Read, Next], false),
];

/// A place in [`KINDS`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Kind(pub(super) u32);

impl Kind {
    pub(super) const COUNT: usize = 12;
    /// Those whose weight is the same in every sentence come first.
    pub(super) const CONSTANTS: u32 = 3;
    pub(super) const ANY: Self = Self(2);
    pub(super) const READ: Self = Self(3);
    pub(super) const NEXT: Self = Self(8);

    fn of(stretches: &[Holds], is_closed: bool) -> Option<Self> {
        let both = match *stretches {
            [only @ (Next | Any)] => [only, Any],
            [only] => [only, Nothing],
            _ => stretches.try_into().ok()?,
        };
        KINDS.iter().position(|&kind| kind == (both, is_closed)).map(|place| Self(place as u32))
    }

    pub(super) fn is_constant(self) -> bool {
        self.0 < Self::CONSTANTS
    }

    /// Whether it holds the next word. Its item is then all that is read outside it.
    pub(super) fn is_forward(self) -> bool {
        self.0 >= Self::NEXT.0
    }

    fn has_gap(self) -> bool {
        matches!(KINDS[self.0 as usize], ([Read, Read | Next], false))
    }

    /// The kind of the same symbol whose item must be there for one of this kind to be of use: the
    /// prediction of its last stretch, or for a forward item with a gap, the stretch before that.
    pub(super) fn guard(self) -> Option<Self> {
        match KINDS[self.0 as usize] {
            ([Read, Read], false) => Self::of(&[Read, Next], false),
            ([Read, Next], false) => Self::of(&[Read, Any], false),
            ([Nothing, Read], _) => Self::of(&[Nothing, Next], false),
            ([Read, Nothing | Read | Any], _) => Some(Self::NEXT),
            _ => None,
        }
    }
}

/// One way for a rule to lie. Its places are the head, `x` and `y`.
pub(super) struct Way {
    pub(super) kinds: Vec<Kind>,
    /// There is none if the head is constant.
    pub(super) step: Option<Step>,
}

/// How an item comes of others. For a forward item, a part's comes of its head's.
pub(super) struct Step {
    pub(super) makes: usize,
    /// The place of the item that has the first word.
    pub(super) first: usize,
    /// The place of the item that has the last word.
    pub(super) later: usize,
    pub(super) earlier: Option<(usize, Join)>,
}

impl Way {
    pub(super) fn all(shape: Shape) -> Vec<Self> {
        if shape == Shape::Nothing {
            let constant = |kind| Self { kinds: vec![Kind(kind)], step: None };
            return (0..Kind::CONSTANTS).map(constant).collect();
        }
        let place = |letter| "|xy".find(letter).filter(|&place| place > 0);
        let layout: Vec<_> = shape.layout().chars().map(place).collect();
        // Each stretch is read or empty up to some point; there one may hold the next word.
        let mut fillings = vec![Vec::<Option<(usize, Holds)>>::new()];
        for &place in &layout {
            let longer = |filling: Vec<Option<(usize, Holds)>>| {
                let choices: &[_] = match (place, filling.iter().flatten().last()) {
                    (None, _) | (_, Some((_, Next | Any))) => &[Any],
                    _ => &[Nothing, Read, Next, Any],
                };
                let filled = move |&holds| [&filling[..], &[place.zip(Some(holds))]].concat();
                choices.iter().map(filled)
            };
            fillings = fillings.into_iter().flat_map(longer).collect();
        }
        let ways = |filling: &Vec<_>| [false, true].map(|is_closed| Self::new(filling, is_closed));
        fillings.iter().flat_map(ways).flatten().collect()
    }

    /// `filling` has each stretch's part and content, and `None` for the head's gap.
    fn new(filling: &[Option<(usize, Holds)>], is_closed: bool) -> Option<Self> {
        let together = |stretches: &[Option<(usize, Holds)>]| {
            let has = |wanted| stretches.iter().flatten().any(|&(_, holds)| holds == wanted);
            match [Next, Any, Read].into_iter().find(|&holds| has(holds)) {
                Some(Any) if has(Read) || has(Nothing) => None,
                holds => Some(holds.unwrap_or(Nothing)),
            }
        };
        let head = filling.split(Option::is_none).map(together).collect::<Option<Vec<_>>>()?;
        let head = Kind::of(&head, is_closed)?;
        // The parts of the stretches that have words of the prefix, with the gap if it matters.
        let word = |stretch: &Option<(usize, Holds)>| match *stretch {
            Some((place, holds)) => matches!(holds, Read | Next).then_some(Some(place)),
            None => head.has_gap().then_some(None),
        };
        let mut words: Vec<_> = filling.iter().filter_map(word).collect();
        let mut kinds = vec![head];
        for place in 1..=filling.iter().flatten().map(|&(place, _)| place).max()? {
            let own = filling.iter().flatten().filter(|stretch| stretch.0 == place);
            let is_closed = words.windows(2).any(|pair| pair == [Some(place); 2]);
            kinds.push(Kind::of(&own.map(|stretch| stretch.1).collect::<Vec<_>>(), is_closed)?);
        }
        words.dedup();
        let mut makes = 0;
        if head.is_forward() {
            // Outside the part are what is outside the head, and the other part.
            makes = words.pop()??;
            let outside = |word: Option<usize>| Some(word.unwrap_or(0)).filter(|&at| at != makes);
            words = [None].into_iter().chain(words).map(outside).collect();
        }
        let step = words.first().zip(words.last()).and_then(|(first, last)| first.zip(*last));
        let step = step.map(|(first, later)| {
            let earlier = words.iter().flatten().copied().find(|&place| place != later);
            let earlier = earlier.map(|place| (place, Join::new(&words, head.is_forward())));
            Step { makes, first, later, earlier }
        });
        Some(Self { kinds, step })
    }
}
