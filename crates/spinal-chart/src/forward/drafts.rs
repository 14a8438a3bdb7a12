//! The steps of a plan before it is laid out, and how they are made fewer.

use spinal_forest::Weight;
use spinal_grammar::{DenseId, Grouped};

use super::NONE;
use super::sums::Weighed;

/// A step between categories, which are first numbered by symbol and kind.
#[derive(Clone, Copy)]
pub(super) struct Draft {
    pub(super) makes: u32,
    pub(super) later: u32,
    pub(super) earlier: u32,
    pub(super) join: u32,
    /// The part that has the first word, unless the step is forward.
    pub(super) first: u32,
    pub(super) weight: Weight,
}

impl Draft {
    fn parts(&self) -> impl Iterator<Item = u32> + use<> {
        [self.later, self.earlier].into_iter().filter(|&part| part != NONE)
    }
}

/// Whether each category is reached. `next` adds those that one leads to, given all so far.
fn reach(
    count: usize,
    mut agenda: Vec<u32>,
    next: impl Fn(u32, &[bool], &mut Vec<u32>),
) -> Vec<bool> {
    let mut is_reached = vec![false; count];
    while let Some(one) = agenda.pop() {
        if !std::mem::replace(&mut is_reached[one.index()], true) {
            next(one, &is_reached, &mut agenda);
        }
    }
    is_reached
}

/// Drops the steps that cannot be reached from `seeds`, or that lead to none of `goals`. Returns
/// whether each category is left.
pub(super) fn trim(
    count: usize,
    drafts: &mut Vec<Draft>,
    seeds: Vec<u32>,
    goals: Vec<u32>,
) -> Vec<bool> {
    let is_ready = |draft: &Draft, made: &[bool]| draft.parts().all(|part| made[part.index()]);
    let uses = drafts.iter().flat_map(|draft| draft.parts().map(move |part| (part, draft)));
    let uses = Grouped::new(count, &uses.collect::<Vec<_>>());
    let made = reach(count, seeds, |one, made, agenda| {
        agenda.extend(uses.get(one).iter().filter(|one| is_ready(one, made)).map(|one| one.makes));
    });
    drafts.retain(|draft| is_ready(draft, &made));
    let makers = Grouped::by(count, drafts, |draft| draft.makes);
    let goals = goals.into_iter().filter(|goal| made[goal.index()]).collect();
    let useful = reach(count, goals, |one, _, agenda| {
        agenda.extend(makers.get(one).iter().flat_map(Draft::parts))
    });
    drafts.retain(|draft| useful[draft.makes.index()]);
    useful
}

/// Writes each category whose items are always a fixed multiple of another's as that one, unless it
/// `must_stay`. Returns what stands for each category.
///
/// The forward weight of a right side's beginning is such a multiple of its left side's. So a
/// treebank grammar predicts some dozens of categories at each word, and not many thousands.
pub(super) fn fold_multiples(
    count: usize,
    drafts: &mut Vec<Draft>,
    must_stay: impl Fn(u32) -> bool,
) -> Vec<u32> {
    let makers = Grouped::by(count, drafts, |draft| draft.makes);
    let mut sources: Vec<Weighed> = (0..count as u32).map(|one| (one, Weight::ONE)).collect();
    let mut folded = Vec::new();
    // Longer beginnings have higher numbers.
    for category in (0..count as u32).rev().filter(|&one| !must_stay(one)) {
        let (mut only, mut sum) = (NONE, Weight::ZERO);
        let is_multiple = makers.get(category).iter().all(|draft| {
            let (source, factor) = follow(&mut sources, draft.later);
            sum = sum + factor * draft.weight;
            draft.join == NONE && [NONE, source].contains(&std::mem::replace(&mut only, source))
        });
        if is_multiple && only != NONE && only != category {
            sources[category.index()] = (only, sum);
            folded.push(category);
        }
    }
    folded.into_iter().rev().for_each(|one| sources[one.index()] = follow(&mut sources, one));
    drafts.retain(|draft| sources[draft.makes.index()].0 == draft.makes);
    for draft in &mut *drafts {
        let source = |part: u32| sources.get(part.index()).copied().unwrap_or((NONE, Weight::ONE));
        let [earlier, later, first] = [draft.earlier, draft.later, draft.first].map(source);
        (draft.earlier, draft.later, draft.first) = (earlier.0, later.0, first.0);
        draft.weight = draft.weight * earlier.1 * later.1;
    }
    let key = |draft: &Draft| (draft.earlier, draft.join, draft.later, draft.makes);
    drafts.sort_by_key(key);
    drafts.dedup_by(|draft, kept| {
        let is_alike = key(draft) == key(kept);
        kept.weight = kept.weight + if is_alike { draft.weight } else { Weight::ZERO };
        is_alike
    });
    sources.into_iter().map(|(source, _)| source).collect()
}

/// The category at the end of a chain of multiples, with the product. The chain gets shorter.
fn follow(sources: &mut [Weighed], mut category: u32) -> Weighed {
    let mut product = Weight::ONE;
    loop {
        let (source, factor) = sources[category.index()];
        if source == category {
            return (source, product);
        }
        let (further, more) = sources[source.index()];
        sources[category.index()] = (further, factor * more);
        (category, product) = (further, product * factor * more);
    }
}
