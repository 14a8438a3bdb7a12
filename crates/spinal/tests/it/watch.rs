use std::io::{BufRead, BufReader};
use std::sync::mpsc;
use std::time::Duration;

use crate::support::Scratch;

#[test]
fn watching_survives_a_faulty_save_and_updates_the_table() {
    let scratch = Scratch::new();
    let grammar = scratch.read("nederhof.tag");
    scratch.write("cases.txt", "a b c\na f b c\n");
    let (reader, writer) = std::io::pipe().unwrap();
    let mut child = scratch
        .command("test nederhof.tag cases.txt -s lr --watch")
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .spawn()
        .unwrap();
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(reader).lines().map_while(Result::ok).all(|line| sender.send(line).is_ok())
    });
    // The wait only keeps a broken watcher from hanging the tests.
    let round = || {
        std::iter::from_fn(|| lines.recv_timeout(Duration::from_secs(60)).ok())
            .take_while(|line| !line.starts_with("watching"))
            .collect::<Vec<_>>()
            .join("\n")
    };
    let first = round();
    scratch.write("nederhof.tag", format!("{grammar}gamma = (N@NA \"f\" N*"));
    let faulty = round();
    scratch.write("nederhof.tag", format!("{grammar}gamma = (N@NA \"f\" N*)\n"));
    let mended = round();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(first.ends_with("1 passed, 1 failed"), "{first}");
    assert!(faulty.starts_with("error") && faulty.contains("nederhof.tag:"), "{faulty}");
    assert!(
        mended.starts_with("LR table: 1 tree added, 0 removed")
            && mended.ends_with("2 passed, 0 failed"),
        "{mended}"
    );
}
