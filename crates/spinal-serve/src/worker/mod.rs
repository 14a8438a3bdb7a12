//! The process that answers questions, as `lane` asks them.
//!
//! It remembers the last grammar, parser, parse and table, so that turning a page repeats no work.

mod answers;
mod check;

use std::io::{self, Write};
use std::sync::mpsc;

use serde::Serialize;
use serde_json::json;
use spinal_lab::{
    Diagnostic, Error, Files, Grammar, Lattice, LoadOptions, Monitor, Options, Parse, Parser,
    Sentence, Strategy, Table,
};

use crate::Workbench;
use crate::question::{Briefing, Input, Question, Switches, Texts};

pub(crate) fn run(workbench: &Workbench) -> ! {
    let mut briefing = String::new();
    let _ = io::stdin().read_line(&mut briefing);
    let briefing: Briefing = serde_json::from_str(&briefing).unwrap_or_default();
    let (sender, questions) = mpsc::channel();
    std::thread::spawn(move || {
        let mut monitor = Monitor::default();
        for line in io::stdin().lines().map_while(Result::ok) {
            if line.is_empty() {
                monitor.cancel();
                continue;
            }
            if monitor.is_cancelled() {
                monitor = Monitor::default();
            }
            let _ = sender.send((line, monitor.clone()));
        }
        std::process::exit(0)
    });
    let on_disk = workbench.file.as_ref().filter(|_| briefing.is_fixed);
    let mut worker = Worker {
        workbench,
        fixed: on_disk.map(|(path, options)| Grammar::load_with(path, options)),
        included: briefing.included.into_iter().collect(),
        monitor: Monitor::default(),
        grammar: Memo(None),
        made: Made::default(),
    };
    end_answer();
    for (line, monitor) in questions {
        // What was made under a cancelled monitor would stop at once.
        if std::mem::replace(&mut worker.monitor, monitor).is_cancelled() {
            worker.made = Made::default();
        }
        let question = serde_json::from_str(&line).expect("the server has read it");
        if let Err(error) = worker.answer(&question) {
            say(&worker.absence(&error));
        }
        end_answer();
    }
    std::process::exit(0)
}

/// If the server has gone, the other thread ends the process.
fn say(line: &impl Serialize) {
    let line = serde_json::to_string(line).expect("the page's data is JSON");
    let _ = writeln!(io::stdout(), "{line}");
}

fn end_answer() {
    let _ = writeln!(io::stdout());
}

/// The last value that was made, with what it was made from.
struct Memo<K, V>(Option<(K, V)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V: Clone> Memo<K, V> {
    /// Another key's value is dropped, so that two large ones are never held together.
    fn get(&mut self, key: &K) -> Option<V> {
        self.0.take_if(|(known, _)| known != key);
        self.0.as_ref().map(|(_, value)| value.clone())
    }

    fn set(&mut self, key: K, value: V) -> V {
        self.0.insert((key, value)).1.clone()
    }
}

type ParserKey = (Texts, Switches, String);

#[derive(Default)]
struct Made {
    parser: Memo<ParserKey, Parser>,
    parse: Memo<(ParserKey, Sentence), Parse>,
    /// That of the parse.
    table: Option<Table>,
}

struct Worker<'a> {
    workbench: &'a Workbench,
    fixed: Option<Result<Grammar, Error>>,
    included: Files,
    monitor: Monitor,
    grammar: Memo<Texts, Grammar>,
    made: Made,
}

fn own_strategies(texts: &Texts) -> Result<Vec<Strategy>, Error> {
    if texts.schema.trim().is_empty() {
        Ok(Vec::new())
    } else {
        Strategy::from_schema(&texts.schema)
    }
}

/// A strategy of the user's schema stands in for a built-in one of its name.
fn strategies(texts: &Texts, names: &[impl AsRef<str>]) -> Result<Vec<Strategy>, Error> {
    let own = own_strategies(texts)?;
    let named = |name: &str| match own.iter().find(|strategy| strategy.name() == name) {
        Some(strategy) => Ok(strategy.clone()),
        None => Ok(Strategy::named(name)?.remove(0)),
    };
    names.iter().map(|name| named(name.as_ref())).collect()
}

fn lacking(what: &str) -> Error {
    Diagnostic::error(format!("there is no {what}")).into()
}

