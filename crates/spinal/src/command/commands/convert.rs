//! `spinal convert`.

use clap::{Args, ValueEnum};
use spinal::render::Format;

use crate::arguments::GrammarArgs;
use crate::failure::{Result, Status, usage};
use crate::shared::Shared;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Target {
    Lig,
    Tag,
}

/// Write a grammar as a LIG or a plain TAG with the same derivations, features aside
#[derive(Args)]
#[command(after_help = "Examples:
  spinal convert dead-stack.lig --to lig --reduce
  spinal convert dutch.tag --to lig
  spinal convert english.tag --to tag --sentence \"the dog sleeps\"")]
pub(crate) struct Convert {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The format to write
    #[arg(long, help_heading = None, value_enum, default_value = "lig")]
    to: Target,
    /// Write the LIG in the normal form that schemata compile
    #[arg(long, help_heading = None)]
    normal_form: bool,
    /// With a lexicon: write the trees or entries that this sentence selects
    #[arg(long, help_heading = None)]
    sentence: Option<String>,
    /// The words of --sentence are written word/POS
    #[arg(long, help_heading = None, requires = "sentence")]
    tagged: bool,
}

impl Convert {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        if self.to == Target::Tag && (self.normal_form || shared.reduce) {
            return usage("--normal-form and --reduce go with --to lig");
        }
        let mut output = shared.open(&[Format::Text], &self.grammar.files())?;
        let (mut grammar, options) =
            (self.grammar.load(shared)?, shared.options().tagged(self.tagged));
        if grammar.has_features() && !shared.no_features {
            shared.tell(&"note: features are not written, so the result may accept more");
        }
        let mut heading = String::new();
        if let Some(text) = &self.sentence {
            let parts = if grammar.is_lexicalised() && !grammar.has_anchors() {
                "entries"
            } else {
                "trees"
            };
            let sentence;
            (grammar, sentence) =
                grammar.selected_by(&grammar.sentence(text, &options)?, &options)?;
            heading = format!("# The {parts} for: {}\n", sentence.words().join(" "));
        }
        let text = match self.to {
            Target::Lig => grammar.to_lig_text(self.normal_form, &options)?,
            Target::Tag => grammar.to_tag_text(&options)?,
        };
        output.grammar(heading + &text)?;
        output.finish(Status::Yes)
    }
}
