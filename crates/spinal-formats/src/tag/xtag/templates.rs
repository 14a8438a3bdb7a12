//! Templates: named lists of equations, `@` ones for a word's anchor and `#` ones for named nodes.

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_lexicon::{DescriptionId, Place};

use super::{Reader, equations};
use crate::{Diagnostic, Source};

#[derive(Default)]
pub(super) struct Templates {
    /// Each template's own equations, and the templates that it includes.
    defined: FxHashMap<String, (DescriptionId, Vec<String>)>,
    /// The names by their lower case, since uses do not always keep the case.
    folded: FxHashMap<String, String>,
    expanded: FxHashMap<String, Vec<DescriptionId>>,
}

impl Templates {
    /// The equations of a template with all that it includes, if it is defined.
    pub(super) fn get(&mut self, name: &str) -> Option<&[DescriptionId]> {
        if !self.expanded.contains_key(name) {
            let definition = |name: &str| {
                self.defined
                    .get(name)
                    .or_else(|| self.defined.get(self.folded.get(&name.to_lowercase())?))
            };
            let (mut pending, mut seen, mut all) =
                (vec![definition(name)?], FxHashSet::default(), Vec::new());
            while let Some((own, included)) = pending.pop() {
                if seen.insert(own) {
                    all.push(*own);
                    pending.extend(included.iter().filter_map(|name| definition(name)));
                }
            }
            self.expanded.insert(name.to_owned(), all);
        }
        self.expanded.get(name).map(Vec::as_slice)
    }
}

impl Reader {
    /// A template is a name, then equations and other templates with commas between, then `!`.
    pub(super) fn read_templates(&mut self, source: &Source) -> Result<(), Diagnostic> {
        let mut open: Option<(&str, Vec<_>, Vec<String>)> = None;
        let lines = source.lines().map(|(_, line)| line.split(';').next().unwrap_or_default());
        for piece in lines.flat_map(|line| line.split_inclusive([',', '!'])).map(str::trim) {
            let mut text = piece.trim_end_matches([',', '!']).trim_end();
            if open.is_none() && !text.is_empty() {
                let (name, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
                if !name.starts_with(['@', '#']) {
                    return Err(source
                        .error(source.span_of(name), "the name of a template starts with @ or #"));
                }
                (open, text) = (Some((name, Vec::new(), Vec::new())), rest.trim_start());
            }
            let Some((_, own, included)) = &mut open else { continue };
            if text.starts_with(['@', '#']) {
                included.extend(text.split_whitespace().map(str::to_owned));
            } else {
                own.extend(equations::read(source, text, &Place::Anchor)?);
            }
            if let Some((name, own, included)) = open.take_if(|_| piece.ends_with('!')) {
                self.templates.folded.insert(name.to_lowercase(), name.to_owned());
                self.templates
                    .defined
                    .insert(name.to_owned(), (self.builder.add_description(&own), included));
            }
        }
        open.map_or(Ok(()), |(name, ..)| {
            Err(source.error(source.span_of(name), "this template does not end in `!`"))
        })
    }

    /// Adds the template called `name` to `features`. The source has it at `written`.
    pub(super) fn use_template(
        &mut self,
        name: &str,
        features: &mut Vec<DescriptionId>,
        source: &Source,
        written: &str,
    ) {
        match self.templates.get(name) {
            Some(found) => features.extend(found),
            None => self.irregular.note(
                "a template that is not defined is ignored",
                name,
                source,
                source.span_of(written),
            ),
        }
    }
}
