//! `spinal check`.

use clap::Args;
use serde_json::json;
use spinal_lab::{LigSummary, Summary, TagSummary};

use crate::arguments::GrammarArgs;
use crate::failure::{Result, Status};
use crate::output::{Format, Output, Tone};
use crate::render::Table;
use crate::render::phrase::{counted, list};
use crate::shared::Shared;

/// Show a grammar's sizes, warnings and classes
#[derive(Args)]
#[command(after_help = "Examples:\n  spinal check dead-stack.lig\n  spinal check dutch.tag")]
pub(crate) struct Check {
    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Check {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(&[Format::Json], &self.grammar.files())?;
        let grammar = self.grammar.load(shared)?;
        let summary = grammar.summary(&shared.budget())?;
        output.json(|| {
            let mut fields = json!(summary);
            fields["warnings"] = json!(
                grammar.warnings().iter().map(|warning| warning.message()).collect::<Vec<_>>()
            );
            fields
        })?;
        let most = if shared.verbose { usize::MAX } else { 20 };
        output.toned(Tone::Heading, grammar.name())?;
        for (name, value) in facts(&summary, most) {
            output.line(format!("  {name:14}{value}"))?;
        }
        summary.tag.iter().try_for_each(|tag| wrapping(&mut output, tag, most))?;
        output.finish(Status::Yes)
    }
}

/// Names and values. `most` bounds the lists among them.
pub(crate) fn facts(summary: &Summary, most: usize) -> Vec<(&'static str, String)> {
    let mut facts = summary
        .lig
        .iter()
        .flat_map(|lig| lig_facts(lig, most))
        .chain(summary.tag.iter().flat_map(tag_facts))
        .collect::<Vec<_>>();
    facts.push(("start", summary.start.clone()));
    facts.push((
        "terminals",
        format!("{}: {}", summary.terminals.len(), list(&summary.terminals, most)),
    ));
    facts.push(("language", if summary.empty_language { "empty" } else { "not empty" }.into()));
    let fault = if summary.tag.is_some() { "can never be filled" } else { "derives nothing" };
    let dead = summary
        .dead_stack
        .as_ref()
        .map(|dead| format!("{dead} is reachable and {fault}; --reduce mends that"));
    facts.push((
        if summary.tag.is_some() { "dead sites" } else { "dead stacks" },
        dead.unwrap_or_else(|| "none".into()),
    ));
    facts
}

fn lig_facts(lig: &LigSummary, most: usize) -> Vec<(&'static str, String)> {
    let normal = if lig.normal_form {
        "as written".into()
    } else {
        format!("not as written; it then has {}", counted(lig.normal_productions, "production"))
    };
    let mut facts = vec![
        (
            "kind",
            if lig.context_free { "context-free grammar" } else { "linear indexed grammar" }.into(),
        ),
        ("productions", lig.productions.to_string()),
        ("nonterminals", lig.nonterminals.to_string()),
        ("indices", lig.indices.to_string()),
        ("normal form", normal),
    ];
    let useless = [("unreachable", &lig.unreachable), ("unproductive", &lig.unproductive)];
    facts.extend(
        useless
            .into_iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(name, names)| (name, list(names, most))),
    );
    facts
}

fn tag_facts(tag: &TagSummary) -> Vec<(&'static str, String)> {
    let kind = [
        (tag.lexicalised, "lexicalised "),
        (true, "tree-adjoining grammar"),
        (tag.features, " with features"),
    ];
    let of_kind = |kind: &str| {
        format!("{} {kind}", tag.auxiliary_trees.iter().filter(|tree| tree.kind == kind).count())
    };
    let mut facts = vec![
        (
            "kind",
            kind.into_iter().filter_map(|(applies, words)| applies.then_some(words)).collect(),
        ),
        ("trees", format!("{}: {} initial, {} auxiliary", tag.trees, tag.initial, tag.auxiliary)),
        ("auxiliary", ["left", "right", "wrapping"].map(of_kind).join(", ")),
        ("nodes", tag.nodes.to_string()),
    ];
    facts.extend(tag.lexicalised.then(|| {
        (
            "lexicon",
            format!("{}, {}", counted(tag.entries, "entry"), counted(tag.families, "family")),
        )
    }));
    facts
}

fn wrapping(output: &mut Output, tag: &TagSummary, most: usize) -> Result<()> {
    let cut_short = |output: &mut Output, all: usize| {
        all.checked_sub(most)
            .filter(|&more| more > 0)
            .map_or(Ok(()), |more| output.line(format!("  and {more} more (--verbose lists them)")))
    };
    if !tag.auxiliary_trees.is_empty() {
        let mut table = Table::new(&["auxiliary tree", "kind", "wrapping nodes"]);
        tag.auxiliary_trees.iter().take(most).for_each(|tree| {
            table.push([tree.name.clone(), tree.kind.clone(), tree.wrapping_nodes.join(", ")])
        });
        output.line("")?;
        output.table(&table)?;
        cut_short(output, tag.auxiliary_trees.len())?;
    }
    output.line("")?;
    let classes = [
        (
            &tag.paper_offences,
            "It meets the two conditions of Satta and Schuler.",
            "It breaks the conditions of Satta and Schuler:",
        ),
        (
            &tag.offences,
            "It is in the class that single-wrap parses in O(n^5).",
            "It is outside the class that single-wrap parses:",
        ),
    ];
    for (offences, within, outside) in classes {
        output.line(if offences.is_empty() { within } else { outside })?;
        offences.iter().take(most).try_for_each(|offence| output.line(format!("  {offence}")))?;
        cut_short(output, offences.len())?;
    }
    Ok(())
}
