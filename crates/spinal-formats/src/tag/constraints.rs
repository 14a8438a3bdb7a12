//! Adjunction constraints written as papers write them, which the `.tag` syntax takes for names.

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::tag::Constraint;
use spinal_lexicon::{DraftKind, DraftNode};

use super::declared::Declared;
use crate::{Diagnostics, Severity, Source};

/// Reads `S{NA}` and `S_{OA}` as constraints, where no entry uses the name, and warns of other
/// names and labels that look like constraints.
pub(super) fn review(source: &Source, declared: &mut Declared) -> Diagnostics {
    let Declared { trees, entries, .. } = declared;
    let named = entries.iter().flat_map(|entry| &entry.nodes);
    let named: FxHashSet<_> = named.map(|node| &node.value[..]).collect();
    let is_idle = |node: &DraftNode| {
        node.kind != DraftKind::Substitution
            && node.constraint == DraftNode::new(node.kind, "").constraint
            && node.name.as_ref().is_some_and(|name| !named.contains(&name[..]))
    };
    for node in trees.iter_mut().flat_map(|tree| &mut tree.nodes).filter(|node| is_idle(node)) {
        node.constraint = match node.name.as_deref().map(|name| name.trim_start_matches('@')) {
            Some("NA" | "na") => Constraint::NONE,
            Some("OA" | "oa") => Constraint::OBLIGATORY,
            _ => continue,
        };
        node.name = None;
        if node.label.len() > 1 && node.label.ends_with(['_', '^']) {
            node.label.pop();
        }
    }

    let nodes = || trees.iter().flat_map(|tree| tree.nodes.iter().zip(&tree.spans));
    let nodes =
        || nodes().filter(|(node, _)| !matches!(node.kind, DraftKind::Word | DraftKind::Empty));
    // A label that is substituted is a category in its own right.
    let mut is_site = FxHashMap::<&str, bool>::default();
    for (node, _) in nodes() {
        *is_site.entry(&node.label).or_default() |= node.kind == DraftKind::Substitution;
    }
    let auxiliaries = trees.iter().filter(|tree| !tree.is_initial());
    let roots: FxHashMap<_, _> =
        auxiliaries.map(|tree| (&tree.name.value[..], &tree.nodes[0].label)).collect();
    let (mut warnings, mut seen) = (Diagnostics::new(), FxHashSet::default());
    for (node @ DraftNode { label, name, .. }, span) in nodes() {
        let mut warn = |message: String, meant: String| {
            if seen.insert(message.clone()) {
                let help = format!("for a constraint, write `{meant}`");
                let warning = || source.warning(span.clone(), message).with_help(help);
                warnings.push_with(Severity::Warning, warning);
            }
        };
        if let Some((stem, constraint)) = suffixed(label)
            && !is_site[&label[..]]
            && (is_site.contains_key(stem) || label[stem.len()..].starts_with(['_', '^']))
        {
            warn(
                format!("`{label}` is read as a label of its own"),
                format!("{stem}@{constraint}"),
            );
        }
        let Some(name) = name.as_ref().filter(|_| is_idle(node)) else { continue };
        let meant = if roots.get(&name[..]) == Some(&label) {
            format!("@SA{{{name}}}")
        } else if ["∅", "Ø", "null", "nil", "none", "N/A", "N.A.", "Na", "nadj"]
            .contains(&&name[..])
        {
            "@NA".to_owned()
        } else if let Some(kind @ ("SA" | "OA" | "sa" | "oa")) = name.split([':', '_', '-']).next()
        {
            format!("@{}{{trees}}", kind.to_uppercase())
        } else {
            continue;
        };
        warn(format!("`{{{name}}}` is read as the name of a node"), format!("{label}{meant}"));
    }
    warnings
}

/// The stem and the constraint of a label such as `S_NA`, `VP^oa` or `Sₙₐ`.
fn suffixed(label: &str) -> Option<(&str, &'static str)> {
    const SPELLINGS: [(&str, [&str; 5]); 3] = [
        ("NA", ["NA", "na", "ₙₐ", "ᴺᴬ", "ⁿᵃ"]),
        ("OA", ["OA", "oa", "ₒₐ", "ᴼᴬ", "ᵒᵃ"]),
        ("SA{trees}", ["SA", "sa", "ₛₐ", "ˢᴬ", "ˢᵃ"]),
    ];
    let inner = label.trim_end_matches(['>', '⟩']);
    SPELLINGS.into_iter().find_map(|(constraint, spellings)| {
        let before = spellings.iter().find_map(|spelling| inner.strip_suffix(spelling))?;
        let stem = before.trim_end_matches(|last| "_^-/.:,|+<⟨".contains(last));
        // Treebanks write the function of a phrase so: TIGER's `NP-OA` is an accusative object.
        let is_function = constraint != "NA" && before.ends_with('-');
        let is_word = before == stem && before.ends_with(char::is_lowercase);
        (!stem.is_empty() && !is_function && !is_word).then_some((stem, constraint))
    })
}
