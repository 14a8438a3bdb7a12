//! A CCG derivation as a proof: the words on top, and under each bar the category that its rule gives.

use std::ops::Range;

use spinal_lab::{LabelledTree, Node, NodeRole};
use unicode_width::UnicodeWidthStr;

use super::latex;
use super::svg::{self, MARGIN};
use super::terminal::WIDEST_DRAWING;
use crate::charset::Charset;

/// In letters, what a landscape page holds.
const WIDEST_ON_PAGE: usize = 130;
const GAP: usize = 2;

/// A category under its bar.
struct Inference {
    category: String,
    /// Empty for an entry.
    rule: String,
    columns: Range<usize>,
}

/// A proof or a part of one, with a column for each word and for each part that is drawn apart.
struct Block {
    /// What later blocks call it.
    number: Option<usize>,
    tops: Vec<String>,
    /// From the words down, each from left to right.
    rows: Vec<Vec<Inference>>,
    /// Where each column starts, in letters, and where one more would.
    starts: Vec<usize>,
}

fn rule(node: &Node) -> &str {
    node.combinator.as_deref().filter(|&name| name != Node::ENTRY).unwrap_or("")
}

/// A rule's name has at least two letters of bar before it.
fn width(category: &str, rule: &str) -> usize {
    category.width().max(rule.width() + 2)
}

/// The proof in blocks that are no wider than `widest`, if its categories allow. Each comes before
/// the one that uses it.
fn blocks(tree: &LabelledTree, widest: usize, charset: Charset) -> Vec<Block> {
    let nodes = tree.nodes();
    let labels: Vec<_> =
        nodes.iter().map(|node| charset.apply(&node.label).replace('\n', " ")).collect();
    let own = |place: usize| width(&labels[place], rule(&nodes[place]));
    let (mut widths, mut is_apart) = (vec![0; nodes.len()], vec![false; nodes.len()]);
    for (place, node) in nodes.iter().enumerate().rev() {
        let mut widest_first = node.children.clone();
        widest_first.sort_by_key(|&child| std::cmp::Reverse(widths[child]));
        let across = |widths: &[usize]| {
            node.children
                .iter()
                .map(|&child| widths[child] + GAP)
                .sum::<usize>()
                .saturating_sub(GAP)
        };
        for child in widest_first {
            let has_words = nodes[child].span.as_ref().is_some_and(|words| words.len() > 1);
            if across(&widths) > widest && has_words {
                (is_apart[child], widths[child]) = (true, own(child).max("(99)".len()));
            }
        }
        widths[place] = own(place).max(across(&widths));
    }
    // Postorder: by the last word, and inner ones first.
    let mut roots: Vec<_> =
        (0..nodes.len()).filter(|&place| place == 0 || is_apart[place]).collect();
    roots.sort_by_key(|&place| {
        (nodes[place].span.as_ref().map(|words| words.end), std::cmp::Reverse(place))
    });
    let mut numbers = vec![None; nodes.len()];
    (1..)
        .zip(&roots)
        .filter(|&(_, &root)| root > 0)
        .for_each(|(number, &root)| numbers[root] = Some(number));
    roots.into_iter().map(|root| Block::new(nodes, &labels, &numbers, root)).collect()
}

impl Block {
    fn new(nodes: &[Node], labels: &[String], numbers: &[Option<usize>], root: usize) -> Self {
        let (mut tops, mut rows) = (Vec::<String>::new(), Vec::<Vec<Inference>>::new());
        // A node comes again with its first column once its children are done, and their rows wait.
        let (mut unvisited, mut next_rows, mut widths) =
            (vec![(root, None)], Vec::new(), Vec::new());
        while let Some((place, first)) = unvisited.pop() {
            let (node, apart) = (&nodes[place], numbers[place].filter(|_| place != root));
            let Some(first) = first else {
                unvisited
                    .extend((node.role != NodeRole::Word).then_some((place, Some(tops.len()))));
                if node.role == NodeRole::Word || apart.is_some() {
                    tops.push(
                        apart.map_or_else(|| labels[place].clone(), |number| format!("({number})")),
                    );
                    widths.push(tops[tops.len() - 1].width());
                    next_rows.push(0);
                } else {
                    unvisited.extend(node.children.iter().rev().map(|&child| (child, None)));
                }
                continue;
            };
            let (premises, rule) =
                if apart.is_some() { (1, "") } else { (node.children.len(), rule(node)) };
            let row = next_rows.drain(next_rows.len() - premises..).max().unwrap_or(0);
            next_rows.push(row + 1);
            let (needed, own) = (width(&labels[place], rule), &mut widths[first..]);
            let (mut across, count) = (GAP * (own.len() - 1), own.len());
            own.iter().take(needed).for_each(|width| across += width);
            for (place, width) in own.iter_mut().enumerate().filter(|_| across < needed) {
                *width += (needed - across + place) / count;
            }
            rows.resize_with(rows.len().max(row + 1), Vec::new);
            rows[row].push(Inference {
                category: labels[place].clone(),
                rule: rule.into(),
                columns: first..tops.len(),
            });
        }
        let ends = widths.iter().scan(0, |start, width| {
            *start += width + GAP;
            Some(*start)
        });
        Self { number: numbers[root], starts: std::iter::once(0).chain(ends).collect(), tops, rows }
    }

