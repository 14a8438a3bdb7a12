//! HTK's standard lattice format: lines of `name=value`, for a header, nodes and links.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::read::{error, lines, real, weight, whole};
use super::{Lattice, Reads};
use crate::{Diagnostic, Source, normalize};

const SILENT: [&str; 5] = ["!NULL", "!ENTER", "!EXIT", "!SENT_START", "!SENT_END"];

/// Where each lattice of a file is. One starts with a header line after the nodes and links of another.
pub(super) fn parts(source: &Source) -> Vec<Range<usize>> {
    let (mut starts, mut has_body) = (vec![0], false);
    for line in lines(source.text()) {
        if ["VERSION=", "V=", "UTTERANCE=", "U=", "NODES=", "N="]
            .iter()
            .any(|name| line.starts_with(name))
        {
            starts.extend(std::mem::take(&mut has_body).then(|| source.span_of(line).start));
        }
        has_body |= line.starts_with("I=") || line.starts_with("J=");
    }
    let ends = starts[1..].iter().copied().chain([source.text().len()]);
    starts.iter().zip(ends).map(|(&start, end)| start..end).collect()
}

/// Names with their values, which are still in their quotes.
#[derive(Default)]
struct Fields<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Fields<'a> {
    fn read(source: &Source, mut rest: &'a str) -> Result<Self, Diagnostic> {
        let mut fields = Vec::new();
        while let Some(token) =
            rest.split_whitespace().next().filter(|token| !token.starts_with('#'))
        {
            let Some((name, bare)) =
                token.split_once('=').filter(|(name, value)| !name.is_empty() && !value.is_empty())
            else {
                return Err(error(source, token, "a field is written `name=value`"));
            };
            let after = &rest.trim_start()[name.len() + 1..];
            let value = quoted(after).unwrap_or(bare);
            fields.push((name, value));
            rest = &after[value.len()..];
        }
        Ok(Self(fields))
    }

    fn get(&self, names: &[&str]) -> Option<&'a str> {
        self.0.iter().rev().find(|(name, _)| names.contains(name)).map(|&(_, value)| value)
    }

    fn whole(&self, source: &Source, names: &[&str]) -> Result<Option<(u32, &'a str)>, Diagnostic> {
        let number = |value| Ok((whole(source, value, &format!("`{}`", names[0]))?, value));
        self.get(names).map(number).transpose()
    }

    fn real(&self, source: &Source, names: &[&str]) -> Result<Option<f64>, Diagnostic> {
        self.get(names).map(|value| real(source, value, &format!("`{}`", names[0]))).transpose()
    }
}

/// The quoted value that `text` starts with. A word such as `'em` has no second quote.
fn quoted(text: &str) -> Option<&str> {
    let quote = text.chars().next().filter(|first| ['"', '\''].contains(first))?;
    let mut is_escaped = false;
    let (end, _) = text.char_indices().skip(1).find(|&(_, letter)| {
        let ends = letter == quote && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        ends
    })?;
    let (value, rest) = text.split_at(end + 1);
    rest.chars().next().is_none_or(char::is_whitespace).then_some(value)
}

