//! The `.gram` file, which lists a grammar's files and gives the root's features.

use std::path::Path;

use rustc_hash::FxHashSet;
use spinal_lexicon::{Equation, Place, Side};

use super::equations;
use super::lisp::{Token, tokens};
use super::trees::family_name;
use crate::{Diagnostic, Source};

/// The keys that list trees.
pub(super) const TREES: &[&str] = &[":tree-files", ":family-files"];

pub(super) struct GramFile {
    pub(super) source: Source,
    /// Whether the caller named it, and not just its folder.
    pub(super) is_named: bool,
}

pub(super) fn file_name(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}

/// The name of a file without its folder and extension.
pub(super) fn stem(name: &str) -> &str {
    Path::new(name).file_stem().and_then(|stem| stem.to_str()).unwrap_or(name)
}

/// The files that some keys list. With no such key, any file will do.
pub(super) struct Listed(FxHashSet<String>);

impl Listed {
    pub(super) fn omits(&self, file: &Source) -> bool {
        !self.0.is_empty() && !self.0.contains(&family_name(stem(file.name())))
    }
}

impl GramFile {
    /// The strings that directly follow each of `keys`. The rest of the file is Lisp code, and is
    /// not looked at.
    pub(super) fn strings(&self, keys: &[&str]) -> Vec<&str> {
        let (mut strings, mut is_wanted) = (Vec::new(), false);
        for token in tokens(self.source.text()) {
            match token {
                Token::Text(text) => strings.extend(is_wanted.then_some(text)),
                Token::Symbol(name) => {
                    is_wanted = keys.iter().any(|key| key.eq_ignore_ascii_case(name));
                }
                _ => is_wanted = false,
            }
        }
        strings
    }

    pub(super) fn listed(&self, keys: &[&str]) -> Listed {
        Listed(
            self.strings(keys)
                .into_iter()
                .flat_map(|name| [name, stem(name)])
                .map(family_name)
                .collect(),
        )
    }

    /// The start feature, without its demand for final punctuation, which plain sentences lack.
    pub(super) fn root_features(&self) -> Result<Vec<Equation>, Diagnostic> {
        const KEY: &str = ":start-feature";
        let source = &self.source;
        let is_key =
            |token: &Token| matches!(token, Token::Symbol(s) if s.eq_ignore_ascii_case(KEY));
        let mut rest = tokens(source.text()).skip_while(|token| !is_key(token));
        let text = match (rest.next(), rest.next()) {
            (_, Some(Token::Text(text))) => text,
            (_, Some(Token::Symbol(name))) if name.eq_ignore_ascii_case("NIL") => "",
            (Some(Token::Symbol(key)), _) => {
                return Err(
                    source.error(source.span_of(key), "expected the start feature in quotes")
                );
            }
            _ => "",
        };
        let mut equations = equations::read(source, text, &Place::Node(0, Side::Top))?;
        equations.retain(|equation| equation.path.features != ["punct", "term"]);
        Ok(equations)
    }
}
