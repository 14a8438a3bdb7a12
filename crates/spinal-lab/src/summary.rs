//! What `check` finds out about a grammar.

use serde::Serialize;
use spinal_deduce::Budget;
use spinal_grammar::lig::{Lig, Nonterminal};
use spinal_grammar::tag::{AuxiliaryKind, Completion, Offence, Tag, Wrapping};
use spinal_lexicon::TagGrammar;

use crate::grammar::Content;
use crate::{Error, Grammar};

/// Sizes and classes.
#[derive(Clone, Debug, Serialize)]
pub struct Summary {
    /// The start symbol.
    pub start: String,
    /// The words that it knows, sorted.
    pub terminals: Vec<String>,
    /// Whether it has no sentence. With a lexicon, this and `dead_stack` speak of the unanchored trees.
    pub empty_language: bool,
    /// A reachable `A[stack]` that derives nothing; for a TAG, a reachable site that nothing can fill.
    pub dead_stack: Option<String>,
    /// If it is a LIG.
    #[serde(flatten)]
    pub lig: Option<LigSummary>,
    /// If it is a TAG.
    #[serde(flatten)]
    pub tag: Option<TagSummary>,
}

/// What is particular to a LIG.
#[derive(Clone, Debug, Serialize)]
pub struct LigSummary {
    /// The number of productions.
    pub productions: usize,
    /// The number of nonterminals.
    pub nonterminals: usize,
    /// The number of indices.
    pub indices: usize,
    /// Whether no production has an index.
    pub context_free: bool,
    /// Whether it is in normal form as written.
    pub normal_form: bool,
    /// The number of productions in normal form.
    pub normal_productions: usize,
    /// The nonterminals that the start symbol does not reach.
    pub unreachable: Vec<String>,
    /// The nonterminals that derive nothing.
    pub unproductive: Vec<String>,
}

/// What is particular to a TAG.
#[derive(Clone, Debug, Default, Serialize)]
pub struct TagSummary {
    /// The number of elementary trees.
    pub trees: usize,
    /// The number of initial ones.
    pub initial: usize,
    /// The number of auxiliary ones.
    pub auxiliary: usize,
    /// The number of their nodes.
    pub nodes: usize,
    /// The number of families.
    pub families: usize,
    /// The number of lexicon entries.
    pub entries: usize,
    /// Whether trees have anchors.
    pub lexicalised: bool,
    /// Whether there are features.
    pub features: bool,
    /// The auxiliary trees.
    pub auxiliary_trees: Vec<TreeSummary>,
    /// Whether `single-wrap` finds every derivation.
    pub in_class: bool,
    /// Why not.
    pub offences: Vec<String>,
    /// Whether it meets the two conditions of Satta and Schuler.
    pub meets_paper_conditions: bool,
    /// Why not.
    pub paper_offences: Vec<String>,
}

/// An auxiliary tree, as single wrapping sees it.
#[derive(Clone, Debug, Serialize)]
pub struct TreeSummary {
    /// Its name.
    pub name: String,
    /// `left`, `right` or `wrapping`.
    pub kind: String,
    /// The Gorn addresses of the spine nodes at which an adjunction can wrap.
    pub wrapping_nodes: Vec<String>,
}

impl Grammar {
    /// Works out its sizes and classes.
    pub fn summary(&self, budget: &Budget) -> Result<Summary, Error> {
        let mut terminals: Vec<_> = self.words().into_iter().map(str::to_owned).collect();
        terminals.sort();
        let of_tag = |tag: &Tag| {
            let Completion { is_language_empty, dead_site } = tag.completion();
            Ok::<_, Error>(Summary {
                start: tag.labels().name(tag.start()).to_owned(),
                terminals: Vec::new(),
                empty_language: is_language_empty,
                dead_stack: dead_site.map(|site| tag.node_name(site)),
                lig: None,
                tag: Some(tag_summary(tag, &Wrapping::new(tag, budget)?, self.rich())),
            })
        };
        let summary = match self.content() {
            Content::Lig(lig) => lig_summary(lig, budget)?,
            Content::Plain(tag) => of_tag(tag)?,
            Content::Rich(grammar) => of_tag(grammar.templates())?,
        };
        Ok(Summary { terminals, ..summary })
    }
}

fn lig_summary(lig: &Lig, budget: &Budget) -> Result<Summary, Error> {
    let (analysis, names) = (lig.analyze(budget)?, &lig.vocabulary);
    let named = |nonterminals: Vec<Nonterminal>| {
        nonterminals.into_iter().map(|one| names.nonterminals.name(one).to_owned()).collect()
    };
    Ok(Summary {
        start: names.nonterminals.name(lig.start).to_owned(),
        terminals: Vec::new(),
        empty_language: analysis.is_language_empty(),
        dead_stack: analysis
            .dead_stack(budget)?
            .map(|dead| names.show_with_stack(dead.nonterminal, &dead.stack)),
        lig: Some(LigSummary {
            productions: lig.productions.len(),
            nonterminals: names.nonterminals.len(),
            indices: names.indices.len(),
            context_free: lig.is_context_free(),
            normal_form: lig.is_in_normal_form(),
            normal_productions: lig.normal_form(budget)?.productions.len(),
            unreachable: named(analysis.unreachable()),
            unproductive: named(analysis.unproductive()),
        }),
        tag: None,
    })
}

fn tag_summary(tag: &Tag, wrapping: &Wrapping, rich: Option<&TagGrammar>) -> TagSummary {
    let sizes = rich.map(TagGrammar::sizes);
    // A lexicon may add variants of a tree after those that the files state.
    let trees = sizes.as_ref().map_or(tag.trees().len(), |sizes| sizes.trees);
    let describe = |(id, tree): (_, &spinal_grammar::tag::Tree)| {
        let kind: AuxiliaryKind = wrapping.kind(id)?;
        let wrapping_nodes =
            wrapping.wrapping_nodes(id).iter().map(|&node| tag.gorn(node)).collect();
        Some(TreeSummary { name: tree.name.clone(), kind: kind.to_string(), wrapping_nodes })
    };
    let auxiliary_trees: Vec<_> = tag.trees().take(trees).filter_map(describe).collect();
    let texts = |offences: &[Offence]| offences.iter().map(Offence::to_string).collect();
    TagSummary {
        trees,
        initial: trees - auxiliary_trees.len(),
        auxiliary: auxiliary_trees.len(),
        nodes: sizes.as_ref().map_or(tag.nodes().len(), |sizes| sizes.nodes),
        families: sizes.as_ref().map_or(0, |sizes| sizes.families),
        entries: sizes.as_ref().map_or(0, |sizes| sizes.entries),
        lexicalised: rich.is_some_and(TagGrammar::is_lexicalised),
        features: rich.is_some_and(TagGrammar::has_features),
        auxiliary_trees,
        in_class: wrapping.in_class(),
        offences: texts(wrapping.offences()),
        meets_paper_conditions: wrapping.meets_paper_conditions(),
        paper_offences: texts(wrapping.paper_offences()),
    }
}
