//! The Python lattice format: a tuple of nodes, each a tuple of `('word', score, distance)`.

use super::read::{error, real, weight, whole};
use super::{Lattice, Reads};
use crate::{Diagnostic, Source};

struct Reader<'a> {
    source: &'a Source,
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn takes(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn lacks(&self, wanted: &str) -> Diagnostic {
        let (next, _) = self.rest.split_at(self.rest.ceil_char_boundary(1));
        match next {
            "" => error(self.source, next, format!("the line ends where {wanted} should come")),
            _ => error(self.source, next, format!("{wanted} should come here")),
        }
    }

    fn expect(&mut self, mark: char, wanted: &str) -> Result<(), Diagnostic> {
        if self.takes(mark) { Ok(()) } else { Err(self.lacks(wanted)) }
    }

    /// Reads a tuple, which is to be `what`, with `member` for each of its members.
    fn tuple(
        &mut self,
        what: &str,
        mut member: impl FnMut(&mut Self) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        self.expect('(', what)?;
        while !self.takes(')') {
            member(self)?;
            if !self.takes(',') {
                return self.expect(')', "`,` or `)`");
            }
        }
        Ok(())
    }

    fn word(&mut self) -> Result<String, Diagnostic> {
        let from = self.rest.trim_start();
        let quote = ['\'', '"'].into_iter().find(|&quote| self.takes(quote));
        let quote = quote.ok_or_else(|| self.lacks("a word in quotes"))?;
        let (mut word, mut letters) = (String::new(), self.rest.chars());
        while let Some(letter) = letters.next() {
            match letter {
                _ if letter == quote => {
                    self.rest = letters.as_str();
                    return Ok(word);
                }
                '\\' if letters.as_str().starts_with(['\\', '\'', '"']) => {
                    word.extend(letters.next())
                }
                _ => word.push(letter),
            }
        }
        Err(error(self.source, from, "this quote is not closed"))
    }

    /// What stands between the next comma and the one after it, which is to be `what`.
    fn field(&mut self, what: &str) -> Result<&'a str, Diagnostic> {
        self.expect(',', &format!("a comma and {what}"))?;
        let (field, rest) =
            self.rest.split_at(self.rest.find([',', ')']).unwrap_or(self.rest.len()));
        self.rest = rest;
        Ok(field.trim())
    }
}

pub(super) fn read(source: &Source, line: &str, name: String) -> Result<Lattice, Diagnostic> {
    let (mut reader, mut lattice) = (Reader { source, rest: line }, Lattice::new(name, 0));
    let (mut nodes, mut furthest) = (0u32, (0, line));
    // Even a lattice with no arc is of a kind that has weights.
    lattice.weighted = true;
    if !line.trim().is_empty() {
        reader.tuple("the `(` of a lattice", |reader| {
            reader.tuple("the `(` of a node", |reader| {
                reader.expect('(', "an arc, as in `('word', -0.5, 1)`,")?;
                let (word, score) = (reader.word()?, reader.field("a score")?);
                let score = weight(source, score, real(source, score, "a score")?)?;
                let distance = reader.field("a distance")?;
                let to = nodes.saturating_add(whole(
                    source,
                    distance,
                    "the distance, after one score,",
                )?);
                if to == nodes {
                    return Err(error(source, distance, "a distance must be at least 1"));
                }
                furthest = if to > furthest.0 { (to, distance) } else { furthest };
                let reads = if word == "*EPS*" { Reads::Nothing } else { Reads::Word(word) };
                lattice.add_arc(nodes, to, reads, Some(score));
                reader.takes(',');
                reader.expect(')', "the `)` of an arc, after one score and a distance,")
            })?;
            nodes += 1;
            Ok(())
        })?;
    }
    if !reader.rest.trim().is_empty() {
        return Err(error(source, reader.rest.trim(), "the lattice has ended before this"));
    } else if furthest.0 > nodes {
        let message =
            format!("this arc leads to node {}, and the lattice ends in node {nodes}", furthest.0);
        return Err(error(source, furthest.1, message));
    }
    lattice.set_final(nodes, None);
    Ok(lattice)
}
