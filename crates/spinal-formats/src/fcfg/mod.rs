//! `.fcfg` files: NLTK's feature grammars. This reads lines, and `category` what is in them.

mod category;
mod cursor;
mod doubts;

use std::collections::VecDeque;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use spinal_grammar::DenseId;
use spinal_lexicon::{Category, FeatureGrammar, FeatureGrammarBuilder, Line, Member, Statement};

use self::category::{CategoryReader, NAMELESS};
use self::cursor::Cursor;
pub(crate) use self::doubts::looks_like_fcfg;
use crate::{Diagnostic, Diagnostics, Files, Loaded, MAX_FILE_BYTES, Severity, Source, weight};

/// Reads a feature grammar, with the files that it includes, each once and after it. `start` is a
/// category in place of its own, and `features` take the place of those in that one's brackets.
pub(crate) fn read_fcfg(
    source: &Source,
    start: Option<&str>,
    features: Option<&str>,
    files: &Files,
) -> Result<Loaded<FeatureGrammar>, Diagnostics> {
    let mut reader = Reader::default();
    reader.file(source);
    let (mut included, mut seen) = (Vec::<Source>::new(), FxHashSet::default());
    seen.insert(files.identity(source.name().as_ref()));
    while let Some((file, span)) = reader.includes.pop_front() {
        let from = file.checked_sub(1).map_or(source, |number| &included[number]);
        let name = &from.text()[span.clone()];
        let path = Path::new(from.name()).parent().unwrap_or(Path::new("")).join(name);
        let refuse =
            |cause: &str| from.error(span.clone(), format!("cannot include {name}: {cause}"));
        // NLTK renamed its feature grammars from `.cfg`, but not where one includes another.
        let renamed = |errors| match path.extension().is_some_and(|ending| ending == "cfg") {
            true => files.include(&path.with_extension("fcfg"), refuse).or(Err(errors)),
            false => Err(errors),
        };
        let next = files.include(&path, refuse).or_else(renamed)?;
        if seen.insert(files.identity(next.name().as_ref())) {
            (reader.file, reader.file_name) = (included.len() + 1, Some(next.name().into()));
            reader.file(&next);
            included.push(next);
        }
    }
    let sources: Vec<_> = [source].into_iter().chain(&included).collect();
    let on_disk = included.iter().filter(|_| files.are_on_disk());
    let files = on_disk.map(|source| source.name().into()).collect();
    Ok(Loaded { files, ..reader.finish(&sources, start, features)? })
}

/// For each alternative of a sound file, where its weight is or would go, and its production's number.
pub(crate) fn weight_places(source: &Source) -> Vec<(Range<usize>, usize)> {
    let mut reader = Reader::default();
    reader.file(source);
    reader.weight_places
}

/// The number of a file, and some of its bytes.
type Place = (usize, Range<usize>);

#[derive(Default)]
struct Reader {
    builder: FeatureGrammarBuilder,
    diagnostics: Diagnostics,
    /// The file that is being read. Only an included one is named.
    file: usize,
    file_name: Option<Arc<str>>,
    /// The names of the files still to read.
    includes: VecDeque<Place>,
    /// Where each nonterminal is first named.
    mentions: Vec<Place>,
    /// Where the category after `%start` is.
    start: Option<(usize, usize)>,
    first_head: Option<(usize, usize)>,
    has_logic: bool,
    /// The bytes of left sides that were read again for further alternatives.
    read_again: usize,
    weight_places: Vec<(Range<usize>, usize)>,
}

impl Reader {
    fn file(&mut self, source: &Source) {
        self.diagnostics.append(source.encoding_warnings());
        let cursor = &mut Cursor::new(source);
        while cursor.next_line() {
            let is_directive = cursor.rest().starts_with('%');
            let result =
                if is_directive { self.directive(cursor) } else { self.productions(cursor) };
            self.builder.terms.clear();
            if let Err(error) = result {
                self.diagnostics.push(error);
                cursor.skip_line();
            }
        }
    }

    fn directive(&mut self, cursor: &mut Cursor) -> Result<(), Diagnostic> {
        let (source, at) = (cursor.source, cursor.at);
        cursor.eat("%");
        let (name, span) = (cursor.word(), at..cursor.at);
        cursor.skip_blanks();
        match name {
            // An included file's start category does not take the place of another.
            "start" if self.start.is_some_and(|(file, _)| file != self.file) => {
                _ = self.category(cursor)?
            }
            "start" => {
                if self.start.replace((self.file, cursor.at)).is_some() {
                    let message = "this start category takes the place of an earlier one";
                    self.diagnostics.push_with(Severity::Warning, || source.warning(span, message));
                }
                self.category(cursor)?;
            }
            "include" if cursor.at_line_end() => return Err(cursor.expected("the name of a file")),
            "include" => {
                let rest = cursor.rest();
                let name = cursor.take(rest.find(['#', '\n']).unwrap_or(rest.len()));
                let name = name.trim_end().trim_matches(['"', '\'']);
                self.includes.push_back((self.file, source.span_of(name)));
            }
            _ => return Err(source.error(span, "the directives are `%start` and `%include`")),
        }
        cursor.expect_line_end()
    }

