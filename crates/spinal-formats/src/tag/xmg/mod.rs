//! The XML that the XMG compiler writes: a grammar, a lemma file and a morph file.
//!
//! Frames and semantics are passed over.

mod features;
mod lexicon;
mod xml;

use indexmap::IndexMap;
use roxmltree::Node;
use rustc_hash::{FxBuildHasher, FxHashSet};
use spinal_grammar::tag::{Constraint, TreeId};
use spinal_lexicon::{DraftKind, DraftNode, GrammarBuilder, Place, TagGrammar};

use super::cursor::Spanned;
use super::draft::{Draft, InitialRoots, warn_of_unfilled};
use super::irregular::Irregularities;
use crate::{Diagnostic, Diagnostics, Loaded, Remedy, Source};
use xml::{Xml, children, structure_in};

#[derive(Default)]
struct Reader {
    builder: GrammarBuilder,
    irregular: Irregularities,
    roots: InitialRoots,
    names: FxHashSet<String>,
    families: IndexMap<String, Vec<TreeId>, FxBuildHasher>,
}

pub(crate) fn read_xmg(
    source: &Source,
    lemmas: Option<&Source>,
    morphs: Option<&Source>,
    start: Option<&str>,
) -> Result<Loaded<TagGrammar>, Diagnostics> {
    let xml = Xml::parse(source)?;
    xml.require("entry", "an XMG grammar")?;
    let mut reader = Reader::default();
    xml.all("entry").try_for_each(|entry| reader.read_entry(&xml, entry))?;
    for (name, trees) in &reader.families {
        reader.builder.add_family(name, trees.clone());
    }
    if let Some(lemmas) = lemmas {
        reader.read_lemmas(&Xml::parse(lemmas)?, morphs.is_none())?;
    }
    if let Some(morphs) = morphs {
        reader.read_morphs(&Xml::parse(morphs)?)?;
    }
    let grammar = reader.builder.finish(&reader.roots.start(start, Some("s"), source.name())?);
    let mut warnings = reader.irregular.into_warnings();
    for source in [source].into_iter().chain(lemmas).chain(morphs) {
        let declaration = source.text().split_once("?>").map_or("", |(start, _)| start);
        if !declaration.contains("8859-1") && !declaration.contains("1252") {
            warnings.append(source.encoding_warnings());
        }
    }
    warn_of_unfilled(&grammar, source.name(), &mut warnings);
    if grammar.is_lexicalised() && lemmas.is_none() {
        let warning =
            Diagnostic::warning("the trees have anchors, but there is no lexicon to fill them");
        warnings.push(warning.in_file(source.name()).with_remedy(Remedy::GiveLexicon));
    }
    let start_is_guessed = reader.roots.is_guess(start, Some("s"));
    Ok(Loaded { start_is_guessed, ..warnings.finish(grammar)? })
}

impl Reader {
    fn read_entry(&mut self, xml: &Xml, entry: Node) -> Result<(), Diagnostic> {
        let name = xml.attribute(entry, "name")?;
        if !self.names.insert(name.to_owned()) {
            return Err(xml.error(entry, format!("the tree {name} is declared twice")));
        }
        let mut draft = Draft::new(Spanned { value: name.to_owned(), span: xml.span(entry) });
        let mut pending: Vec<_> = children(entry, "tree")
            .flat_map(|tree| children(tree, "node"))
            .map(|root| (None, root))
            .collect();
        if pending.len() != 1 {
            return Err(
                xml.error(entry, format!("the entry {name} must hold one <tree> with one root"))
            );
        }
        while let Some((parent, element)) = pending.pop() {
            let place = draft.push(parent, node(xml, element)?, xml.span(element));
            if let Some(structure) = structure_in(element, "narg") {
                features::read_node(xml, structure, place, &mut draft.equations)?;
            }
            pending.extend(children(element, "node").rev().map(|child| (Some(place), child)));
        }
        if let Some(interface) = structure_in(entry, "interface") {
            features::read(xml, interface, Place::Interface.into(), &mut draft.equations)?;
        }
        draft.check(xml.source)?;
        self.roots.note(&draft);
        let tree = self.builder.add_tree(name, draft.nodes, &draft.equations.list);
        if let Some(why) = self.builder.contradiction(tree) {
            return Err(xml.error(entry, format!("the features of {name} clash: {why}")));
        }
        if let Some(family) = children(entry, "family").find_map(|family| family.text()) {
            self.families.entry(family.trim().to_owned()).or_default().push(tree);
        }
        Ok(())
    }
}

fn node(xml: &Xml, element: Node) -> Result<DraftNode, Diagnostic> {
    let atom = |feature| features::atom(structure_in(element, "narg")?, feature);
    let is_leaf = children(element, "node").next().is_none();
    let written = element.attribute("type").unwrap_or("std");
    let kind = match written {
        "std" | "nadj" if !is_leaf => DraftKind::Inner,
        "std" | "nadj" | "subst" => DraftKind::Substitution,
        "foot" => DraftKind::Foot,
        "anchor" | "coanchor" | "nadjanc" | "nadjcoanc" => DraftKind::Anchor,
        "lex" | "flex" if matches!(atom("phon"), Some("e" | "" | "ε")) => DraftKind::Empty,
        "lex" | "flex" => DraftKind::Word,
        other => return Err(xml.error(element, format!("{other} is not a type of node"))),
    };
    let label = if matches!(kind, DraftKind::Word | DraftKind::Empty) {
        atom("phon").or(atom("cat"))
    } else {
        atom("cat")
    };
    let label =
        label.ok_or_else(|| xml.error(element, "this node needs one atom for its feature cat"))?;
    let mut node = DraftNode::new(kind, label);
    node.name = element.attribute("name").map(str::to_owned);
    if written.starts_with("nadj") {
        node.constraint = Constraint::NONE;
    }
    Ok(node)
}
