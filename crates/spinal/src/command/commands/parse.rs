//! `spinal parse`.

use clap::{Args, ValueEnum};
use spinal::render::{Format, Render, Style, TreeView};
use spinal::{Comparison, Damaged, ErrorKind, Run};

use crate::arguments::RunArgs;
use crate::failure::{Result, Status, usage};
use crate::lattices::LatticeArgs;
use crate::output::Output;
use crate::shared::{Shared, with};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum View {
    Derived,
    Derivation,
    Both,
    Dependencies,
    All,
}

/// Parse sentences: the verdict, the number of derivations, trees, and why a rejection
#[derive(Args)]
#[command(after_help = "Examples:
  spinal parse anbncndn.lig \"a a b b c c d d\"
  spinal parse catalan.cfg \"a a a a\" --trees 5 --format brackets
  spinal parse dutch.tag --input sentences.txt -s lr --format json
  spinal parse english.tag --pattern \"the _ sleeps\"")]
pub(crate) struct Parse {
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = None)]
    lattices: LatticeArgs,
    /// List the first N derivations [default: 1; none in JSON, or in text for several sentences]
    #[arg(long, value_name = "N", conflicts_with = "recognize")]
    trees: Option<usize>,
    /// Give only the best trees [default: 1], with no count and no sum, which may be quicker
    #[arg(long, conflicts_with = "recognize")]
    best: bool,
    /// Leave out the number of derivations, which takes longer than the sum of their weights
    #[arg(long, conflicts_with = "recognize")]
    no_count: bool,
    /// List the first N distinct sentences of a lattice or pattern that the grammar derives [default: 20 for a pattern in text]
    #[arg(long, value_name = "N", conflicts_with = "recognize")]
    matches: Option<usize>,
    /// Give the mean number of uses of each production or tree in a derivation
    #[arg(long, conflicts_with_all = ["recognize", "best"])]
    expected_counts: bool,
    /// Which trees of a TAG derivation to show; dependencies are arcs over the words [default: all in text, else derived]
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
        const USUAL_MATCHES: usize = 20;
        let view = self.view.map(|view| match view {
            View::Derived => TreeView::Derived,
            View::Derivation => TreeView::Derivation,
            View::Both => TreeView::Both,
            View::Dependencies => TreeView::Dependencies,
            View::All => TreeView::All,
        });
        let style = with(shared.style(shared.format).rules(self.stats), view, Style::view);
        let mut output =
            shared.open_styled(style, Run::FORMATS, &self.lattices.files(&self.run))?;
        let is_picture = !matches!(shared.format, Format::Text | Format::Json);
        if shared.recognize && is_picture {
            return usage(format!(
                "--format {} shows trees, which --recognize leaves out",
                shared.format
            ));
        }
        if self.expected_counts && is_picture {
            return usage(format!("--format {} has no place for --expected-counts", shared.format));
        }
        if self.matches.is_some() && (is_picture || !self.lattices.are_given()) {
            return usage(
                "--matches lists the sentences of a --lattice or --pattern, in text or JSON",
            );
        }
        let grammar = self.run.grammar.load(shared)?;
        let wants_arcs = self.view == Some(View::Dependencies);
        if (wants_arcs || shared.format == Format::Conllu) && !grammar.has_anchors() {
            return usage("dependencies need a grammar with a lexicon, whose trees have anchors");
        }
        if wants_arcs && shared.format == Format::Brackets {
            return usage("brackets cannot show dependencies; --format conllu does");
        }
        let sentences = self.lattices.read_all(&self.run, 0, &grammar, shared)?;
        let lists = self.lattices.are_patterns()
            && shared.format == Format::Text
            && !shared.recognize
            && !self.best;
        let matches = self.matches.or((lists && self.trees.is_none()).then_some(USUAL_MATCHES));
        // In text one sentence alone gets a tree, and of a pipe that is known only at its end.
        let may_draw = self.trees.is_none()
            && matches.is_none()
            && shared.format == Format::Text
            && !shared.recognize
            && !self.best;
        let trees = self
            .trees
            .or((is_picture || (may_draw && sentences.size_hint().1 == Some(1))).then_some(1));
        let options = with(shared.options().explain(true), trees, spinal::Options::trees);
        let options =
            options.best(self.best).no_count(self.no_count).expected_counts(self.expected_counts);
        let default = if (self.best || self.no_count) && !self.stats {
            "auto"
        } else {
            shared.default_strategy(self.stats)
        };
        let options = with(options, matches, spinal::Options::matches);
        let parsers = self.run.strategies.parsers(default, &grammar, &options, shared)?;
        let (mut status, mut count, mut last) = (Status::Yes, 0, None);
        for comparison in Comparison::each(&parsers, sentences) {
            let runs = match comparison {
                Err(fault) if self.lattices.are_given() && fault.kind() == ErrorKind::Input => {
                    output.json(&Damaged::of(&fault))?;
                    self.lattices.tell(fault, shared);
                    continue;
                }
                comparison => comparison?.runs,
            };
            for run in runs {
                let shown = if may_draw { run.clone().without_trees() } else { run.clone() };
                status = status.max(show(&shown, is_picture, &mut output, shared)?);
                (count, last) = (count + 1, may_draw.then_some(run));
            }
            output.flush()?;
        }
        if let Some(only) = last.filter(|run| {
            count == 1 && run.accepted == Some(true) && run.words.len() <= LONGEST_DRAWN
        }) {
            let first = match only.trees().and_then(|mut trees| trees.next()) {
                None => parsers[0].parse_sentence(&only.sentence)?.all_trees().next(),
                listed => listed,
            };
            if let Some(tree) = first.transpose()? {
                let weight =
                    tree.weight().map_or(String::new(), |weight| format!(", weight {weight}"));
                let words = tree.words().map(|words| format!(" of \"{}\"", words.join(" ")));
                output.line(format!("\nderivation 1{}{weight}", words.unwrap_or_default()))?;
                output.print(&tree)?;
            }
        }
        output.finish(self.lattices.status(status))
    }
}

fn show(run: &Run, is_picture: bool, output: &mut Output, shared: &Shared) -> Result {
    let status = run.accepted.map_or(Status::Limit, Status::of);
    if is_picture && status != Status::Yes {
        let _ = shared.aside().print(run);
    }
    match output.print(run) {
        Err(limit) if limit.is_limit() => {
            shared.tell_stopped("listing trees", &limit);
            Ok(Status::Limit)
        }
        printed => Ok(printed.map(|()| status)?),
    }
}
