//! `spinal parse`.

use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use spinal_lab::{Analysis, DEFAULT_STRATEGY, Outcome, Reason, Rejection, Request, Tree};

use crate::arguments::RunArgs;
use crate::batch::{Batch, Run};
use crate::failure::{Result, Status, usage};
use crate::output::{Format, Output, Tone};
use crate::render::{Table, dot, latex, phrase, svg, terminal};
use crate::shared::Shared;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum View {
    Derived,
    Derivation,
    Both,
}

/// Parse sentences: the verdict, the number of derivations, trees, and why a rejection
#[derive(Args)]
#[command(after_help = "Examples:
  spinal parse anbncndn.lig \"a a b b c c d d\"
  spinal parse catalan.cfg \"a a a a\" --trees 5 --format brackets
  spinal parse dutch.tag --input sentences.txt -s lr --format json")]
pub(crate) struct Parse {
    #[command(flatten)]
    run: RunArgs,
    /// List the first N derivations [default: 1; none in JSON, or in text for several sentences]
    #[arg(long, value_name = "N", conflicts_with = "recognize")]
    trees: Option<usize>,
    /// Which trees of a TAG derivation to show [default: both in text, else derived]
    #[arg(long, value_enum)]
    view: Option<View>,
    /// Show the work of each inference rule
    #[arg(long, conflicts_with = "recognize")]
    stats: bool,
}

impl Parse {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        /// A tree over more words than this is no use unasked.
        const LONGEST_DRAWN: usize = 60;
        let mut output = shared.open(
            &[Format::Json, Format::Brackets, Format::Svg, Format::Dot, Format::Latex],
            &self.run.files(),
        )?;
        if shared.recognize && !matches!(output.format, Format::Text | Format::Json) {
            return usage(format!(
                "--format {} shows trees, which --recognize leaves out",
                output.format
            ));
        }
        let grammar = self.run.grammar.load(shared)?;
        let sentences = self.run.sentences.read(&grammar, shared)?;
        let parsers = self.run.strategies.parsers(DEFAULT_STRATEGY, &grammar, shared)?;
        let unasked = match output.format {
            Format::Text => {
                matches!((&sentences[..], parsers.len()), ([only], 1) if only.words.len() <= LONGEST_DRAWN)
            }
            format => format != Format::Json,
        };
        let request = Request {
            trees: self.trees.unwrap_or(usize::from(unasked && !shared.recognize)),
            ..shared.request()
        };
        let explain: fn(&_) -> bool = if shared.recognize { |_| false } else { |_| true };
        let mut pictures = Vec::new();
        let status = Batch { parsers: &parsers, sentences: &sentences, request, explain }.run(
            &mut output,
            |output, runs| {
                for run in &runs {
                    match output.format {
                        Format::Text => self.text(output, run, shared)?,
                        Format::Json => output.json(|| self.json(run, shared))?,
                        _ => pictures.extend(self.pictures(output, run, shared)?),
                    }
                }
                Ok(runs
                    .iter()
                    .map(|run| run.status(|outcome| outcome.accepted))
                    .fold(Status::Yes, Ord::max))
            },
        )?;
        match output.format {
            Format::Svg => output.raw(&svg::trees(&pictures))?,
            Format::Dot => output.raw(&dot::trees(&pictures))?,
            _ => {}
        }
        output.finish(status)
    }

    fn views<'a>(
        &self,
        analysis: &'a Analysis,
        default: View,
    ) -> impl Iterator<Item = &'a Tree> + use<'a> {
        let view = self.view.unwrap_or(default);
        let derivation = analysis.derivation.as_ref().filter(|_| view != View::Derived);
        derivation
            .into_iter()
            .chain((view != View::Derivation || derivation.is_none()).then_some(&analysis.derived))
    }

    fn text(&self, output: &mut Output, run: &Run, shared: &Shared) -> Result<()> {
        let accepted = run.result.as_ref().is_ok_and(|outcome| outcome.accepted);
        output.toned(
            Tone::of(accepted),
            format!("{}: {}", phrase::words(&run.sentence.words), run.verdict()),
        )?;
        reasons(run, shared).iter().try_for_each(|line| output.line(format!("  {line}")))?;
        let Ok(outcome) = &run.result else { return Ok(()) };
        if let Some(size) = outcome.size {
            let among = if run.parser.grammar().is_lexicalised() {
                " with the trees that can fit"
            } else {
                ""
            };
            let (strategy, Outcome { read, words, .. }) = (run.strategy(), outcome);
            output.line(format!(
                "  {strategy} read {read} of {}{among}; {} call and {} return items",
                phrase::counted(words, "word"),
                size.call_items,
                size.return_items
            ))?;
        }
        if let Some(count) =
            outcome.featureless_derivations.as_ref().filter(|count| !count.is_zero())
        {
            output.line(format!("  {} without features", phrase::derivations(count)))?;
        }
        if !outcome.guessed_words.is_empty() {
            output.line(format!(
                "  not in the lexicon, so given its defaults: {}",
                outcome.guessed_words.join(", ")
            ))?;
        }
        if self.stats {
            let mut table = Table::new(&["rule", ">applications", ">new entries"]);
            outcome.statistics.iter().for_each(|rule| {
                table.push([
                    rule.rule.into(),
                    rule.applications.to_string(),
                    rule.new_entries.to_string(),
                ])
            });
            output.line("")?;
            output.table(&table)?;
        }
        for (number, analysis) in outcome.analyses.iter().enumerate() {
            output.line("")?;
            output.toned(Tone::Heading, heading(number, analysis))?;
            for (place, tree) in self.views(analysis, View::Both).enumerate() {
                let lines = (place > 0)
                    .then(String::new)
                    .into_iter()
                    .chain(terminal::tree(tree, output.charset));
                lines
                    .into_iter()
                    .try_for_each(|line| output.line(format!("  {line}").trim_end()))?;
            }
        }
        Ok(())
    }

    fn json(&self, run: &Run, shared: &Shared) -> Value {
        let mut fields = run.json(shared);
        run.rejection.iter().for_each(|rejection| fields["rejection"] = rejection_json(rejection));
        let Ok(outcome) = &run.result else { return fields };
        if self.trees.is_some() {
            let tree = |analysis: &Analysis| {
                let (derivation, same_tree_as) = (
                    analysis.derivation.as_ref().map(Tree::brackets),
                    analysis.same_tree_as.map(|place| place + 1),
                );
                json!({
                    "derived": analysis.derived.brackets(),
                    "derivation": derivation,
                    "same_tree_as": same_tree_as,
                })
            };
            fields["trees"] = outcome.analyses.iter().map(tree).collect();
        }
        if self.stats {
            let rules = outcome.statistics.iter();
            fields["rules"] = rules.map(|rule| json!({"rule": rule.rule, "applications": rule.applications, "new_entries": rule.new_entries})).collect();
        }
        fields
    }

    /// Writes the trees of a format that takes them one by one, and returns those of the others.
    fn pictures(
        &self,
        output: &mut Output,
        run: &Run,
        shared: &Shared,
    ) -> Result<Vec<(String, Tree)>> {
        let sentence = phrase::words(&run.sentence.words);
        let Some(outcome) = run.result.as_ref().ok().filter(|outcome| outcome.accepted) else {
            shared.tell(
                &[vec![format!("{sentence}: {}", run.verdict())], reasons(run, shared)]
                    .concat()
                    .join("\n  "),
            );
            return Ok(Vec::new());
        };
        let mut pictures = Vec::new();
        for (number, analysis) in outcome.analyses.iter().enumerate() {
            for tree in self.views(analysis, View::Derived) {
                match output.format {
                    Format::Brackets => {
                        output.raw(&format!("{}\n", output.charset.apply(&tree.brackets())))?
                    }
                    Format::Latex => output.raw(&latex::tree(tree))?,
                    _ => pictures
                        .push((format!("{sentence}: {}", heading(number, analysis)), tree.clone())),
                }
            }
        }
        Ok(pictures)
    }
}

