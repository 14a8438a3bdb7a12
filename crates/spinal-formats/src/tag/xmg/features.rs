//! Feature structures in XML, read into equations.

use roxmltree::Node;
use spinal_lexicon::{Equation, Path, Place, Side, Value};

use super::xml::{Xml, children};
use crate::Diagnostic;
use crate::tag::brackets::Equations;

/// The atom that `feature` has in `structure` or in its top or bottom, if it has just one.
pub(super) fn atom<'a>(structure: Node<'a, '_>, feature: &str) -> Option<&'a str> {
    let named = |structure, name| {
        children(structure, "f").filter(move |f| f.attribute("name") == Some(name))
    };
    let sides = named(structure, "top")
        .chain(named(structure, "bot"))
        .flat_map(|side| children(side, "fs"));
    let features =
        [structure].into_iter().chain(sides).flat_map(|structure| named(structure, feature));
    features
        .flat_map(|feature| children(feature, "sym"))
        .find_map(|symbol| symbol.attribute("value"))
}

/// Reads the structure of the node at `node`. What is outside `top` and `bot` holds of both.
pub(super) fn read_node(
    xml: &Xml,
    structure: Node,
    node: usize,
    equations: &mut Equations,
) -> Result<(), Diagnostic> {
    let [top, bottom] = [Side::Top, Side::Bottom].map(|side| Place::Node(node, side));
    let whole = structure
        .attribute("coref")
        .filter(|name| !name.is_empty())
        .map(|name| equations.variable(name));
    for feature in children(structure, "f") {
        let (name, value) = feature_and_value(xml, feature)?;
        match name {
            "cat" => {}
            "top" => read(xml, value, top.clone().into(), equations)?,
            "bot" => read(xml, value, bottom.clone().into(), equations)?,
            _ => {
                let shared = equations.fresh();
                for place in [top.clone(), bottom.clone()].into_iter().chain(whole.clone()) {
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
) -> Result<(&'a str, Node<'a, 's>), Diagnostic> {
    let name = xml.attribute(feature, "name")?;
    let missing = || xml.error(feature, format!("the feature {name} has no value"));
    Ok((name, feature.first_element_child().ok_or_else(missing)?))
}

/// Reads an `<fs>`, a `<sym>` or a `<vAlt>` as the value at `path`.
pub(super) fn read(
    xml: &Xml,
    value: Node,
    path: Path,
    equations: &mut Equations,
) -> Result<(), Diagnostic> {
    let mut pending = vec![(value, path)];
    while let Some((value, path)) = pending.pop() {
        let name =
            value.attribute("coref").or(value.attribute("varname")).filter(|name| !name.is_empty());
        let place = match name {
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
                return Err(xml
                    .error(value, format!("expected <sym>, <vAlt> or <fs>, but found <{other}>")));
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
