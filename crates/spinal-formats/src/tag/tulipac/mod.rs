//! Alto's tulipac format.

mod lexicon;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use spinal_grammar::tag::Constraint;
use spinal_lexicon::{DraftKind, DraftNode, Place, TagGrammar};

use super::cursor::{Comments, Cursor, Spanned};
use super::declared::{Declared, DeclaredEntry, Names, Owner, Resolver};
use super::draft::{Draft, Fault};
use super::odd::OddTrees;
use super::syntax::structure;
use super::{MAX_DEPTH, TOO_DEEP, guards};
use crate::lex::is_epsilon;
use crate::{Diagnostic, Diagnostics, Files, Loaded, Source};

/// Alto's name for the empty string.
const EMPTY: &str = "*E*";

const DECLARATIONS: &str = "`tree`, `family`, `word`, `lemma` or `#include`";

fn ends_name(rest: &str) -> bool {
    !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_' || next == '-')
}

/// Whether `source` starts as only a tulipac file does.
pub(crate) fn looks_like_tulipac(source: &Source) -> bool {
    let mut cursor = Cursor::new(source, Comments::Slashes);
    if cursor.eat("#include") {
        return cursor.at_quote();
    }
    let keyword = cursor.name(ends_name, "").map(|name| name.value).unwrap_or_default();
    matches!(&keyword[..], "tree" | "family" | "word" | "lemma")
        && cursor.name_or_quoted(ends_name, "").is_ok()
        && cursor.eat(":")
}

/// Reads a tulipac file with those that it includes, which are found relative to its name.
pub(crate) fn read_tulipac(
    source: &Source,
    start: Option<&str>,
    files: &Files,
) -> Result<Loaded<TagGrammar>, Diagnostics> {
    let mut odd = OddTrees::default();
    let (sources, declared): (Vec<_>, Vec<_>) =
        with_includes(source, files, &mut odd)?.into_iter().unzip();
    let mut declared: Vec<_> = sources.iter().zip(declared).collect();
    lexicon::sift(&mut declared, &mut odd);
    let Resolver { builder, roots, places, mut diagnostics, .. } = lexicon::resolve(declared);
    diagnostics.extend(odd.first_loss().filter(|_| roots.is_empty()));
    if diagnostics.has_errors() {
        return Err(diagnostics);
    }
    diagnostics.append(odd.into_warnings());
    let grammar = builder.finish(&roots.start(start, Some("S"), source.name())?);
    guards::warn(grammar.templates(), source.name(), &places, &mut diagnostics);
    let on_disk = sources.iter().filter(|_| files.are_on_disk());
    let files = on_disk.map(|source| source.name().into()).collect();
    let start_is_guessed = roots.is_guess(start, Some("S"));
    Ok(Loaded { files, start_is_guessed, ..diagnostics.finish(grammar)? })
}

/// A file whose includes are being read.
struct Including {
    source: Source,
    identity: PathBuf,
    declared: Declared,
    includes: std::vec::IntoIter<Spanned>,
}

impl Including {
    fn parse(source: Source, identity: PathBuf, odd: &mut OddTrees) -> Result<Self, Diagnostic> {
        let (mut declared, mut includes) = (Declared::default(), Vec::new());
        let mut cursor = Cursor::new(&source, Comments::Slashes);
        while !cursor.rest().is_empty() {
            if cursor.eat("#include") {
                includes.push(cursor.name_or_quoted(ends_name, "the name of a file")?);
            } else {
                declaration(&mut cursor, &mut declared, odd)?;
            }
        }
        Ok(Self { source, identity, declared, includes: includes.into_iter() })
    }
}

