//! Feature structures in XML, read into equations.

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};
use spinal_lexicon::{Equation, Path, Place, Side, Value};

use super::xml::{Xml, children};
use crate::tag::brackets::Equations;
use crate::tag::draft::Fault;

/// What a feature may be: one of these atoms, or anything if there are none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Choice<'a> {
    pub(super) atoms: Vec<&'a str>,
    pub(super) variable: Option<&'a str>,
}

/// The atoms that each variable is first given.
pub(super) type Bindings<'a> = FxHashMap<&'a str, Vec<&'a str>>;

fn variable<'a>(value: Node<'a, '_>) -> Option<&'a str> {
    value.attribute("coref").or(value.attribute("varname")).filter(|name| !name.is_empty())
}

fn atoms<'a>(value: Node<'a, '_>) -> Vec<&'a str> {
    let symbols = [value].into_iter().filter(|value| value.has_tag_name("sym"));
    let choices = children(value, "sym").filter(|_| value.has_tag_name("vAlt"));
    symbols.chain(choices).filter_map(|symbol| symbol.attribute("value")).collect()
}

pub(super) fn bindings<'a>(entry: Node<'a, '_>) -> Bindings<'a> {
    let bound =
        entry.descendants().rev().filter_map(|value| Some((variable(value)?, atoms(value))));
    bound.filter(|(_, atoms)| !atoms.is_empty()).collect()
}

/// The values of the features called `name` in `structure`.
fn values<'a, 's>(
    structure: Node<'a, 's>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 's>> {
    let named = children(structure, "f").filter(move |f| f.attribute("name") == Some(name));
    named.filter_map(|feature| feature.first_element_child())
}

/// The narrowest value that `feature` has in `structure` or in its top or bottom.
pub(super) fn choice<'a: 'b, 'b>(
    structure: Node<'a, '_>,
    feature: &'static str,
    bindings: &dyn Fn() -> &'b Bindings<'a>,
) -> Choice<'a> {
    let sides = values(structure, "top").chain(values(structure, "bot"));
    let all = [structure].into_iter().chain(sides).flat_map(|side| values(side, feature));
    let choices = all.map(|value| {
        let (mut atoms, variable) = (atoms(value), variable(value));
        if let Some(variable) = variable.filter(|_| atoms.is_empty()) {
            atoms = bindings().get(variable).cloned().unwrap_or_default();
        }
        Choice { atoms, variable }
    });
    choices.min_by_key(|choice| (choice.atoms.is_empty(), choice.atoms.len())).unwrap_or_default()
}

/// Reads the structure of the node at `node`. A feature outside `top` and `bot` holds of each of
/// them that has none of that name.
pub(super) fn read_node(
    xml: &Xml,
    structure: Node,
    node: usize,
    equations: &mut Equations,
) -> Result<(), Fault> {
    let [top, bottom] = [Side::Top, Side::Bottom].map(|side| Place::Node(node, side));
    let whole = structure
        .attribute("coref")
        .filter(|name| !name.is_empty())
        .map(|name| equations.variable(name));
    let own = ["top", "bot"].map(|side| {
        let features = values(structure, side).flat_map(|side| children(side, "f"));
        features.filter_map(|feature| feature.attribute("name")).collect::<FxHashSet<_>>()
    });
    for feature in children(structure, "f") {
        let (name, value) = feature_and_value(xml, feature)?;
        match name {
            "cat" => {}
            "top" => read(xml, value, top.clone().into(), equations)?,
            "bot" => read(xml, value, bottom.clone().into(), equations)?,
            _ => {
                let shared = equations.fresh();
                let sides = [&top, &bottom].into_iter().zip(&own);
                let lacking = sides.filter(|(_, own)| !own.contains(name)).map(|(side, _)| side);
                for place in lacking.chain(&whole).cloned() {
                    equations
                        .equate(Path { place, features: vec![name.to_owned()] }, shared.clone());
                }
                read(xml, value, shared.into(), equations)?;
            }
        }
    }
    Ok(())
}

fn feature_and_value<'a, 's>(
    xml: &Xml,
    feature: Node<'a, 's>,
) -> Result<(&'a str, Node<'a, 's>), Fault> {
    let name = xml.attribute(feature, "name")?;
    let missing =
        || Fault::new("no value", xml.span(feature), format!("the feature {name} has no value"));
    Ok((name, feature.first_element_child().ok_or_else(missing)?))
}

/// Reads an `<fs>`, a `<sym>` or a `<vAlt>` as the value at `path`.
pub(super) fn read(
    xml: &Xml,
    value: Node,
    path: Path,
    equations: &mut Equations,
) -> Result<(), Fault> {
    let mut pending = vec![(value, path)];
    while let Some((value, path)) = pending.pop() {
        let place = match variable(value) {
            Some(name) => equations.variable(name),
            None => equations.fresh(),
        };
        equations.equate(path, place.clone());
        let atoms: Vec<_> = match value.tag_name().name() {
            "sym" => value.attribute("value").into_iter().collect(),
            "vAlt" => children(value, "sym")
                .map(|symbol| xml.attribute(symbol, "value"))
                .collect::<Result<_, _>>()?,
            "fs" => Vec::new(),
            other => {
                let message = format!("expected <sym>, <vAlt> or <fs>, but found <{other}>");
                return Err(Fault::new("value", xml.span(value), message));
            }
        };
        for feature in children(value, "f") {
            let (name, value) = feature_and_value(xml, feature)?;
            pending.push((value, Path { place: place.clone(), features: vec![name.to_owned()] }));
        }
        if !atoms.is_empty() {
            let value = Value::Atoms(atoms.into_iter().map(str::to_owned).collect());
            equations.list.push(Equation { path: place.into(), value });
        }
    }
    Ok(())
}
