//! The `.tag` syntax: trees in parentheses, and directives for families and the lexicon.

use spinal_grammar::tag::{Constraint, TagWeights};
use spinal_lexicon::{DraftKind, DraftNode, Equation, Place, Side, TagGrammar};

use super::brackets::Equations;
use super::cursor::{Comments, Cursor, Spanned};
use super::declared::{Declared, DeclaredEntry, Form, Names, Owner, Resolver};
use super::draft::Draft;
use super::reweigh::Layout;
use super::sites::DeclaredSite;
use super::{MAX_DEPTH, TOO_DEEP, constraints, guards, sites};
use crate::lex::is_epsilon;
use crate::lookalike::{EmptyMark, WRITE_EPSILON, WRITE_HASH, empty_mark, starts_comment};
use crate::{Diagnostic, Diagnostics, Loaded, Source};

const MARKS: [(&str, DraftKind); 7] = [
    ("*", DraftKind::Foot),
    ("!", DraftKind::Substitution),
    ("↓", DraftKind::Substitution),
    ("<>", DraftKind::Anchor),
    ("◇", DraftKind::Anchor),
    ("◊", DraftKind::Anchor),
    ("⋄", DraftKind::Anchor),
];

/// What PDFs and fonts make of the marks. They are part of a label, except at the end of a leaf
/// that would have no mark.
const PASTED_MARKS: [(&str, DraftKind); 3] = [
    ("∗⋆✱＊⁎﹡★", DraftKind::Foot),
    ("⇓⬇↧🠗", DraftKind::Substitution),
    ("♢⬦♦◆⬨", DraftKind::Anchor),
];

pub(super) fn ends_label(rest: &str) -> bool {
    rest.starts_with(['(', ')', '[', ']', '{', '}', '@', '#'])
        || MARKS.iter().any(|(mark, _)| rest.starts_with(mark))
}

/// Brackets do not end it, so that an anchored tree can be called `transitive[likes]`.
pub(super) fn ends_tree_name(rest: &str) -> bool {
    rest.starts_with(['(', ')', '{', '}', '=', ',', '#'])
}

fn ends_name(rest: &str) -> bool {
    ends_tree_name(rest) || rest.starts_with(['[', ']'])
}

/// Reads a `.tag` file. `start` overrides its start symbol.
pub fn read_tag(source: &Source, start: Option<&str>) -> Result<Loaded<TagGrammar>, Diagnostics> {
    let mut parser = Parser::read(source).map_err(|error| with_encoding_warnings(source, error))?;
    let doubts = constraints::review(source, &mut parser.declared);
    let Resolver { builder, roots, places, mut diagnostics, .. } =
        Resolver::resolve(vec![(source, parser.declared)]);
    diagnostics.append(doubts);
    if diagnostics.has_errors() {
        return Err(diagnostics);
    }
    // The weights of the start are for the file's own start symbol.
    let own_start = parser.start.clone().or_else(|| roots.start(None, None, source.name()).ok());
    parser
        .sites
        .retain(|site| site.address.is_some() || start.is_none() || start == own_start.as_deref());
    let start_is_guessed = start.is_none() && parser.start.is_none();
    let start = match parser.start {
        Some(declared) if start.is_none() => declared,
        _ => roots.start(start, None, source.name())?,
    };
    let mut grammar = builder.finish(&start);
    grammar.set_root_features(&parser.root.unwrap_or_default());
    let mut weights =
        TagWeights { trees: parser.tree_weights.into_iter().collect(), ..Default::default() };
    sites::resolve(source, &parser.sites, grammar.templates(), &mut weights, &mut diagnostics);
    grammar.set_weights(weights);
    guards::warn(grammar.templates(), source.name(), &places, &mut diagnostics);
    Ok(Loaded { start_is_guessed, ..diagnostics.finish(grammar)? })
}

/// The places in a sound file that other weights would change.
pub(super) fn layout(source: &Source) -> Layout {
    Parser::read(source).map(|parser| parser.layout).unwrap_or_default()
}

/// A syntax error with what may be its real cause.
fn with_encoding_warnings(source: &Source, error: Diagnostic) -> Diagnostics {
    let mut diagnostics = source.encoding_warnings();
    diagnostics.push(error);
    diagnostics
}

/// Reads what [`TagGrammar::set_root_features`] takes from a text such as `mode=ind/imp, wh=-`,
/// with or without brackets around it. Messages call the text `name`.
pub fn read_root_features(name: &str, text: &str) -> Result<Vec<Equation>, Diagnostics> {
    let text =
        if text.trim_start().starts_with('[') { text.to_owned() } else { format!("[{text}]") };
    let source = Source::from_text(name, text);
    let mut cursor = Cursor::new(&source, Comments::Hash);
    let equations = structure(&mut cursor, Place::Node(0, Side::Top))?;
    if cursor.rest().is_empty() { Ok(equations) } else { Err(cursor.expected("no more").into()) }
}