    /// The next category, with its name and the place of that.
    fn category<'s>(
        &mut self,
        cursor: &mut Cursor<'s>,
    ) -> Result<(Category, &'s str, Range<usize>), Diagnostic> {
        let at = cursor.at;
        let mut reader = CategoryReader::new(cursor, &mut self.builder.terms);
        let (name, term) = reader.category()?;
        self.has_logic |= reader.has_logic;
        let span = if name == NAMELESS { at..at + 1 } else { cursor.source.span_of(name) };
        let category = Category { name: self.builder.nonterminal(name), term };
        self.mentions.extend(
            (category.name.index() == self.mentions.len()).then(|| (self.file, span.clone())),
        );
        Ok((category, name, span))
    }

    fn productions(&mut self, cursor: &mut Cursor) -> Result<(), Diagnostic> {
        let (source, at) = (cursor.source, cursor.at);
        self.first_head.get_or_insert((self.file, at));
        let mut head = self.category(cursor)?.0;
        let head_span = at..cursor.at;
        if !cursor.eat("->") && !cursor.eat("→") {
            return Err(cursor.expected("`->`"));
        }
        loop {
            let from = cursor.at;
            let body = self.body(cursor)?;
            let [left, right] =
                [head_span.clone(), from..cursor.at].map(|span| source.text()[span].trim_end());
            let text = format!("{left} -> {}", if right.is_empty() { "ε" } else { right });
            let line = Line { number: source.line_number(from), file: self.file_name.clone() };
            let (before, new) = (cursor.at, self.builder.production_count());
            let weight = cursor.last_weight()?;
            let end = from + source.text()[from..cursor.at].trim_end().len();
            let added = self.builder.add(head, &body, Statement { line, text, weight });
            let first = added.map_err(|limit| source.error(at..at, limit.to_string()))?;
            let place = match weight {
                Some(_) => {
                    before
                        ..before
                            + weight::bracketed(&source.text()[before..]).map_or(0, str::len)
                            + 2
                }
                None if source.text()[..end].ends_with('\\') => before..before,
                None => end..end,
            };
            self.weight_places.push((place, first.map_or(new, |(number, _)| number)));
            if let Some((_, first)) = first {
                let (already, span) =
                    (format!("this production is already on {}", first.line), from..cursor.at);
                let theirs = first.weight.unwrap_or(1.0);
                if theirs != weight.unwrap_or(1.0) {
                    let message = format!("{already}, with the weight {}", weight::write(theirs));
                    let help = "write it once, with one weight or with their sum";
                    return Err(source.error(span, message).with_help(help));
                }
                let warning = || source.warning(span, already + ", and counts once");
                self.diagnostics.push_with(Severity::Warning, warning);
            }
            if !cursor.eat("|") {
                return Ok(());
            }
            // Each alternative has variables of its own, and so a left side of its own.
            self.read_again += head_span.len();
            if self.read_again as u64 > MAX_FILE_BYTES {
                let message = "the left sides are too large to repeat for each alternative";
                return Err(source.error(head_span, message));
            }
            let next = std::mem::replace(&mut cursor.at, at);
            head = self.category(cursor)?.0;
            cursor.at = next;
        }
    }

    fn body<'s>(&mut self, cursor: &mut Cursor<'s>) -> Result<Vec<Member<'s>>, Diagnostic> {
        let (source, mut body) = (cursor.source, Vec::new());
        while !cursor.at_alternative_end() && !weight::is_next(cursor.rest()) {
            let (member, span, doubt) = if cursor.rest().starts_with(['\'', '"']) {
                let word = cursor.quoted(false)?;
                (Member::Word(word), source.span_of(word), doubts::of_word(word))
            } else {
                let (child, name, span) = self.category(cursor)?;
                (Member::Category(child), span, doubts::of_child(name))
            };
            if let Some(doubt) = doubt {
                self.diagnostics.push_with(Severity::Warning, || source.warning(span, doubt));
            }
            body.push(member);
        }
        Ok(body)
    }

    fn finish(
        mut self,
        sources: &[&Source],
        start: Option<&str>,
        features: Option<&str>,
    ) -> Result<Loaded<FeatureGrammar>, Diagnostics> {
        let source = sources[0];
        if self.diagnostics.has_errors() {
            return Err(self.diagnostics);
        }
        let Some(first_head) = self.first_head else {
            let error = Diagnostic::error("the file has no productions").in_file(source.name());
            return Err(error
                .with_help("a production looks like `NP[NUM=?n] -> 'the' N[NUM=?n]`")
                .into());
        };
        let start = start.map(|text| Source::from_text("the start category", text.trim()));
        let features = features.map(|text| {
            let (text, name) = (text.trim(), "the root's features");
            Source::from_text(
                name,
                if text.starts_with('[') { text.into() } else { format!("[{text}]") },
            )
        });
        let (file, at) = self.start.unwrap_or(first_head);
        let mut cursor = start.as_ref().map_or(Cursor { source: sources[file], at }, Cursor::new);
        let mut reader = CategoryReader::new(&mut cursor, &mut self.builder.terms);
        let (name, term) = reader.category_with(features.as_ref())?;
        if start.is_some() {
            cursor.expect_line_end()?;
        }
        let root = Category { name: self.builder.nonterminal(name), term };
        let refusal = |message| Diagnostic::error(message).in_file(source.name());
        let grammar = self.builder.finish(root).map_err(|limit| refusal(limit.to_string()))?;
        let backbone = grammar.backbone();
        if start.is_some()
            && backbone.productions.iter().all(|one| one.head.nonterminal != root.name)
        {
            return Err(refusal(format!(
                "the start symbol `{name}` has no production in this grammar"
            ))
            .into());
        }
        let start_is_guessed = start.is_none() && self.start.is_none();
        let whole = doubts::of_grammar(sources, backbone, &self.mentions, start_is_guessed);
        let logic = "values in <…> are not evaluated, and never block a parse";
        for doubt in whole.chain(self.has_logic.then(|| Diagnostic::warning(logic))) {
            self.diagnostics.push_kept(doubt);
        }
        Ok(Loaded { start_is_guessed, ..self.diagnostics.finish(grammar)? })
    }
}
