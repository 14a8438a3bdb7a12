//! Productions that come out equal.
//!
//! NLTK tells two uses of productions apart by their text once variables have their values. So over
//! the same children, `A -> B[f=?x]` and `A -> B[f=1]` make one tree if `?x` is 1. Such rules are
//! *twins*, and the heavier one, or else the earlier, stands for both.

use spinal_deduce::LimitReached;

use super::grammar::{Rule, RuleId};
use super::matcher::{CategoryId, Matcher};
use super::sequences::Made;
use crate::equation::Symbol;
use crate::unify::{Ref, Structure, Unifier};

/// Whether the categories of two rules of one production mention the same features and do not
/// plainly clash. Values for variables add no feature to a category itself.
fn look_alike(ours: &Rule, theirs: &Rule) -> bool {
    fn features(rule: &Rule, root: usize) -> impl Iterator<Item = Symbol> {
        let structure = &rule.written.structure;
        let arcs = structure.roots[root].cell().map(|cell| structure.arcs_of(cell));
        arcs.into_iter().flatten().map(|arc| arc.0)
    }
    ours.signatures.iter().zip(&theirs.signatures).all(|(ours, theirs)| ours.clashes(theirs) == 0)
        && (0..=ours.children()).all(|root| features(ours, root).eq(features(theirs, root)))
}

impl<'a> Matcher<'a> {
    /// The rules that may come out equal to one that has children, and would stand for it.
    pub(super) fn twins(&mut self, id: RuleId) -> Result<&'a [RuleId], LimitReached> {
        let (grammar, rule) = (self.grammar, self.grammar.rule(id));
        let Some(production) = rule.production else { return Ok(&[]) };
        if let Some(known) = rule.twins.get() {
            return Ok(known);
        }
        let mut twins = Vec::new();
        let rank = |rule: RuleId| (-grammar.weight(rule), rule);
        for &other in grammar.rules_of(production).iter().filter(|&&one| rank(one) < rank(id)) {
            self.budget.check_time()?;
            twins.extend(look_alike(rule, grammar.rule(other)).then_some(other));
        }
        Ok(rule.twins.get_or_init(|| twins))
    }

    /// Whether a twin of `rule` comes out equal to it over `children`, which only a rule with
    /// twins keeps.
    pub(super) fn is_repetition(
        &mut self,
        rule: RuleId,
        children: &[CategoryId],
    ) -> Result<bool, LimitReached> {
        if children.is_empty() {
            return Ok(false);
        }
        let Some(own) = self.instance(rule, children)? else { return Ok(false) };
        for &twin in self.twins(rule)? {
            if self.instance(twin, children)?.as_ref() == Some(&own) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The categories of a rule, and the variables in its logic, with the values that `children`
    /// give to its variables. One that gets no value is known by its name.
    fn instance(
        &mut self,
        rule: RuleId,
        children: &[CategoryId],
    ) -> Result<Option<Vec<Structure>>, LimitReached> {
        self.check()?;
        let (written, count) = (&self.grammar.rule(rule).written, 1 + children.len());
        self.unifier.clear();
        let used = self.unifier.load(&written.structure);
        for (place, &child) in children.iter().enumerate() {
            let child = self.apart(child, place);
            let found = self.unifier.load(&child)[0];
            if self.unifier.unify(used[1 + place], found).is_some() {
                return Ok(None);
            }
        }
        // A second copy gets only the variables' values, and not all else that the children have.
        let plain = self.unifier.load(&written.structure);
        let mut roots = plain[..count].to_vec();
        for (place, &(name, is_in_logic)) in written.variables.iter().enumerate().rev() {
            let variable = plain[count + place];
            self.unifier.unify(variable, used[count + place]);
            self.unifier.unify(variable, Ref::to_atom(name));
            roots.extend(is_in_logic.then_some(variable));
        }
        let apart: Vec<_> =
            roots.iter().map(|&root| self.unifier.extract(&[root]).clone()).collect();
        let mut unifier = Unifier::default();
        let evaluated = apart.iter().map(|structure| {
            unifier.clear();
            let roots = unifier.load(structure);
            self.sequences.evaluate(&mut unifier, &roots)
        });
        evaluated.collect::<Result<_, _>>().map(Some)
    }

    /// A child's features, in which logic that had variables equals no other child's.
    fn apart(&mut self, child: CategoryId, place: usize) -> Structure {
        let (mut structure, symbols) = (self.category(child).1.clone(), &self.grammar.symbols);
        for (_, value) in &mut structure.arcs {
            let Some(atom) = value.atom().filter(|atom| atom.is_wild()) else { continue };
            if self.sequences.get(atom).is_some() || symbols.name(atom.tame()).contains('?') {
                *value = Ref::to_atom(self.sequences.intern(Made::Apart(atom, place), true));
            }
        }
        structure
    }
}