/// The equations of the structure that is next, if one is.
pub(super) fn structure(cursor: &mut Cursor, place: Place) -> Result<Vec<Equation>, Diagnostic> {
    let mut equations = Equations::default();
    equations.read(cursor, place)?;
    Ok(equations.list)
}

/// The error for another language's comment, if one starts at `at`.
fn foreign_comment(source: &Source, at: usize) -> Option<Diagnostic> {
    let token = source.text()[at..].split(char::is_whitespace).next()?;
    (starts_comment(token) || token == ";").then(|| {
        let message = format!("`{token}` does not start a comment");
        source.error(source.span_of(token), message).with_help(WRITE_HASH)
    })
}

struct Parser<'s> {
    cursor: Cursor<'s>,
    declared: Declared,
    start: Option<String>,
    root: Option<Vec<Equation>>,
    tree_weights: Vec<Option<f64>>,
    sites: Vec<DeclaredSite>,
    layout: Layout,
}

impl<'s> Parser<'s> {
    fn read(source: &'s Source) -> Result<Self, Diagnostic> {
        let cursor = Cursor::new(source, Comments::Hash);
        let (declared, start, root, tree_weights, sites, layout) = Default::default();
        let mut parser = Self { cursor, declared, start, root, tree_weights, sites, layout };
        while !parser.cursor.rest().is_empty() {
            parser.declaration()?;
        }
        Ok(parser)
    }

    fn declaration(&mut self) -> Result<(), Diagnostic> {
        let is_directive = self.cursor.rest().starts_with('%');
        let ends = if is_directive { ends_name } else { ends_tree_name };
        let (source, from) = (self.cursor.source, self.cursor.at());
        let explain = |error: Diagnostic| {
            foreign_comment(source, from)
                .unwrap_or(error.with_help("a tree is declared as `name = (S \"a\")`"))
        };
        let name = self.cursor.name(ends, "the name of a tree, or a directive").map_err(explain)?;
        if !is_directive {
            self.cursor.expect("=", "after the name of a tree").map_err(explain)?;
            return self.tree(name);
        }
        let twice =
            || Err(source.error(name.span.clone(), format!("{} is given twice", name.value)));
        match &name.value[..] {
            "%start" if self.start.is_some() => return twice(),
            "%start" => {
                let Spanned { value, span } = self.cursor.name(ends_label, "the start symbol")?;
                (self.start, self.layout.start) = (Some(value), Some(span));
            }
            "%root" if self.root.is_some() => return twice(),
            "%root" if !self.cursor.rest().starts_with('[') || self.cursor.at_weight() => {
                return Err(self.cursor.expected("`[`"));
            }
            "%root" => self.root = Some(structure(&mut self.cursor, Place::Node(0, Side::Top))?),
            "%family" => {
                let name = self.cursor.name(ends_name, "the name of a family")?;
                self.cursor.expect("=", "after the name of a family")?;
                let trees = self.cursor.names(ends_tree_name, "the name of a tree")?;
                self.declared.families.push((name, trees));
            }
            "%word" => {
                let words = self.words()?.into_iter().map(|word| (word, Vec::new())).collect();
                self.entry(Owner::Words(words))?;
            }
            "%lemma" => {
                let lemma = self.cursor.quoted("a lemma")?.value;
                self.entry(Owner::Lemma(lemma))?;
            }
            "%default" => self.entry(Owner::Default)?,
            "%form" => self.form()?,
            "%site" => {
                self.sites.push(sites::read(&mut self.cursor)?);
                self.layout.weights.push(from..self.cursor.end());
            }
            other => {
                let error = source.error(name.span.clone(), format!("{other} is not a directive"));
                let known = "%start, %root, %family, %word, %lemma, %form, %default and %site";
                return Err(error.with_help(format!("they are {known}, and {WRITE_HASH}")));
            }
        }
        Ok(())
    }

    fn words(&mut self) -> Result<Vec<String>, Diagnostic> {
        let mut words = Vec::new();
        while words.is_empty() || self.cursor.at_quote() {
            words.push(self.cursor.quoted("a word")?.value);
        }
        Ok(words)
    }

    fn node_name(&mut self) -> Result<Spanned, Diagnostic> {
        let name = self.cursor.name(ends_name, "the name of a node")?;
        self.cursor.expect("}", "after the name of a node")?;
        Ok(name)
    }

