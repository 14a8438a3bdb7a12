//! The categories of one derivation, as text.

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};

use super::grammar::{FeatureGrammar, RuleId};
use super::sequences::{Made, Sequences, Shape, place_of};
use super::terms::Fixed;
use crate::equation::Symbol;
use crate::unify::{Ref, Structure, Unifier};

/// A tuple or a set is cut short after this many bytes.
const LONGEST_VALUE: usize = 2000;

/// What is known of one node of a tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ShownCategory {
    /// The name of the category after its `/`, or `?` if that has none.
    pub slash: Option<String>,
    /// Paths such as `agr.num`, in alphabetical order, with their values. A structure's name is its
    /// value, and `<path>` is the structure that an earlier path led to.
    pub features: Vec<(String, String)>,
}

/// Spells atoms and paths.
pub(super) struct Speller<'a> {
    pub(super) grammar: &'a FeatureGrammar,
    pub(super) sequences: &'a Sequences,
}

impl Speller<'_> {
    pub(super) fn path(&self, path: &[Symbol]) -> String {
        let features = path.iter().filter(|&&feature| feature != Fixed::Name.symbol());
        let spell = |&feature: &Symbol| match place_of(feature) {
            Some(place) => (place + 1).to_string(),
            None if feature == Fixed::Slash.symbol() => "slash".to_owned(),
            None => self.grammar.symbols.name(feature).to_owned(),
        };
        features.map(spell).collect::<Vec<_>>().join(".")
    }

    /// An atom as the value of `feature`.
    pub(super) fn atom(&self, atom: Symbol, feature: Option<Symbol>) -> String {
        if feature.is_some_and(|feature| self.grammar.signed.contains(&feature)) {
            let signs = [(Fixed::True, "+"), (Fixed::False, "-")];
            if let Some((_, sign)) = signs.iter().find(|(truth, _)| truth.symbol() == atom) {
                return (*sign).to_owned();
            }
        }
        let (mut text, mut pending) = (String::new(), vec![Ok(atom)]);
        while let Some(next) = pending.pop() {
            if text.len() > LONGEST_VALUE {
                return text + "...";
            }
            match next.map(|atom| (atom, self.sequences.get(atom))) {
                Err(punctuation) => text.push_str(punctuation),
                Ok((atom, None)) => text.push_str(self.grammar.symbols.name(atom.tame())),
                Ok((_, Some(&Made::Apart(atom, _)))) => pending.push(Ok(atom)),
                Ok((_, Some(Made::Form { text: Some(written), .. }))) => pending.push(Ok(*written)),
                Ok((_, Some(Made::Form { shape, length, .. }))) => {
                    let kind = match shape {
                        Shape::List => "list",
                        Shape::Tuple | Shape::Concatenation => "tuple",
                        Shape::Set | Shape::Union => "set",
                    };
                    text.push_str(&format!("{kind} of {length}"));
                }
                Ok((_, Some(Made::Value { is_set, items }))) => {
                    text.push(if *is_set { '{' } else { '(' });
                    pending.push(Err(if *is_set { "}" } else { ")" }));
                    for (place, &item) in items.iter().enumerate().take(LONGEST_VALUE).rev() {
                        pending.push(Ok(item));
                        pending.extend((place > 0).then_some(Err(",")));
                    }
                }
            }
        }
        text
    }

    fn category(
        &self,
        structure: &Structure,
        root: Ref,
        bytes: &mut usize,
        budget: &Budget,
    ) -> Result<ShownCategory, LimitReached> {
        let (name, slash) = (Fixed::Name.symbol(), Fixed::Slash.symbol());
        let (mut shown, mut met) =
            (ShownCategory::default(), FxHashMap::<usize, String>::default());
        let (mut path, mut pending) = (Vec::new(), vec![(0, None, root)]);
        while let Some((depth, feature, value)) = pending.pop() {
            budget.spend(depth);
            budget.check_memory(*bytes)?;
            path.truncate(depth);
            path.extend(feature);
            if path == [slash] && value.cell().is_some() {
                shown.slash = Some("?".to_owned());
            }
            let text = match (value.atom(), value.cell()) {
                (Some(atom), _) if path == [slash, name] => {
                    shown.slash = Some(self.atom(atom, None));
                    continue;
                }
                (Some(_), _) if path == [name] || feature == Some(slash) => continue,
                (Some(atom), _) => self.atom(atom, feature),
                (_, Some(cell)) if met.contains_key(&cell) => format!("<{}>", met[&cell]),
                (_, cell) => {
                    let mut arcs = cell.map_or(&[][..], |cell| structure.arcs_of(cell)).to_vec();
                    if let Some(cell) = cell.filter(|_| arcs.len() > 1) {
                        *bytes += 64 + met.entry(cell).or_insert(self.path(&path)).len();
                    }
                    arcs.sort_by_cached_key(|arc| (place_of(arc.0), self.path(&[arc.0])));
                    pending.extend(arcs.iter().rev().map(|arc| (path.len(), Some(arc.0), arc.1)));
                    continue;
                }
            };
            let path = self.path(&path);
            *bytes += 96 + path.len() + text.len();
            shown.features.push((path, text));
        }
        Ok(shown)
    }
}

impl FeatureGrammar {
    /// The category of each node of the derivation that completes these rules in postorder, in
    /// that order. It has all that the whole derivation says of it.
    pub fn categories(
        &self,
        postorder: &[RuleId],
        budget: &Budget,
    ) -> Result<Vec<ShownCategory>, LimitReached> {
        let (mut unifier, mut nodes, mut finished) = (Unifier::default(), Vec::new(), Vec::new());
        for &rule in postorder.iter().chain([&self.start_rule()]) {
            let rule = self.rule(rule);
            let roots = unifier.load(&rule.written.structure);
            let children = finished.drain(finished.len().saturating_sub(rule.children())..);
            // All that clashes here is a tuple or a set, not yet evaluated, with its value.
            roots[1..]
                .iter()
                .zip(children)
                .for_each(|(&wanted, child)| _ = unifier.unify(wanted, child));
            finished.push(roots[0]);
            nodes.push(roots[0]);
            unifier.report(budget)?;
        }
        nodes.pop();
        let mut sequences = self.sequences.clone();
        let structure = sequences.evaluate(&mut unifier, &nodes)?;
        let (speller, mut bytes) =
            (Speller { grammar: self, sequences: &sequences }, unifier.bytes());
        structure
            .roots
            .iter()
            .map(|&root| speller.category(&structure, root, &mut bytes, budget))
            .collect()
    }
}
