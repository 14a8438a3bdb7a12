//! `.ccg` files: NLTK's CCG lexicons, with weights and two directives added.

mod category;

use std::ops::Range;

use indexmap::map::Entry as Slot;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use spinal_grammar::ccg::{Atom, Category, Ccg, Combinator, Entry, Rules};
use spinal_grammar::{Names, Terminal};

use self::category::{CategoryReader, Declared, name};
use crate::lookalike::starts_comment;
use crate::{Diagnostic, Diagnostics, Loaded, Severity, Source, weight};

/// The rules of a CCG, as far as anyone has chosen them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChosenRules {
    /// In place of all.
    pub combinators: Option<Vec<Combinator>>,
    /// In place of 1.
    pub degree: Option<usize>,
    /// Whether only derivations in Eisner's normal form are kept.
    pub eisner: bool,
}

const LINES: &str = "a line is `:- S, NP` for atoms, `Det :: NP/N` for a family, or `the => Det`";

/// Whether the first line that says anything is one that only a CCG lexicon starts with.
pub(crate) fn looks_like_ccg(source: &Source) -> bool {
    let first = source.lines().map(|(_, line)| content(line)).find(|line| !line.is_empty());
    first.is_some_and(|line| {
        [":-", "%degree", "%combinators"].iter().any(|start| line.starts_with(start))
    })
}

/// A line without its comment.
fn content(line: &str) -> &str {
    line[..line.find('#').unwrap_or(line.len())].trim()
}

/// Reads a lexicon. `start` and what is `chosen` take the place of what it says itself.
pub(crate) fn read_ccg(
    source: &Source,
    start: Option<&str>,
    chosen: &ChosenRules,
) -> Result<Loaded<Ccg>, Diagnostics> {
    Reader::of(source).finish(start, chosen)
}

/// Where each entry's weight is or would be, with the entry's number.
pub(crate) fn weight_places(source: &Source) -> Vec<(Range<usize>, usize)> {
    Reader::of(source).weight_places
}

/// The word or family of a line, whether it is a family, and the right side.
fn sides(line: &str) -> Option<(&str, bool, &str)> {
    fn after_sign(text: &str) -> Option<(bool, &str)> {
        let shaft = text.trim_start_matches(['-', '=']);
        let arrow = shaft.strip_prefix('>').filter(|_| shaft.len() < text.len());
        let entry = arrow.or_else(|| text.strip_prefix(['→', '⇒'])).map(|rest| (false, rest));
        entry.or_else(|| text.strip_prefix("::").map(|rest| (true, rest)))
    }
    let first = &line[..line.find(char::is_whitespace).unwrap_or(line.len())];
    // A word that touches its sign cannot end as an arrow starts.
    let inner = first.char_indices().map(|(at, _)| at).skip(1);
    let inner = inner.filter(|&at| !first[..at].ends_with(['-', '=']));
    std::iter::once(first.len()).chain(inner).find_map(|at| {
        after_sign(line[at..].trim_start()).map(|(is_family, rest)| (&line[..at], is_family, rest))
    })
}

/// A weight, with its text and brackets.
type Weighing<'s> = (f64, &'s str);

struct Reader<'s> {
    source: &'s Source,
    diagnostics: Diagnostics,
    declared: Declared<'s>,
    first_atom: Option<&'s str>,
    chosen: ChosenRules,
    words: Names<Terminal>,
    categories: IndexSet<Category, FxBuildHasher>,
    /// With the line and the weight of each.
    entries: IndexMap<Entry, (&'s str, Option<f64>), FxBuildHasher>,
    weight_places: Vec<(Range<usize>, usize)>,
    has_semantics: bool,
}

impl<'s> Reader<'s> {
    fn of(source: &'s Source) -> Self {
        let (declared, first_atom, chosen, words, categories, entries, weight_places) =
            Default::default();
        let (diagnostics, has_semantics) = (source.encoding_warnings(), false);
        let mut reader = Self {
            source,
            diagnostics,
            declared,
            first_atom,
            chosen,
            words,
            categories,
            entries,
            weight_places,
            has_semantics,
        };
        for line in source.lines().map(|(_, line)| content(line)).filter(|line| !line.is_empty()) {
            if let Err(error) = reader.line(line) {
                reader.diagnostics.push(error);
            }
        }
        reader
    }

    fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.source.span_of(part), message)
    }

    fn warn(&mut self, part: &str, message: impl Into<String>) {
        let source = self.source;
        self.diagnostics
            .push_with(Severity::Warning, || source.warning(source.span_of(part), message));
    }

    fn line(&mut self, line: &'s str) -> Result<(), Diagnostic> {
        if let Some((left, is_family, right)) = sides(line) {
            self.definition(line, left, is_family, right)
        } else if let Some(atoms) = line.strip_prefix(":-") {
            self.atoms(atoms)
        } else if let Some(degree) = line.strip_prefix("%degree") {
            let number = degree.trim().parse().ok().filter(|&degree| degree > 0);
            self.chosen.degree = Some(
                number.ok_or_else(|| self.error(line, "the degree is a whole number from 1"))?,
            );
            Ok(())
        } else if let Some(names) = line.strip_prefix("%combinators") {
            let names = names.split(|sign: char| sign == ',' || sign.is_whitespace());
            let read = |name: &str| name.parse().map_err(|known: String| self.error(name, known));
            let names = names.filter(|name| !name.is_empty());
            self.chosen.combinators = Some(names.map(read).collect::<Result<_, _>>()?);
            Ok(())
        } else {
            let (message, help) = if line.starts_with('%') {
                (
                    "this is no directive",
                    "they are `%combinators` and `%degree`; the first atom is the start",
                )
            } else if starts_comment(line) {
                ("this line has no `=>` or `::`", "a comment starts with `#`")
            } else if line.contains("=>") || line.contains("::") {
                ("one word must stand before `=>` or `::`", "a word has no white space and no `#`")
            } else {
                ("this line has no `=>` or `::`", LINES)
            };
            Err(self.error(line, message).with_help(help))
        }
    }

    fn atoms(&mut self, list: &'s str) -> Result<(), Diagnostic> {
        let mut odd = None;
        for atom in list.split(',').map(str::trim).filter(|atom| !atom.is_empty()) {
            odd = odd.or((name(atom) != atom || atom == Atom::VARIABLE).then_some(atom));
            // Even these are declared, so that one slip gives one error.
            let parts = atom.split([' ', ';']).map(name);
            self.declared.atoms.extend(parts);
            self.first_atom.get_or_insert(atom);
        }
        let help =
            "atoms are plain names other than `var`, with commas between, as in `:- S, NP, N`";
        odd.map_or(Ok(()), |odd| {
            Err(self.error(odd, "this is not the name of an atom").with_help(help))
        })
    }

    fn definition(
        &mut self,
        line: &'s str,
        left: &'s str,
        is_family: bool,
        right: &'s str,
    ) -> Result<(), Diagnostic> {
        let mut reader = CategoryReader::new(self.source, &self.declared, right);
        let read =
            reader.category(0).and_then(|category| Ok((category, self.trailer(&mut reader)?)));
        for span in reader.passed_over {
            self.warn(
                &self.source.text()[span],
                "features on a family are passed over, as in NLTK",
            );
        }
        let (category, (weight, has_semantics)) = read.inspect_err(|_| {
            self.declared.atoms.extend(is_family.then_some(left));
        })?;
        self.has_semantics |= has_semantics;
        if !is_family {
            return self.entry(line, left, category, weight, has_semantics);
        }
        if self.declared.families.insert(left, category).is_some() {
            self.warn(left, "from here on, this family takes the place of an earlier one");
        }
        match (weight, name(left) == left && left != Atom::VARIABLE) {
            (_, false) => Err(self.error(left, "a family needs a plain name other than `var`")),
            (Some(_), _) => Err(self.error(line, "a family has no weight; each entry has its own")),
            _ => Ok(()),
        }
    }

    /// The weight after a category, and whether there are semantics. Either may come first.
    fn trailer(
        &self,
        reader: &mut CategoryReader<'_, 's>,
    ) -> Result<(Option<Weighing<'s>>, bool), Diagnostic> {
        let (mut weight, mut has_semantics) = (None, false);
        loop {
            let rest = reader.rest.trim_start();
            let length = match rest.chars().next() {
                None => return Ok((weight, has_semantics)),
                Some('[') if weight.is_none() => {
                    let inside = weight::bracketed(rest);
                    let inside =
                        inside.ok_or_else(|| self.error(&rest[..1], "this `[` is not closed"))?;
                    let value = weight::value(self.source, inside).map_err(|error| {
                        match name(inside).starts_with(char::is_alphabetic) {
                            true => {
                                error.with_help("features follow their atom with no space between")
                            }
                            false => error,
                        }
                    });
                    weight = Some((value?, &rest[..inside.len() + 2]));
                    inside.len() + 2
                }
                Some('{') if !has_semantics => {
                    has_semantics = true;
                    1 + rest
                        .find('}')
                        .ok_or_else(|| self.error(&rest[..1], "this `{` is not closed"))?
                }
                Some('|' | ',') => {
                    let help = "a word with several categories has a line for each";
                    return Err(reader.expected("the end of the line").with_help(help));
                }
                _ if weight.is_some() || has_semantics => {
                    return Err(reader.expected("the end of the line"));
                }
                _ => return Err(reader.expected("a slash or the end of the line")),
            };
            reader.rest = &rest[length..];
        }
    }

    fn entry(
        &mut self,
        line: &'s str,
        word: &str,
        category: Category,
        weight: Option<Weighing<'s>>,
        has_semantics: bool,
    ) -> Result<(), Diagnostic> {
        let is_quoted = |quote| word.strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote));
        if ['"', '\'']
            .into_iter()
            .filter_map(is_quoted)
            .any(|inside| inside.len() > 1 || inside.starts_with(char::is_alphabetic))
        {
            self.warn(word, "the quotes are part of this word, since a lexicon's words are bare");
        }
        let entry = Entry {
            word: self.words.intern(word),
            category: self.categories.insert_full(category).0,
        };
        let (slot, weight, place) = (
            self.entries.entry(entry),
            weight.map(|(value, _)| value),
            weight.map(|(_, text)| text),
        );
        self.weight_places
            .push((self.source.span_of(place.unwrap_or(&line[line.len()..])), slot.index()));
        let (first, first_weight) = match slot {
            Slot::Occupied(first) => *first.get(),
            Slot::Vacant(slot) => {
                slot.insert((line, weight));
                return Ok(());
            }
        };
        let number = self.source.line_number(self.source.span_of(first).start);
        let already = format!("this word has this category already on line {number}");
        if weight.unwrap_or(1.0) != first_weight.unwrap_or(1.0) {
            let help = "write it once, with one weight or with their sum";
            return Err(self.error(line, already + ", with another weight").with_help(help));
        }
        // Entries that differ in their semantics alone are no slip.
        if !has_semantics || weight.is_some() {
            self.warn(line, already + ", and it counts once");
        }
        Ok(())
    }

    fn start(&self, given: Option<&str>) -> Result<Category, Diagnostic> {
        let whole = |message: String| Diagnostic::error(message).in_file(self.source.name());
        let Some(given) = given else {
            let atom = self
                .first_atom
                .ok_or_else(|| whole("no atoms are declared".into()).with_help(LINES));
            return Ok(Atom::new(atom?, []).into());
        };
        let source = Source::from_text("the start category", given);
        let mut reader = CategoryReader::new(&source, &self.declared, source.text());
        let start = reader.category(0)?;
        match (reader.rest.trim(), start.has_variable()) {
            ("", false) => Ok(start),
            ("", true) => Err(whole("the start category cannot have `var`".into())),
            _ => Err(reader.expected("a slash")),
        }
    }

    fn finish(
        mut self,
        start: Option<&str>,
        chosen: &ChosenRules,
    ) -> Result<Loaded<Ccg>, Diagnostics> {
        if self.diagnostics.has_errors() {
            return Err(self.diagnostics);
        }
        let (start, file) = (self.start(start)?, self.source.name());
        let combinators = chosen.combinators.clone().or(self.chosen.combinators);
        let mut combinators = combinators.unwrap_or_else(|| Combinator::ALL.into());
        combinators.sort_unstable();
        combinators.dedup();
        let degree = chosen.degree.or(self.chosen.degree).unwrap_or(1);
        let faults = [
            (self.entries.is_empty(), "the lexicon has no entry, such as `the => NP/N`"),
            (combinators.is_empty(), "no combinator is chosen"),
            (degree == 0, "the degree is a whole number from 1"),
        ];
        if let Some((_, fault)) = faults.into_iter().find(|(applies, _)| *applies) {
            return Err(Diagnostic::error(fault).in_file(file).into());
        }
        let mut note = |message: String| self.diagnostics.push_kept(Diagnostic::warning(message));
        if self.has_semantics {
            note(format!("the semantics in {file} are passed over"));
        }
        let targets = || self.categories.iter().map(|category| &category.target);
        if !targets().any(|target| *target == start.target) {
            let near = targets().find(|target| target.name() == start.target.name());
            let near = near.map_or(String::new(), |near| format!("; {near} is another category"));
            note(format!(
                "no category in {file} leads to {}, so there is no sentence{near}",
                start.target
            ));
        }
        let rules = Rules { combinators, degree, eisner: chosen.eisner };
        let (entries, weights): (_, Vec<_>) =
            self.entries.into_iter().map(|(entry, (_, weight))| (entry, weight)).unzip();
        let mut ccg =
            Ccg::new(start, rules, self.words, self.categories.into_iter().collect(), entries);
        ccg.weights = weights.into_iter().collect();
        self.diagnostics.finish(ccg)
    }
}
