//! The record of one strategy on one sentence, which a limit may have cut short.

use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use serde::{Serialize, Serializer};
use spinal_chart::TableSize;
use spinal_deduce::{Budget, RuleStatistics};

use crate::parallel::{Share, Weighty};
use crate::parse::{Made, Wanted};
use crate::rejection::Rejected;
use crate::{Count, Error, Expectation, Match, Parse, Parser, Rejection, Sentence, Tree, Weight};

/// More trees than this are listed when they are asked for, and not with the run.
const LISTED_AT_ONCE: usize = 100;

/// One strategy on one sentence, as plain data. What was not asked for, or not reached, is `None`.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> S S | 'a'")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let run = parser.run(&grammar.sentence("a a a", &Options::new())?)?;
/// assert_eq!((run.accepted, run.read, run.passed()), (Some(true), Some(3), true));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The sentence.
    #[serde(serialize_with = "as_text")]
    pub sentence: Sentence,
    /// The strategy.
    pub strategy: String,
    /// The way that `auto` took.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub way: Option<&'static str>,
    /// Whether the sentence has a derivation; none if a limit was reached.
    pub accepted: Option<bool>,
    /// The limit that was reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Error>,
    /// How many words the strategy read, unless it read a lattice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read: Option<usize>,
    /// The call items of its table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub call_items: Option<u64>,
    /// The return items of its table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub return_items: Option<u64>,
    /// The number of derivations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub derivations: Option<Count>,
    /// Where features were unified, the number before that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub featureless_derivations: Option<Count>,
    /// If the grammar or the lattice has weights, the sum over the derivations.
    #[serde(rename = "log_weight", skip_serializing_if = "Option::is_none")]
    pub weight: Option<Weight>,
    /// Whether trees were asked for and none is best, since a cycle weighs more than 1.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unbounded: bool,
    /// The mean uses of each of [`Self::rule_names`], unless the sentence's weight is zero or infinite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_counts: Option<Vec<f64>>,
    /// The first distinct sentences of a lattice that the grammar derives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matches: Option<Vec<Match>>,
    /// Whether there are more.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub more_matches: bool,
    /// The grammar's productions or trees, if expected counts were asked for.
    #[serde(skip)]
    pub rule_names: Option<Arc<[String]>>,
    /// How many items are in a derivation, features aside. A limit that stops only this count leaves it out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub useful_items: Option<u64>,
    /// The words that the grammar has no use for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unknown_words: Vec<String>,
    /// The words that the lexicon lacks, and that took its defaults.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub guessed_words: Vec<String>,
    /// The tags that say nothing, since the lexicon has no such part of speech, as `word/POS`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ignored_tags: Vec<String>,
    /// [`Self::words`], where they are not the tokens that were typed.
    #[serde(rename = "words", skip_serializing_if = "Option::is_none")]
    split_words: Option<Vec<String>>,
    /// Whether only derivations with at most one wrapping adjunction on each spine were looked for.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub restricted: bool,
    /// The sentence's line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// Why it was rejected. A limit that stops only this leaves it out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rejection: Option<Rejection>,
    /// The words that positions count. A token of the sentence may have been split.
    #[serde(skip)]
    pub words: Vec<String>,
    /// Whether the sentence selected its own part of the grammar, to which `read` is then relative.
    #[serde(skip)]
    pub selected: bool,
    /// Whether what it selected are trees, and not the entries of a CCG.
    #[serde(skip)]
    pub anchored: bool,
    /// The work of each rule.
    #[serde(skip)]
    pub rules: Vec<RuleStatistics>,
    /// Rule applications, or steps of backtracking.
    #[serde(skip)]
    pub steps: u64,
    /// The time to verdict and count. Sizes, useful items and trees are not in it.
    #[serde(skip)]
    pub time: Duration,
    #[serde(skip)]
    trees: Option<Vec<Tree>>,
    /// The parse if it is kept, and how many trees are still to be listed from it.
    #[serde(skip)]
    forest: Option<(Parse, usize)>,
}

