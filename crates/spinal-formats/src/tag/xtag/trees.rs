//! A file of trees, each a header and then its nodes.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::tag::{Constraint, TreeId};
use spinal_lexicon::{DraftKind, DraftNode, Equation, Place, Side, Value};

use super::lisp::{self, Expression};
use super::{Reader, equations};
use crate::tag::cursor::Spanned;
use crate::tag::draft::{Draft, Fault};
use crate::{Diagnostic, Source};

/// How the files spell ε.
pub(super) const EMPTY: &str = "\u{6}";

/// A tree's name without the byte that calls it initial or auxiliary, not always rightly.
pub(super) fn tree_name(written: &str) -> &str {
    written.trim_start_matches(['\u{2}', '\u{3}'])
}

/// File names write `_p` for `P`, so that they differ in more than case.
pub(super) fn family_name(stem: &str) -> String {
    let mut parts = stem.split('_');
    let mut name = parts.next().unwrap_or_default().to_owned();
    for mut part in parts.map(str::chars) {
        name.extend(part.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(part));
    }
    name
}

/// The trees by their names, of which the mark is a part.
#[derive(Default)]
pub(super) struct TreeNames {
    written: FxHashMap<String, TreeId>,
    /// By the name that spinal shows, which has no mark.
    shown: FxHashMap<String, TreeId>,
    /// How many trees have had each such name.
    namesakes: FxHashMap<String, usize>,
}

impl TreeNames {
    /// The tree written so, or else the first whose name differs only in its mark.
    pub(super) fn find(&self, written: &str) -> Option<&TreeId> {
        self.written.get(written).or_else(|| self.shown.get(tree_name(written)))
    }

    /// A name to show that no tree has yet: `NP`, and then `NP-2`.
    fn unused(&mut self, name: &str) -> String {
        let (count, mut shown) =
            (self.namesakes.entry(name.to_owned()).or_insert(1), name.to_owned());
        while self.shown.contains_key(&shown) {
            *count += 1;
            shown = format!("{name}-{count}");
        }
        shown
    }
}

/// The name that a header starts with, unless this is no header.
fn header_name<'s>(expression: &Expression<'s>) -> Option<&'s str> {
    expression.items().first().filter(|name| name.items.is_none()).map(|name| name.text)
}

