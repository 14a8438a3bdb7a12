//! LaTeX: text that stays text, and trees for the `forest` package.

use spinal_lab::{LabelledTree, NodeRole};

use crate::charset::Charset;

pub(crate) const NEEDS: &str = "% Needs \\usepackage{amssymb,longtable,forest}\n";
pub(crate) const BEGIN_DOCUMENT: &str = "\\documentclass{article}
\\usepackage[landscape,margin=1cm]{geometry}
\\ifdefined\\pdftexversion\\usepackage[T1]{fontenc}\\fi
\\usepackage{amssymb,longtable,forest}
\\usepackage{adjustbox}
\\AddToHook{env/forest/before}{\\noindent\\begin{adjustbox}{max totalsize={\\textwidth}{0.95\\textheight}}}
\\AddToHook{env/forest/after}{\\end{adjustbox}}
\\pagestyle{empty}
\\begin{document}
";
pub(crate) const END_DOCUMENT: &str = "\\end{document}\n";

/// Signs that pdfLaTeX does not know, each before what stands for it in mathematics.
const MATHEMATICAL: &str = r"
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota
    κ\kappa λ\lambda μ\mu ν\nu ξ\xi οo π\pi ρ\rho ς\varsigma σ\sigma τ\tau υ\upsilon φ\varphi
    ϕ\phi χ\chi ψ\psi ω\omega Α\mathrm{A} Β\mathrm{B} Γ\Gamma Δ\Delta Ε\mathrm{E} Ζ\mathrm{Z}
    Η\mathrm{H} Θ\Theta Ι\mathrm{I} Κ\mathrm{K} Λ\Lambda Μ\mathrm{M} Ν\mathrm{N} Ξ\Xi Ο\mathrm{O}
    Π\Pi Ρ\mathrm{P} Σ\Sigma Τ\mathrm{T} Υ\Upsilon Φ\Phi Χ\mathrm{X} Ψ\Psi Ω\Omega
    ↦\mapsto →\rightarrow ←\leftarrow ↓\downarrow ↑\uparrow ↔\leftrightarrow ⇒\Rightarrow
    ⇐\Leftarrow ⇔\Leftrightarrow ∇\nabla □\square ◇\lozenge ◊\lozenge ⋄\diamond ⊥\bot ⊤\top
    ⊢\vdash •\bullet …\ldots ⋯\cdots ∘\circ ∗\ast ⋆\star ′\prime ∅\emptyset ∞\infty ∈\in ∉\notin
    ∪\cup ∩\cap ⊂\subset ⊆\subseteq ∀\forall ∃\exists ∧\wedge ∨\vee ≤\leq ≥\geq ≠\neq ≈\approx
    ≡\equiv ⟨\langle ⟩\rangle ⊕\oplus ⊗\otimes ∣\mid −- ℓ\ell";

/// The commands for small letters, with those letters and their ordinary forms.
const SCRIPTS: [(&str, &str, &str); 2] = [
    ("textsubscript", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789+-=()aehijklmnoprstuvx"),
    ("textsuperscript", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ʰⁱʲᵏᵐⁿʷ", "0123456789+-=()hijkmnw"),
];

/// What stands for a sign beyond ASCII, if it cannot stand for itself.
fn command(sign: char) -> Option<String> {
    let mathematical = MATHEMATICAL.split_whitespace().find_map(|entry| entry.strip_prefix(sign));
    mathematical.map(|name| format!("\\ensuremath{{{{{name}}}}}")).or_else(|| {
        SCRIPTS.iter().find_map(|(command, small, ordinary)| {
            let (_, letter) = small.chars().zip(ordinary.chars()).find(|&(one, _)| one == sign)?;
            Some(format!("\\{command}{{{letter}}}"))
        })
    })
}

/// The command for a combining accent, as in X̄.
fn accent(mark: char) -> Option<char> {
    let marks = "\u{300}\u{301}\u{302}\u{303}\u{304}\u{305}\u{306}\u{307}\u{308}\u{30a}\u{30c}\u{323}\u{331}";
    Some(marks.chars().zip("`'^~==u.\"rvdb".chars()).find(|&(one, _)| one == mark)?.1)
}

pub(crate) fn escape(text: &str) -> String {
    let (mut escaped, mut last) = (String::new(), 0);
    for letter in Charset::Unicode.apply(text).chars() {
        if let Some(accent) = accent(letter) {
            let base = escaped.split_off(last);
            escaped += &format!("\\{accent}{{{base}}}");
            continue;
        }
        last = escaped.len();
        escaped += &match letter {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
            // These would be an option of `\\`, or half of a ligature.
            '[' | ']' | '*' | '-' | '`' | '\'' => format!("{{{letter}}}"),
            '\\' => "\\textbackslash{}".into(),
            '~' => "\\textasciitilde{}".into(),
            '^' => "\\textasciicircum{}".into(),
            '<' => "\\textless{}".into(),
            '>' => "\\textgreater{}".into(),
            '|' => "\\textbar{}".into(),
            '"' => "\\texttt{\\char34}".into(),
            '\n' => " ".into(),
            'ʼ' => "{'}".into(),
            _ if letter.is_ascii() => letter.into(),
            _ => command(letter).unwrap_or_else(|| letter.into()),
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
