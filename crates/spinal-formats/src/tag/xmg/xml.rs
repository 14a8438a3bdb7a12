//! XML that is safe to parse: of bounded depth, and with no entity of its own.
//!
//! The parser never opens a file, so a DOCTYPE may name any.

use roxmltree::{Document, Node, ParsingOptions};
use spinal_grammar::offset_at;

use crate::tag::draft::Fault;
use crate::tag::{MAX_DEPTH, TOO_DEEP};
use crate::{Diagnostic, Source};

/// A parsed file.
pub(super) struct Xml<'s> {
    pub(super) source: &'s Source,
    document: Document<'s>,
    /// The white space before the XML declaration, which the parser would refuse.
    skipped: usize,
}

impl<'s> Xml<'s> {
    pub(super) fn parse(source: &'s Source) -> Result<Self, Diagnostic> {
        screen(source)?;
        let text = source.text().trim_start();
        let skipped = source.text().len() - text.len();
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let document = Document::parse_with_options(text, options).map_err(|error| {
            let place = error.pos();
            let offset = offset_at(text, place.row as usize, place.col as usize);
            let is_cut_short = matches!(
                error,
                roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream
            );
            let at = skipped + if is_cut_short { text.trim_end().len() } else { offset };
            let cause = error.to_string().replace(&format!(" at {place}"), "");
            source.error(at..at, format!("this is not well-formed XML: {cause}"))
        })?;
        Ok(Self { source, document, skipped })
    }

    /// The elements called `name`, in order.
    pub(super) fn all(&self, name: &'static str) -> impl Iterator<Item = Node<'_, 's>> {
        self.document.descendants().filter(move |node| node.has_tag_name(name))
    }

    /// Fails unless there is an element called `name`, as there is in `kind` of file.
    pub(super) fn require(&self, name: &'static str, kind: &str) -> Result<(), Diagnostic> {
        let missing = || {
            self.error(
                self.document.root_element(),
                format!("this is not {kind}: it has no <{name}>"),
            )
        };
        self.all(name).next().map(drop).ok_or_else(missing)
    }

    /// Where an element's start tag begins.
    pub(super) fn span(&self, element: Node) -> std::ops::Range<usize> {
        let start = self.skipped + element.range().start;
        start..start + 1 + element.tag_name().name().len()
    }

    pub(super) fn error(&self, element: Node, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.span(element), message)
    }

    pub(super) fn fault(&self, element: Node, kind: &'static str) -> Fault {
        Fault::new(kind, self.span(element), kind)
    }

    pub(super) fn attribute<'a>(
        &self,
        element: Node<'a, '_>,
        name: &str,
    ) -> Result<&'a str, Fault> {
        element.attribute(name).ok_or_else(|| {
            let message = format!("<{}> needs the attribute {name}", element.tag_name().name());
            Fault::new("attribute", self.span(element), message)
        })
    }
}

/// The children of `element` that are called `name`.
pub(super) fn children<'a, 's>(
    element: Node<'a, 's>,
    name: &'static str,
) -> impl DoubleEndedIterator<Item = Node<'a, 's>> {
    element.children().filter(move |child| child.has_tag_name(name))
}

/// The structure in the child of `element` that is called `name`.
pub(super) fn structure_in<'a, 's>(
    element: Node<'a, 's>,
    name: &'static str,
) -> Option<Node<'a, 's>> {
    children(element, name).flat_map(|child| children(child, "fs")).next()
}

/// Refuses what would make the parser recurse too deeply or expand too much.
fn screen(source: &Source) -> Result<(), Diagnostic> {
    let text = source.text();
    if let Some(at) = text.find("<!ENTITY") {
        return Err(source.error(at..at + 8, "entities are not read: write out their text instead"));
    }
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(next) = text[at..].find('<') {
        at += next;
        let rest = &text[at..];
        // These end where the parser ends them, whatever quotes they hold.
        let unquoted = [
            ("<!--", "-->"),
            ("<![CDATA[", "]]>"),
            ("<?", "?>"),
            ("<!ELEMENT", ">"),
            ("<!ATTLIST", ">"),
            ("<!NOTATION", ">"),
        ];
        at += if let Some((start, end)) = unquoted.iter().find(|(start, _)| rest.starts_with(start))
        {
            rest[start.len()..].find(end).map_or(rest.len(), |inside| start.len() + inside)
        } else {
            let length = tag_length(rest);
            if rest.starts_with("</") {
                depth = depth.saturating_sub(1);
            } else if !rest.starts_with("<!") && !rest[..length].ends_with('/') {
                depth += 1;
            }
            if depth > MAX_DEPTH {
                return Err(source.error(at..at + 1, TOO_DEEP));
            }
            length
        };
    }
    Ok(())
}

/// The length of a tag without its `>`, or of a DOCTYPE up to the declarations inside it.
fn tag_length(tag: &str) -> usize {
    let mut quote = None;
    let end = tag.bytes().skip(1).position(|byte| {
        match quote {
            Some(open) if byte == open => quote = None,
            None if byte == b'"' || byte == b'\'' => quote = Some(byte),
            _ => {}
        }
        quote.is_none() && matches!(byte, b'>' | b'[')
    });
    end.map_or(tag.len(), |end| end + 1)
}