/// Every file once, after those that it includes.
fn with_includes(
    source: &Source,
    files: &Files,
    odd: &mut OddTrees,
) -> Result<Vec<(Source, Declared)>, Diagnostics> {
    let mut open =
        vec![Including::parse(source.clone(), files.identity(source.name().as_ref()), odd)?];
    let (mut done, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(file) = open.last_mut() {
        let Some(Spanned { value: name, span }) = file.includes.next() else {
            done.extend(open.pop().map(|file| (file.source, file.declared)));
            continue;
        };
        let source = &open[open.len() - 1].source;
        let fail = |cause: String| source.error(span.clone(), cause);
        let path = Path::new(source.name()).parent().unwrap_or(Path::new("")).join(&name);
        let identity = files.identity(&path);
        if open.iter().any(|file| file.identity == identity) {
            let cause = format!("the includes form a cycle: {name} is already being read");
            return Err(fail(cause).into());
        } else if open.len() == MAX_DEPTH {
            return Err(fail(TOO_DEEP.to_owned()).into());
        } else if seen.insert(identity.clone()) {
            let refuse = |cause: &str| fail(format!("cannot include {name}: {cause}"));
            open.push(Including::parse(files.include(&path, refuse)?, identity, odd)?);
        }
    }
    Ok(done)
}

fn declaration(
    cursor: &mut Cursor,
    declared: &mut Declared,
    odd: &mut OddTrees,
) -> Result<(), Diagnostic> {
    let Some(keyword) = ["tree", "family", "word", "lemma"]
        .into_iter()
        .find(|word| cursor.rest().strip_prefix(word).is_some_and(ends_name) && cursor.eat(word))
    else {
        return Err(cursor.expected(DECLARATIONS));
    };
    let name = cursor.name_or_quoted(ends_name, &format!("the name of the {keyword}"))?;
    cursor.expect(":", "after the name")?;
    match keyword {
        "tree" => declared.trees.push(tree(cursor, name, odd)?),
        "family" => {
            cursor.expect("{", "before the trees of a family")?;
            declared.families.push((name, cursor.names(ends_name, "the name of a tree")?));
            cursor.expect("}", "or `,`")?;
        }
        _ => declared.entries.push(entry(cursor, name.value, keyword == "lemma")?),
    }
    Ok(())
}

fn entry(cursor: &mut Cursor, name: String, is_lemma: bool) -> Result<DeclaredEntry, Diagnostic> {
    let names = if cursor.eat("<") { Names::Family } else { Names::Tree };
    let what = "the name of a tree or <family>";
    let trees = vec![match names {
        Names::Family if !cursor.at_quote() => (names, cursor.up_to('>', what)?),
        _ => (names, cursor.name_or_quoted(ends_name, what)?),
    }];
    if names == Names::Family {
        cursor.expect(">", "after the name of a family")?;
    }
    let equations = structure(cursor, Place::Anchor)?;
    let mut words = Vec::new();
    if is_lemma {
        cursor.expect("{", "before the words of a lemma")?;
        while !cursor.eat("}") {
            cursor.expect("word", "or `}`")?;
            let word = cursor.name_or_quoted(ends_name, "a word")?.value;
            let own = if cursor.eat(":") { structure(cursor, Place::Anchor)? } else { Vec::new() };
            words.push((word, own));
        }
    } else {
        words.push((name, Vec::new()));
    }
    let owner = Owner::Words(words);
    Ok(DeclaredEntry {
        owner,
        trees,
        co_anchors: Vec::new(),
        equations,
        nodes: Vec::new(),
        weight: None,
    })
}

fn tree(cursor: &mut Cursor, name: Spanned, odd: &mut OddTrees) -> Result<Draft, Diagnostic> {
    let mut draft = Draft::new(name);
    // The nodes whose brace is open, each with where that is.
    let mut open: Vec<(usize, usize)> = Vec::new();
    while draft.nodes.is_empty() || !open.is_empty() {
        if !open.is_empty() && cursor.eat("}") {
            open.pop();
            continue;
        }
        if let Some(&(_, at)) =
            open.last().filter(|_| cursor.rest().is_empty() || cursor.rest().starts_with(':'))
        {
            return Err(cursor.source.error(at..at + 1, "this brace is never closed"));
        }
        let place = node(cursor, &mut draft, open.last().map(|&(node, _)| node))?;
        let at = cursor.at();
        if cursor.eat("{") {
            if open.len() == MAX_DEPTH {
                return Err(cursor.source.error(at..at + 1, TOO_DEEP));
            }
            open.push((place, at));
        } else if draft.nodes[place].kind == DraftKind::Inner {
            let below = unmarked_leaf(cursor.source, &draft, place, odd);
            draft.push(Some(place), below, at..at);
        }
    }
    let anchors = draft.nodes.iter_mut().filter(|node| node.kind == DraftKind::Anchor);
    anchors.zip(1..).for_each(|(node, number)| node.name = Some(lexicon::anchor_name(number)));
    Ok(draft)
}

/// What goes below a leaf with no mark. Alto makes a word of its label and its number of children.
fn unmarked_leaf(source: &Source, draft: &Draft, place: usize, odd: &mut OddTrees) -> DraftNode {
    let (tree, label) = (&draft.name.value, &draft.nodes[place].label);
    if label.is_empty() || label == EMPTY || is_epsilon(label) {
        return DraftNode::new(DraftKind::Empty, "");
    }
    let message = format!(
        "the leaf {label} of {tree} has no mark, so it stands for the word {label}_0, as in Alto: \
         write {label}!, {label}* or {label}+, or '{EMPTY}' for nothing"
    );
    odd.mended(source, tree, Fault::new("no mark", draft.spans[place].clone(), message));
    DraftNode::new(DraftKind::Word, &format!("{label}_0"))
}

fn node(
    cursor: &mut Cursor,
    draft: &mut Draft,
    parent: Option<usize>,
) -> Result<usize, Diagnostic> {
    let label = cursor
        .name_or_quoted(ends_name, if parent.is_some() { "a node or `}`" } else { "a node" })?;
    let marks = [("!", DraftKind::Substitution), ("*", DraftKind::Foot), ("+", DraftKind::Anchor)];
    let kind = marks
        .into_iter()
        .find(|(mark, _)| cursor.eat(mark))
        .map_or(DraftKind::Inner, |mark| mark.1);
    let mut node = DraftNode::new(kind, &label.value);
    if cursor.eat("@") {
        let Spanned { value, span } = cursor.name(ends_name, "NA")?;
        node.constraint = match &value[..] {
            "NA" => Constraint::NONE,
            "OA" => Constraint::OBLIGATORY,
            _ => return Err(cursor.source.error(span, format!("@{value} is neither @NA nor @OA"))),
        };
    }
    let place = draft.push(parent, node, label.span);
    draft.equations.read_sides(cursor, |side| Place::Node(place, side))?;
    Ok(place)
}
