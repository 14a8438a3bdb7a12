//! A file of trees, each a header and then its nodes.

use spinal_grammar::tag::{Constraint, TreeId};
use spinal_lexicon::{DraftKind, DraftNode, Equation, Place, Side, Value};

use super::lisp::{self, Expression};
use super::{Reader, equations};
use crate::tag::cursor::Spanned;
use crate::tag::draft::Draft;
use crate::{Diagnostic, Source};

/// How the files spell ε.
pub(super) const EMPTY: &str = "\u{6}";

/// A tree's name without the byte that calls it initial or auxiliary, not always rightly.
pub(super) fn tree_name(written: &str) -> &str {
    written.trim_start_matches(['\u{2}', '\u{3}'])
}

/// File names write `_p` for `P`, so that they differ in more than case.
fn family_name(stem: &str) -> String {
    let mut parts = stem.split('_');
    let mut name = parts.next().unwrap_or_default().to_owned();
    for mut part in parts.map(str::chars) {
        name.extend(part.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(part));
    }
    name
}

impl Reader {
    pub(super) fn read_trees(&mut self, source: &Source, stem: &str) -> Result<(), Diagnostic> {
        let mut trees = Vec::new();
        for pair in lisp::read(source)?.chunks(2) {
            let fail = |message| source.error(source.span_of(pair[0].text), message);
            let [header, root] = pair else { return Err(fail("this header has no tree")) };
            let name = header.items().first().filter(|name| name.items.is_none());
            let name =
                name.ok_or_else(|| fail("expected a header that starts with a tree's name"))?;
            trees.push(self.read_tree(source, name.text, header, root)?);
        }
        let name = family_name(stem);
        if name.starts_with('T') {
            self.builder.add_family(&name, trees.clone());
        }
        if self.families.insert(name.clone(), trees).is_some() {
            return Err(Diagnostic::error(format!("the family {name} is declared twice"))
                .in_file(source.name()));
        }
        Ok(())
    }

    fn read_tree(
        &mut self,
        source: &Source,
        written: &str,
        header: &Expression,
        root: &Expression,
    ) -> Result<TreeId, Diagnostic> {
        let (name, span) = (tree_name(written), source.span_of(written));
        let mut draft = Draft::new(Spanned { value: name.to_owned(), span: span.clone() });
        let mut pending = vec![(None, root)];
        while let Some((parent, tree)) = pending.pop() {
            let at = source.span_of(tree.text);
            let malformed = || {
                source.error(at.clone(), "expected a node such as (((\"NP\" . \"0\")) :substp T)")
            };
            let (head, children) = tree.items().split_first().ok_or_else(malformed)?;
            let place =
                draft.push(parent, node(head, children.is_empty()).ok_or_else(malformed)?, at);
            pending.extend(children.iter().rev().map(|child| (Some(place), child)));
        }
        draft.check(source)?;
        self.roots.note(&draft);
        let text = header.property(":UNIFICATION-EQUATIONS").unwrap_or_default();
        let equations = equations::read(source, text, &Place::Node(0, Side::Top))?;
        let is_missing =
            |node: &&str| draft.nodes.iter().all(|other| other.name.as_deref() != Some(node));
        if let Some(node) = equations.iter().flat_map(named_nodes).find(is_missing) {
            let kind = "equations about a node that the tree lacks are ignored";
            self.irregular.note(kind, &format!("{node} in {name}"), source, span.clone());
        }
        if written.starts_with(if draft.is_initial() { '\u{3}' } else { '\u{2}' }) {
            let kind = "the foot, not the mark on its name, makes this tree initial or auxiliary";
            self.irregular.note(kind, name, source, span.clone());
        }
        let tree = self.builder.add_tree(name, draft.nodes, &equations);
        if let Some(why) = self.builder.contradiction(tree) {
            let kind = "a tree whose own equations clash is of use only without features";
            self.irregular.note(kind, &format!("in {name}, {why}"), source, span.clone());
        }
        if self.trees.insert(name.to_owned(), tree).is_some() {
            return Err(source.error(span, format!("the tree {name} is declared twice")));
        }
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
    let [category, _, subscript] = head.items().first()?.items().first()?.items() else {
        return None;
    };
    let (category, subscript) = (category.text, subscript.text);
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
    match head.property(":constraints").unwrap_or_default() {
        "" => {}
        "NA" => node.constraint = Constraint::NONE,
        "OA" => node.constraint = Constraint::OBLIGATORY,
        _ => return None,
    }
    Some(node)
}
