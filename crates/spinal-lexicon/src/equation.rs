//! Features as every format can state them: equations between paths.

use spinal_grammar::dense_id;

dense_id! {
    /// A feature, an atom, a node's name or a part of speech.
    pub(crate) Symbol
}

/// One of a node's two feature structures. At a substitution site they are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// What the node shows upwards.
    Top,
    /// What it shows downwards.
    Bottom,
}

/// Where a path starts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place<Name = String> {
    /// The node at this place in preorder, in a tree's own equations. The root is 0.
    Node(usize, Side),
    /// The node of this name. In a tree that has none, the equation says nothing.
    Named(Name, Side),
    /// The bottom of the anchor that a word fills.
    Anchor,
    /// The structure through which a lexicon picks among a family's trees.
    Interface,
    /// A variable, which is local to one list of equations.
    Variable(usize),
}

/// A place, and the features to follow from it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path<Name = String> {
    /// Where it starts.
    pub place: Place<Name>,
    /// The features, outermost first.
    pub features: Vec<Name>,
}

impl<Name> From<Place<Name>> for Path<Name> {
    fn from(place: Place<Name>) -> Self {
        Self { place, features: Vec::new() }
    }
}

/// The right side of an equation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value<Name = String> {
    /// One of these atoms. There is at least one.
    Atoms(Vec<Name>),
    /// Whatever is at this path.
    Path(Path<Name>),
}

/// A demand that a path lead to a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Equation<Name = String> {
    /// The left side.
    pub path: Path<Name>,
    /// The right side.
    pub value: Value<Name>,
}

/// Equations that share their variables.
pub(crate) type Description = Vec<Equation<Symbol>>;

/// `equations` with numbers for names.
pub(crate) fn intern(
    symbols: &mut spinal_grammar::Names<Symbol>,
    equations: &[Equation],
) -> Description {
    let mut interned = Vec::with_capacity(equations.len());
    for Equation { path, value } in equations {
        let mut intern_path = |Path { place, features }: &Path| Path {
            place: match *place {
                Place::Node(index, side) => Place::Node(index, side),
                Place::Named(ref name, side) => Place::Named(symbols.intern(name), side),
                Place::Anchor => Place::Anchor,
                Place::Interface => Place::Interface,
                Place::Variable(number) => Place::Variable(number),
            },
            features: features.iter().map(|feature| symbols.intern(feature)).collect(),
        };
        let path = intern_path(path);
        let value = match value {
            Value::Path(other) => Value::Path(intern_path(other)),
            Value::Atoms(atoms) => {
                let mut atoms: Vec<_> = atoms.iter().map(|atom| symbols.intern(atom)).collect();
                atoms.sort_unstable();
                atoms.dedup();
                Value::Atoms(atoms)
            }
        };
        interned.push(Equation { path, value });
    }
    interned
}