impl Reader {
    /// Reads a file as the family `stem`, and gives the place of each tree that it adds.
    pub(super) fn read_trees(
        &mut self,
        source: &Source,
        stem: &str,
    ) -> Result<Vec<Range<usize>>, Diagnostic> {
        let (mut trees, mut places, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        let expressions = lisp::read(source)?;
        let mut rest = expressions.iter().peekable();
        while let Some(header) = rest.next() {
            let Some(written) = header_name(header) else {
                let span = source.span_of(header.text);
                let name = format!("on line {}", source.line_number(span.start));
                let cause = "expected a header that starts with a tree's name";
                self.odd.skipped(source, &name, Fault::new("no header", span, cause));
                continue;
            };
            let span = source.span_of(written);
            let read = match rest.next_if(|root| header_name(root).is_none()) {
                None => Err(Fault::new("no tree", span.clone(), "this header has no tree")),
                Some(_) if seen.contains(written) => {
                    Err(Fault::new("twice", span.clone(), "its file has declared it before"))
                }
                Some(root) => self.read_tree(source, written, header, root),
            };
            match read {
                Ok(tree) => {
                    seen.insert(written);
                    trees.push(tree);
                    places.push(span);
                }
                Err(fault) => self.odd.skipped(source, tree_name(written), fault),
            }
        }
        let name = family_name(stem);
        if self.families.insert(name.clone(), trees).is_some() {
            return Err(Diagnostic::error(format!("the family {name} is declared twice"))
                .in_file(source.name()));
        }
        Ok(places)
    }

    fn read_tree(
        &mut self,
        source: &Source,
        written: &str,
        header: &Expression,
        root: &Expression,
    ) -> Result<TreeId, Fault> {
        let (name, span) = (tree_name(written), source.span_of(written));
        let mut draft = Draft::new(Spanned { value: name.to_owned(), span: span.clone() });
        let mut mends = Vec::new();
        let mut pending = vec![(None, root)];
        while let Some((parent, tree)) = pending.pop() {
            let at = source.span_of(tree.text);
            let malformed = || {
                Fault::new(
                    "node",
                    at.clone(),
                    "expected a node such as (((\"NP\" . \"0\")) :substp T)",
                )
            };
            let (head, children) = tree.items().split_first().ok_or_else(malformed)?;
            let mut node = node(head, children.is_empty()).ok_or_else(malformed)?;
            match head.property(":constraints").unwrap_or_default().trim() {
                "" => {}
                "NA" | "na" => node.constraint = Constraint::NONE,
                "OA" | "oa" => node.constraint = Constraint::OBLIGATORY,
                _ => {
                    let message =
                        format!("a constraint in {name} is neither NA nor OA, and is ignored");
                    mends.push(Fault::new("constraint", at.clone(), message));
                }
            }
            let place = draft.push(parent, node, at);
            pending.extend(children.iter().rev().map(|child| (Some(place), child)));
        }
        draft.fault().map_or(Ok(()), Err)?;
        self.roots.note(&draft);
        let text = header.property(":UNIFICATION-EQUATIONS").unwrap_or_default();
        let (equations, fault) =
            equations::read_all_possible(source, text, &Place::Node(0, Side::Top));
        mends.extend(fault.map(|fault| {
            let message =
                format!("a line of the equations of {name} is ignored: {}", fault.message);
            Fault { message, ..fault }
        }));
        let nodes: FxHashSet<_> =
            draft.nodes.iter().filter_map(|node| node.name.as_deref()).collect();
        if let Some(node) =
            equations.iter().flat_map(named_nodes).find(|node| !nodes.contains(node))
        {
            let kind = "equations about a node that the tree lacks are ignored";
            self.irregular.note(kind, &format!("{node} in {name}"), source, span.clone());
        }
        if written.starts_with(if draft.is_initial() { '\u{3}' } else { '\u{2}' }) {
            let kind = "the foot, not the mark on its name, makes this tree initial or auxiliary";
            self.irregular.note(kind, name, source, span.clone());
        }
        let shown = self.trees.unused(name);
        let tree = self.builder.add_tree(&shown, draft.nodes, &equations);
        if let Some(why) = self.builder.contradiction(tree) {
            let kind = "a tree whose own equations clash is of use only without features";
            self.irregular.note(kind, &format!("in {name}, {why}"), source, span.clone());
        }
        if *self.trees.written.entry(written.to_owned()).or_insert(tree) != tree {
            let message = format!(
                "another file has declared the tree {name}, so this one is {shown}, and only its family selects it"
            );
            mends.push(Fault::new("namesake", span, message));
        }
        self.trees.shown.insert(shown, tree);
        mends.into_iter().for_each(|fault| self.odd.mended(source, name, fault));
        Ok(tree)
    }
}

fn named_nodes(equation: &Equation) -> impl Iterator<Item = &str> {
    let right = if let Value::Path(path) = &equation.value { Some(path) } else { None };
    [&equation.path].into_iter().chain(right).filter_map(|path| match &path.place {
        Place::Named(name, _) => Some(&name[..]),
        _ => None,
    })
}

fn node(head: &Expression, is_leaf: bool) -> Option<DraftNode> {
    let (category, subscript) = match head.items().first()?.items().first()?.items() {
        [category, _, subscript] if subscript.text != "NIL" => (category.text, subscript.text),
        // Lisp prints `("S" . NIL)` as `("S")`.
        [category] | [category, _, _] => (category.text, ""),
        _ => return None,
    };
    let marks = [
        (":footp", DraftKind::Foot),
        (":substp", DraftKind::Substitution),
        (":headp", DraftKind::Anchor),
    ];
    let kind = match marks.into_iter().find(|(key, _)| head.property(key).is_some()) {
        Some((_, kind)) => kind,
        None if !is_leaf => DraftKind::Inner,
        None if matches!(category, EMPTY | "PRO" | "") => DraftKind::Empty,
        None => DraftKind::Word,
    };
    let mut node = DraftNode::new(kind, category);
    node.name = Some(if subscript.is_empty() {
        category.to_owned()
    } else {
        format!("{category}_{subscript}")
    });
    Some(node)
}