/// HTK writes a byte beyond ASCII as a backslash and three octal digits.
fn reads(value: &str) -> Reads {
    let inner = quoted(value).map_or(value, |all| &all[1..all.len() - 1]);
    let (mut bytes, mut rest) = (Vec::new(), inner.as_bytes());
    while let Some((&first, others)) = rest.split_first() {
        let (byte, after) = match (first, others) {
            (b'\\', [high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', after @ ..]) => {
                ((high - b'0') << 6 | (middle - b'0') << 3 | (low - b'0'), after)
            }
            (b'\\', [next, after @ ..]) => (*next, after),
            _ => (first, others),
        };
        bytes.push(byte);
        rest = after;
    }
    let word = str::from_utf8(&bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode(&bytes).0, Into::into);
    if SILENT.contains(&&*word) { Reads::Nothing } else { Reads::Word(normalize(&word)) }
}

/// How the scores of a link make the logarithm of its weight.
struct Scales {
    /// The natural logarithm of their base, unless they are no logarithms.
    unit: Option<f64>,
    acoustic: f64,
    language: f64,
    penalty: Option<f64>,
}

impl Scales {
    fn new(source: &Source, header: &Fields) -> Result<Self, Diagnostic> {
        let unit = match header.real(source, &["base"])? {
            None => Some(1.0),
            Some(0.0) => None,
            Some(base) if base > 0.0 && base != 1.0 && base.is_finite() => Some(base.ln()),
            Some(_) => {
                let message =
                    "`base` must be positive and not 1, or 0 where scores are no logarithms";
                return Err(error(source, header.get(&["base"]).unwrap_or_default(), message));
            }
        };
        Ok(Self {
            unit,
            acoustic: header.real(source, &["acscale"])?.unwrap_or(1.0),
            language: header.real(source, &["lmscale"])?.unwrap_or(1.0),
            penalty: header.real(source, &["wdpenalty"])?.filter(|&penalty| penalty != 0.0),
        })
    }

    fn log_weight(&self, acoustic: Option<f64>, language: Option<f64>) -> Option<f64> {
        let scores = [(acoustic, self.acoustic), (language, self.language), (self.penalty, 1.0)];
        let ln = |score: f64| self.unit.map_or(score.ln(), |unit| unit * score);
        let scaled = |(score, scale): (Option<f64>, f64)| {
            Some(if scale == 0.0 { 0.0 } else { scale * ln(score?) })
        };
        scores.into_iter().filter_map(scaled).reduce(|sum, term| sum + term)
    }
}

pub(super) fn read(source: &Source, text: &str, name: String) -> Result<Lattice, Diagnostic> {
    let (mut header, mut nodes, mut links) = (Fields::default(), BTreeMap::new(), BTreeMap::new());
    let last = lines(text).last().unwrap_or(text);
    for line in lines(text).filter(|&line| line != ".") {
        let fields = Fields::read(source, line)?;
        let (all, (number, at), what) =
            match (fields.whole(source, &["I"])?, fields.whole(source, &["J"])?) {
                (_, Some(link)) => (&mut links, link, "link"),
                (Some(_), None) if fields.get(&["L"]).is_some() => {
                    return Err(no_sublattices(source, line));
                }
                (Some(node), None) => (&mut nodes, node, "node"),
                _ if fields.get(&["E", "END", "W", "WORD"]).is_some() => {
                    return Err(error(source, line, "a node's line needs `I=`, and a link's `J=`"));
                }
                _ if fields.get(&["S", "SUBLAT"]).is_some() => {
                    return Err(no_sublattices(source, line));
                }
                _ => {
                    header.0.extend(fields.0);
                    continue;
                }
            };
        if all.insert(number, (line, fields)).is_some() {
            return Err(error(source, at, format!("there is a {what} {number} already")));
        }
    }
    for (names, found, what) in
        [(["N", "NODES"], nodes.len(), "nodes"), (["L", "LINKS"], links.len(), "links")]
    {
        if let Some((stated, at)) =
            header.whole(source, &names)?.filter(|&(stated, _)| stated as usize != found)
        {
            let message =
                format!("the header says that there are {stated} {what}, and there are {found}");
            return Err(error(source, at, message));
        }
    }
    let node = |(number, at): (u32, &str)| match nodes.contains_key(&number) {
        true => Ok(number),
        false => Err(error(source, at, format!("there is no node {number}"))),
    };
    let word = |fields: &Fields| fields.get(&["W", "WORD"]).map(reads);
    let (scales, mut lattice) = (Scales::new(source, &header)?, Lattice::new(name, 0));
    for (line, link) in links.values() {
        let end = |names: [&str; 2]| {
            let lacks = || error(source, line, format!("this link has no `{}=`", names[0]));
            node(link.whole(source, &names)?.ok_or_else(lacks)?)
        };
        let (from, to) = (end(["S", "START"])?, end(["E", "END"])?);
        let ln = scales.log_weight(
            link.real(source, &["a", "acoustic"])?,
            link.real(source, &["l", "language"])?,
        );
        let reads = word(link).or_else(|| word(&nodes[&to].1)).unwrap_or(Reads::Nothing);
        lattice.add_arc(from, to, reads, ln.map(|ln| weight(source, line, ln)).transpose()?);
    }
    let (left, entered): (BTreeSet<_>, BTreeSet<_>) =
        lattice.arcs.iter().map(|arc| (arc.from, arc.to)).unzip();
    let outermost = |name: &str, with: &BTreeSet<u32>, without: &BTreeSet<u32>| {
        let open =
            |node: &&u32| (with.is_empty() || with.contains(node)) && !without.contains(node);
        match (
            header.whole(source, &[name])?,
            &nodes.keys().filter(open).take(2).collect::<Vec<_>>()[..],
        ) {
            (Some(stated), _) => node(stated),
            (None, [only]) => Ok(**only),
            (None, [one, other]) => {
                let message = format!("both node {one} and node {other} could be the {name}");
                Err(error(source, nodes[other].0, message)
                    .with_help(format!("say which with `{name}=` in the header")))
            }
            (None, _) if nodes.is_empty() => {
                Err(error(source, last, "the lattice ends here, with no node"))
            }
            (None, _) => Err(error(
                source,
                last,
                format!("no node could be the {name}, and the header has no `{name}=`"),
            )),
        }
    };
    let (start, end) = (outermost("start", &left, &entered)?, outermost("end", &entered, &left)?);
    lattice.start = start;
    // No link leads to the start, so a word there needs a state before it.
    if let Some(first @ Reads::Word(_)) = word(&nodes[&start].1) {
        lattice.start = nodes.keys().next_back().map_or(0, |last| last + 1);
        lattice.add_arc(lattice.start, start, first, None);
    }
    lattice.set_final(end, None);
    Ok(lattice)
}

fn no_sublattices(source: &Source, line: &str) -> Diagnostic {
    error(source, line, "sublattices are not read").with_help("expand them first")
}
