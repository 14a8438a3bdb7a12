//! Whatever ends a question, the next is answered.

use std::io::Read;

use serde_json::{Value, json};

use super::{Served, chart};
use crate::support::Scratch;

/// Its table would take days, and terabytes.
fn endless(scratch: &Scratch) -> Value {
    chart(&scratch.read("dense.lig"), &"a ".repeat(1000))
}

fn assert_stops(served: &Served, question: &Value, reason: &str) {
    let answer = served.ask(question);
    let said = answer.last().and_then(|line| line["absent"].as_str()).unwrap_or_default();
    assert!(said.starts_with("stopped: ") && said.contains(reason), "{answer:?}");
    served.assert_sound();
}

#[test]
fn time_memory_and_items_are_limited() {
    let scratch = Scratch::new();
    for (limit, reason) in [
        ("--timeout 1", "time limit of 1 s was reached (--timeout)"),
        ("--timeout 600 --max-memory 8M", "(--max-memory)"),
        ("--timeout 600 --max-items 5000", "(--max-items)"),
    ] {
        assert_stops(&Served::new(&scratch, limit), &endless(&scratch), reason);
    }
}

/// Reading a grammar has no budget, so only the server's watch stops it.
#[test]
fn a_worker_that_outgrows_its_memory_unawares_is_killed() {
    let scratch = Scratch::new();
    let trees: String =
        (0..1500).map(|number| format!("t{number} = (S{})\n", " A!".repeat(900))).collect();
    let served = Served::new(&scratch, "--timeout 600 --max-memory 1M");
    assert_stops(
        &served,
        &json!({ "wanted": "facts", "texts": { "grammar": trees } }),
        "(--max-memory)",
    );
}

#[test]
fn a_question_that_nobody_waits_for_is_cancelled() {
    let scratch = Scratch::new();
    let served = Served::new(&scratch, "--timeout 100000 --max-memory 1T");
    served.assert_sound();
    for _ in 0..3 {
        let mut stale = served.send("POST /ask", &[], &endless(&scratch).to_string());
        stale.read_exact(&mut [0; 12]).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(100));
        drop(stale);
        // This waits for the same worker.
        served.assert_sound();
    }
}

#[cfg(target_os = "linux")]
mod fatal {
    use std::process::{Command, Stdio};

    use super::*;

    fn under(ulimit: &str, scratch: &Scratch) -> Served {
        let mut shell = Command::new("sh");
        let script = format!(
            "ulimit -c 0; ulimit {ulimit}; exec \"$0\" serve --port 0 --no-open --timeout 600 --max-memory 1T"
        );
        shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_spinal")])
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        Served::by(shell, scratch)
    }

    #[test]
    fn a_failed_allocation_costs_one_answer() {
        let scratch = Scratch::new();
        assert_stops(&under("-d 60000", &scratch), &endless(&scratch), "no more memory");
    }

    #[test]
    fn an_overflowed_stack_costs_one_answer() {
        let scratch = Scratch::new();
        let deep = format!("S{}x{} -> 'a'", "[F=".repeat(98), "]".repeat(98));
        // Hardly more than the command needs to read its flags.
        let starts = |kilobytes: &usize| {
            let script = format!("ulimit -c 0; ulimit -s {kilobytes}; exec \"$0\" examples");
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_spinal")])
                .output()
                .unwrap()
                .status
                .success()
        };
        let stack = (40..).step_by(4).find(starts).unwrap() + 20;
        assert_stops(
            &under(&format!("-s {stack}"), &scratch),
            &chart(&deep, "a"),
            "stack overflowed",
        );
    }

    #[test]
    fn workers_end_with_the_server() {
        let scratch = Scratch::new();
        let served = Served::new(&scratch, "--timeout 100000");
        served.assert_sound();
        let id = served.process.id();
        let workers = std::fs::read_to_string(format!("/proc/{id}/task/{id}/children")).unwrap();
        assert_eq!(workers.split_whitespace().count(), 3);
        let mut busy = served.send("POST /ask", &[], &endless(&scratch).to_string());
        busy.read_exact(&mut [0; 12]).unwrap();
        drop(served);
        // One that has ended has no command line, even if nobody has collected it yet.
        let lives = |worker| {
            std::fs::read(format!("/proc/{worker}/cmdline")).is_ok_and(|line| !line.is_empty())
        };
        let ended = (0..3000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            !workers.split_whitespace().any(lives)
        });
        assert!(ended);
    }
}