impl Worker<'_> {
    fn absence(&self, error: &Error) -> serde_json::Value {
        let reason = match error.details() {
            spinal_lab::Cause::Input(faults) => {
                faults.iter().map(Diagnostic::message).collect::<Vec<_>>().join("; ")
            }
            _ if error.is_limit() => format!("stopped: {}", self.workbench.style.explain(error)),
            _ => self.workbench.style.explain(error),
        };
        json!({ "absent": reason })
    }

    /// The server keeps the time, and cancels.
    fn options(&self, Switches { reduce, restrict, no_features, tagged }: Switches) -> Options {
        let options = self.workbench.options.clone().max_memory(self.workbench.max_memory);
        let options = options.reduce(reduce).restrict(restrict).no_features(no_features);
        options.tagged(tagged).expectations(true).monitor(&self.monitor)
    }

    /// For one of many runs, which must leave time for the others.
    fn options_of_one(&self, switches: Switches) -> Options {
        self.options(switches).timeout(self.workbench.timeout / 4)
    }

    /// The name by which messages know the grammar.
    fn name(&self, texts: &Texts) -> String {
        let file = self.workbench.file.as_ref().filter(|_| texts.own);
        file.map_or_else(|| texts.name.clone(), |(path, _)| path.display().to_string())
    }

    /// Typed text reads no file. That of the user's file is given what the file included at first.
    fn load(&self, texts: &Texts) -> Result<Grammar, Error> {
        let Some(text) = &texts.grammar else {
            return self.fixed.clone().unwrap_or_else(|| Err(lacking("grammar")));
        };
        let options = match self.workbench.file.as_ref().filter(|_| texts.own) {
            Some((_, options)) => options.clone().files(self.included.clone()),
            None => LoadOptions::new().files(Files::refused()),
        };
        Grammar::from_text_with(&self.name(texts), text, &options)
    }

    fn grammar(&mut self, texts: &Texts) -> Result<Grammar, Error> {
        let key = Texts { schema: String::new(), ..texts.clone() };
        if let Some(known) = self.grammar.get(&key) {
            return Ok(known);
        }
        self.made = Made::default();
        let grammar = self.load(texts)?;
        Ok(self.grammar.set(key, grammar))
    }

    fn sentence(&self, grammar: &Grammar, question: &Question) -> Result<Sentence, Error> {
        let options = self.options(question.switches);
        match question.input.as_ref().ok_or_else(|| lacking("sentence"))? {
            Input::Pattern(pattern) => Ok(Lattice::from_pattern(pattern)?.into()),
            Input::Sentence(line) => grammar
                .sentences_from("the line", io::Cursor::new(line.clone()), &options)
                .next()
                .unwrap_or_else(|| Err(lacking("sentence"))),
        }
    }

    /// `options` must be the same for each call in a lane.
    fn parser(
        &mut self,
        question: &Question,
        name: &str,
        options: &Options,
    ) -> Result<Parser, Error> {
        let key = (question.texts.clone(), question.switches, name.to_owned());
        if let Some(known) = self.made.parser.get(&key) {
            return Ok(known);
        }
        let strategy = strategies(&question.texts, &[name])?.remove(0);
        let parser = Parser::new(&self.grammar(&question.texts)?, &strategy, options)?;
        Ok(self.made.parser.set(key, parser))
    }

    fn parse(
        &mut self,
        question: &Question,
        name: &str,
    ) -> Result<(Parser, Sentence, Parse), Error> {
        let parser = self.parser(question, name, &self.options(question.switches))?;
        let sentence = self.sentence(parser.grammar(), question)?;
        let key = ((question.texts.clone(), question.switches, name.to_owned()), sentence.clone());
        if let Some(known) = self.made.parse.get(&key) {
            return Ok((parser, sentence, known));
        }
        self.made.table = None;
        let parse = self.made.parse.set(key, parser.parse_sentence(&sentence)?);
        Ok((parser, sentence, parse))
    }

    /// The table of `parse`, which is the latest.
    fn table(&mut self, parse: &Parse) -> Result<Table, Error> {
        let table = self.made.table.take().map_or_else(|| parse.table(), Ok)?;
        Ok(self.made.table.insert(table).clone())
    }
}
