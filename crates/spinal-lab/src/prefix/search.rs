//! The search for a witness: every viable prefix by rising length, then longer ones at random.
//!
//! Work is counted in the budget's steps and never by the clock, so two runs agree.

use spinal_chart::WordReader;
use spinal_deduce::Budget;
use spinal_grammar::Terminal;

use super::result::{PrefixResult, Witness};
use super::viable::{Branch, Explorer, Node, ViablePrefixes, shared_length};
use crate::Error;

/// How far the search for a witness goes.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, PrefixExperiment, PrefixExtent, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let (strategies, options) = (Strategy::named("u-bu-bu,u-td-td")?, Options::new());
/// # let experiment = PrefixExperiment::search(&grammar, &strategies, PrefixExtent::UpTo(6), &options)?;
/// assert_eq!(experiment.extent, Some(PrefixExtent::UpTo(6)));
/// assert_eq!(PrefixExtent::default(), PrefixExtent::Usual);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PrefixExtent {
    /// Every input as far as a fixed amount of work allows, then seeded longer ones.
    #[default]
    Usual,
    /// The same, with a tenth of the work.
    Brief,
    /// Every input of up to this many words, however long that takes.
    UpTo(usize),
}

/// The length that is worth most of the work, and to which a witness is extended.
const USUAL_LENGTH: usize = 8;
/// Unless a length is given, the longest inputs that are all tried.
const LONGEST_EXHAUSTED: usize = 32;
const MOST_WALKS: usize = 500;
/// The inputs spent on seeing how far a strategy goes on after its witness.
const MOST_EXTENSIONS: usize = 500;

/// The steps that one strategy's search may take. A word costs more in a larger grammar.
fn usual_work(grammar_size: usize) -> u64 {
    6_000_000 + 8_000 * grammar_size.min(8_000) as u64
}

/// Fills `result` as it goes, so that an error leaves what was found.
pub(super) fn search(
    viable: &ViablePrefixes,
    reader: &mut dyn WordReader<Error>,
    extent: PrefixExtent,
    result: &mut PrefixResult,
    budget: &Budget,
) -> Result<(), Error> {
    let explorer = Explorer::new(viable, budget)?;
    let mut search =
        Search { viable, explorer, reader, read: Vec::new(), work: 0, found: None, result, budget };
    let work = match extent {
        PrefixExtent::UpTo(length) => {
            search.exhaust(length, |_| u64::MAX)?;
            return search.extend(length, u64::MAX);
        }
        PrefixExtent::Usual => usual_work(viable.grammar_size),
        PrefixExtent::Brief => usual_work(viable.grammar_size) / 10,
    };
    let allowed = |length| if length <= USUAL_LENGTH { work / 4 * 3 } else { work / 8 };
    if !search.exhaust(LONGEST_EXHAUSTED, allowed)? {
        search.sample(work.min(search.work + work / 2))?;
    }
    match search.found.as_ref().map_or(0, Vec::len) {
        ..=USUAL_LENGTH => search.extend(USUAL_LENGTH, u64::MAX),
        length => search.extend(length + USUAL_LENGTH - 1, search.work + work / 4),
    }
}

struct Search<'a> {
    viable: &'a ViablePrefixes,
    explorer: Explorer<'a>,
    reader: &'a mut dyn WordReader<Error>,
    /// The words that the reader has read.
    read: Vec<Terminal>,
    work: u64,
    /// The words of the result's witness.
    found: Option<Vec<Terminal>>,
    result: &'a mut PrefixResult,
    budget: &'a Budget,
}

