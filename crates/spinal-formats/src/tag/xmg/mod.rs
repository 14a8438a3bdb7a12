//! The XML that the XMG compiler writes: a grammar, a lemma file and a morph file.
//!
//! It is read as TuLiPA reads it. Frames and semantics are passed over.

mod categories;
mod features;
mod lexicon;
mod tree;
mod xml;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_grammar::tag::TreeId;
use spinal_lexicon::{GrammarBuilder, TagGrammar};

use super::draft::{Draft, Fault, InitialRoots};
use super::guards::{self, Places};
use super::irregular::Irregularities;
use super::odd::OddTrees;
use crate::{Diagnostic, Diagnostics, Loaded, Remedy, Source};
use categories::Categories;
use lexicon::Shape;
use tree::Sketch;
use xml::{Xml, children};

const START: &str = "s";

#[derive(Default)]
struct Reader<'s> {
    builder: GrammarBuilder,
    irregular: Irregularities,
    odd: OddTrees,
    roots: InitialRoots,
    /// How often each name of a tree has been asked for.
    names: FxHashMap<String, usize>,
    places: Places<'s>,
    shapes: Vec<Shape>,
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
    refuse_sets(&xml)?;
    let lexicon = lemmas.map(Xml::parse).transpose()?;
    let mut reader = Reader::default();
    let sketches = reader.read_entries(&xml);
    let mut categories = Categories::new(start.unwrap_or(START), &sketches);
    for (family, category) in lexicon.iter().flat_map(lexicon::categories) {
        categories.of_lemmas.entry(family).or_default().insert(category);
    }
    sketches.into_iter().for_each(|sketch| reader.add(source, sketch, &categories));
    if let Some(cause) = reader.odd.first_loss().filter(|_| reader.roots.is_empty()) {
        return Err(cause.into());
    }
    reader.builder.set_family_count(reader.families.len());
    if let Some(lexicon) = &lexicon {
        lexicon.require("lemmas", "a lemma file")?;
        reader
            .read_lemmas(lexicon, morphs.is_none())
            .map_err(|fault| fault.error(lexicon.source))?;
    }
    if let Some(morphs) = morphs {
        let xml = Xml::parse(morphs)?;
        xml.require("morphs", "a morph file")?;
        reader.read_morphs(&xml).map_err(|fault| fault.error(morphs))?;
    }
    let grammar = reader.builder.finish(&reader.roots.start(start, Some(START), source.name())?);
    let mut warnings = reader.odd.into_warnings();
    warnings.append(reader.irregular.into_warnings());
    for source in [source].into_iter().chain(lemmas).chain(morphs) {
        warnings.append(source.encoding_warnings());
    }
    if grammar.is_lexicalised() && lemmas.is_none() {
        let warning =
            Diagnostic::warning("the trees have anchors, but there is no lexicon to fill them");
        warnings.push(warning.in_file(source.name()).with_remedy(Remedy::GiveLexicon));
    }
    guards::warn(grammar.templates(), source.name(), &reader.places, &mut warnings);
    let start_is_guessed = reader.roots.is_guess(start, Some(START));
    Ok(Loaded { start_is_guessed, ..warnings.finish(grammar)? })
}

/// The trees of a set are used together or not at all, which no TAG can say.
fn refuse_sets(xml: &Xml) -> Result<(), Diagnostic> {
    let Some(set) = xml.all("mcset").find(|&set| children(set, "entry").nth(1).is_some()) else {
        return Ok(());
    };
    let name =
        set.attribute("id").or(set.attribute("name")).map_or(String::new(), |id| format!(" {id}"));
    let message =
        format!("<mcset>{name} is a multi-component set, whose trees must be used together");
    Err(xml
        .error(set, message)
        .with_help("only ordinary TAGs are read, in which each tree is used by itself"))
}

impl<'s> Reader<'s> {
    fn read_entries<'a>(&mut self, xml: &'a Xml) -> Vec<Sketch<'a>> {
        let mut sketches = Vec::new();
        for (number, entry) in xml.all("entry").enumerate() {
            let id = || children(entry, "tree").find_map(|tree| tree.attribute("id"));
            let name = entry.attribute("name").or_else(id);
            let name = name.map_or_else(|| format!("entry{}", number + 1), str::to_owned);
            match tree::read(xml, entry, &name) {
                Ok(sketch) => sketches.push(sketch),
                Err(fault) => self.odd.skipped(xml.source, &name, fault),
            }
        }
        sketches
    }

    fn add(&mut self, source: &'s Source, mut sketch: Sketch, categories: &Categories) {
        let name = sketch.draft.name.clone();
        // A family stays declared even if it loses every tree.
        sketch.family.map(|family| self.families.entry(family.to_owned()).or_default());
        let variants = match categories.variants(&sketch).and_then(sound) {
            Ok(variants) => variants,
            Err(fault) => return self.odd.skipped(source, &name.value, fault),
        };
        if self.names.contains_key(&name.value) {
            let message = format!("the name {} is taken, so this tree's gets a number", name.value);
            sketch.mends.push(Fault::new("namesake", name.span.clone(), message));
        }
        for fault in std::mem::take(&mut sketch.mends) {
            self.odd.mended(source, &name.value, fault);
        }
        for draft in variants {
            self.roots.note(&draft);
            self.shapes.push(Shape::of(&draft, &sketch));
            self.places.push((source, name.span.clone()));
            let distinct = self.distinct(draft.name.value);
            let tree = self.builder.add_tree(&distinct, draft.nodes, &draft.equations.list);
            if let Some(family) = sketch.family {
                self.families[family].push(tree);
            }
        }
    }

    /// `name`, or `name~2` and so on if that is taken.
    fn distinct(&mut self, mut name: String) -> String {
        loop {
            let uses = self.names.entry(name.clone()).or_default();
            *uses += 1;
            if *uses == 1 {
                return name;
            }
            name = format!("{name}~{uses}");
        }
    }
}

/// The variants that are elementary trees whose features hold, or why the first is not if none is.
fn sound(mut variants: Vec<Draft>) -> Result<Vec<Draft>, Fault> {
    let mut first = None;
    variants.retain(|draft| {
        let fault = draft.fault().or_else(|| draft.clash());
        fault.map(|fault| first.get_or_insert(fault)).is_none()
    });
    first.filter(|_| variants.is_empty()).map_or(Ok(variants), Err)
}
