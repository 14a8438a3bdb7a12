//! A lattice at once, beside its paths one by one.

use crate::measure::{best_of, corpus, spinal};

/// The treebank grammar, on a sentence in which every other tag has a rival.
pub(crate) fn tags() {
    let Some(folder) = corpus("craft") else { return };
    let sentences =
        std::fs::read_to_string(format!("{folder}/sentences.txt")).expect("its sentences");
    let long =
        sentences.lines().map(|line| Vec::from_iter(line.split(' '))).find(|tags| tags.len() >= 20);
    let tags = &long.expect("one has 20 tags")[..20];
    let (mut arcs, mut paths) = (String::new(), vec![String::new()]);
    for (from, &tag) in tags.iter().enumerate() {
        let rivals = [tag, if tag == "NN" { "JJ" } else { "NN" }];
        let rivals = &rivals[..1 + from % 2];
        arcs.extend(rivals.iter().map(|tag| format!("{from} {} {tag}\n", from + 1)));
        paths = paths
            .iter()
            .flat_map(|path| rivals.iter().map(move |tag| format!("{path} {tag}")))
            .collect();
    }
    let parse = |runs, flag, text: String| {
        let file = tempfile::NamedTempFile::new().expect("a scratch file");
        std::fs::write(&file, text).expect("the input is written");
        let (grammar, input) =
            (format!("{folder}/craft-pos.pcfg"), file.path().display().to_string());
        let run = best_of(
            runs,
            &mut spinal(&["parse", &grammar, flag, &input, "-s", "auto", "--jobs", "1"]),
        );
        let weights = run.json().into_iter().filter_map(|line| line["log_weight"].as_f64());
        (weights.map(f64::exp).sum::<f64>().ln(), run)
    };
    let (whole, lattice) = parse(5, "--lattice", format!("{arcs}{}", tags.len()));
    let (sum, each) = parse(1, "--input", paths.join("\n"));
    assert!((whole - sum).abs() < 1e-9, "the lattice weighs what its paths do");
    println!("the lattice: {lattice}\nits {} paths: {each}", paths.len());
    println!("  times as fast: {:.0}", each.seconds / lattice.seconds);
}
