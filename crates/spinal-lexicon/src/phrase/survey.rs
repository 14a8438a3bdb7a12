//! The phrases of a sentence, whether or not the whole has a derivation.

use std::ops::Range;

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::Input;
use spinal_grammar::lig::Nonterminal;

use super::chart::{Content, Earley};
use super::grammar::FeatureGrammar;
use super::terms::Fixed;

impl FeatureGrammar {
    /// The name and the words of each phrase that has some words and no slash, with its features
    /// unified. Simpler derivations come first.
    pub fn phrases(
        &self,
        input: &Input,
        budget: &Budget,
    ) -> Result<Vec<(Nonterminal, Range<usize>)>, LimitReached> {
        let mut earley = Earley::new(self, input, 0, budget);
        earley.is_survey = true;
        let table = budget.briefly(|| earley.run())?;
        let phrases = table.iter().filter_map(|(_, item, _)| {
            let Content::Phrase(category) = item.content else { return None };
            let (name, structure) = earley.matcher.category(category);
            let slash = structure.arcs_of(0).iter().find(|arc| arc.0 == Fixed::Slash.symbol());
            let is_whole = slash.is_none_or(|(_, value)| value.cell().is_none());
            (is_whole && item.start < item.end)
                .then_some((*name, item.start as usize..item.end as usize))
        });
        Ok(phrases.collect())
    }
}
