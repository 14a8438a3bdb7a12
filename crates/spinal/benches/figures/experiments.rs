//! Snapshots, their differences and the prefix experiment, at real size.

use std::path::Path;

use crate::measure::{Measured, at_most, best_of, corpus, spinal, spinal_as_typed};
use crate::targets::ascent;

/// Snapshots of `grammar`, and what an edit that gives `edited` does to them.
fn snapshots_of(grammar: &str, edited: &str, input: &[&str], folder: &Path) -> Vec<Measured> {
    let path = |name: &str| folder.join(name).display().to_string();
    let [plain, packed, useful] = ["all.ron", "all.ron.gz", "useful.ron"].map(path);
    let steps: [(&str, &[&str], &[&str]); _] = [
        ("snapshot", &["snapshot", grammar, "-o", &plain], input),
        ("compressed", &["snapshot", grammar, "-o", &packed], input),
        ("--useful", &["snapshot", grammar, "--useful", "-o", &useful], input),
        ("diff of two snapshots", &["diff", &plain, &packed], &[]),
        ("--check after an edit", &["snapshot", edited, "--check", "-o", &packed], input),
        ("diff of two grammars", &["diff", grammar, edited], input),
    ];
    let measured = steps.map(|(what, arguments, input)| {
        let measured = best_of(1, spinal_as_typed(arguments).args(input).args(["--jobs", "1"]));
        println!("  {what}: {measured}");
        measured
    });
    let sizes = [plain, packed, useful].map(|file| {
        let bytes = std::fs::metadata(&file).expect("a snapshot").len();
        std::fs::remove_file(file).expect("a snapshot");
        bytes as f64 / 1e6
    });
    println!("  MB of the file, compressed, and with --useful: {sizes:.1?}");
    measured.into()
}

pub(crate) fn snapshots() {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let write = |name: &str, bytes: &[u8]| {
        let path = scratch.path().join(name);
        std::fs::write(&path, bytes).expect("a scratch file");
        path.display().to_string()
    };
    let extended = |grammar: &Path, name: &str, more: &str| {
        write(name, &[&std::fs::read(grammar).expect("a grammar"), more.as_bytes()].concat())
    };
    let unit = ascent(40).seconds;

    println!("dense.tag, a^20:");
    let dense = spinal_testkit::fixtures().join("workloads/dense.tag");
    let edited = extended(&dense, "edited.tag", "\nother = (S \"a\" \"a\")\n");
    let input = write("dense.txt", "a ".repeat(20).as_bytes());
    let mut all =
        snapshots_of("workloads/dense.tag", &edited, &["--input", &input], scratch.path());

    if let (Some(nltk), Some(xtag)) = (corpus("nltk"), corpus("xtag-english")) {
        println!("ATIS, 98 sentences:");
        let (atis, tests) = (format!("{nltk}/atis.cfg"), format!("{nltk}/atis_sentences.txt"));
        let tested = best_of(1, &mut spinal(&["test", &atis, &tests])).json();
        let sentences: Vec<_> =
            tested.iter().filter_map(|line| line["sentence"].as_str()).collect();
        let input = write("atis.txt", sentences.join("\n").as_bytes());
        let edited = extended(atis.as_ref(), "edited.cfg", "\nSIGMA -> SIGMA \".\"\n");
        all.extend(snapshots_of(&atis, &edited, &["--input", &input], scratch.path()));

        println!("XTAG, 10 sentences, unedited:");
        let sentences = format!("{xtag}/sentences/enumsentences.cleaned.tagged");
        let text = std::fs::read_to_string(sentences).expect("XTAG's sentences");
        let ten: String = text.split_inclusive('\n').take(10).collect();
        let input = ["--input", &write("xtag.txt", ten.as_bytes()), "--tagged"];
        all.extend(snapshots_of(&xtag, &xtag, &input, scratch.path()));
    }
    let most = |of: fn(&Measured) -> f64| all.iter().map(of).fold(0.0, f64::max);
    at_most("the slowest, units", most(|measured| measured.seconds) / unit, 20.0);
    at_most("the largest, MB", most(|measured| measured.megabytes), 300.0);
}

pub(crate) fn prefix() {
    let unit = ascent(40).seconds;
    let run = |grammar: &str, units: f64| {
        let measured = best_of(1, &mut spinal(&["prefix", grammar, "--jobs", "1"]));
        println!("{grammar}: {measured}");
        at_most("units", measured.seconds / unit, units);
    };
    let gallery = std::fs::read_dir(spinal_testkit::fixtures().join("grammars"));
    let mut names: Vec<String> = (gallery.expect("the gallery").flatten())
        .map(|entry| entry.file_name().to_string_lossy().into_owned())
        .filter(|name| !name.ends_with(".txt"))
        .collect();
    names.sort();
    names.iter().for_each(|name| run(&format!("grammars/{name}"), 5.0));
    if let Some(nltk) = corpus("nltk") {
        run(&format!("{nltk}/atis.cfg"), 60.0);
    }
}
