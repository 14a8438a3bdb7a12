//! How a strategy's table and time grow with the sentence.

use std::str::FromStr;
use std::time::Duration;

use serde::Serialize;
use spinal_formats::{MAX_WORDS, Sentence, normalize};

use crate::{Cause, Error, Parser, Run};

/// Sentences by `n`: words and groups in parentheses, each perhaps with `^n`, `^3`, `^2n` or `^(2n+1)`.
///
/// ```
/// # use spinal_lab as spinal;
/// let pattern: spinal::GrowthPattern = "a^n (b c)^2n".parse()?;
/// assert_eq!(pattern.sentence(1)?.to_string(), "a b c b c");
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrowthPattern {
    text: String,
    repeats: Vec<Repeat>,
}

/// `words`, `times` × n + `plus` times over.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Repeat {
    words: Vec<String>,
    times: usize,
    plus: usize,
}

/// `n`, `3`, `2n` or `(2n+1)`, as a factor of n and a constant.
fn exponent(text: &str) -> Option<(usize, usize)> {
    let bare = text
        .strip_prefix(['(', '{'])
        .and_then(|text| text.strip_suffix([')', '}']))
        .unwrap_or(text);
    let Some((times, plus)) = bare.split_once('n') else { return Some((0, bare.parse().ok()?)) };
    let times = if times.is_empty() { 1 } else { times.parse().ok()? };
    Some((times, if plus.is_empty() { 0 } else { plus.strip_prefix('+')?.parse().ok()? }))
}

impl FromStr for GrowthPattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let fail = |cause: &str| {
            let fault = format!("{cause}; a pattern is like `a^n (b c)^2n d`");
            Error::from(Cause::Pattern { pattern: text.into(), fault })
        };
        let (mut repeats, mut group) = (Vec::new(), None::<Vec<String>>);
        for token in normalize(text).split_whitespace() {
            let (word, power) = token
                .rsplit_once('^')
                .filter(|(word, _)| !word.is_empty())
                .map_or((token, None), |(word, power)| (word, Some(power)));
            let opened = word.strip_prefix('(').filter(|rest| !rest.is_empty() && group.is_none());
            let word = opened.inspect(|_| group = Some(Vec::new())).unwrap_or(word);
            let words = match (&mut group, word.strip_suffix(')'), power) {
                (None, ..) => vec![word.to_owned()],
                (Some(words), Some(last), _) => {
                    words.extend((!last.is_empty()).then(|| last.to_owned()));
                    group.take().unwrap_or_default()
                }
                (Some(words), None, None) => {
                    words.push(word.to_owned());
                    continue;
                }
                (Some(_), None, Some(_)) => {
                    return Err(fail("a word within a group has an exponent"));
                }
            };
            let (times, plus) = power
                .map_or(Some((0, 1)), exponent)
                .ok_or_else(|| fail(&format!("{token} has no valid exponent")))?;
            repeats.push(Repeat { words, times, plus });
        }
        if group.is_some() {
            return Err(fail("a parenthesis is not closed"));
        }
        if repeats.iter().all(|repeat| repeat.times == 0) {
            return Err(fail("nothing grows with n"));
        }
        Ok(Self { text: text.into(), repeats })
    }
}

impl GrowthPattern {
    /// The sentence for `n`.
    pub fn sentence(&self, n: usize) -> Result<Sentence, Error> {
        let mut words = Vec::new();
        for repeat in &self.repeats {
            let length = repeat
                .times
                .saturating_mul(n)
                .saturating_add(repeat.plus)
                .saturating_mul(repeat.words.len());
            if length > MAX_WORDS - words.len() {
                let fault = format!("n = {n} gives over {MAX_WORDS} words, the most in a sentence");
                return Err(Cause::Pattern { pattern: self.text.clone(), fault }.into());
            }
            words.extend(repeat.words.iter().cycle().take(length).cloned());
        }
        Ok(Sentence::from_words(words))
    }
}

/// One size.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Growth, Options, Parser, Strategy};
/// # let grammar = Grammar::from_text("S -> S S | 'a'")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let growth = Growth::measure(&parser, &"a^n".parse()?, &[8, 16, 32, 64])?;
/// let last = &growth.points[3];
/// assert!(last.accepted && last.words == 64 && last.items > growth.points[0].items);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GrowthPoint {
    /// The pattern's `n`.
    pub n: usize,
    /// The number of words.
    pub words: usize,
    /// Whether they are a sentence.
    pub accepted: bool,
    /// The size of the table, if there is one and it was measured.
    pub items: Option<u64>,
    /// Rule applications, or steps of backtracking.
    pub steps: u64,
    /// The time, the least of a few if it is short.
    pub seconds: f64,
}

