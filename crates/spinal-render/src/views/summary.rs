//! A grammar's sizes and classes.

use spinal_lab::{CcgSummary, Error, LigSummary, Summary, TagSummary, WeightSummary};

use crate::phrase::counted;
use crate::printer::Tone;
use crate::{Format, Hint, Printer, Render, Style};

const LISTED: usize = 20;

impl Render for Summary {
    const FORMATS: &[Format] = Format::PLAIN;

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        printer.json(self)?;
        printer.toned(Tone::Heading, &self.name)?;
        for (name, value) in facts(self, &printer.style) {
            printer.line(format!("  {name:14}{value}"))?;
        }
        self.tag.iter().try_for_each(|tag| wrapping(printer, tag))
    }
}

type Facts = Vec<(&'static str, String)>;

/// Names and values.
pub(crate) fn facts(summary: &Summary, style: &Style) -> Facts {
    let of_lig = summary.lig.iter().flat_map(|lig| lig_facts(lig, style));
    let mut facts: Facts = of_lig.chain(summary.tag.iter().flat_map(tag_facts)).collect();
    facts.extend(summary.ccg.iter().flat_map(|ccg| ccg_facts(ccg, style)));
    let (dead_name, fault) = match summary.tag {
        Some(_) => ("dead sites", "can never be filled"),
        None => ("dead stacks", "derives nothing"),
    };
    let dead = summary
        .dead_stack
        .as_ref()
        .map(|dead| format!("{dead} is reachable and {fault}{}", style.hint(Hint::DeadStack)));
    facts.extend([
        ("start", summary.start.clone()),
        (
            "terminals",
            format!("{}: {}", summary.terminals.len(), style.list(&summary.terminals, LISTED)),
        ),
    ]);
    let is_analysed = summary.ccg.as_ref().is_none_or(|ccg| ccg.productions.is_some());
    let analysis = [
        ("language", if summary.empty_language { "empty" } else { "not empty" }.into()),
        (dead_name, dead.unwrap_or_else(|| "none".into())),
    ];
    facts.extend(analysis.into_iter().filter(|_| is_analysed));
    facts.extend(summary.weights.iter().flat_map(|weights| weight_facts(weights, style)));
    facts
}

fn weight_facts(weights: &WeightSummary, style: &Style) -> Facts {
    let Some(total) = weights.total else {
        return vec![(
            "weights",
            "not summed, since the lexicon is too large to take as a whole".into(),
        )];
    };
    let sums: Vec<_> =
        weights.unnormalised.iter().map(|(name, sum)| format!("{name} sums to {sum}")).collect();
    let normalised = match sums.len() {
        0 => "normalised".to_owned(),
        all => {
            let most = style.most(3).min(all);
            let more = style.more(all, most).map_or(String::new(), |more| format!(", {more}"));
            format!("not normalised: {}{more}", sums[..most].join(", "))
        }
    };
    let diverges = if total.is_infinite() { " (the sum diverges)" } else { "" };
    vec![("weights", normalised), ("total weight", format!("{total}{diverges}"))]
}

fn lig_facts(lig: &LigSummary, style: &Style) -> Facts {
    let normal = match lig.normal_form {
        true => "as written".into(),
        false => {
            format!("not as written; it then has {}", counted(lig.normal_productions, "production"))
        }
    };
    let (kind, productions) = match (lig.feature_productions, lig.head_rules, lig.productions) {
        (Some(all), _, plain) => (
            "feature grammar; what follows leaves its features aside",
            format!("{plain}, from {all} with features"),
        ),
        (_, Some(rules), all) => (
            "head grammar; what follows is of its LIG",
            format!("{all}, from {}", counted(rules, "rule")),
        ),
        (.., all) if lig.context_free => ("context-free grammar", all.to_string()),
        (.., all) => ("linear indexed grammar", all.to_string()),
    };
    let mut facts = vec![
        ("kind", kind.into()),
        ("productions", productions),
        ("nonterminals", lig.nonterminals.to_string()),
        ("indices", lig.indices.to_string()),
        ("normal form", normal),
    ];
    let useless =
        [("unreachable", &lig.unreachable), ("unproductive", &lig.unproductive)].into_iter();
    facts.extend(
        useless
            .filter(|(_, names)| !names.is_empty())
            .map(|(name, names)| (name, style.list(names, LISTED))),
    );
    facts
}

fn ccg_facts(ccg: &CcgSummary, style: &Style) -> Facts {
    let combinators: Vec<_> = ccg.combinators.iter().map(ToString::to_string).collect();
    let eisner = if ccg.eisner { "; in Eisner's normal form" } else { "" };
    let mut facts = vec![
        ("kind", "combinatory categorial grammar".into()),
        (
            "lexicon",
            format!("{}, {}", counted(ccg.entries, "entry"), counted(ccg.categories, "category")),
        ),
        ("combinators", format!("{}; degree {}{eisner}", combinators.join(", "), ccg.degree)),
    ];
    let ranges = [("raising to", &ccg.raised), ("values of var", &ccg.var_values)].into_iter();
    facts.extend(
        ranges
            .filter(|(_, all)| !all.is_empty())
            .map(|(name, all)| (name, format!("{}: {}", all.len(), style.list(all, LISTED / 2)))),
    );
    let too_large = || "too large, but each sentence has its own".into();
    facts.push((
        "as a LIG",
        ccg.productions.map_or_else(too_large, |all| counted(all, "production")),
    ));
    facts
}

fn tag_facts(tag: &TagSummary) -> Facts {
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
    let lexicon =
        || format!("{}, {}", counted(tag.entries, "entry"), counted(tag.families, "family"));
    facts.extend(tag.lexicalised.then(|| ("lexicon", lexicon())));
    facts
}

fn wrapping(printer: &mut Printer, tag: &TagSummary) -> Result<(), Error> {
    let most = printer.style.most(LISTED);
    let cut_short = |printer: &mut Printer, all| {
        printer.style.more(all, most).map_or(Ok(()), |more| printer.line(format!("  {more}")))
    };
    if !tag.auxiliary_trees.is_empty() {
        let trees = tag.auxiliary_trees.iter().take(most);
        let rows = trees
            .map(|tree| vec![tree.name.clone(), tree.kind.clone(), tree.wrapping_nodes.join(", ")]);
        printer.line("")?;
        printer.grid(&["auxiliary tree", "kind", "wrapping nodes"], rows)?;
        cut_short(printer, tag.auxiliary_trees.len())?;
    }
    printer.line("")?;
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
        printer.line(if offences.is_empty() { within } else { outside })?;
        offences.iter().take(most).try_for_each(|offence| printer.line(format!("  {offence}")))?;
        cut_short(printer, offences.len())?;
    }
    Ok(())
}
