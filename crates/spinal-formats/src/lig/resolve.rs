//! From rules over names to a grammar, with warnings about what is probably a slip.

use std::ops::Range;

use indexmap::map::Entry;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use spinal_grammar::lig::{Lig, Nonterminal, Object, Part, Production, Vocabulary};
use spinal_grammar::{DenseId, Weights};

use super::guards;
use super::slips::{Slip, Slips};
use super::written::{File, Member, Mention, Rule, Symbol};
use crate::excerpt::first_few;
use crate::lookalike::{EmptyMark, empty_mark};
use crate::{Diagnostic, Diagnostics, Loaded, Remedy, Severity, Source, lex, normalize, weight};

pub(super) fn resolve(
    source: &Source,
    file: &File,
    start: Option<&str>,
) -> Result<Loaded<Lig>, Diagnostics> {
    let Some(own_start) = file.start.as_ref().or(file.rules.first().map(|rule| &rule.head)) else {
        let error = Diagnostic::error("the file has no productions").in_file(source.name());
        return Err(error.with_help("a production looks like `S -> \"a\" S`").into());
    };
    let mut resolver = Resolver::new(source, file);
    resolver.review_bare_words(own_start.symbol);
    let (productions, weights) = resolver.productions();
    let start_is_guessed = start.is_none() && file.start.is_none();
    let start = match start {
        Some(name) => resolver.chosen_start(&normalize(name))?,
        None => resolver.object(own_start).nonterminal,
    };
    for blank in &file.doubtful_blanks {
        resolver.warn(blank, |_| "this blank alternative is ε; write `ε` if that is meant".into());
    }
    resolver.warn_of_undefined();
    let mut warnings = resolver.warnings;
    let doubts = [
        guards::idle_indices(source, file),
        guards::empty_stack_as_index(source, file),
        guards::indices_run_together(source, file),
        guards::missing_weight(source, file),
    ];
    doubts.into_iter().flatten().for_each(|doubt| warnings.push_kept(doubt));
    let lig = Lig { vocabulary: resolver.vocabulary, start, productions, weights };
    if guards::is_empty(&lig) {
        let name = lig.vocabulary.nonterminals.name(start);
        let message = format!("the language is empty: the start symbol `{name}` derives no string");
        let is_start = |mention: &&Mention| file.symbols.name(mention.symbol) == name;
        let place = file.mentions().find(is_start).unwrap_or(own_start);
        let warning = source.warning(place.span.clone(), message);
        let has_choice = start_is_guessed && lig.vocabulary.nonterminals.len() > 1;
        warnings.push_kept(if has_choice {
            warning.with_remedy(Remedy::NameStart)
        } else {
            warning
        });
    }
    Ok(Loaded { start_is_guessed, ..warnings.finish(lig)? })
}

/// For each rule of a sound file, the number of its production. Equal rules share one.
pub(super) fn production_numbers(source: &Source, file: &File) -> Vec<usize> {
    let (mut resolver, mut distinct) =
        (Resolver::new(source, file), IndexSet::<_, FxBuildHasher>::default());
    let start = file.start.as_ref().or(file.rules.first().map(|rule| &rule.head));
    start.into_iter().for_each(|start| resolver.review_bare_words(start.symbol));
    file.rules.iter().map(|rule| distinct.insert_full(resolver.production(rule)).0).collect()
}

/// What the file as a whole says of a symbol.
#[derive(Clone, Copy, Default)]
struct Role {
    defined: bool,
    is_nonterminal: bool,
    /// Whether it is ε in another spelling.
    is_empty: bool,
    id: Option<Nonterminal>,
}

struct Resolver<'a> {
    source: &'a Source,
    file: &'a File,
    roles: Vec<Role>,
    vocabulary: Vocabulary,
    undefined: Vec<&'a Mention>,
    warnings: Diagnostics,
}

impl<'a> Resolver<'a> {
    fn new(source: &'a Source, file: &'a File) -> Self {
        let role = |defined| Role {
            defined,
            is_nonterminal: defined || !file.terminals.is_empty(),
            ..Role::default()
        };
        let mut roles: Vec<_> = file.defined().into_iter().map(role).collect();
        for mention in file.mentions() {
            roles[mention.symbol.index()].is_nonterminal |= mention.has_brackets;
        }
        if let Some(start) = &file.start {
            roles[start.symbol.index()].is_nonterminal = true;
        }
        let vocabulary = Vocabulary {
            terminals: file.terminals.clone(),
            indices: file.indices.clone(),
            ..Vocabulary::default()
        };
        let mut warnings = source.encoding_warnings();
        warnings.append(file.warnings.clone());
        Self { source, file, roles, vocabulary, undefined: vec![], warnings }
    }

    /// Settles which bare terminals are ε, and warns of the others that look like slips.
    fn review_bare_words(&mut self, start: Symbol) {
        if self.roles.iter().all(|role| role.is_nonterminal) {
            return;
        }
        let mut is_word: Vec<_> = self.roles.iter().map(|role| !role.is_nonterminal).collect();
        for symbol in Slips::new(self.source, self.file, &is_word).epsilons() {
            self.roles[symbol.index()].is_empty = true;
            is_word[symbol.index()] = false;
        }
        Slips::new(self.source, self.file, &is_word).warn(start, &mut self.warnings);
    }