/// The `k` of `value ≈ c·words^k`, by least squares on the logarithms of the larger half of the
/// sizes, where lower terms matter least.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Growth, Options, Parser, Strategy};
/// # let grammar = Grammar::from_text("S -> S S | 'a'")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let growth = Growth::measure(&parser, &"a^n".parse()?, &[8, 16, 32, 64])?;
/// // A context-free table is quadratic.
/// assert_eq!(growth.exponents.items.map(f64::round), Some(2.0));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Exponents {
    /// Of the items.
    pub items: Option<f64>,
    /// Of the steps.
    pub steps: Option<f64>,
    /// Of the time.
    pub time: Option<f64>,
}

/// One strategy's measurements.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Growth, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> S S | 'a'")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let growth = Growth::measure(&parser, &"a^n".parse()?, &[8, 16, 32, 64])?;
/// assert!(growth.points.len() == 4 && growth.limit.is_none());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Growth {
    /// The strategy.
    pub strategy: String,
    /// The pattern.
    #[serde(skip)]
    pub pattern: String,
    /// The sizes that it finished.
    pub points: Vec<GrowthPoint>,
    /// How they grow.
    pub exponents: Exponents,
    /// The limit that stopped it at the next size.
    pub limit: Option<Error>,
}

impl Growth {
    /// Parses the pattern's sentence for each of the rising `sizes`, until a limit is reached. The
    /// monitor counts sizes.
    pub fn measure(
        parser: &Parser,
        pattern: &GrowthPattern,
        sizes: &[usize],
    ) -> Result<Self, Error> {
        const QUICK: Duration = Duration::from_millis(20);
        let (mut points, mut limit) = (Vec::new(), None);
        sizes.last().map(|&largest| pattern.sentence(largest)).transpose()?;
        parser.options.monitor.begin(Some(sizes.len() as u64));
        for &n in sizes {
            let sentence = pattern.sentence(n)?;
            let run = parser.run(&sentence)?;
            let Some(accepted) = run.accepted else {
                limit = run.limit;
                break;
            };
            // A short run's time is mostly noise.
            let again = (0..if run.time < QUICK { 2 } else { 0 })
                .filter_map(|_| parser.run(&sentence).ok());
            let times = again.filter(|run| run.limit.is_none()).map(|Run { time, .. }| time);
            let (seconds, words) =
                (times.fold(run.time, Duration::min).as_secs_f64(), run.words.len());
            points.push(GrowthPoint {
                n,
                words,
                accepted,
                items: run.items(),
                steps: run.steps,
                seconds,
            });
            parser.options.monitor.advance(1);
        }
        let exponents = Exponents {
            items: fit(&points, |point| point.items.unwrap_or(0) as f64),
            steps: fit(&points, |point| point.steps as f64),
            time: fit(&points, |point| point.seconds),
        };
        Ok(Self {
            strategy: parser.strategy().name().into(),
            pattern: pattern.text.clone(),
            points,
            exponents,
            limit,
        })
    }
}

fn fit(points: &[GrowthPoint], value: fn(&GrowthPoint) -> f64) -> Option<f64> {
    let pairs = points.iter().map(|point| (point.words as f64, value(point)));
    let logs: Vec<_> =
        pairs.filter(|&(x, y)| x > 0.0 && y > 0.0).map(|(x, y)| (x.ln(), y.ln())).collect();
    let logs = &logs[(logs.len() / 2).min(logs.len().checked_sub(2)?)..];
    let mean =
        |part: fn(&(f64, f64)) -> f64| logs.iter().map(part).sum::<f64>() / logs.len() as f64;
    let (mean_x, mean_y) = (mean(|point| point.0), mean(|point| point.1));
    let spread: f64 = logs.iter().map(|(x, _)| (x - mean_x).powi(2)).sum();
    (spread > 0.0)
        .then(|| logs.iter().map(|(x, y)| (x - mean_x) * (y - mean_y)).sum::<f64>() / spread)
}
