//! The one way to load a grammar, whatever its format.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use spinal_grammar::ccg::Ccg;
use spinal_grammar::head::HeadGrammar;
use spinal_grammar::lig::Lig;
use spinal_lexicon::{FeatureGrammar, TagGrammar};

use crate::ccg::{ChosenRules, read_ccg};
use crate::fcfg::read_fcfg;
use crate::head::read_head_grammar;
use crate::tag::{read_tulipac, read_xmg, read_xtag};
use crate::{
    Diagnostic, Diagnostics, Files, Format, GrammarText, Loaded, Remedy, Source, normalize,
    read_lig, read_tag,
};

/// What [`load`] is told beyond the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The format, if it is not to be told from the file.
    pub from: Option<Format>,
    /// The start symbol, in place of the file's.
    pub start: Option<String>,
    /// The features demanded of a sentence's root, in place of the file's. Only a feature grammar
    /// takes them as it is read.
    pub root_features: Option<String>,
    /// The lemma file of an XMG grammar.
    pub lemmas: Option<PathBuf>,
    /// The morph file of an XMG grammar.
    pub morphs: Option<PathBuf>,
    /// The rules of a CCG, in place of the file's.
    pub rules: ChosenRules,
    /// Where every file comes from.
    pub files: Files,
}

/// A grammar of any kind.
#[derive(Clone, Debug)]
pub enum Grammar {
    /// A linear indexed or context-free grammar.
    Lig(Box<Lig>),
    /// A tree-adjoining grammar.
    Tag(Box<TagGrammar>),
    /// A context-free grammar with features.
    Features(Box<FeatureGrammar>),
    /// A combinatory categorial grammar.
    Ccg(Box<Ccg>),
    /// A head grammar.
    Head(Box<HeadGrammar>),
}

/// Loads a grammar file, or an XTAG folder.
pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Loaded<Grammar>, Diagnostics> {
    let path = path.as_ref();
    if !options.files.are_on_disk() {
        return load_source(&options.files.read(path)?, options);
    }
    let is_index = path.is_file() && path.extension().is_some_and(|end| end == "gram");
    if options.from.map_or(path.is_dir() || is_index, |format| format == Format::Xtag) {
        refuse_stray_options(Format::Xtag, &path.display().to_string(), options)?;
        let parent =
            path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
        let start = options.start.as_deref().map(normalize);
        let loaded = read_xtag(
            if is_index { parent } else { path },
            is_index.then_some(path),
            start.as_deref(),
        )?;
        return Ok(loaded.map(|grammar| Grammar::Tag(Box::new(grammar))));
    }
    load_source(&Source::read(path)?, options)
}

/// Loads a grammar from a text. What it includes is found relative to the source's name.
///
/// Unless the format is named, a text that loads in the format that it looks like is taken so,
/// whatever its name. Otherwise a known extension decides, and the first error says which was assumed.
pub fn load_source(source: &Source, options: &LoadOptions) -> Result<Loaded<Grammar>, Diagnostics> {
    if let Some(format) = options.from {
        return read(source, format, options);
    }
    let (guess, named) = (Format::by_content(source), Format::by_name(source));
    let mut format = guess.or(named.map(|(_, format)| format)).unwrap_or(Format::Lig);
    let mut result = read(source, format, options);
    // Alto's files end in `.tag` too, and NLTK's feature grammars often in `.cfg`.
    let named = named.filter(|&(extension, _)| {
        !matches!((format, extension), (Format::Tulipac, "tag") | (Format::Fcfg, "cfg"))
    });
    if let Some((_, named)) = named.filter(|&(_, named)| result.is_err() && named != format) {
        (format, result) = (named, read(source, named, options));
    }
    result.map_err(|errors| {
        let reason = match (named, guess) {
            (Some((extension, _)), _) => format!("its name ends in .{extension}"),
            (None, Some(_)) => "it starts like that".to_owned(),
            (None, None) => "neither its name nor its start says otherwise".to_owned(),
        };
        let note = format!("the file was read as {}, since {reason}", format.described());
        // Any line with `=` looks like a tree, so that guess is the weakest.
        let is_in_doubt = match named {
            Some(_) => guess.is_some_and(|guess| guess != format),
            None => guess.is_none_or(|guess| guess == Format::Tag),
        };
        errors.with_first_error(|error| match is_in_doubt && error.remedy().is_none() {
            true => error.with_note(note).with_remedy(Remedy::NameFormat),
            false => error.with_note(note),
        })
    })
}

fn read(
    source: &Source,
    format: Format,
    options: &LoadOptions,
) -> Result<Loaded<Grammar>, Diagnostics> {
    let loaded = read_value(source, format, options)?;
    let is_whole = match &loaded.value {
        Grammar::Features(grammar) => {
            grammar.statements().iter().all(|one| one.line.file.is_none())
        }
        _ => matches!(format, Format::Lig | Format::Tag | Format::Ccg | Format::Head),
    };
    let text = is_whole.then(|| Arc::new(GrammarText { source: source.clone(), format }));
    Ok(Loaded { text, ..loaded })
}

fn read_value(
    source: &Source,
    format: Format,
    options: &LoadOptions,
) -> Result<Loaded<Grammar>, Diagnostics> {
    refuse_stray_options(format, source.name(), options)?;
    let start = options.start.as_deref().map(normalize);
    let start = start.as_deref();
    let loaded = match format {
        Format::Lig => return Ok(read_lig(source, start)?.map(|lig| Grammar::Lig(Box::new(lig)))),
        Format::Fcfg => {
            let loaded =
                read_fcfg(source, start, options.root_features.as_deref(), &options.files)?;
            return Ok(loaded.map(|grammar| Grammar::Features(Box::new(grammar))));
        }
        Format::Ccg => {
            return Ok(read_ccg(source, start, &options.rules)?.map(|ccg| Grammar::Ccg(ccg.into())));
        }
        Format::Head => {
            return Ok(read_head_grammar(source, start)?.map(|rules| Grammar::Head(rules.into())));
        }
        Format::Tag => read_tag(source, start)?,
        Format::Tulipac => read_tulipac(source, start, &options.files)?,
        Format::Xmg => {
            let lemmas =
                options.lemmas.as_ref().map(|path| options.files.read(path)).transpose()?;
            let morphs =
                options.morphs.as_ref().map(|path| options.files.read(path)).transpose()?;
            read_xmg(source, lemmas.as_ref(), morphs.as_ref(), start)?
        }
        Format::Xtag => {
            let error = Diagnostic::error("an XTAG grammar is a folder, not one text");
            return Err(error.in_file(source.name()).into());
        }
    };
    Ok(loaded.map(|grammar| Grammar::Tag(Box::new(grammar))))
}

fn refuse_stray_options(
    format: Format,
    name: &str,
    options: &LoadOptions,
) -> Result<(), Diagnostic> {
    if format != Format::Xmg && (options.lemmas.is_some() || options.morphs.is_some()) {
        let message = format!(
            "lemma and morph files go with an XMG grammar, but this is in the format {format}"
        );
        return Err(Diagnostic::error(message).in_file(name));
    }
    if format != Format::Ccg && options.rules != ChosenRules::default() {
        let message = format!(
            "combinators, their degree and Eisner's normal form go with a CCG lexicon, but this is in the format {format}"
        );
        return Err(Diagnostic::error(message).in_file(name));
    }
    Ok(())
}