    fn productions(&mut self) -> (Vec<Production>, Weights) {
        let rules = &self.file.rules;
        let mut distinct = IndexMap::with_capacity_and_hasher(rules.len(), FxBuildHasher);
        for rule in rules {
            match distinct.entry(self.production(rule)) {
                Entry::Vacant(entry) => drop(entry.insert(rule)),
                Entry::Occupied(first) => self.repeated(first.get(), rule),
            }
        }
        let weights = distinct.values().map(|rule| rule.weight()).collect();
        (distinct.into_keys().collect(), weights)
    }

    fn repeated(&mut self, first: &Rule, again: &Rule) {
        let (source, weight) = (self.source, first.weight().unwrap_or(1.0));
        let already = || {
            format!("this production is already on line {}", source.line_number(first.span.start))
        };
        if weight == again.weight().unwrap_or(1.0) {
            return self.warn(&again.span, |_| already() + ", and counts once");
        }
        self.warnings.push_with(Severity::Error, || {
            let message = format!("{}, with the weight {}", already(), weight::write(weight));
            let help = "write it once, with one weight or with their sum";
            source.error(again.span.clone(), message).with_help(help)
        });
    }

    fn production(&mut self, rule: &'a Rule) -> Production {
        let head = self.object(&rule.head);
        Production { head, body: rule.body.iter().filter_map(|member| self.part(member)).collect() }
    }

    fn part(&mut self, member: &'a Member) -> Option<Part> {
        Some(match member {
            Member::Empty(_) => return None,
            Member::Named(mention) if self.is_empty(mention) => return None,
            Member::Quoted(terminal, span) => {
                if self.file.terminals.name(*terminal).contains(char::is_whitespace) {
                    self.warn(span, |_| "no word can match a terminal with white space".into());
                }
                Part::Terminal(*terminal)
            }
            Member::Named(mention) if self.roles[mention.symbol.index()].is_nonterminal => {
                Part::Object(self.object(mention))
            }
            Member::Named(bare) => Part::Terminal(
                self.vocabulary.terminals.intern(self.file.symbols.name(bare.symbol)),
            ),
        })
    }

    /// Among quoted terminals, a bare ε of any font is no word, and can mean nothing else.
    fn is_empty(&self, mention: &Mention) -> bool {
        let Role { defined, is_nonterminal, is_empty, .. } = self.roles[mention.symbol.index()];
        let token = &self.source.text()[mention.span.clone()];
        is_empty
            || (is_nonterminal
                && !defined
                && (lex::is_epsilon(token) || empty_mark(token) == Some(EmptyMark::Epsilon)))
    }

    fn object(&mut self, mention: &'a Mention) -> Object {
        let role = &mut self.roles[mention.symbol.index()];
        if role.id.is_none() && !role.defined {
            self.undefined.push(mention);
        }
        let name = self.file.symbols.name(mention.symbol);
        let nonterminal = *role.id.get_or_insert_with(|| self.vocabulary.nonterminals.intern(name));
        Object { nonterminal, inherits: mention.inherits, indices: mention.indices.clone() }
    }

    fn warn(&mut self, span: &Range<usize>, message: impl FnOnce(&Source) -> String) {
        let source = self.source;
        self.warnings
            .push_with(Severity::Warning, || source.warning(span.clone(), message(source)));
    }

    fn chosen_start(&self, name: &str) -> Result<Nonterminal, Diagnostic> {
        self.vocabulary.nonterminals.get(name).ok_or_else(|| {
            let message = format!("the start symbol `{name}` is not a nonterminal of this grammar");
            self.suggest(Diagnostic::error(message).in_file(self.source.name()), name)
        })
    }

    fn warn_of_undefined(&mut self) {
        let Some(first) = self.undefined.first() else { return };
        let name = |mention: &Mention| self.file.symbols.name(mention.symbol);
        let named = first_few(self.undefined.iter().map(|mention| format!("`{}`", name(mention))));
        let message = match self.undefined.len() {
            1 => format!("the nonterminal {named} has no production"),
            all => format!("{all} nonterminals have no production: {named}"),
        };
        let mut warning = self.source.warning(first.span.clone(), message);
        let looks_like_a_word = !first.has_brackets && !name(first).starts_with(char::is_uppercase);
        if looks_like_a_word && !self.file.terminals.is_empty() {
            warning = warning.with_help("once one terminal is quoted, all must be");
        }
        self.warnings.push(match Slip::by_spelling(&self.source.text()[first.span.clone()]) {
            Some(slip) => warning.with_help(slip.advice()),
            None => self.suggest(warning, name(first)),
        });
    }

    /// Adds the defined nonterminal that `name` may be a slip for.
    fn suggest(&self, diagnostic: Diagnostic, name: &str) -> Diagnostic {
        let is_near = |other: &str| {
            other.eq_ignore_ascii_case(name)
                || ((3..100).contains(&name.len())
                    && other.len().abs_diff(name.len()) <= 1
                    && strsim::osa_distance(other, name) == 1)
        };
        let mut symbols = self.file.symbols.iter();
        match symbols.find(|&(id, other)| self.roles[id.index()].defined && is_near(other)) {
            Some((_, near)) => diagnostic.with_help(format!("did you mean `{near}`?")),
            None => diagnostic,
        }
    }
}
