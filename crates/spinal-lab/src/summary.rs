//! A grammar's sizes and classes.

use serde::Serialize;
use spinal_deduce::Budget;

use crate::{Cause, Combinator, Error, Grammar, Weight};

/// Sizes and classes.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// let summary = grammar.summary(&Options::new())?;
/// assert!(summary.start == "S" && summary.terminals == ["a", "b"] && !summary.empty_language);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The name of the grammar's file.
    #[serde(skip)]
    pub name: String,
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
    /// If it is a CCG.
    #[serde(flatten)]
    pub ccg: Option<CcgSummary>,
    /// If it has weights.
    #[serde(flatten)]
    pub weights: Option<WeightSummary>,
    /// What its reader found odd.
    pub warnings: Vec<String>,
}

/// What is particular to a LIG.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options};
/// let grammar = Grammar::from_text("S[..] -> 'a' S[..p] | T[..]\nT[..p] -> T[..] 'b'\nT[] -> ε")?;
/// let lig = grammar.summary(&Options::new())?.lig.expect("a LIG");
/// assert_eq!((lig.productions, lig.indices, lig.context_free), (4, 1, false));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LigSummary {
    /// The number of productions.
    pub productions: usize,
    /// For a feature grammar, the number of its productions. All else is then of its backbone, in
    /// which those that differ only in features are one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feature_productions: Option<usize>,
    /// For a head grammar, the number of its rules. All else is then of the LIG that it becomes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head_rules: Option<usize>,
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

/// What is particular to a CCG.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options};
/// let grammar = Grammar::from_text(":- S, NP\nwe => NP\nsee => S\\NP/NP")?;
/// let ccg = grammar.summary(&Options::new())?.ccg.expect("a CCG");
/// assert!(ccg.entries == 2 && ccg.raised == [r"S/(S\NP)"]);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CcgSummary {
    /// The number of entries.
    pub entries: usize,
    /// The number of their distinct categories.
    pub categories: usize,
    /// Its combinators.
    pub combinators: Vec<Combinator>,
    /// The highest degree of composition.
    pub degree: usize,
    /// Whether only derivations in Eisner's normal form are kept.
    pub eisner: bool,
    /// What type raising can give.
    pub raised: Vec<String>,
    /// What `var` ranges over, if an entry has it.
    pub var_values: Vec<String>,
    /// The number of productions in the LIG of the whole lexicon. If that is too large there is
    /// none, and [`Summary::empty_language`] and [`Summary::dead_stack`] say nothing.
    pub productions: Option<usize>,
}

/// What is particular to a TAG.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options};
/// let grammar = Grammar::from_text(r#"alpha = (S "a")  beta = (S "b" S*)"#)?;
/// let tag = grammar.summary(&Options::new())?.tag.expect("a TAG");
/// assert_eq!((tag.initial, tag.auxiliary, tag.in_class), (1, 1, true));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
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
    pub auxiliary_trees: Vec<AuxiliarySummary>,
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
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options};
/// let grammar = Grammar::from_text(r#"alpha = (S "a")  beta = (S "b" S*)"#)?;
/// let tag = grammar.summary(&Options::new())?.tag.expect("a TAG");
/// let beta = &tag.auxiliary_trees[0];
/// assert!(beta.name == "beta" && beta.wrapping_nodes.is_empty());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AuxiliarySummary {
    /// Its name.
    pub name: String,
    /// `left`, `right` or `wrapping`.
    pub kind: String,
    /// The Gorn addresses of the spine nodes at which an adjunction can wrap.
    pub wrapping_nodes: Vec<String>,
}

/// What a grammar's weights add up to, features aside. Of a very large lexicon nothing is known.
///
/// ```
/// # use spinal_lab as spinal;
/// let grammar = spinal::Grammar::from_text("S -> S S [0.6] | 'a' [0.4]")?;
/// let weights = grammar.summary(&spinal::Options::new())?.weights.expect("it has weights");
/// assert_eq!(weights.normalised, Some(true));
/// assert_eq!(weights.total.map(|total| total.to_string()).as_deref(), Some("0.666667"));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct WeightSummary {
    /// Whether the alternatives of each nonterminal, or of each site, add up to 1.
    pub normalised: Option<bool>,
    /// Those whose alternatives do not, with what they add up to.
    #[serde(serialize_with = "as_numbers")]
    pub unnormalised: Vec<(String, Weight)>,
    /// The sum over the derivations of all sentences.
    #[serde(rename = "log_total_weight", skip_serializing_if = "Option::is_none")]
    pub total: Option<Weight>,
}

fn as_numbers<S: serde::Serializer>(
    sums: &[(String, Weight)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(sums.iter().map(|(name, sum)| (name, sum.to_f64())))
}

impl WeightSummary {
    pub(crate) fn of(grammar: &Grammar, budget: &Budget) -> Result<Self, Error> {
        let totals = match grammar.whole(budget) {
            Err(error) if matches!(error.details(), Cause::LexiconTooLarge { .. }) => None,
            whole => whole?.front().totals(budget)?,
        };
        Ok(totals.map_or_else(Self::default, |totals| Self {
            normalised: Some(totals.unnormalised.is_empty()),
            unnormalised: totals.unnormalised,
            total: Some(totals.total),
        }))
    }
}
