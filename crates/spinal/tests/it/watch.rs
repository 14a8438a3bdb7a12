use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::support::Scratch;

/// `spinal test --watch`, with both its streams in one.
struct Watching {
    child: Child,
    lines: Receiver<String>,
}

impl Watching {
    fn start(scratch: &Scratch, arguments: &str) -> Self {
        let (reader, writer) = std::io::pipe().unwrap();
        let mut command = scratch.command(&format!("test {arguments} --watch"));
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(reader)
                .lines()
                .map_while(Result::ok)
                .all(|line| sender.send(line).is_ok())
        });
        Self { child, lines }
    }

    /// What one run prints. The time limit only keeps a broken watcher from hanging the tests.
    fn round(&self) -> String {
        let lines = std::iter::from_fn(|| self.lines.recv_timeout(Duration::from_secs(60)).ok());
        lines.take_while(|line| !line.starts_with("watching")).collect::<Vec<_>>().join("\n")
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

#[test]
fn watching_survives_a_faulty_save_and_updates_the_table() {
    let scratch = Scratch::new();
    let grammar = scratch.read("nederhof.tag");
    scratch.write("cases.txt", "a b c\na f b c\n");
    let watching = Watching::start(&scratch, "nederhof.tag cases.txt -s lr");
    let first = watching.round();
    assert!(first.ends_with("1 passed, 1 failed"), "{first}");
    scratch.write("nederhof.tag", format!("{grammar}gamma = (N@NA \"f\" N*"));
    let faulty = watching.round();
    assert!(faulty.starts_with("error") && faulty.contains("nederhof.tag:"), "{faulty}");
    scratch.write("nederhof.tag", format!("{grammar}gamma = (N@NA \"f\" N*)\n"));
    let mended = watching.round();
    assert!(mended.starts_with("LR table: 1 tree added, 0 removed"), "{mended}");
    assert!(mended.ends_with("2 passed, 0 failed"), "{mended}");
}

#[test]
fn an_included_file_is_watched_too() {
    let scratch = Scratch::new();
    let watching = Watching::start(&scratch, "tulipac/french.tag tulipac/french.txt");
    assert!(watching.round().ends_with(" passed, 0 failed"));
    scratch.write("tulipac/trees.tag", scratch.read("tulipac/trees.tag") + "tree {\n");
    assert!(watching.round().starts_with("error"));
}