    fn entry(&mut self, owner: Owner) -> Result<(), Diagnostic> {
        self.cursor.expect("=", "before the trees of an entry")?;
        let trees = self.cursor.names(ends_name, "the name of a tree or family")?;
        let trees = trees.into_iter().map(|name| (Names::Either, name)).collect();
        let (mut equations, mut co_anchors, mut nodes) =
            (Equations::default(), Vec::new(), Vec::new());
        equations.read(&mut self.cursor, Place::Anchor)?;
        while self.cursor.eat("{") {
            let node = self.node_name()?;
            if self.cursor.at_quote() {
                co_anchors.push((node.value.clone(), self.words()?));
            }
            equations
                .read_sides(&mut self.cursor, |side| Place::Named(node.value.clone(), side))?;
            nodes.push(node);
        }
        let (equations, weight) = (equations.list, self.weight()?);
        self.declared.entries.push(DeclaredEntry {
            owner,
            trees,
            co_anchors,
            equations,
            nodes,
            weight,
        });
        Ok(())
    }

    fn form(&mut self) -> Result<(), Diagnostic> {
        let words = self.words()?;
        self.cursor.expect("=", "before the lemma")?;
        let lemma = self.cursor.quoted("a lemma")?;
        let category = self.cursor.eat("/").then(|| self.cursor.name(ends_label, "a category"));
        let category = category.transpose()?.map(|name| name.value);
        let equations = structure(&mut self.cursor, Place::Anchor)?;
        let weight = self.weight()?;
        self.declared.forms.push(Form { words, lemma, category, equations, weight });
        Ok(())
    }

    fn tree(&mut self, name: Spanned) -> Result<(), Diagnostic> {
        let source = self.cursor.source;
        let mut draft = Draft::new(name);
        // The nodes whose parenthesis is open, each with where that is.
        let mut open: Vec<(usize, usize)> = Vec::new();
        while draft.nodes.is_empty() || !open.is_empty() {
            let (start, parent) = (self.cursor.at(), open.last().map(|&(node, _)| node));
            if self.cursor.eat("(") {
                if open.len() == MAX_DEPTH {
                    return Err(source.error(start..start + 1, TOO_DEEP));
                }
                let label = self.cursor.name(ends_label, "a label")?;
                open.push((self.node(&mut draft, parent, label, false)?, start));
            } else if parent.is_some() && self.cursor.eat(")") {
                open.pop();
            } else if self.cursor.at_quote() {
                let Spanned { value, span } = self.cursor.quoted("a word")?;
                let kind = if value.is_empty() { DraftKind::Empty } else { DraftKind::Word };
                draft.push(parent, DraftNode::new(kind, &value), span);
            } else if let Some(&(_, at)) = open.last().filter(|_| self.at_next_declaration()) {
                return Err(source.error(at..at + 1, "this parenthesis is never closed"));
            } else {
                self.leaf(&mut draft, parent)?;
            }
        }
        self.declared.trees.push(draft);
        let (from, weight) = (self.cursor.at(), self.weight()?);
        self.layout.weights.extend(weight.map(|_| from..self.cursor.end()));
        self.tree_weights.push(weight);
        Ok(())
    }

    /// The weight that ends a declaration, if it has one. A tree's name may start with a bracket too.
    fn weight(&mut self) -> Result<Option<f64>, Diagnostic> {
        let at_bracket = |rest: &str| {
            rest.starts_with('[')
                && !rest[crate::lex::name(rest, ends_tree_name).1..].trim_start().starts_with('=')
        };
        let weight = at_bracket(self.cursor.rest()).then(|| self.cursor.weight()).transpose()?;
        if at_bracket(self.cursor.rest()) {
            let at = self.cursor.at();
            return Err(self
                .cursor
                .source
                .error(at..at + 1, "a declaration ends with its one weight"));
        }
        Ok(weight)
    }

    fn at_next_declaration(&self) -> bool {
        let rest = self.cursor.rest();
        let (_, length) = crate::lex::name(rest, |rest| ends_tree_name(rest) || ends_label(rest));
        let is_tree = length > 0 && rest[length..].trim_start().starts_with('=');
        rest.is_empty() || rest.starts_with('%') || is_tree
    }

