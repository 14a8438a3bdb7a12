//! How a strategy's table and time grow with the sentence.

use std::str::FromStr;
use std::time::Duration;

use spinal_formats::{MAX_WORDS, Sentence, normalize};

use crate::{Error, Outcome, Parser, Request};

/// Sentences by `n`: words and groups in parentheses, each perhaps with `^n`, `^3`, `^2n` or `^(2n+1)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern(Vec<Repeat>);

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

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let fail = |cause: &str| {
            Error::Usage(format!(
                "in the pattern {text:?}, {cause}; a pattern is like `a^n (b c)^2n d`"
            ))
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
        Ok(Self(repeats))
    }
}

impl Pattern {
    /// The sentence for `n`.
    pub fn sentence(&self, n: usize) -> Result<Sentence, Error> {
        let mut words = Vec::new();
        for repeat in &self.0 {
            let length = repeat
                .times
                .saturating_mul(n)
                .saturating_add(repeat.plus)
                .saturating_mul(repeat.words.len());
            if length > MAX_WORDS - words.len() {
                return Err(Error::Usage(format!(
                    "for n = {n} the pattern gives over {MAX_WORDS} words, the most in a sentence"
                )));
            }
            words.extend(repeat.words.iter().cycle().take(length).cloned());
        }
        Ok(Sentence::from_words(words))
    }
}

/// One size.
#[derive(Clone, Debug)]
pub struct GrowthPoint {
    /// The pattern's `n`.
    pub n: usize,
    /// The run. Its time is the least of a few.
    pub outcome: Outcome,
}

/// One strategy's measurements.
#[derive(Clone, Debug)]
pub struct Growth {
    /// The strategy.
    pub strategy: String,
    /// The sizes that it finished.
    pub points: Vec<GrowthPoint>,
    /// The size at which it was stopped, and why.
    pub stopped: Option<(usize, Error)>,
}

impl Growth {
    /// Parses the pattern's sentence for each of the rising `sizes`, until a limit is reached.
    pub fn measure(
        parser: &Parser,
        pattern: &Pattern,
        sizes: &[usize],
        request: Request,
    ) -> Result<Self, Error> {
        const QUICK: Duration = Duration::from_millis(20);
        let mut growth =
            Self { strategy: parser.strategy().name().into(), points: Vec::new(), stopped: None };
        for &n in sizes {
            let sentence = pattern.sentence(n)?;
            let mut outcome = match parser.parse(&sentence, request) {
                Err(stop) if stop.is_limit() => {
                    return Ok(Self { stopped: Some((n, stop)), ..growth });
                }
                outcome => outcome?,
            };
            // A short run's time is mostly noise.
            for _ in 0..if outcome.time < QUICK { 2 } else { 0 } {
                outcome.time = parser
                    .parse(&sentence, request)
                    .map_or(outcome.time, |again| again.time.min(outcome.time));
            }
            growth.points.push(GrowthPoint { n, outcome });
        }
        Ok(growth)
    }

    /// The `k` of `value ≈ c·words^k`, by least squares on the logarithms of the larger half of the
    /// sizes, where lower terms matter least.
    pub fn exponent(&self, value: impl Fn(&Outcome) -> Option<f64>) -> Option<f64> {
        let pairs = self
            .points
            .iter()
            .filter_map(|point| Some((point.outcome.words as f64, value(&point.outcome)?)));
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
}
