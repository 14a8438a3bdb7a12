//! The values of one production, put together as a reader meets them.

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::{DenseId, Names};

use super::sequences::{Made, Sequences, Shape, position};
use crate::equation::Symbol;
use crate::unify::{Ref, Unifier};

/// The symbols that every grammar starts with.
#[derive(Clone, Copy)]
pub(super) enum Fixed {
    /// The feature that holds a category's name.
    Name,
    /// The feature that every record has: what follows its `/`, or `False`, or which kind of
    /// sequence it is. So `VP` clashes with `VP/NP`, and a list with any other structure.
    Slash,
    False,
    True,
}

impl Fixed {
    /// In NLTK, as in Python, the truth values equal 0 and 1.
    const NAMES: [&str; 4] = ["*type*", "*slash*", "0", "1"];

    pub(super) fn symbol(self) -> Symbol {
        Symbol::new(self as usize)
    }
}

/// A value with no parts.
#[derive(Clone, Copy, Debug)]
pub enum Atom<'a> {
    /// A symbol or a string, which are the same.
    Text(&'a str),
    /// Digits, perhaps after a minus sign.
    Number(&'a str),
    /// `True` or `False`.
    Truth(bool),
    /// `None`.
    None,
    /// An expression with its angle brackets. It unifies with everything.
    Logic(&'a str),
}

/// A value of the production that is being read.
#[derive(Clone, Copy, Debug)]
pub struct Term(pub(super) Ref);

/// The name of a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Feature(Symbol);

impl Feature {
    /// What holds a category's name.
    pub fn name() -> Self {
        Self(Fixed::Name.symbol())
    }

    /// What holds the category after a `/`.
    pub fn slash() -> Self {
        Self(Fixed::Slash.symbol())
    }
}

/// Makes [`Term`]s. They and their variables last until a production takes them.
#[derive(Debug)]
pub struct Terms {
    pub(super) symbols: Names<Symbol>,
    pub(super) sequences: Sequences,
    /// The features that were written as true or false.
    pub(super) signed: FxHashSet<Symbol>,
    pub(super) unifier: Unifier,
    pub(super) variables: FxHashMap<Symbol, Ref>,
    /// The variables that stand inside logic.
    pub(super) in_logic: FxHashSet<Symbol>,
    /// How often any variable was mentioned.
    mentions: usize,
}

impl Default for Terms {
    fn default() -> Self {
        let mut symbols = Names::default();
        Fixed::NAMES.iter().for_each(|name| _ = symbols.intern(name));
        let (sequences, signed, unifier, variables, in_logic) = Default::default();
        Self { symbols, sequences, signed, unifier, variables, in_logic, mentions: 0 }
    }
}

impl Terms {
    /// Forgets the terms and the variables.
    pub fn clear(&mut self) {
        self.unifier.clear();
        self.variables.clear();
        self.in_logic.clear();
    }

    /// The feature of this name.
    pub fn feature(&mut self, name: &str) -> Feature {
        Feature(self.symbols.intern(name))
    }

    /// Has the truth values of `feature` shown as `+` and `-`.
    pub fn show_as_sign(&mut self, feature: Feature) {
        self.signed.insert(feature.0);
    }

    /// An atom.
    pub fn atom(&mut self, atom: Atom) -> Term {
        let symbol = match atom {
            Atom::Text(text) if is_bare(text) => self.symbols.intern(text),
            Atom::Text(text) => self.symbols.intern(&format!("'{text}'")),
            Atom::Number(number) => match number.trim_start_matches(['-', '0']) {
                "" => Fixed::False.symbol(),
                digits if number.starts_with('-') => self.symbols.intern(&format!("-{digits}")),
                digits => self.symbols.intern(digits),
            },
            Atom::Truth(truth) => if truth { Fixed::True } else { Fixed::False }.symbol(),
            Atom::None => self.symbols.intern("None"),
            Atom::Logic(text) => {
                for (at, _) in text.match_indices('?') {
                    let name = text[at + 1..].split(|next| !is_word(next)).next().unwrap_or("");
                    let name = &text[at..=at + name.len()];
                    self.variable(name);
                    self.in_logic.insert(self.symbols.intern(name));
                }
                self.symbols.intern(text).wild()
            }
        };
        Term(Ref::to_atom(symbol))
    }

    /// The variable of this name, which starts with `?`.
    pub fn variable(&mut self, name: &str) -> Term {
        self.mentions += 1;
        let known = self.variables.entry(self.symbols.intern(name));
        Term(*known.or_insert_with(|| self.unifier.free()))
    }

    /// How often a variable was asked for.
    pub fn mentions(&self) -> usize {
        self.mentions
    }

    /// A stand-in for a value that is [settled](Self::settle) later.
    pub fn stand_in(&mut self) -> Term {
        Term(self.unifier.free())
    }

    /// Says what a stand-in stands for.
    pub fn settle(&mut self, stand_in: Term, value: Term) {
        self.unifier.unify(stand_in.0, value.0);
    }

    /// A structure, each of whose features comes with its place in the text.
    ///
    /// # Errors
    /// The place of a feature that is given twice.
    pub fn record(&mut self, mut fields: Vec<(Feature, usize, Term)>) -> Result<Term, usize> {
        if fields.iter().all(|field| field.0 != Feature::slash()) {
            fields.push((Feature::slash(), 0, self.atom(Atom::Truth(false))));
        }
        fields.sort_unstable_by_key(|&(feature, place, _)| (feature, place));
        match fields.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(pair[1].1),
            None => {
                let arcs = fields.iter().map(|&(feature, _, value)| (feature.0, value.0));
                Ok(Term(self.unifier.record_of(arcs)))
            }
        }
    }

    /// A list, tuple or set. One that has variables comes with its text, since until they have
    /// values it equals no sequence that is written otherwise.
    pub fn sequence(&mut self, shape: Shape, items: &[Term], open: Option<&str>) -> Term {
        let text = open.filter(|_| shape != Shape::List).map(|text| self.symbols.intern(text));
        let form = self.sequences.intern(Made::Form { shape, length: items.len(), text }, false);
        let mut arcs = vec![(Fixed::Slash.symbol(), Ref::to_atom(form))];
        arcs.extend(items.iter().enumerate().map(|(place, item)| (position(place), item.0)));
        Term(self.unifier.record_of(arcs.into_iter()))
    }
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Whether a text can be told from every other kind of atom without quotes.
fn is_bare(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && text.chars().all(|next| is_word(next) || next == '-')
        && text != "None"
}
