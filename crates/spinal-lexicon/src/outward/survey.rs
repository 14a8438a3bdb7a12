//! What can be made of the words of a sentence, whether or not the whole has a derivation.

use std::ops::Range;
use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::Input;
use spinal_grammar::tag::{Label, Tag};

use super::plan::{Action, Part};
use super::system::{Outward, Problem};
use crate::Selection;

/// The trees that can be finished somewhere in a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Survey {
    /// The words that each initial tree spans, with its label. Simpler derivations come first.
    pub phrases: Vec<(Label, Range<usize>)>,
    /// The positions of the words that are in no finished tree, initial or auxiliary.
    pub stranded: Vec<usize>,
}

impl Survey {
    /// That of `input`, under the `features` of a selection whose trees are `tag`, if any are given.
    pub fn new(
        tag: &Arc<Tag>,
        input: &Input,
        features: Option<&Selection>,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let problem = Problem { tag, input, features, tolerance: 0 };
        let (system, table) = budget.briefly(|| Outward::saturate(problem, budget))?;
        let doing = |wanted: fn(&Action) -> bool| {
            let plan = &system.rules.plan;
            table.iter().filter(move |(_, item, _)| wanted(&plan.step(item.place.step).action))
        };
        let trees =
            doing(|action| matches!(action, Action::Adjoin(_) | Action::Be(Part::Phrase(_))));
        let mut pending: Vec<_> = trees.map(|(id, ..)| id).collect();
        let mut is_used = vec![false; table.entry_count()];
        while let Some(id) = pending.pop() {
            budget.check_time()?;
            let antecedents = system.rules.inferences.get(id.index()).flatten();
            pending.extend(
                antecedents.filter(|id| !std::mem::replace(&mut is_used[id.index()], true)),
            );
        }
        let mut is_stranded = vec![true; input.len()];
        for (id, word, _) in doing(|action| matches!(action, Action::Be(Part::Word(_)))) {
            word.extent
                .words()
                .into_iter()
                .for_each(|at| is_stranded[at.start] &= !is_used[id.index()]);
        }
        let phrases =
            table.iter().filter_map(|(_, item, _)| system.label_of(item).zip(item.extent.words()));
        Ok(Self {
            phrases: phrases.collect(),
            stranded: (0..input.len()).filter(|&position| is_stranded[position]).collect(),
        })
    }
}
