//! The answer to each kind of question.

use std::ops::ControlFlow;

use serde_json::json;
use spinal_lab::{Cause, Error, LimitReached, Parser};
use spinal_render::live::{self, Parts};
use spinal_render::{Format, Report, ReportOptions, Style, to_string};

use super::{Worker, say, strategies};
use crate::question::{Question, Texts, Wanted};

const SUGGESTED: usize = 8;
const LONGEST_SUGGESTED: usize = 12;

impl Worker<'_> {
    pub(super) fn answer(&mut self, question: &Question) -> Result<(), Error> {
        let Question { texts, switches, wanted, .. } = question;
        if let Wanted::Check { sentences } = wanted {
            return self.check(question, sentences);
        }
        let (grammar, options) = (self.grammar(texts)?, self.options(*switches));
        let parts = Parts::new(&grammar, &options, &self.workbench.style);
        let part = match wanted {
            Wanted::Check { .. } => return Ok(()),
            Wanted::Runs { strategies } => return self.runs(question, strategies),
            Wanted::Chart { strategy } => {
                let (parser, sentence, parse) = self.parse(question, strategy)?;
                parts.chart(&parser, &sentence, &parse, &self.table(&parse)?)
            }
            Wanted::Cell { strategy, cell, item } => {
                let (.., parse) = self.parse(question, strategy)?;
                parts.cell(&parse, &self.table(&parse)?, *cell, *item)
            }
            Wanted::Changes { strategy, other, before } => {
                let (_, sentence, now) = self.parse(question, strategy)?;
                let (earlier, sentence) = match before {
                    Some(before) => {
                        let earlier = self.load(before)?;
                        (earlier.clone(), self.sentence(&earlier, question)?)
                    }
                    None => (grammar.clone(), sentence),
                };
                let other = strategies(before.as_ref().unwrap_or(texts), &[other])?.remove(0);
                let then = Parser::new(&earlier, &other, &options)?.parse_sentence(&sentence)?;
                parts.changes(&then, &now)?
            }
            Wanted::Tree { number, bare } => {
                let bare = bare.then(|| self.workbench.style.clone().features([""; 0]));
                let parts = bare.map_or(parts, |style| Parts::new(&grammar, &options, &style));
                parts.tree(&self.parse(question, "auto")?.2, *number)?
            }
            Wanted::Run { strategy } => {
                let (parser, sentence, parse) = self.parse(question, strategy)?;
                parts.run(&parser, &sentence, &parse)?
            }
            Wanted::Prefix { strategies: names } => {
                let sentences = Vec::from_iter(self.sentence(&grammar, question));
                parts.prefix(&strategies(texts, names)?, &sentences)?
            }
            Wanted::Surprisal => parts.surprisal(&self.sentence(&grammar, question)?),
            Wanted::Facts => parts.facts(self.sentence(&grammar, question).ok().as_ref()),
            Wanted::Sentences => {
                let mut found = Vec::new();
                let options = self.options_of_one(*switches);
                let search = grammar.generate(LONGEST_SUGGESTED, &options, |sentence| {
                    found.push(sentence.to_string());
                    if found.len() < SUGGESTED {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                });
                search.or_else(|error| if found.is_empty() { Err(error) } else { Ok(None) })?;
                json!({ "sentences": found })
            }
            Wanted::Report { strategies: names } => {
                let extent = [
                    (switches.reduce, "--reduce"),
                    (switches.restrict, "--restrict"),
                    (switches.no_features, "--no-features"),
                ]
                .into_iter()
                .filter_map(|(is_on, name)| is_on.then_some(name))
                .fold(ReportOptions::default().style(&self.workbench.style), ReportOptions::switch);
                let (strategies, sentence) =
                    (strategies(texts, names)?, self.sentence(&grammar, question)?);
                let options = self.options_of_one(*switches);
                let report = Report::new(&grammar, &strategies, &[sentence], &options, &extent)?;
                json!({ "page": to_string(&report, &Style::new(Format::Html))? })
            }
        };
        say(&part);
        Ok(())
    }

    fn runs(&mut self, question: &Question, names: &[String]) -> Result<(), Error> {
        let grammar = self.grammar(&question.texts)?;
        let options = self.options_of_one(question.switches).count_useful(true);
        let sentence = self.sentence(&grammar, question)?;
        let auto = strategies(&Texts::default(), &["auto"])?;
        for (place, strategy) in auto.iter().chain(&strategies(&question.texts, names)?).enumerate()
        {
            let run = Parser::new(&grammar, strategy, &options).and_then(|parser| {
                let mut run = parser.run(&sentence)?;
                // A run itself explains no rejection that its line expects.
                if place == 0 && run.accepted == Some(false) {
                    let why = parser.parse_sentence(&sentence).and_then(|parse| parse.rejection());
                    run.rejection = why.unwrap_or_default();
                }
                Ok(run)
            });
            let outcome = match run {
                Ok(run) => live::outcome(&run, &self.workbench.style),
                Err(error) if matches!(error.details(), Cause::Limit(LimitReached::Cancelled)) => {
                    return Err(error);
                }
                Err(error) => self.absence(&error),
            };
            say(&json!({ "strategy": (place > 0).then(|| strategy.name()), "outcome": outcome }));
        }
        Ok(())
    }
}