    /// Where these columns start and end, in letters.
    fn reach(&self, columns: &Range<usize>) -> (usize, usize) {
        (self.starts[columns.start], self.starts[columns.end] - GAP)
    }

    fn words(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        self.tops.iter().enumerate().map(|(column, word)| (column..column + 1, &**word))
    }

    fn line<'a>(&self, cells: impl Iterator<Item = (Range<usize>, &'a str)>) -> String {
        cells.fold(String::new(), |line, (columns, text)| {
            let (left, right) = self.reach(&columns);
            let start = left + (right - left).saturating_sub(text.width()) / 2;
            format!("{line}{}{text}", " ".repeat(start.saturating_sub(line.width())))
        })
    }
}

pub(crate) fn terminal(tree: &LabelledTree, charset: Charset) -> Vec<String> {
    let mut lines = Vec::new();
    for block in blocks(tree, WIDEST_DRAWING, charset) {
        lines.push(block.line(block.words()));
        for row in &block.rows {
            let bar = |Inference { rule, columns, .. }: &Inference| {
                let (left, right) = block.reach(columns);
                "─".repeat(right - left - rule.len()) + rule
            };
            let (bars, columns) = (row.iter().map(bar).collect::<Vec<_>>(), || {
                row.iter().map(|one| one.columns.clone())
            });
            lines.push(block.line(columns().zip(bars.iter().map(String::as_str))));
            lines.push(block.line(columns().zip(row.iter().map(|one| &*one.category))));
        }
        if let Some((number, last)) = block.number.zip(lines.last_mut()) {
            *last += &format!("   = ({number})");
            lines.push(String::new());
        }
    }
    lines
}

/// A `tabular` for each block, which needs no package.
pub(crate) fn latex(tree: &LabelledTree) -> String {
    let mut text = String::new();
    for block in blocks(tree, WIDEST_ON_PAGE, Charset::Unicode) {
        let line = |cells: &mut dyn Iterator<Item = (Range<usize>, String)>| {
            let (mut written, mut next) = (Vec::new(), 0);
            for (columns, cell) in cells {
                written.extend((next..columns.start).map(|_| String::new()));
                written.push(format!(
                    "\\multicolumn{{{}}}{{@{{}}c@{{\\quad}}}}{{{cell}}}",
                    columns.len()
                ));
                next = columns.end;
            }
            written.join(" & ")
        };
        let words = line(
            &mut block
                .words()
                .map(|(at, word)| (at, format!("\\textit{{{}}}", latex::escape(word)))),
        );
        text += &format!(
            "\\noindent\\begin{{tabular}}[b]{{*{{{}}}{{@{{}}c@{{\\quad}}}}}}\n{words}",
            block.tops.len()
        );
        for row in &block.rows {
            let bar = |one: &Inference| {
                let name =
                    format!("\\raisebox{{-0.4ex}}{{\\scriptsize {}}}", latex::escape(&one.rule));
                (one.columns.clone(), format!("\\rule{{0.5em}}{{0.4pt}}\\hrulefill{name}"))
            };
            let category = |one: &Inference| (one.columns.clone(), latex::escape(&one.category));
            let (bars, categories) =
                (line(&mut row.iter().map(bar)), line(&mut row.iter().map(category)));
            text += &format!(" \\\\[-1.4ex]\n{bars} \\\\\n{categories}");
        }
        let number = block.number.map_or(String::new(), |number| format!(" = ({number})"));
        text += &format!("\n\\end{{tabular}}{number}\\par\\bigskip\n\n");
    }
    text
}

/// Draws it from `top` down, and returns its width and where the next picture may start.
pub(super) fn svg(tree: &LabelledTree, top: usize, body: &mut String) -> (usize, usize) {
    const ROW: usize = 30;
    let block = &blocks(tree, usize::MAX, Charset::Unicode)[0];
    let x =
        |letters: usize| MARGIN + (letters * svg::text_width(&" ".repeat(100), 14)).div_ceil(100);
    let centred = |columns: &Range<usize>, y: usize, style: &str, text: &str| {
        let (left, right) = block.reach(columns);
        let middle = (x(left) + x(right)) / 2;
        format!(
            "<text x=\"{middle}\" y=\"{y}\" text-anchor=\"middle\"{style}>{}</text>\n",
            svg::escape(text)
        )
    };
    let word_style = " font-style=\"italic\" font-weight=\"bold\"";
    body.extend(block.words().map(|(columns, word)| centred(&columns, top + 12, word_style, word)));
    for (row, y) in block.rows.iter().zip((top + 22..).step_by(ROW)) {
        for Inference { category, rule, columns } in row {
            let (left, right) = block.reach(columns);
            let end = x(right) - svg::text_width(rule, 11);
            *body += &format!(
                "<path class=\"bar\" d=\"M{} {y}.5H{end}\" stroke=\"currentColor\"/>\n",
                x(left)
            );
            if !rule.is_empty() {
                *body += &format!(
                    "<text x=\"{end}\" y=\"{}\" font-size=\"11\">{}</text>\n",
                    y + 4,
                    svg::escape(rule)
                );
            }
            *body += &centred(columns, y + 20, "", category);
        }
    }
    (x(block.reach(&(0..block.tops.len())).1) - MARGIN, top + 22 + ROW * block.rows.len() + MARGIN)
}
