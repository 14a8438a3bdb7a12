//! A grammar in the layout of the XTAG project: a folder of trees, a lexicon and a morphology.

mod english;
mod equations;
mod index;
mod lexicon;
mod lisp;
mod morphology;
mod templates;
mod trees;

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::tag::TreeId;
use spinal_lexicon::{BindingId, GrammarBuilder, TagGrammar};

use super::draft::InitialRoots;
use super::guards::{self, Places};
use super::irregular::Irregularities;
use super::odd::OddTrees;
use crate::{Diagnostic, Diagnostics, Loaded, Source};
use index::{GramFile, file_name, stem};
use templates::Templates;
use trees::{TreeNames, family_name};

const START: &str = "S";

#[derive(Default)]
struct Reader {
    files: Vec<PathBuf>,
    builder: GrammarBuilder,
    irregular: Irregularities,
    warnings: Diagnostics,
    roots: InitialRoots,
    odd: OddTrees,
    trees: TreeNames,
    families: FxHashMap<String, Vec<TreeId>>,
    /// The bindings of the entries that name a family.
    of_families: FxHashSet<BindingId>,
    templates: Templates,
}

/// The files in `folder` with this extension, in order of name.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_hidden = |path: &Path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    let mut paths: Vec<_> = paths
        .filter(|path| {
            path.extension().is_some_and(|end| end == extension)
                && path.is_file()
                && !is_hidden(path)
        })
        .collect();
    paths.sort();
    paths
}

impl Reader {
    fn sources(&mut self, folder: &Path, extension: &str) -> Result<Vec<Source>, Diagnostics> {
        self.read_all(files(folder, extension))
    }

    fn read_all(&mut self, paths: Vec<PathBuf>) -> Result<Vec<Source>, Diagnostics> {
        let sources = paths.iter().map(Source::read).collect::<Result<Vec<_>, _>>()?;
        self.files.extend(paths);
        for source in &sources {
            self.warnings.append(source.encoding_warnings());
            if source.text().trim().is_empty() {
                self.warnings.push(Diagnostic::warning("the file is empty").in_file(source.name()));
            }
        }
        Ok(sources)
    }

    /// The `.gram` file that is `named`, or else the folder's first.
    fn gram_file(
        &mut self,
        folder: &Path,
        named: Option<&Path>,
    ) -> Result<Option<GramFile>, Diagnostics> {
        let mut paths = named.map_or_else(|| files(folder, "gram"), |path| vec![path.to_owned()]);
        if let [first, _, ..] = &paths[..] {
            let message = format!("of the folder's {} .gram files, this one is used", paths.len());
            let warning = Diagnostic::warning(message).in_file(first.display().to_string());
            self.warnings
                .push(warning.with_help("name the one that is meant, in place of the folder"));
        }
        paths.truncate(1);
        Ok(self.read_all(paths)?.pop().map(|source| GramFile { source, is_named: named.is_some() }))
    }

    /// Warns of the `sources` that the `.gram` file omits under `keys`, unless they are `needed`.
    /// If that file was named, they are left out.
    fn sift(
        &mut self,
        sources: &mut Vec<Source>,
        (gram, keys): (Option<&GramFile>, &[&str]),
        is_needed: impl Fn(&Source) -> bool,
    ) {
        let Some(gram) = gram else { return };
        let listed = gram.listed(keys);
        // The list may name a database that was made from the files that are there.
        if sources.iter().all(|source| listed.omits(source)) {
            return;
        }
        sources.retain(|source| {
            if !listed.omits(source) || is_needed(source) {
                return true;
            }
            let (fate, help) = match gram.is_named {
                true => ("so it is not read", "list it there if it belongs to the grammar"),
                false => {
                    ("but it is read", "list it there, or name the .gram file to leave it out")
                }
            };
            let [list, file] = [&gram.source, source].map(|one| file_name(one.name()));
            let message = format!("{list} does not list {file}, {fate}");
            self.warnings.push(Diagnostic::warning(message).in_file(source.name()).with_help(help));
            !gram.is_named
        });
    }