    fn leaf(&mut self, draft: &mut Draft, parent: Option<usize>) -> Result<(), Diagnostic> {
        let source = self.cursor.source;
        if self.cursor.at_weight() {
            let help =
                "a tree's weight follows its last `)`, and those of a site are given by `%site`";
            return Err(self.cursor.expected("a node").with_help(help));
        }
        let label = self
            .cursor
            .name(ends_label, if parent.is_some() { "a node or `)`" } else { "a tree" })?;
        if is_epsilon(&source.text()[label.span.clone()]) {
            draft.push(parent, DraftNode::new(DraftKind::Empty, ""), label.span);
            return Ok(());
        }
        let place = self.node(draft, parent, label, true)?;
        let (node, span) = (&mut draft.nodes[place], draft.spans[place].clone());
        if node.kind != DraftKind::Inner {
            return Ok(());
        }
        let label = &node.label;
        let help = match empty_mark(label) {
            Some(EmptyMark::Epsilon) => {
                *node = DraftNode::new(DraftKind::Empty, "");
                return Ok(());
            }
            Some(_) => format!("{WRITE_EPSILON}, and a word has quotes: \"{label}\""),
            None if ["NA", "OA"].contains(&&label[..]) => {
                format!("a constraint follows its label with `@`, as in `S@{label}`")
            }
            None => format!(
                "write \"{label}\" for a word, {label}! for a substitution site, \
                 {label}* for a foot or {label}<> for an anchor"
            ),
        };
        let error = source.error(span.clone(), format!("the leaf {label} has no mark"));
        Err(foreign_comment(source, span.start).unwrap_or(error.with_help(help)))
    }

    /// Reads what follows a label: a name, a mark, a constraint and features, in this order.
    fn node(
        &mut self,
        draft: &mut Draft,
        parent: Option<usize>,
        mut label: Spanned,
        is_leaf: bool,
    ) -> Result<usize, Diagnostic> {
        let name =
            self.cursor.eat("{").then(|| self.node_name()).transpose()?.map(|name| name.value);
        let mark = MARKS.iter().find(|(mark, _)| self.cursor.eat(mark));
        let pasted = || {
            let ends_in = |marks: &str| {
                label
                    .value
                    .strip_suffix(|last| marks.contains(last))
                    .is_some_and(|stem| !stem.is_empty())
            };
            let pasted = PASTED_MARKS.iter().find(|(marks, _)| is_leaf && ends_in(marks));
            pasted.inspect(|_| _ = label.value.pop())
        };
        let kind = mark.or_else(pasted).map_or(DraftKind::Inner, |&(_, kind)| kind);
        let place = draft.push(
            parent,
            DraftNode { name, ..DraftNode::new(kind, &label.value) },
            label.span,
        );
        if kind != DraftKind::Substitution && self.cursor.eat("@") {
            draft.nodes[place].constraint = self.constraint(place)?;
        } else if self.cursor.rest().starts_with('@') {
            let at = self.cursor.at();
            return Err(self
                .cursor
                .source
                .error(at..at + 1, "nothing adjoins at a substitution site"));
        }
        draft.equations.read_sides(&mut self.cursor, |side| Place::Node(place, side))?;
        self.refuse_late_part().map(|()| place)
    }

    /// Fails if a part of a node is next, which can only be out of order.
    fn refuse_late_part(&self) -> Result<(), Diagnostic> {
        let (rest, at) = (self.cursor.rest(), self.cursor.at());
        let message = match MARKS.iter().find(|(mark, _)| rest.starts_with(mark)) {
            Some((mark, _)) => {
                format!("the mark `{mark}` goes before the constraint and the features, once")
            }
            None if rest.starts_with('@') => {
                "a constraint goes before the features, once".to_owned()
            }
            None if rest.starts_with('{') => {
                "a name in braces goes straight after the label".to_owned()
            }
            None => return Ok(()),
        };
        let help =
            "the order is label, name, mark, constraint, features: `V{head}<>@NA[top][bottom]`";
        Err(self.cursor.source.error(at..at + 1, message).with_help(help))
    }

    fn constraint(&mut self, node: usize) -> Result<Constraint, Diagnostic> {
        let ends = |rest: &str| !rest.starts_with(char::is_alphanumeric);
        let Spanned { value, span } = self.cursor.name(ends, "NA, OA or SA")?;
        let kind = value.to_ascii_uppercase();
        let obligatory = match &kind[..] {
            "NA" => return Ok(Constraint::NONE),
            "OA" if !self.cursor.rest().starts_with('{') => {
                return Ok(Constraint::OBLIGATORY);
            }
            "OA" | "SA" => kind == "OA",
            _ => {
                let error = self.cursor.source.error(span, format!("@{value} is not a constraint"));
                return Err(error.with_help("they are @NA, @OA, @SA{trees} and @OA{trees}"));
            }
        };
        self.cursor.expect("{", "and the trees that may adjoin")?;
        if !self.cursor.eat("}") {
            let names = self.cursor.names(ends_tree_name, "the name of a tree")?;
            self.cursor.expect("}", "or `,`")?;
            self.declared.selections.push((self.declared.trees.len(), node, names));
        }
        Ok(Constraint { obligatory, ..Constraint::NONE })
    }
}