pub(crate) fn heading(number: usize, analysis: &Analysis) -> String {
    let same = analysis
        .same_tree_as
        .map(|first| format!(", with the same derived tree as derivation {}", first + 1));
    format!("derivation {}{}", number + 1, same.unwrap_or_default())
}

/// Why a run rejected, if that is known.
pub(super) fn reasons(run: &Run, shared: &Shared) -> Vec<String> {
    run.rejection
        .iter()
        .flat_map(|rejection| {
            phrase::rejection(rejection, if shared.verbose { usize::MAX } else { 40 })
        })
        .collect()
}

fn rejection_json(rejection: &Rejection) -> Value {
    let mut fields = match &rejection.reason {
        Reason::UnknownWord { position, word, near } => {
            json!({"reason": "unknown_word", "position": position + 1, "word": word, "near": near})
        }
        Reason::WrongWord { position, word } => {
            json!({"reason": "wrong_word", "position": position + 1, "word": word})
        }
        Reason::UnusableWord { position, word } => {
            json!({"reason": "unusable_word", "position": position + 1, "word": word})
        }
        Reason::Unfinished => json!({"reason": "unfinished"}),
        Reason::EmptyLanguage => json!({"reason": "empty_language"}),
        Reason::Features(clashes) => return json!({"reason": "features", "clashes": clashes}),
        Reason::Restricted => json!({"reason": "restricted"}),
    };
    fields["viable_prefix"] = json!(rejection.viable_prefix);
    fields["next_words"] = json!(rejection.next_words);
    fields["could_end"] = json!(rejection.could_end);
    fields["relative_to_selection"] = json!(rejection.relative);
    fields
}
