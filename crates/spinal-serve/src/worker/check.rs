//! What the editors show: the faults of grammar and schema, and each sentence's verdict.

use std::io::Cursor;

use serde_json::{Value, json};
use spinal_lab::{Cause, Diagnostic, Diagnostics, Error, Grammar, Parser, Strategy};
use spinal_render::live;

use super::{Worker, own_strategies, say};
use crate::question::{Input, Question};

/// These take a TAG alone.
const FOR_TAGS: [&str; 3] = ["lr", "lr-backtrack", "single-wrap"];

const MATCHES: usize = 20;

fn faults(error: &Error) -> Diagnostics {
    match error.details() {
        Cause::Input(diagnostics) => diagnostics.clone(),
        _ => Diagnostic::error(error.to_string()).into(),
    }
}

/// Those that are kept, how many there are in all, and the file that is in the editor.
fn listed(diagnostics: &Diagnostics, file: &str) -> Value {
    json!({ "listed": diagnostics, "count": diagnostics.len(), "file": file })
}

impl Worker<'_> {
    pub(super) fn check(&mut self, question: &Question, sentences: &str) -> Result<(), Error> {
        let grammar = self.grammar(&question.texts);
        let own = self.checked_schema(question, grammar.as_ref().ok());
        let of_grammar = grammar.as_ref().map_or_else(faults, |sound| sound.diagnostics().clone());
        let of_schema = own.as_ref().err().map(faults).unwrap_or_default();
        let traits = grammar.as_ref().ok().map(|grammar| {
            let is_tag = grammar.elementary_trees().len() > 0;
            let applies = |strategy: &&Strategy| {
                strategy.name() != "auto" && (is_tag || !FOR_TAGS.contains(&strategy.name()))
            };
            json!({
                "strategies": Strategy::built_in().iter().filter(applies).collect::<Vec<_>>(),
                "tag": is_tag,
                "lexicalised": grammar.is_lexicalised(),
                "features": grammar.has_features(),
                "weighted": grammar.is_weighted(),
            })
        });
        say(&json!({
            "grammar": listed(&of_grammar, &self.name(&question.texts)),
            "schema": listed(&of_schema, "the schema"),
            "traits": traits,
            "own": own.ok(),
        }));
        match grammar {
            Ok(grammar) if matches!(question.input, Some(Input::Pattern(_))) => {
                self.matches(question, &grammar)
            }
            Ok(grammar) if !sentences.trim().is_empty() => {
                self.verdicts(question, &grammar, sentences)
            }
            _ => Ok(()),
        }
    }

    /// Some faults of a schema show only when it is compiled.
    fn checked_schema(
        &self,
        question: &Question,
        grammar: Option<&Grammar>,
    ) -> Result<Vec<Strategy>, Error> {
        let (own, options) =
            (own_strategies(&question.texts)?, self.options_of_one(question.switches));
        for strategy in &own {
            match grammar.map(|grammar| Parser::new(grammar, strategy, &options)) {
                Some(Err(fault)) if matches!(fault.details(), Cause::Input(_)) => {
                    return Err(fault);
                }
                _ => {}
            }
        }
        Ok(own)
    }

    fn matches(&mut self, question: &Question, grammar: &Grammar) -> Result<(), Error> {
        let pattern = self.sentence(grammar, question)?;
        let parser = self.parser(question, "auto", &self.options_of_one(question.switches))?;
        let lattice = pattern.lattice().expect("a pattern is one");
        let mut found = parser.matches(lattice, MATCHES + 1)?;
        let more = found.drain(MATCHES.min(found.len())..).count() > 0;
        let shown = found
            .iter()
            .map(|one| (one.words.join(" "), one.weight.map(|weight| weight.to_string())));
        say(&json!({ "matches": Vec::from_iter(shown), "more": more }));
        Ok(())
    }

    fn verdicts(
        &mut self,
        question: &Question,
        grammar: &Grammar,
        text: &str,
    ) -> Result<(), Error> {
        let options = self.options_of_one(question.switches);
        let parser = self.parser(question, "auto", &options)?;
        for sentence in
            grammar.sentences_from("the sentences", Cursor::new(text.to_owned()), &options)
        {
            match sentence {
                Ok(sentence) => {
                    let outcome = live::outcome(&parser.run(&sentence)?, &self.workbench.style);
                    say(&json!({ "line": sentence.line(), "outcome": outcome }));
                }
                Err(error) => {
                    let line = faults(&error).iter().find_map(Diagnostic::line);
                    say(&json!({ "line": line, "outcome": self.absence(&error) }));
                }
            }
        }
        Ok(())
    }
}
