//! Dependencies as arcs over the words, from each head to its dependent. Below a word stand its
//! category and how it is attached.

use spinal_lab::{Dependency, Relation};
use unicode_width::UnicodeWidthStr;

use super::svg::{self, MARGIN, Picture};
use super::terminal::WIDEST_DRAWING;
use super::{dot, latex};
use crate::charset::Charset;

/// Arcs that nest deeper are listed in a terminal, and not drawn.
const MOST_LEVELS: usize = 40;

/// The level, from 1, of the arc to each word: above all shorter ones that it overlaps. The
/// root's is the highest.
fn levels(words: &[Dependency]) -> Vec<usize> {
    let gaps = |place: usize| {
        let head = words[place].head.checked_sub(1);
        head.map_or(0..words.len(), |head| head.min(place)..head.max(place))
    };
    let mut order: Vec<_> = (0..words.len()).collect();
    order.sort_by_key(|&place| gaps(place).len());
    let (mut heights, mut levels) = (vec![0; words.len()], vec![0; words.len()]);
    for place in order {
        levels[place] = 1 + heights[gaps(place)].iter().max().unwrap_or(&0);
        heights[gaps(place)].fill(levels[place]);
    }
    levels
}

fn labels(word: &Dependency) -> [String; 3] {
    [word.word.clone(), word.category.clone(), word.relation.to_string()]
}

/// Where each of these widths starts, and where the last ends.
fn starts(widths: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut starts = vec![0];
    widths.for_each(|width| starts.push(starts[starts.len() - 1] + width));
    starts
}

/// A long sentence is cut between words, and its arcs run on in the next band.
pub(crate) fn terminal(words: &[Dependency], charset: Charset) -> Vec<String> {
    const UP: u8 = 1;
    const DOWN: u8 = 2;
    const LEFT: u8 = 4;
    const RIGHT: u8 = 8;
    let fit = |label: String| charset.apply(&label).replace('\n', " ");
    let labels: Vec<_> = words.iter().map(|word| labels(word).map(fit)).collect();
    let levels = levels(words);
    let top = levels.iter().copied().max().unwrap_or(0);
    if top > MOST_LEVELS {
        let rows = labels.iter().zip(words).zip(1..);
        return rows
            .map(|(([text, category, relation], word), place)| {
                format!("{place} {text} {category} {relation} {}", word.head)
            })
            .collect();
    }
    let starts =
        starts(labels.iter().map(|all| all.iter().map(|one| one.width()).fold(0, usize::max) + 2));
    let centre = |place: usize| (starts[place] + starts[place + 1] - 3) / 2;
    // By level, the arms of each column's sign.
    let mut arms = vec![vec![0; starts[words.len()]]; top + 1];
    for (place, (word, &level)) in words.iter().zip(&levels).enumerate() {
        let to = centre(place);
        let from = word
            .head
            .checked_sub(1)
            .map(|head| if head < place { centre(head) + 1 } else { centre(head) - 1 });
        for column in [to].into_iter().chain(from) {
            (0..level).for_each(|below| arms[below][column] |= UP | DOWN);
            arms[level][column] |= DOWN;
        }
        for column in from.map_or(0..0, |from| from.min(to)..from.max(to)) {
            arms[level][column] |= RIGHT;
            arms[level][column + 1] |= LEFT;
        }
        arms[0][to] = UP;
    }
    let signs: Vec<_> = " ↓││─┘┐┤─└┌├─┴┬┼".chars().collect();
    let (mut lines, mut first) = (Vec::new(), 0);
    while first < words.len() {
        let fitting =
            starts[first + 2..].partition_point(|end| end - starts[first] <= WIDEST_DRAWING);
        let (end, left) = (first + 1 + fitting, starts[first]);
        lines.extend((first > 0).then(String::new));
        let rows = arms[..top].iter().rev().map(|row| &row[left..starts[end]]);
        let rows = rows.skip_while(|row| row.iter().all(|&arms| arms == 0));
        lines.extend(rows.map(|row| row.iter().map(|&arms| signs[usize::from(arms)]).collect()));
        lines.extend((0..3).map(|row| {
            (first..end).fold(String::new(), |line, place| {
                let label = &labels[place][row];
                let column = centre(place) - label.width().saturating_sub(1) / 2 - left;
                format!("{line}{}{label}", " ".repeat(column.saturating_sub(line.width())))
            })
        }));
        first = end;
    }
    lines
}

