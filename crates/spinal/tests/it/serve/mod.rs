//! `spinal serve`, over HTTP. Each test talks only to a server that it starts. `.ci/web` has the page's tests.

mod files;
mod guards;
mod limits;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command};

use serde_json::{Value, json};

use crate::support::Scratch;

const PAIRS: &str = "S -> 'a' S 'b' | ε";

struct Served {
    process: Child,
    host: String,
}

impl Served {
    fn new(scratch: &Scratch, arguments: &str) -> Self {
        Self::by(scratch.command(&format!("serve {arguments} --port 0 --no-open")), scratch)
    }

    fn by(mut command: Command, scratch: &Scratch) -> Self {
        let mut process = command.env("XDG_STATE_HOME", scratch.path()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let port =
            address.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.strip_suffix("/\n"));
        Self { host: format!("127.0.0.1:{}", port.expect("an address on loopback")), process }
    }

    /// Sends a request, with the page's own headers unless `headers` has others of their names.
    fn send(&self, line: &str, headers: &[(&str, &str)], body: &str) -> TcpStream {
        let length = body.len().to_string();
        let usual = [
            ("Host", &self.host[..]),
            ("Content-Type", "application/json"),
            ("Content-Length", &length),
        ];
        let usual = usual.iter().filter(|(name, _)| headers.iter().all(|(other, _)| other != name));
        let head: String =
            usual.chain(headers).map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(format!("{line} HTTP/1.1\r\n{head}\r\n{body}").as_bytes()).unwrap();
        stream
    }

    /// The status and the body.
    fn request(&self, line: &str, headers: &[(&str, &str)], body: &str) -> (u16, String) {
        let mut answer = String::new();
        self.send(line, headers, body).read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }

    fn get(&self, path: &str) -> Value {
        serde_json::from_str(&self.request(&format!("GET {path}"), &[], "").1).unwrap()
    }

    fn post(&self, path: &str, body: &Value) -> (u16, String) {
        self.request(&format!("POST {path}"), &[], &body.to_string())
    }

    fn ask(&self, question: &Value) -> Vec<Value> {
        let (status, body) = self.post("/ask", question);
        assert_eq!(status, 200, "{body}");
        body.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    fn save(&self, base: &str, text: &str) -> u16 {
        self.post("/save", &json!({ "id": self.get("/file")["id"], "base": base, "text": text })).0
    }

    /// Fails unless a small question is answered in full, in the lane of the views.
    fn assert_sound(&self) {
        let answer = self.ask(&chart(PAIRS, "a b"));
        assert!(answer.len() == 1 && answer[0]["table"]["count"].as_u64() > Some(10), "{answer:?}");
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn chart(grammar: &str, sentence: &str) -> Value {
    let (texts, input) = (json!({ "grammar": grammar }), json!({ "sentence": sentence }));
    json!({ "wanted": "chart", "strategy": "u-earley-earley", "texts": texts, "input": input })
}

fn check(texts: Value, sentences: &str) -> Value {
    json!({ "wanted": "check", "texts": texts, "sentences": sentences })
}

#[test]
fn every_test_file_of_the_gallery_passes_in_the_page() {
    let scratch = Scratch::new();
    let served = Served::new(&scratch, "");
    let examples: Vec<(String, String)> =
        serde_json::from_value(served.get("/session")["examples"].take()).unwrap();
    let grammars =
        examples.iter().filter(|(name, _)| !name.ends_with(".txt") && !name.ends_with(".ron"));
    for (name, grammar) in grammars {
        let tests = format!("{}.txt", name.rsplit_once('.').unwrap().0);
        let answer =
            served.ask(&check(json!({ "name": name, "grammar": grammar }), &scratch.read(&tests)));
        let passed = answer[1..].iter().filter(|line| line["outcome"]["passed"] == true).count();
        let by_command =
            scratch.run(&format!("parse {name} --input {tests} --format json --recognize"));
        assert_eq!((passed, answer.len() - 1), (by_command.json().len(), passed), "{name}");
    }
}

#[test]
fn a_port_that_is_taken_and_a_file_that_is_missing_are_errors() {
    let scratch = Scratch::new();
    let served = Served::new(&scratch, "");
    let port = served.host.rsplit(':').next().unwrap();
    for (arguments, cause) in [
        (format!("--port {port}"), format!("cannot listen on port {port}")),
        ("missing.lig --port 0".into(), "missing.lig".into()),
        ("--port 0 --recognize".into(), "do not apply".into()),
    ] {
        let ran = scratch.run(&format!("serve {arguments} --no-open"));
        assert!(ran.code == 2 && ran.out.is_empty() && ran.err.contains(&cause), "{ran:?}");
    }
}
