//! One derivation, with as many of its features as can be read.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use spinal_lab::{Dependency, Error, LabelledTree, Tree};

use crate::draw::{arcs, dot, latex, proof, terminal};
use crate::{Format, Hint, Printer, Render, Style, TreeView, conllu, markup, phrase};

/// A terminal shows a tree's features unasked if it has at most this many, and else one fewer.
const FEW_FEATURES: usize = 4;

pub(crate) const FORMATS: &[Format] = &[
    Format::Text,
    Format::Json,
    Format::Brackets,
    Format::Svg,
    Format::Dot,
    Format::Latex,
    Format::Conllu,
];

impl Render for Tree {
    const FORMATS: &[Format] = FORMATS;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        if printer.format() == Format::Json {
            return printer.json(&shown(self, &printer.style).0);
        }
        if printer.format() == Format::Conllu {
            let lacking = || Error::no_such_format(Format::Conllu.to_string());
            return conllu::tree(printer, self.dependencies().ok_or_else(lacking)?);
        }
        draw(printer, self, "")
    }
}

impl Render for LabelledTree {
    /// It has no dependencies, which come last.
    const FORMATS: &[Format] = FORMATS.split_at(FORMATS.len() - 1).0;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        draw_nodes(printer, self, "")
    }
}

pub(crate) fn heading(number: usize, tree: &Tree) -> String {
    let same = tree
        .same_tree_as()
        .map(|first| format!(", with the same derived tree as derivation {first}"));
    format!(
        "derivation {}{}{}{}",
        number + 1,
        tree.words().map(|words| format!(" of \"{}\"", phrase::words(words))).unwrap_or_default(),
        phrase::weight(tree.weight()),
        same.unwrap_or_default()
    )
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
    if tree.is_unordered() {
        printer.line("  the forest is too large to put the likeliest derivations first")?;
    }
    let (tree, note) = shown(tree, &printer.style);
    // A proof shows all that its derivation tree does.
    let shows_all = printer.format() == Format::Text && !tree.derived_tree().is_proof();
    let usual = if shows_all { TreeView::All } else { TreeView::Derived };
    let view = printer.style.view.unwrap_or(usual);
    match (printer.format(), tree.weight()) {
        // Readers of brackets expect nothing else, so the weight must be asked for.
        (Format::Brackets, Some(weight)) if printer.style.verbose => {
            printer.raw(&format!("{weight}\t"))?
        }
        (Format::Latex, Some(weight)) => {
            printer.raw(&format!("\\noindent weight {weight}\\par\\nopagebreak\n"))?
        }
        _ => {}
    }
    // Brackets have no arcs, and the derived tree stands in for whatever is lacking.
    let arcs = tree
        .dependencies()
        .filter(|words| !words.is_empty() && printer.format() != Format::Brackets);
    if let Some(words) = arcs.filter(|_| view == TreeView::Dependencies) {
        return draw_arcs(printer, words, caption);
    }
    if let Some(nodes) = tree
        .derivation_tree()
        .filter(|_| ![TreeView::Derived, TreeView::Dependencies].contains(&view))
    {
        draw_nodes(printer, nodes, caption)?;
        if view == TreeView::Derivation {
            return Ok(());
        }
        printer.line("")?;
    }
    draw_nodes(printer, tree.derived_tree(), caption)?;
    note.iter().try_for_each(|note| printer.line(format!("  {note}")))?;
    arcs.filter(|_| view == TreeView::All).map_or(Ok(()), |words| {
        printer.line("")?;
        draw_arcs(printer, words, caption)
    })
}

fn indented(printer: &mut Printer, lines: &[String]) -> Result<(), Error> {
    lines.iter().try_for_each(|line| printer.line(format!("  {line}").trim_end()))
}

fn draw_arcs(printer: &mut Printer, words: &[Dependency], caption: &str) -> Result<(), Error> {
    match printer.format() {
        _ if printer.is_markup() => printer.raw(&markup::picture(words)),
        Format::Text => indented(printer, &arcs::terminal(words, printer.style.charset)),
        Format::Latex => printer.raw(&arcs::latex(words)),
        _ => printer.picture(caption, words, arcs::dot),
    }
}

fn draw_nodes(printer: &mut Printer, tree: &LabelledTree, caption: &str) -> Result<(), Error> {
    let charset = printer.style.charset;
    match printer.format() {
        _ if printer.is_markup() => printer.raw(&markup::picture(tree)),
        Format::Text if tree.is_proof() => indented(printer, &proof::terminal(tree, charset)),
        Format::Latex if tree.is_proof() => printer.raw(&proof::latex(tree)),
        Format::Text => indented(printer, &terminal::tree(tree, charset)),
        Format::Json => printer.json(tree),
        Format::Brackets => printer.raw(&format!("{}\n", charset.apply(&tree.brackets()))),
        Format::Latex => printer.raw(&latex::tree(tree)),
        _ => printer.picture(caption, tree, dot::tree),
    }
}
