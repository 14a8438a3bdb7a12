//! One derivation, with as many of its features as can be read.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use spinal_lab::{Error, LabelledTree, Tree};

use crate::draw::{latex, terminal};
use crate::{Format, Hint, Printer, Render, Style, TreeView};

/// A terminal shows a tree's features unasked if it has at most this many, and else one fewer.
const FEW_FEATURES: usize = 4;

pub(crate) const FORMATS: &[Format] =
    &[Format::Text, Format::Json, Format::Brackets, Format::Svg, Format::Dot, Format::Latex];

impl Render for Tree {
    const FORMATS: &[Format] = FORMATS;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        if printer.format() == Format::Json {
            return printer.json(&shown(self, &printer.style).0);
        }
        draw(printer, self, "")
    }
}

impl Render for LabelledTree {
    const FORMATS: &[Format] = FORMATS;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        draw_nodes(printer, self, "")
    }
}

pub(crate) fn heading(number: usize, tree: &Tree) -> String {
    let same = tree
        .same_tree_as()
        .map(|first| format!(", with the same derived tree as derivation {first}"));
    format!("derivation {}{}", number + 1, same.unwrap_or_default())
}

/// The tree with the features that `style` shows, and a note if it chose them unasked.
pub(crate) fn shown(tree: &Tree, style: &Style) -> (Tree, Option<String>) {
    if let Some(names) = &style.features {
        let covers = |name: &String, path: &str| {
            name.is_empty()
                || path
                    .strip_prefix(name)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        return (tree.showing(|path| names.iter().any(|name| covers(name, path))), None);
    }
    let mut uses = BTreeMap::<&str, usize>::new();
    let features = tree.derived_tree().nodes().iter().flat_map(|node| &node.features);
    // A feature that is mostly off says least.
    features.for_each(|(path, value)| {
        *uses.entry(path).or_default() += usize::from(!["-", "nil", "none"].contains(&&value[..]))
    });
    if style.format != Format::Text || style.verbose || uses.len() <= FEW_FEATURES {
        return (tree.clone(), None);
    }
    let mut paths: Vec<_> = uses.keys().copied().collect();
    paths.sort_by_key(|path| Reverse(uses[path]));
    paths.truncate(FEW_FEATURES - 1);
    let note = format!(
        "showing {} of {} features{}",
        paths.join(", "),
        uses.len(),
        style.hint(Hint::FewFeatures)
    );
    (tree.showing(|path| paths.contains(&path)), Some(note))
}

pub(crate) fn draw(printer: &mut Printer, tree: &Tree, caption: &str) -> Result<(), Error> {
    let (tree, note) = shown(tree, &printer.style);
    let usual = if printer.format() == Format::Text { TreeView::Both } else { TreeView::Derived };
    let view = printer.style.view.unwrap_or(usual);
    let derivation = tree.derivation_tree().filter(|_| view != TreeView::Derived);
    derivation.iter().try_for_each(|nodes| draw_nodes(printer, nodes, caption))?;
    if view == TreeView::Derivation && derivation.is_some() {
        return Ok(());
    }
    derivation.iter().try_for_each(|_| printer.line(""))?;
    draw_nodes(printer, tree.derived_tree(), caption)?;
    note.iter().try_for_each(|note| printer.line(format!("  {note}")))
}

fn draw_nodes(printer: &mut Printer, tree: &LabelledTree, caption: &str) -> Result<(), Error> {
    let charset = printer.style.charset;
    match printer.format() {
        Format::Text => terminal::tree(tree, charset)
            .iter()
            .try_for_each(|line| printer.line(format!("  {line}").trim_end())),
        Format::Json => printer.json(tree),
        Format::Brackets => printer.raw(&format!("{}\n", charset.apply(&tree.brackets()))),
        Format::Latex => printer.raw(&latex::tree(tree)),
        _ => printer.picture(caption, tree),
    }
}