impl Search<'_> {
    /// Tries all inputs by rising length, while the work is within what is `allowed` for that
    /// length. True if nothing is left to look for: it found a witness, or no prefix is longer.
    fn exhaust(&mut self, longest: usize, allowed: impl Fn(usize) -> u64) -> Result<bool, Error> {
        let (viable, mut parents, mut width, mut work_for_each) = (self.viable, Vec::new(), 1, 0);
        for length in 1..=longest {
            let (before, allowed) = (self.work, allowed(length));
            // A length that is far out of reach leaves its work to the longer inputs.
            if (width / 2u64).saturating_mul(work_for_each) > allowed.saturating_sub(before) {
                return Ok(false);
            }
            let children = std::mem::take(&mut parents).into_iter().flat_map(|parent| {
                let next = viable.node(parent).next;
                (0..next.len()).map(move |place| Some((parent, next[place])))
            });
            let mut next_width = 0;
            for branch in (length == 1).then_some(None).into_iter().chain(children) {
                if self.found.is_some() || self.work > allowed {
                    return Ok(self.found.is_some());
                }
                let node = self.try_after(branch)?;
                next_width += node.next.len() as u64;
                parents.push(node.id);
            }
            self.result.note_exhausted(length);
            if self.found.is_some() {
                return Ok(true);
            }
            if next_width == 0 {
                self.result.note_exhausted(longest);
                return Ok(true);
            }
            (work_for_each, width) = ((self.work - before) / width, next_width);
        }
        Ok(false)
    }

    /// Walks down the tree at random, trying every word after each prefix on the way. Once it has
    /// a witness, it looks only for shorter ones.
    fn sample(&mut self, allowed: u64) -> Result<(), Error> {
        let exhausted = self.result.exhaustive_to.unwrap_or(0);
        let mut random = fastrand::Rng::with_seed(0);
        // Some walks stay just past what was exhausted, where words cost least.
        for reach in [4, 8, 16, 32].into_iter().cycle().take(MOST_WALKS) {
            let mut branch = None;
            for length in 1..=exhausted + reach {
                let shortest = self.found.as_ref().map_or(usize::MAX, Vec::len);
                if self.work > allowed || shortest == exhausted + 1 {
                    return Ok(());
                }
                if length >= shortest {
                    break;
                }
                let node = self.try_after(branch)?;
                if node.next.is_empty() {
                    break;
                }
                let choice = random.u32(..node.next.len() as u32) as usize;
                branch = Some((node.id, node.next[choice]));
            }
        }
        Ok(())
    }

    /// Tries each class of words after one viable prefix, unless that was done before, and notes
    /// the first that is a witness.
    fn try_after(&mut self, branch: Branch) -> Result<Node, Error> {
        let mut path = self.viable.path(branch);
        let (node, is_new) = self.explorer.enter(branch, &path, self.budget)?;
        if !is_new {
            return Ok(node);
        }
        let (words, length) = (&self.viable.representatives, path.len());
        self.work += node.steps + words.len() as u64;
        self.move_to(&path)?;
        let mut viable = node.next.iter().peekable();
        for &word in words {
            let (is_read, is_viable) = (self.can_read(word)?, viable.next_if_eq(&&word).is_some());
            if is_read != is_viable && path.len() == length {
                path.push(word);
                self.result.witness = Some(Witness {
                    words: self.spelled(&path),
                    read: length + usize::from(is_read),
                    viable_prefix: length + usize::from(is_viable),
                });
                self.result.furthest = self.result.witness.clone();
                self.found = Some(path.clone());
            }
        }
        self.result.note_inputs(words.len(), length + 1, self.budget);
        Ok(node)
    }

    /// Finds the longest continuation of the witness that the strategy still reads to its end,
    /// depth first.
    fn extend(&mut self, longest: usize, allowed: u64) -> Result<(), Error> {
        let is_read = self.result.witness.as_ref().is_some_and(|witness| witness.past() > 0);
        let Some(mut path) = self.found.clone().filter(|_| is_read) else { return Ok(()) };
        let alphabet = self.viable.words().alphabetical();
        let (mut untried, mut furthest) = (vec![alphabet.iter()], path.len());
        for _ in 0..MOST_EXTENSIONS {
            while untried.pop_if(|words| words.len() == 0).is_some() {
                path.pop();
            }
            let Some(&word) = untried.last_mut().and_then(Iterator::next) else { break };
            if furthest >= longest || self.work > allowed {
                break;
            }
            self.move_to(&path)?;
            if self.can_read(word)? {
                path.push(word);
                untried.push(alphabet.iter());
            }
            if path.len() > furthest {
                furthest = path.len();
                let words = self.spelled(&path);
                self.result.furthest =
                    self.result.furthest.take().map(|old| Witness { words, read: furthest, ..old });
            }
        }
        Ok(())
    }

    /// Has the reader read just `path`, keeping what it has read of that already.
    fn move_to(&mut self, path: &[Terminal]) -> Result<(), Error> {
        let before = self.budget.steps();
        for _ in shared_length(&self.read, path)..self.read.len() {
            self.read.pop();
            self.reader.pop();
        }
        for &word in &path[self.read.len()..] {
            self.reader.push(word, self.budget)?;
            self.read.push(word);
        }
        self.work += self.budget.steps() - before;
        Ok(())
    }

    fn can_read(&mut self, word: Terminal) -> Result<bool, Error> {
        let before = self.budget.steps();
        let answer = self.reader.can_read(word, self.budget);
        self.work += self.budget.steps() - before;
        answer
    }

    fn spelled(&self, path: &[Terminal]) -> Vec<String> {
        path.iter().map(|&word| self.viable.words().name(word).to_owned()).collect()
    }
}
