//! A category as a target atom with a stack of arguments, and when one fills another's place.

use std::fmt;
use std::sync::Arc;

/// A category without slashes, such as `NP[sg]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    name: Arc<str>,
    /// Sorted, each once.
    features: Vec<Arc<str>>,
    /// Whether, in an argument, it refuses a filler with further features.
    is_exact: bool,
}

/// A direction, with the combinators that it takes part in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slash {
    /// `/`, and not `\`.
    pub is_forward: bool,
    /// It has no `,`.
    pub composes: bool,
    /// It has no `.`.
    pub crosses: bool,
    /// It has `_`, which stands for any restrictions.
    pub is_variable: bool,
}

/// What a category wants on one side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    /// Where.
    pub slash: Slash,
    /// What.
    pub category: Arc<Category>,
}

/// `S\NP/NP` is the target `S` with the arguments `\NP` and `/NP`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Category {
    /// What is left when it wants nothing more.
    pub target: Atom,
    /// The next one wanted is the last.
    pub arguments: Vec<Argument>,
}

impl Atom {
    /// The name of the variable over categories.
    pub const VARIABLE: &str = "var";

    /// The order of the features does not matter.
    pub fn new<'a>(name: &str, features: impl IntoIterator<Item = &'a str>) -> Self {
        let mut features: Vec<Arc<str>> = features.into_iter().map(Arc::from).collect();
        features.sort();
        features.dedup();
        Self { name: name.into(), features, is_exact: false }
    }

    /// Its name, without the features.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn has_features(&self) -> bool {
        !self.features.is_empty()
    }

    pub(super) fn is_variable(&self) -> bool {
        &*self.name == Self::VARIABLE
    }

    pub(super) fn exact(&self, is_exact: bool) -> Self {
        Self { is_exact, ..self.clone() }
    }

    pub(super) fn fills(&self, wanted: &Self) -> bool {
        self.name == wanted.name
            && wanted.features.iter().all(|feature| self.features.binary_search(feature).is_ok())
            && (!wanted.is_exact || self.features.len() == wanted.features.len())
    }

    /// In a LIG brackets hold stacks, so there `NP[sg]` is `NP:sg`, and `NP:sg!` if it is exact.
    pub(super) fn symbol(&self) -> String {
        let features: String = self.features.iter().flat_map(|feature| [":", feature]).collect();
        format!("{}{features}{}", self.name, if self.is_exact { "!" } else { "" })
    }
}

impl Argument {
    /// Whether it may stand for `wanted` inside a filler.
    pub(super) fn fills(&self, wanted: &Self) -> bool {
        self.slash == wanted.slash && self.category.fills(&wanted.category)
    }

    /// Its name as an index of a LIG.
    pub(super) fn symbol(&self) -> String {
        self.spelled(&Atom::symbol)
    }

    fn spelled(&self, atom: &impl Fn(&Atom) -> String) -> String {
        match self.category.spelled(atom) {
            inner if self.category.arguments.is_empty() => format!("{}{inner}", self.slash),
            inner => format!("{}({inner})", self.slash),
        }
    }
}

impl Category {
    /// Its atoms, from left to right.
    pub fn atoms(&self) -> Vec<&Atom> {
        let inner = self.arguments.iter().flat_map(|argument| argument.category.atoms());
        std::iter::once(&self.target).chain(inner).collect()
    }

    /// Whether `var` is in it.
    pub fn has_variable(&self) -> bool {
        self.target.is_variable() || self.arguments.iter().any(|one| one.category.has_variable())
    }

    /// The slashes inside its arguments.
    pub(super) fn inner_slashes(&self) -> Vec<Slash> {
        self.arguments.iter().flat_map(|argument| argument.category.slashes()).collect()
    }

    pub(super) fn slashes(&self) -> Vec<Slash> {
        self.arguments.iter().map(|argument| argument.slash).chain(self.inner_slashes()).collect()
    }

    /// Whether it has the slashes of `wanted`, and at each atom at least its features.
    pub(super) fn fills(&self, wanted: &Self) -> bool {
        self.target.fills(&wanted.target)
            && self.arguments.len() == wanted.arguments.len()
            && self.arguments.iter().zip(&wanted.arguments).all(|(own, other)| own.fills(other))
    }

    /// What is left of it with only its first `arguments`.
    pub(super) fn prefix(&self, arguments: usize) -> Self {
        Self { target: self.target.clone(), arguments: self.arguments[..arguments].to_vec() }
    }

    /// The same with every atom and slash replaced.
    pub(super) fn map(
        &self,
        atom: &impl Fn(&Atom) -> Self,
        slash: &impl Fn(Slash) -> Slash,
    ) -> Self {
        let mut mapped = atom(&self.target);
        mapped.arguments.extend(self.arguments.iter().map(|argument| Argument {
            slash: slash(argument.slash),
            category: argument.category.map(atom, slash).into(),
        }));
        mapped
    }

    /// The same as a user sees it, with no atom exact.
    pub(super) fn plain(&self) -> Self {
        self.map(&|atom| atom.exact(false).into(), &|slash| slash)
    }

    fn spelled(&self, atom: &impl Fn(&Atom) -> String) -> String {
        let mut text = "(".repeat(self.arguments.len().saturating_sub(1)) + &atom(&self.target);
        for (place, argument) in self.arguments.iter().enumerate() {
            text.extend([if place > 0 { ")" } else { "" }, &argument.spelled(atom)]);
        }
        text
    }
}

impl From<Atom> for Category {
    fn from(target: Atom) -> Self {
        Self { target, arguments: Vec::new() }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.features.join(",") {
            none if none.is_empty() => out.write_str(&self.name),
            features => write!(out, "{}[{features}]", self.name),
        }
    }
}

impl fmt::Display for Slash {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if self.is_forward { "/" } else { "\\" })?;
        let marks = [(self.is_variable, "_"), (!self.crosses, "."), (!self.composes, ",")];
        marks.iter().filter(|(applies, _)| *applies).try_for_each(|(_, mark)| out.write_str(mark))
    }
}

impl fmt::Display for Category {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.spelled(&Atom::to_string))
    }
}