    fn warn_of_missing(&mut self, gram: &GramFile, trees: &[Source]) {
        let present: FxHashSet<_> =
            trees.iter().map(|source| family_name(stem(source.name()))).collect();
        for name in gram.strings(index::TREES) {
            if ![name, stem(name)].iter().any(|name| present.contains(&family_name(name))) {
                let kind = "a file of trees that is listed is not in grammar/";
                self.irregular.slip(kind, name, &gram.source, name);
            }
        }
    }
}

/// Reads the folder that holds `grammar/`, `syntax/` and `morphology/`, by its `.gram` file if
/// that is `named`.
pub(crate) fn read_xtag(
    folder: &Path,
    named: Option<&Path>,
    start: Option<&str>,
) -> Result<Loaded<TagGrammar>, Diagnostics> {
    let (name, syntax) = (folder.display().to_string(), folder.join("syntax"));
    let mut reader = Reader::default();
    let mut trees = reader.sources(&folder.join("grammar"), "trees")?;
    let not_xtag = || {
        Diagnostic::error("this is not an XTAG folder: it has no grammar/*.trees").in_file(&name)
    };
    if trees.is_empty() {
        return Err(not_xtag().into());
    }
    let gram = reader.gram_file(folder, named)?;
    let mut listed = |folder: &Path, extension, key| {
        let mut sources = reader.sources(folder, extension)?;
        reader.sift(&mut sources, (gram.as_ref(), &[key]), |_| false);
        Ok::<_, Diagnostics>(sources)
    };
    let templates = listed(&syntax, "lex", ":templates-files")?;
    let mut lexicon = listed(&syntax, "flat", ":lexicon-files")?;
    let has_lexicon = !lexicon.is_empty();
    lexicon.extend(listed(&syntax, "dat", ":syntax-default")?);
    let forms = listed(&folder.join("morphology"), "flat", ":morphology-files")?;
    let mappings = reader.sources(folder, "mapping")?;
    if !has_lexicon {
        let warning = Diagnostic::warning("there is no lexicon: no syntax/*.flat");
        reader.warnings.push(warning.in_file(&name));
    }
    gram.iter().for_each(|gram| reader.warn_of_missing(gram, &trees));
    // The English grammar's list omits two families that its lexicon selects.
    let selected = lexicon::families_selected(&lexicon);
    let is_selected = |source: &Source| selected.contains(&family_name(stem(source.name()))[..]);
    reader.sift(&mut trees, (gram.as_ref(), index::TREES), is_selected);

    let mut places = Places::new();
    for source in &trees {
        let spans = reader.read_trees(source, stem(source.name()))?;
        places.extend(spans.into_iter().map(|span| (source, span)));
    }
    if places.is_empty() {
        return Err(reader.odd.first_loss().unwrap_or_else(not_xtag).into());
    }
    templates.iter().try_for_each(|source| reader.read_templates(source))?;
    let mut lemmas = Vec::new();
    lexicon.iter().try_for_each(|source| reader.read_lexicon(source, &mut lemmas))?;
    reader.read_morphology(&mappings, &forms, lemmas)?;

    let start_is_guessed = reader.roots.is_guess(start, Some(START));
    let start = reader.roots.start(start, Some(START), &name);
    let start = start.map_err(|error| {
        reader.odd.first_loss().filter(|_| reader.roots.is_empty()).unwrap_or(error)
    })?;
    let families = reader.families.keys().filter(|name| name.starts_with('T'));
    reader.builder.set_family_count(families.count());
    let mut grammar = reader.builder.finish(&start);
    if let Some(gram) = gram.filter(|_| start == START) {
        grammar.set_root_features(&gram.root_features()?);
    }
    let mut warnings = reader.odd.into_warnings();
    warnings.append(reader.warnings);
    warnings.append(reader.irregular.into_warnings());
    guards::warn(grammar.templates(), &name, &places, &mut warnings);
    Ok(Loaded { files: reader.files, start_is_guessed, ..warnings.finish(grammar)? })
}