pub(crate) fn as_text<S: Serializer>(
    value: &impl Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

impl Run {
    /// Call and return items together.
    pub fn items(&self) -> Option<u64> {
        Some(self.call_items? + self.return_items?)
    }

    /// The first derivations, if [`Options::trees`](crate::Options::trees) asked for any. They are
    /// not serialised with the run, since many are listed only on demand.
    pub fn trees(&self) -> Option<impl Iterator<Item = Result<Tree, Error>>> {
        let later = self.forest.iter().flat_map(|(parse, most)| parse.all_trees().take(*most));
        Some(self.trees.as_ref()?.iter().cloned().map(Ok).chain(later))
    }

    /// The parse behind it, under [`Options::keep_parse`](crate::Options::keep_parse).
    pub fn parse(&self) -> Option<&Parse> {
        self.forest.as_ref().map(|(parse, _)| parse)
    }

    /// The same run, whose [trees](Self::trees) are the first `most` of `parse`.
    #[must_use]
    pub fn with_trees(self, parse: Parse, most: usize) -> Self {
        Self { trees: Some(Vec::new()), forest: Some((parse, most)), ..self }
    }

    /// The same run with no trees, and so with no hold on the forest.
    #[must_use]
    pub fn without_trees(self) -> Self {
        Self { trees: None, forest: None, ..self }
    }

    /// Whether this is what the sentence's line expects. Without a count, the verdict decides.
    pub fn passed(&self) -> bool {
        let expectation = self.sentence.expectation();
        match (expectation, &self.derivations) {
            (Expectation::Derivations(digits), Some(found)) => digits.parse().as_ref() == Ok(found),
            (Expectation::Infinite, Some(found)) => found.is_infinite(),
            _ => self.accepted == Some(expectation.is_acceptance()),
        }
    }

    /// The run of `result`, or of the limit that ended it. Any other error ends more than a run.
    pub(crate) fn or_stopped(
        result: Result<Self, Error>,
        parser: &Parser,
        sentence: &Sentence,
    ) -> Result<Self, Error> {
        match result {
            Err(limit) if limit.ends_one_run() => {
                Ok(Self { limit: Some(limit), ..Self::begun(parser, sentence) })
            }
            result => result,
        }
    }

    fn begun(parser: &Parser, sentence: &Sentence) -> Self {
        let ignored = parser.grammar().ignored_tags(sentence).into_iter();
        Self {
            sentence: sentence.clone(),
            strategy: parser.strategy().name().into(),
            way: None,
            accepted: None,
            limit: None,
            read: None,
            call_items: None,
            return_items: None,
            derivations: None,
            featureless_derivations: None,
            weight: None,
            unbounded: false,
            expected_counts: None,
            matches: None,
            more_matches: false,
            rule_names: parser.options.expected_counts.then(|| parser.grammar().rule_names()),
            useful_items: None,
            unknown_words: Vec::new(),
            guessed_words: Vec::new(),
            ignored_tags: ignored.map(|(word, tag)| format!("{word}/{tag}")).collect(),
            split_words: None,
            restricted: parser.is_restricted(),
            line: sentence.line(),
            rejection: None,
            words: sentence.words().to_vec(),
            selected: parser.grammar().is_lexicalised(),
            anchored: parser.grammar().has_anchors(),
            rules: Vec::new(),
            steps: 0,
            time: Duration::ZERO,
            trees: None,
            forest: None,
        }
    }

    fn judged(parser: &Parser, made: &Made, accepted: bool) -> Self {
        let Made { task, verdict, .. } = made;
        Self {
            way: made.way,
            accepted: Some(accepted),
            read: made.sentence.lattice().is_none().then_some(verdict.read),
            unknown_words: task.words_at(&task.unknown),
            guessed_words: task.words_at(&task.guessed),
            split_words: (task.sentence() != made.sentence.as_typed().words())
                .then(|| task.words.clone()),
            words: task.sentence().to_vec(),
            rules: verdict.rules.clone(),
            steps: verdict.steps,
            time: made.started.elapsed(),
            ..Self::begun(parser, &made.sentence)
        }
    }

    pub(crate) fn within(
        parser: &Parser,
        sentence: &Sentence,
        share: Share,
    ) -> Result<Self, Error> {
        let (options, budget) = (&parser.options, share.budget());
        if options.recognize {
            let (accepted, made) = parser.recognize_within(sentence, &budget)?;
            return Ok(Self::judged(parser, &made, accepted));
        }
        let made = parser.tabulate(sentence, true, &budget)?;
        let totals = Wanted { count: !options.best && !options.no_count, sum: !options.best };
        let (mut parse, (size, useful_items)) = match totals.count {
            true => count_and_measure(&made, share, &budget)?,
            false => (Parse::new(made.clone(), totals, &budget)?, (None, None)),
        };
        parse.size = size;
        let wanted = options.trees.or(options.best.then_some(1));
        let most = wanted.unwrap_or(0);
        let ranked = parse.weighted.as_ref().filter(|_| most > 0 && made.is_weighted());
        let greatest = ranked.map(|weighted| weighted.greatest(&budget)).transpose()?;
        let expected_counts =
            options.expected_counts.then(|| parse.expected_counts_within(&budget)).transpose()?;
        let are_many = most > LISTED_AT_ONCE;
        let parse = parse.with_trees(if are_many { 0 } else { most }, &budget)?;
        let mut run = Self {
            call_items: parse.call_items(),
            return_items: parse.return_items(),
            derivations: totals.count.then(|| parse.derivations.clone()),
            weight: parse.weight,
            unbounded: greatest.is_some_and(Weight::is_infinite),
            expected_counts: expected_counts.flatten(),
            featureless_derivations: parse.featureless_derivations.clone(),
            useful_items,
            time: parse.time,
            trees: wanted.map(|_| parse.trees().to_vec()),
            ..Self::judged(parser, &made, parse.accepted())
        };
        run.forest = options.keep_parse.then(|| (parse.clone(), 0));
        if let Some((lattice, most)) = sentence.lattice().zip(options.matches) {
            let wanted = if parse.accepted() { most.saturating_add(1) } else { 0 };
            let mut matches = parser.matches_within(lattice, wanted, &budget)?;
            run.more_matches = matches.len() > most;
            matches.truncate(most);
            run.matches = Some(matches);
        }
        if parse.accepted() {
            run.forest = are_many.then_some((parse, most)).or(run.forest);
        } else if options.explain
            && sentence.expectation().is_acceptance()
            && sentence.lattice().is_none()
        {
            let (rejected, spent) = (Rejected::new(&made, &budget), made.started.elapsed());
            drop((parse, made));
            run.rejection = share.optional(
                rejected.and_then(|rejected| rejected.explain(&share.budget().after(spent))),
            )?;
        }
        Ok(run)
    }
}

type Measures = (Option<TableSize>, Option<u64>);

/// The last of nine runs would leave one of two threads idle for a fifth of the time, so an idle
/// thread measures the table while this one counts. If it lacks memory, this one does so again.
fn count_and_measure(
    made: &Arc<Made>,
    share: Share,
    budget: &Budget,
) -> Result<(Parse, Measures), Error> {
    let measure = |budget: Budget| {
        let table = made.own_table().filter(|_| made.options.count_useful);
        let useful = || table.map_or(Ok(None), |table| table.useful_items(&budget));
        Ok::<_, Error>((made.size(&budget)?, useful()))
    };
    let (own, spent) = (budget.clone(), made.started.elapsed());
    let (parse, beside) = std::thread::scope(|scope| {
        let spare = share
            .spare()
            .filter(|_| made.own_table().is_some() && spent > Duration::from_millis(1))
            .map(|spare| spare.after(spent));
        let other = spare.and_then(|spare| {
            std::thread::Builder::new().spawn_scoped(scope, move || measure(spare)).ok()
        });
        let parse = Parse::new(made.clone(), Wanted::ALL, budget);
        (
            parse,
            other
                .map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
        )
    });
    let parse = parse?;
    let (size, useful) = match beside {
        Some(Ok((size, Ok(useful)))) => (size, Ok(useful)),
        _ => measure(own)?,
    };
    Ok((parse, (size, share.optional(useful)?.flatten())))
}

impl Parser {
    /// Parses a sentence as far as the options ask. A limit is no error here: the run has it.
    pub fn run(&self, sentence: &Sentence) -> Result<Run, Error> {
        Run::or_stopped(Run::within(self, sentence, Share::whole(&self.options)), self, sentence)
    }
}

impl Weighty for Run {
    fn bytes(&self) -> usize {
        let forest = self.forest.as_ref().map_or(0, |(parse, _)| parse.bytes());
        forest
            + 128 * self.words.len()
            + 96 * self.sentence.lattice().map_or(0, |lattice| lattice.arcs().len())
            + self.matches.iter().flatten().map(|one| 64 * one.words.len()).sum::<usize>()
            + self.expected_counts.as_deref().map_or(0, size_of_val)
            + self.trees.iter().flatten().map(Tree::bytes).sum::<usize>()
    }
}
