//! `%site`: the weights of the choices at one site, as in `%site beta 2.1 = left [0.3], ε [0.7]`.

use rustc_hash::FxHashMap;
use spinal_grammar::DenseId;
use spinal_grammar::tag::{Choice, Site, Tag, TagWeights, TreeId};

use super::cursor::{Cursor, Spanned};
use super::syntax::ends_tree_name;
use crate::lex::is_epsilon;
use crate::{Diagnostic, Diagnostics, Severity, Source, weight};

/// One directive as written.
pub(super) struct DeclaredSite {
    /// A tree's name, or `start`.
    name: Spanned,
    pub(super) address: Option<Spanned>,
    choices: Vec<(Spanned, f64)>,
}

/// Reads what follows `%site`.
pub(super) fn read(cursor: &mut Cursor) -> Result<DeclaredSite, Diagnostic> {
    let name = cursor.name_or_quoted(ends_tree_name, "the name of a tree, or `start`")?;
    let is_start = name.value == "start" && cursor.rest().starts_with('=');
    let address = (!is_start)
        .then(|| cursor.name(ends_tree_name, "an address such as 2.1, or 0 for the root"));
    let (address, mut choices) = (address.transpose()?, Vec::new());
    cursor.expect("=", "before the choices at a site")?;
    while choices.is_empty() || cursor.eat(",") {
        let tree = cursor.name_or_quoted(ends_tree_name, "the name of a tree, or `ε`")?;
        if !cursor.rest().starts_with('[') {
            let message = format!("the choice `{}` has no weight", tree.value);
            return Err(cursor.source.error(tree.span, message).with_help(weight::WRITE_WEIGHT));
        }
        choices.push((tree, cursor.weight()?));
    }
    Ok(DeclaredSite { name, address, choices })
}

/// Adds the `declared` sites of `tag` to `weights`.
pub(super) fn resolve(
    source: &Source,
    declared: &[DeclaredSite],
    tag: &Tag,
    weights: &mut TagWeights,
    diagnostics: &mut Diagnostics,
) {
    let trees: FxHashMap<_, _> = tag.trees().map(|(id, tree)| (&tree.name[..], id)).collect();
    for site in declared {
        if let Err((Spanned { span, .. }, message)) = add(source, site, tag, &trees, weights) {
            diagnostics.push_with(Severity::Error, || source.error(span.clone(), message));
        }
    }
}

fn add<'d>(
    source: &Source,
    DeclaredSite { name, address, choices }: &'d DeclaredSite,
    tag: &Tag,
    trees: &FxHashMap<&str, TreeId>,
    weights: &mut TagWeights,
) -> Result<(), (&'d Spanned, String)> {
    let tree = |name: &'d Spanned| {
        trees
            .get(&name.value[..])
            .copied()
            .ok_or_else(|| (name, format!("the tree {} is not declared", name.value)))
    };
    let site: Site = match address {
        None => None,
        Some(address) => {
            let root = tag.tree(tree(name)?).root;
            let mut steps = address.value.split('.').filter(|_| address.value != "0");
            let node = steps.try_fold(root, |node, step| {
                tag.node(node).children.get(step.parse::<usize>().ok()?.checked_sub(1)?).copied()
            });
            let node = node.filter(|&node| tag.node(node).kind.label().is_some());
            Some(node.ok_or_else(|| {
                (address, format!("{} has no site at {}", name.value, address.value))
            })?)
        }
    };
    let ((admitted, is_optional), mut weighed) = (tag.admitted(site), FxHashMap::default());
    for (written, weight) in choices {
        let is_nothing =
            written.value.is_empty() || is_epsilon(&source.text()[written.span.clone()]);
        let choice: Choice = (!is_nothing).then(|| tree(written)).transpose()?;
        match choice {
            None if !is_optional => return Err((written, "this site must take a tree".into())),
            Some(tree) if admitted.binary_search(&tree).is_err() => {
                return Err((written, format!("this site does not admit {}", written.value)));
            }
            _ if weighed.insert(choice, *weight).is_some() => {
                return Err((written, "this choice is weighed twice".into()));
            }
            _ => {}
        }
    }
    weights
        .sites
        .insert(site, weighed)
        .map_or(Ok(()), |_| Err((name, "this site is weighed twice".into())))
}

/// The directives for all weighted sites of `tag`, whose trees are written as `names`.
pub(super) fn write(tag: &Tag, names: &[String]) -> String {
    let mut sites: Vec<_> = tag.weights.sites.iter().collect();
    sites.sort_by_key(|(site, _)| **site);
    let line = |(&site, weights): (&Site, &FxHashMap<Choice, f64>)| {
        let mut listed: Vec<_> =
            tag.choices(site).filter(|choice| weights.contains_key(choice)).collect();
        listed.extend(tag.choices(site).next().filter(|_| listed.is_empty()));
        let written = |&choice: &Choice| {
            let name = choice.map_or("ε", |tree| &names[tree.index()]);
            format!("{name} [{}]", weight::write(tag.weights.of_choice(site, choice)))
        };
        let choices: Vec<_> = listed.iter().map(written).collect();
        let place = site.map_or("start".to_owned(), |node| {
            format!("{} {}", names[tag.node(node).tree.index()], tag.gorn(node))
        });
        (!choices.is_empty()).then(|| format!("%site {place} = {}\n", choices.join(", ")))
    };
    sites.into_iter().filter_map(line).collect()
}
