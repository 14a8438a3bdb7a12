//! A grammar in the layout of the XTAG project: a folder of trees, a lexicon and a morphology.

mod equations;
mod lexicon;
mod lisp;
mod morphology;
mod templates;
mod trees;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use spinal_grammar::tag::TreeId;
use spinal_lexicon::{Equation, GrammarBuilder, Place, Side, TagGrammar};

use super::draft::InitialRoots;
use super::irregular::Irregularities;
use crate::{Diagnostic, Diagnostics, Loaded, Source};
use templates::Templates;

const START: &str = "S";

#[derive(Default)]
struct Reader {
    files: Vec<PathBuf>,
    builder: GrammarBuilder,
    irregular: Irregularities,
    warnings: Diagnostics,
    roots: InitialRoots,
    trees: FxHashMap<String, TreeId>,
    families: FxHashMap<String, Vec<TreeId>>,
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
        let paths = files(folder, extension);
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
}

/// Reads the folder that holds `grammar/`, `syntax/` and `morphology/`.
pub(crate) fn read_xtag(
    folder: &Path,
    start: Option<&str>,
) -> Result<Loaded<TagGrammar>, Diagnostics> {
    let name = folder.display().to_string();
    let mut reader = Reader::default();
    for source in reader.sources(&folder.join("grammar"), "trees")? {
        let stem = Path::new(source.name()).file_stem().unwrap_or_default();
        reader.read_trees(&source, &stem.to_string_lossy())?;
    }
    if reader.trees.is_empty() {
        let error = Diagnostic::error("this is not an XTAG folder: it has no grammar/*.trees");
        return Err(error.in_file(name).into());
    }
    let syntax = folder.join("syntax");
    for source in reader.sources(&syntax, "lex")? {
        reader.read_templates(&source)?;
    }
    let mut lexicon = reader.sources(&syntax, "flat")?;
    if lexicon.is_empty() {
        reader
            .warnings
            .push(Diagnostic::warning("there is no lexicon: no syntax/*.flat").in_file(&name));
    }
    lexicon.extend(reader.sources(&syntax, "dat")?);
    let mut lemmas = Vec::new();
    for source in &lexicon {
        reader.read_lexicon(source, &mut lemmas)?;
    }
    let mappings = reader.sources(folder, "mapping")?;
    let forms = reader.sources(&folder.join("morphology"), "flat")?;
    reader.read_morphology(&mappings, &forms, lemmas)?;
    let index = reader.sources(folder, "gram")?;
    let start = reader.roots.start(start, Some(START), &name)?;
    let mut grammar = reader.builder.finish(&start);
    if let Some(source) = index.first().filter(|_| start == START) {
        grammar.set_root_features(&root_features(source)?);
    }
    reader.warnings.append(reader.irregular.into_warnings());
    Ok(Loaded { files: reader.files, ..reader.warnings.finish(grammar)? })
}

/// The start feature, without its demand for final punctuation, which plain sentences lack.
fn root_features(source: &Source) -> Result<Vec<Equation>, Diagnostic> {
    let Some((_, rest)) = source.text().split_once(":start-feature") else { return Ok(Vec::new()) };
    let text = rest.trim_start().strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let missing = || source.error(source.span_of(rest), "expected the start feature in quotes");
    let mut equations =
        equations::read(source, text.ok_or_else(missing)?.0, &Place::Node(0, Side::Top))?;
    equations.retain(|equation| equation.path.features != ["punct", "term"]);
    Ok(equations)
}
