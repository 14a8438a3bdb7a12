//! The RON file of a schema, and its expansion into one strategy for each choice of parameters.

use indexmap::IndexMap;
use serde::Deserialize;

use super::rule::{Alphabet, Rule, RuleText};
use super::syntax::{Definition, Text};
use super::{Schema, SchemaError};
use crate::{Kind, read_versioned};

const FORMAT_VERSION: u32 = 1;
const MOST_STRATEGIES: usize = 1_000;

/// The values of a parameter, each with the definitions that it makes.
type Parameter = IndexMap<String, IndexMap<String, String>>;

#[derive(Deserialize)]
#[serde(rename = "Schema", deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    name: String,
    automaton: KindLetter,
    #[serde(default)]
    groups: Vec<String>,
    #[serde(default)]
    claims_correct_prefix: Option<Vec<String>>,
    #[serde(default)]
    parameters: IndexMap<String, Parameter>,
    rules: Vec<FileRule>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename = "Automaton")]
enum KindLetter {
    U,
    L,
    R,
}

#[derive(Deserialize)]
#[serde(rename = "Rule", deny_unknown_fields)]
struct FileRule {
    name: String,
    transition: String,
    #[serde(default)]
    each: String,
    #[serde(default)]
    completes: Option<String>,
}

impl Schema {
    /// The strategies that a schema file defines, in the order of its parameters.
    pub fn parse(text: &str) -> Result<Vec<Self>, SchemaError> {
        parse(text)
    }
}

fn parse(source: &str) -> Result<Vec<Schema>, SchemaError> {
    let fail = |near: &str, message: String| {
        Err(SchemaError { offset: source.find(near).unwrap_or(0), message })
    };
    let file: File = read_versioned(source, "schema", FORMAT_VERSION)
        .map_err(|(offset, message)| SchemaError { offset, message })?;
    if file.rules.iter().all(|rule| rule.completes.is_none()) {
        return fail(
            "rules:",
            "no rule says which production it `completes`, so no tree could be read from a run"
                .into(),
        );
    }
    let mut choices = vec![(file.name.clone(), Vec::new())];
    for (parameter, values) in &file.parameters {
        let hole = format!("{{{parameter}}}");
        if !file.name.contains(&hole) {
            return fail(
                "name:",
                format!("the name must contain `{hole}`, to tell the strategies apart"),
            );
        }
        if !(1..=MOST_STRATEGIES).contains(&(choices.len() * values.len())) {
            return fail(
                "parameters:",
                format!("the parameters must give from 1 to {MOST_STRATEGIES} strategies"),
            );
        }
        let mut extended = Vec::new();
        for (name, made) in &choices {
            for (value, definitions) in values {
                let from = locate(source, value, locate(source, parameter, 0).offset).offset;
                let mut made = made.clone();
                for (head, body) in definitions {
                    let head = locate(source, head, from);
                    made.push(Definition::parse(head, locate(source, body, head.offset))?);
                }
                extended.push((name.replace(&hole, value), made));
            }
        }
        choices = extended;
    }
    let unfit =
        |letter: char| letter.is_whitespace() || letter.is_control() || ",{}".contains(letter);
    if let Some((name, _)) =
        choices.iter().find(|(name, _)| name.is_empty() || name.contains(unfit))
    {
        return fail(
            "name:",
            format!(
                "{name:?} cannot name a strategy: a name has no space, comma or brace, and is not empty"
            ),
        );
    }
    let mut claimed = file.claims_correct_prefix.iter().flatten();
    if let Some(stranger) = claimed.find(|claimed| choices.iter().all(|(name, _)| name != *claimed))
    {
        return fail(
            "claims_correct_prefix",
            format!("this schema defines no strategy {stranger:?}"),
        );
    }
    choices
        .into_iter()
        .map(|(name, definitions)| strategy(source, &file, name, &definitions))
        .collect()
}

fn strategy(
    source: &str,
    file: &File,
    name: String,
    definitions: &[Definition],
) -> Result<Schema, SchemaError> {
    let mut alphabet = Alphabet::default();
    let mut rules = Vec::new();
    let mut from = source.find("rules:").unwrap_or(0);
    for rule in &file.rules {
        from = locate(source, &rule.name, from).offset;
        let text = RuleText {
            name: &rule.name,
            transition: locate(source, &rule.transition, from),
            each: locate(source, &rule.each, from),
            completes: rule.completes.as_ref().map(|variable| locate(source, variable, from)),
        };
        rules.push(Rule::new(&text, definitions, &mut alphabet).map_err(
            |SchemaError { offset, message }| SchemaError {
                offset,
                message: format!("in rule {}: {message}", rule.name),
            },
        )?);
    }
    let kind = match file.automaton {
        KindLetter::U => Kind::Universal,
        KindLetter::L => Kind::Left,
        KindLetter::R => Kind::Right,
    };
    let claims_correct_prefix =
        file.claims_correct_prefix.as_ref().map(|names| names.contains(&name));
    Ok(Schema { name, kind, groups: file.groups.clone(), claims_correct_prefix, rules, alphabet })
}

/// A string of the file with its place. RON keeps no places, so it is looked for again.
fn locate<'a>(source: &str, text: &'a str, from: usize) -> Text<'a> {
    let found = source[from..].find(&format!("\"{text}\""));
    Text { text, offset: found.map_or(from, |at| from + at + 1), verbatim: found.is_some() }
}
