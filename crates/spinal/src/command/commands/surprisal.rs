//! `spinal surprisal`.

use clap::Args;
use spinal::render::{Format, Render};
use spinal::{LanguageModel, Surprisal};

use crate::arguments::RunArgs;
use crate::failure::{Result, Status, usage};
use crate::shared::Shared;

/// How unexpected each word is under a weighted grammar, and which words were likeliest
#[derive(Args)]
#[command(after_help = "Examples:
  spinal surprisal telescope.tag \"Kim saw stars with telescopes\" --next 3
  spinal surprisal telescope.tag --input sentences.txt --format csv -o surprisal.csv
  spinal surprisal telescope.tag \"Kim saw stars\" --format svg -o surprisal.svg")]
pub(crate) struct ShowSurprisal {
    #[command(flatten)]
    run: RunArgs,
    /// After each prefix, list the K likeliest next words, and give the entropy of all
    #[arg(long, value_name = "K")]
    next: Option<usize>,
}

impl ShowSurprisal {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Surprisal::FORMATS, &self.run.files())?;
        if shared.recognize {
            return usage("surprisal needs sums, which --recognize leaves out");
        }
        if shared.restrict {
            return usage("surprisal sums over all derivations, and --restrict leaves some out");
        }
        if self.next.is_some() && shared.format == Format::Svg {
            return usage("--format svg has no place for --next; the report shows both");
        }
        let grammar = self.run.grammar.load(shared)?;
        if self.run.sentences.reading.tagged {
            shared.tell(&"note: surprisal is that of the words, so their tags play no part");
        }
        // CSV has columns for each, whether or not there are so many words.
        let next = self.next.unwrap_or(0).min(grammar.words().len() + 1);
        let mut models = Vec::<LanguageModel>::new();
        for strategy in self.run.strategies.select("auto")? {
            models.push(match models.first() {
                None => LanguageModel::new(&grammar, &strategy, &shared.options().next_words(next)),
                Some(first) => first.under(&strategy),
            }?);
        }
        let mut status = Status::Yes;
        for result in Surprisal::each(&models, self.run.sentences.read(&grammar, shared)?) {
            let result = result?;
            status = status.max(match &result.limit {
                None => Status::of(result.impossible().is_none()),
                Some(_) => Status::Limit,
            });
            // A table has no row to say so.
            if result.limit.is_some() && !matches!(shared.format, Format::Text | Format::Json) {
                shared.aside().print(&result)?;
            }
            output.print(&result)?;
            output.flush()?;
        }
        output.finish(status)
    }
}
