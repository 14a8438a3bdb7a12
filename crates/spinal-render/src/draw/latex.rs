//! LaTeX: text that stays text, and trees for the `forest` package.

use spinal_lab::{LabelledTree, NodeRole};

use crate::charset::Charset;

pub(crate) const NEEDS: &str = "% Needs \\usepackage{amssymb,longtable,forest}\n";
pub(crate) const BEGIN_DOCUMENT: &str = "\\documentclass{article}
\\usepackage[landscape,margin=1cm]{geometry}
\\usepackage{amssymb,longtable,forest}
\\pagestyle{empty}
\\begin{document}
";
pub(crate) const END_DOCUMENT: &str = "\\end{document}\n";

fn mathematical(sign: char) -> Option<&'static str> {
    Some(match sign {
        '↦' => "mapsto",
        '→' => "rightarrow",
        '←' => "leftarrow",
        '↓' => "downarrow",
        '↑' => "uparrow",
        '∇' => "nabla",
        '□' => "square",
        '◇' => "lozenge",
        '⊥' => "bot",
        '⊤' => "top",
        'ε' => "varepsilon",
        '•' => "bullet",
        '…' => "ldots",
        'α' => "alpha",
        'β' => "beta",
        _ => return None,
    })
}

pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for letter in Charset::Unicode.apply(text).chars() {
        escaped += &match (letter, mathematical(letter)) {
            (_, Some(name)) => format!("\\ensuremath{{{{\\{name}}}}}"),
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => format!("\\{letter}"),
            // These would be an option of `\\`, or half of a ligature.
            ('[' | ']' | '*' | '-' | '`' | '\'', _) => format!("{{{letter}}}"),
            ('\\', _) => "\\textbackslash{}".into(),
            ('~', _) => "\\textasciitilde{}".into(),
            ('^', _) => "\\textasciicircum{}".into(),
            ('<', _) => "\\textless{}".into(),
            ('>', _) => "\\textgreater{}".into(),
            ('|', _) => "\\textbar{}".into(),
            ('"', _) => "\\texttt{\\char34}".into(),
            ('\n', _) => " ".into(),
            _ => letter.into(),
        };
    }
    escaped
}

pub(crate) fn tree(tree: &LabelledTree) -> String {
    const DEEPEST_INDENT: usize = 40;
    let mut text = String::from("\\begin{forest}");
    for (node, depth) in tree.walk() {
        let Some(node) = node else {
            text.push(']');
            continue;
        };
        let mut label = escape(&node.title());
        if node.role == NodeRole::Word {
            label = format!("\\textit{{{label}}}");
        }
        label.extend(
            super::feature_lines(node)
                .map(|line| format!("\\\\{{\\scriptsize {}}}", escape(&line))),
        );
        let options = [
            (!node.features.is_empty(), ", align=center"),
            (node.on_spine, ", edge={very thick}"),
            (super::is_adjoined(node), ", edge={dashed}"),
        ];
        let options: String =
            options.into_iter().filter_map(|(applies, option)| applies.then_some(option)).collect();
        text += &format!("\n{}[{{{label}}}{options}", "  ".repeat(depth.min(DEEPEST_INDENT)));
    }
    text + "\n\\end{forest}\n\n"
}
