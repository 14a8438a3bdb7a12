//! The figures of `docs/figures.md` and `docs/single-wrap.md`: whole processes timed side by side.
//!
//! `cargo bench -p spinal --bench figures [-- PART…]`. Parts that need `SPINAL_CORPORA` or NLTK say
//! when they are skipped.

mod auto;
mod ccg;
mod cyk;
mod experiments;
mod lattices;
mod measure;
mod news;
mod phrases;
mod python;
mod surprisal;
mod targets;
mod weights;
mod workbench;
mod xtag;

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    if let [part, words] = &wanted[..]
        && part == measure::BASELINE
    {
        return assert!(cyk::recognizes(words.parse().expect("a number of words")));
    }
    let parts: [(&str, fn()); _] = [
        ("dense", targets::dense),
        ("long", targets::long),
        ("atis", targets::atis),
        ("auto-atis", auto::atis),
        ("python", python::atis),
        ("treebank", auto::treebank),
        ("dense-weights", weights::dense),
        ("training", weights::training),
        ("right-recursion", auto::right_recursion),
        ("news", news::counts),
        ("ten-best", news::ten_best),
        ("alvey", phrases::alvey),
        ("snapshots", experiments::snapshots),
        ("prefix", experiments::prefix),
        ("surprisal-treebank", surprisal::treebank),
        ("surprisal-dense", surprisal::dense),
        ("lattices", lattices::tags),
        ("ccg", ccg::beside_nltk),
        ("ccg-growth", ccg::growth),
        ("threads", targets::threads),
        ("xtag", xtag::with_features),
        ("single-wrap", xtag::single_wrap),
        ("workbench", workbench::edits),
    ];
    for (name, run) in parts
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|part| part == name))
    {
        println!("\n## {name}");
        run();
    }
}
