//! The memory that the command takes. A child's peak starts at its parent's, so these tests have a
//! small process to themselves.

#[expect(dead_code, reason = "the other tests use the rest")]
#[path = "it/support.rs"]
mod support;

use std::process::Stdio;

use support::Scratch;
use wait4::Wait4;

const MEGABYTE: u64 = 1 << 20;

fn words(count: usize) -> String {
    "a".repeat(count)
}

/// The exit code and the peak of resident memory.
fn peak(scratch: &Scratch, arguments: &str) -> (i32, u64) {
    let mut command = scratch.command(arguments);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let used = child.wait4().unwrap();
    (used.status.code().unwrap(), used.rusage.maxrss)
}

#[test]
fn the_process_stays_near_its_limit_of_memory() {
    let scratch = Scratch::new();
    let (_, loaded) = peak(&scratch, "parse dense.tag a");
    for command in [
        format!("parse dense.tag {} -s u-bu-bu", words(150)),
        format!("parse dense.tag {} -s lr", words(150)),
        format!(
            "parse anbncndn.lig {}",
            ["a", "b", "c", "d"].map(|word| word.repeat(3_000)).concat()
        ),
        format!("compare dense.tag {}", words(150)),
        format!("table dense.tag {}", words(24)),
        format!("snapshot dense.tag {} -o out", words(150)),
        format!("diff dense.tag {} -s u-bu-bu,u-td-td", words(150)),
    ] {
        let (code, bytes) = peak(&scratch, &format!("{command} --max-memory 20M"));
        assert!(code == 3 && bytes < loaded + 30 * MEGABYTE, "{command}: {code}, {bytes}");
    }
}

#[test]
fn snapshots_and_differences_take_no_more_memory_for_more_sentences() {
    let scratch = Scratch::new();
    scratch.write("edited.tag", scratch.read("dense.tag") + "\nother = (S \"b\")\n");
    let peaks = [2, 40].map(|sentences| {
        scratch.write("in.txt", format!("{}\n", words(7)).repeat(sentences));
        [
            ("snapshot dense.tag --input in.txt -o a.ron", 0),
            ("snapshot edited.tag --input in.txt -o b.ron.gz", 0),
            ("diff a.ron b.ron.gz", 1),
            ("snapshot edited.tag --check -o a.ron", 1),
            ("diff dense.tag edited.tag --input in.txt", 1),
            ("table dense.tag --input in.txt --format json", 0),
        ]
        .map(|(command, expected)| {
            let (code, bytes) = peak(&scratch, &format!("{command} --jobs 1"));
            assert_eq!(code, expected, "{command}");
            bytes
        })
    });
    assert!(scratch.path().join("a.ron").metadata().unwrap().len() > 40 * MEGABYTE);
    assert!((0..6).all(|place| peaks[1][place] < peaks[0][place] + 10 * MEGABYTE), "{peaks:?}");
}
