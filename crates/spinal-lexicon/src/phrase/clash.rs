//! Why features reject a sentence: the clashes in the derivations that come closest to standing.
//!
//! The sentence is parsed again, overlooking one clash and then more, with bounded effort. If no
//! derivation passes, the clashes that stopped the longest phrases are named instead.

use std::cmp::Reverse;

use spinal_deduce::{Budget, ItemId, LimitReached, Table};
use spinal_grammar::Input;

use super::chart::{Content, Earley, Item};
use super::grammar::FeatureGrammar;
use super::matcher::TOO_MANY_VALUES;
use super::sequences::Made;
use super::show::Speller;
use super::terms::Fixed;
use crate::equation::Symbol;

const TOLERANCES: [u8; 5] = [1, 2, 3, 6, 100];
const MOST_STEPS: u64 = 3_000_000;
const MOST_CLASHES: usize = 3;
const CLASHES_TRIED: usize = 200;
const WORDS_SHOWN: usize = 8;

impl FeatureGrammar {
    /// The few most telling clashes, each as a sentence, in `words` that only features reject.
    /// Each may be from another derivation.
    pub fn clashes(
        &self,
        input: &Input,
        words: &[String],
        budget: &Budget,
    ) -> Result<Vec<String>, LimitReached> {
        let (mut widest, last_step) = (Vec::new(), budget.steps() + MOST_STEPS);
        for tolerance in TOLERANCES {
            let mut earley = Earley::new(self, input, tolerance, budget);
            earley.last_step = last_step;
            let table = match budget.briefly(|| earley.run()) {
                // An overlooked clash may be what kept a category from growing.
                Err(TOO_MANY_VALUES) => break,
                table => table?,
            };
            if let Some(goal) = (1..=tolerance).find_map(|all| table.find(&Item::goal(input, all)))
            {
                // The clash in the shortest phrase may be the cause of the others.
                let mut useful = Vec::from_iter(earley.ledger.useful(goal));
                useful.sort_by_key(|&id| (width(&table, id), id.index()));
                return Ok(describe_best(&mut earley, &table, useful, words));
            }
            if widest.is_empty() {
                let mut all: Vec<_> = table.iter().map(|(id, ..)| id).collect();
                all.sort_by_key(|&id| Reverse(width(&table, id)));
                widest = describe_best(&mut earley, &table, all, words);
            }
        }
        Ok(widest)
    }
}

fn width(table: &Table<Earley>, id: ItemId) -> u32 {
    table.item(id).end - table.item(id).start
}

/// The first clashes overlooked in making `items`. A wrong slash mostly means another construction,
/// and so is named only for want of others.
fn describe_best(
    earley: &mut Earley,
    table: &Table<Earley>,
    mut items: Vec<ItemId>,
    words: &[String],
) -> Vec<String> {
    items.retain(|&id| table.item(id).clashes > 0);
    let ledger = std::mem::take(&mut earley.ledger);
    let clashing = items.into_iter().flat_map(|id| {
        ledger.inferences(id).into_iter().filter_map(move |inference| {
            let mut parts = inference.parts().map(|part| table.item(part));
            let (parent, child) = (parts.next()?, parts.next()?);
            (parent.clashes + child.clashes < table.item(id).clashes).then_some((parent, child))
        })
    });
    let described = clashing.filter_map(|(parent, child)| describe(earley, parent, child, words));
    let mut clashes: Vec<_> = described.take(CLASHES_TRIED).collect();
    let are_all_of_slashes = clashes.iter().all(|clash| clash.is_of_slash);
    clashes.retain(|clash| are_all_of_slashes || !clash.is_of_slash);
    let mut best: Vec<Clash> = Vec::new();
    for clash in clashes {
        if best.len() < MOST_CLASHES && best.iter().all(|other| other.found != clash.found) {
            best.push(clash);
        }
    }
    best.into_iter().map(|clash| format!("{}, but {}", clash.found, clash.wanted)).collect()
}

struct Clash {
    found: String,
    wanted: String,
    is_of_slash: bool,
}

fn describe(earley: &mut Earley, parent: Item, child: Item, words: &[String]) -> Option<Clash> {
    let (Content::Dotted(state, _), Content::Phrase(category)) = (parent.content, child.content)
    else {
        return None;
    };
    let matcher = &mut earley.matcher;
    let (grammar, conflict) = (matcher.grammar, matcher.unify(state, category).1?);
    let speller = Speller { grammar, sequences: &matcher.sequences };
    let (path, is_of_slash) = (&conflict.path, conflict.path.contains(&Fixed::Slash.symbol()));
    let ends_in_slash = path.last() == Some(&Fixed::Slash.symbol());
    let is_form = |atom: &Symbol| matches!(speller.sequences.get(*atom), Some(Made::Form { .. }));
    let is_of_form = conflict.values.iter().flatten().any(is_form);
    let feature = speller.path(&path[..path.len() - usize::from(is_of_form)]);
    let [wanted, found] = conflict.values.each_ref().map(|atoms| match atoms.first() {
        Some(atom) if is_form(atom) || !ends_in_slash => {
            format!("{feature}={}", speller.atom(*atom, path.last().copied()))
        }
        Some(_) if !is_of_form => format!("no {feature}"),
        None if ends_in_slash && !is_of_form => format!("a {feature}"),
        _ => format!("{feature}=[...]"),
    });
    let name = grammar.name(matcher.category(category).0);
    let phrase = match &words[child.start as usize..child.end as usize] {
        [] => format!("the empty {name} after word {}", child.start),
        all if all.len() <= WORDS_SHOWN => format!("the {name} \"{}\"", all.join(" ")),
        all => {
            format!("the {name} \"{} ... {}\"", all[..3].join(" "), all[all.len() - 3..].join(" "))
        }
    };
    let rule = grammar.rule(matcher.rule_of(state));
    let user = rule.production.map_or("a sentence".to_owned(), |production| {
        format!("{} on {}", grammar.backbone.show_production(production), rule.line)
    });
    let (found, wanted) = (format!("{phrase} has {found}"), format!("{user} needs {wanted}"));
    Some(Clash { found, wanted, is_of_slash })
}
