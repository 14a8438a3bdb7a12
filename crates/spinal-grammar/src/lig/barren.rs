//! Whether a sentence is rejected because some nonterminal derives nothing.

use spinal_deduce::{Budget, LimitReached};

use super::{Index, Lig, Nonterminal, Object, Oracle, Part, Production};
use crate::Input;

impl Lig {
    /// The nonterminals that derive no string, and without which `input` might be a sentence: it
    /// would be one if that nonterminal derived every string. If only several together do,
    /// such a set is given from which none can be spared.
    pub fn barren_for(
        &self,
        input: &Input,
        budget: &Budget,
    ) -> Result<Vec<Nonterminal>, LimitReached> {
        let analysis = self.analyze(budget)?;
        let (mut barren, unreachable) = (analysis.unproductive(), analysis.unreachable());
        barren.retain(|one| !unreachable.contains(one));
        if barren.is_empty() || !self.accepts_with_wild(&barren, input, budget)? {
            return Ok(Vec::new());
        }
        let mut enough = Vec::new();
        for &one in &barren {
            enough.extend(self.accepts_with_wild(&[one], input, budget)?.then_some(one));
        }
        if !enough.is_empty() {
            return Ok(enough);
        }
        for spared in barren.clone() {
            let rest: Vec<_> = barren.iter().copied().filter(|&one| one != spared).collect();
            if self.accepts_with_wild(&rest, input, budget)? {
                barren = rest;
            }
        }
        Ok(barren)
    }

    /// Whether `input` is a sentence once each of `wild` derives any of its words from any stack.
    fn accepts_with_wild(
        &self,
        wild: &[Nonterminal],
        input: &Input,
        budget: &Budget,
    ) -> Result<bool, LimitReached> {
        let mut words: Vec<_> = (0..input.len()).flat_map(|at| input.at(at)).copied().collect();
        words.sort_unstable();
        words.dedup();
        let mut grammar = Self { weights: Default::default(), ..self.clone() };
        for &nonterminal in wild {
            let object = |inherits, top: Option<Index>| Object {
                nonterminal,
                inherits,
                indices: top.into_iter().collect(),
            };
            let mut add = |head, body| grammar.productions.push(Production { head, body });
            let rest = Part::Object(object(true, None));
            add(object(false, None), Vec::new());
            for &word in &words {
                add(object(true, None), vec![rest.clone(), Part::Terminal(word)]);
            }
            for (index, _) in self.vocabulary.indices.iter() {
                add(object(true, Some(index)), vec![rest.clone()]);
            }
            budget.spend(words.len() + self.vocabulary.indices.len());
            budget.check_memory(grammar.productions.len() * 4 * size_of::<Production>())?;
        }
        budget.briefly(|| {
            let oracle = Oracle::new(&grammar.normal_form(budget)?, budget)?;
            let mut prefix = oracle.prefix(budget)?;
            (0..input.len()).try_for_each(|position| prefix.push(input.at(position), budget))?;
            Ok(prefix.is_sentence())
        })
    }
}