/// The style for an arc, among those for substitution, adjunction and a co-anchor.
fn stroke(word: &Dependency, [plain, dashed, dotted]: [&'static str; 3]) -> &'static str {
    match word.relation {
        Relation::Adjunction => dashed,
        Relation::CoAnchor => dotted,
        _ => plain,
    }
}

impl Picture for [Dependency] {
    fn draw(&self, top: usize, body: &mut String) -> (usize, usize) {
        const STEP: usize = 14;
        let width =
            |word| labels(word).iter().map(|label| svg::text_width(label, 14)).fold(0, usize::max);
        let (starts, levels) = (starts(self.iter().map(|word| width(word) + 14)), levels(self));
        let centre = |place: usize| MARGIN + (starts[place] + starts[place + 1]) / 2;
        let base = top + STEP * levels.iter().max().unwrap_or(&0);
        for (place, word) in self.iter().enumerate() {
            let (x, y) = (centre(place), base - STEP * levels[place]);
            let start = match word.head.checked_sub(1) {
                Some(head) if head < place => format!("M{} {base}V{y}H{x}", centre(head) + 8),
                Some(head) => format!("M{} {base}V{y}H{x}", centre(head) - 8),
                None => format!("M{x} {y}"),
            };
            let dashes = stroke(word, ["none", "4 3", "1 2"]);
            *body += &format!(
                "<path class=\"arc\" d=\"{start}V{base}\" fill=\"none\" stroke=\"currentColor\" stroke-dasharray=\"{dashes}\"/>\n\
                 <path d=\"M{x} {base}l-3 -7h6z\"/>\n"
            );
            for (row, label) in labels(word).iter().enumerate() {
                let style = match row {
                    0 => "font-style=\"italic\" font-weight=\"bold\"",
                    _ => "font-size=\"11\" opacity=\"0.7\"",
                };
                let (y, label) = (base + 15 * (row + 1), svg::escape(label));
                *body += &format!(
                    "<text x=\"{x}\" y=\"{y}\" text-anchor=\"middle\" {style}>{label}</text>\n"
                );
            }
        }
        (starts[self.len()], base + 50 + MARGIN)
    }
}

/// A picture in plain TikZ, which the `forest` package loads.
pub(crate) fn latex(words: &[Dependency]) -> String {
    let mut text =
        String::from("\\begin{tikzpicture}[>=stealth, rounded corners=2pt]\n  \\node (w0) {};\n");
    for (before, word) in words.iter().enumerate() {
        let [form, category, relation] = labels(word).map(|label| latex::escape(&label));
        text += &format!(
            "  \\node[anchor=north west, align=center] (w{}) at (w{before}.north east) \
             {{\\strut\\textit{{{form}}}\\\\{{\\scriptsize {category}}}\\\\{{\\scriptsize {relation}}}}};\n",
            before + 1
        );
    }
    for ((word, level), place) in words.iter().zip(levels(words)).zip(1..) {
        let (height, style) = (10 * level, stroke(word, ["", ", dashed", ", densely dotted"]));
        let start = match word.head {
            0 => format!("([yshift={height}pt]w{place}.north) --"),
            head => {
                let shift = if head < place { 5 } else { -5 };
                format!("([xshift={shift}pt]w{head}.north) -- ++(0,{height}pt) -|")
            }
        };
        text += &format!("  \\draw[->{style}] {start} (w{place}.north);\n");
    }
    text + "\\end{tikzpicture}\n\n"
}

/// The cluster with this number. Graphviz draws the arcs as a tree.
pub(crate) fn dot(number: usize, caption: &str, words: &[Dependency]) -> String {
    let mut text = dot::begin_cluster(number, caption);
    for (word, place) in words.iter().zip(1..) {
        let label = labels(word).map(|label| dot::escape(&label)).join("\\n");
        text += &format!("    t{number}n{place} [label=\"{label}\"];\n");
        if word.head > 0 {
            let style = stroke(word, ["solid", "dashed", "dotted"]);
            text += &format!("    t{number}n{} -> t{number}n{place} [style={style}];\n", word.head);
        }
    }
    text + "  }\n"
}
