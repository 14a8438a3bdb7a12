//! One worker process, and the questions that take turns at it.
//!
//! A question goes down as a line, and an empty line cancels it. The answer's lines come up, and an
//! empty one ends them. A worker that does not heed a cancellation, or outgrows its memory, is
//! killed; the next question starts another.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, TryLockError};
use std::time::{Duration, Instant};

use serde_json::json;
use spinal_lab::LimitReached;
use spinal_render::Style;
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::http::Connection;

/// The variable that marks a worker.
pub(crate) const WORKER: &str = "SPINAL_WORKER";

/// How often the client, the clock and the memory are looked at.
const TICK: Duration = Duration::from_millis(10);
/// How long a worker has to heed a cancellation. To start another may mean loading a large grammar.
const GRACE: Duration = Duration::from_millis(500);
/// The server has loaded the same grammar, so this is only against a machine in trouble.
const LONGEST_START: Duration = Duration::from_secs(300);
const LONGEST_LINE: u64 = 64 << 20;
/// What a worker may grow by beside its tables: stacks, the edited grammar, answers.
const ALLOWANCE: u64 = 64 << 20;

/// How workers are started, and what they may take.
pub(crate) struct Terms {
    pub(crate) command: Vec<OsString>,
    pub(crate) briefing: String,
    pub(crate) timeout: Duration,
    pub(crate) max_memory: u64,
    pub(crate) style: Style,
}

impl Terms {
    fn stopped(&self, limit: LimitReached) -> String {
        format!("stopped: {}", self.style.explain(&limit.into()))
    }
}

pub(crate) struct Lane(Mutex<Option<Worker>>);

impl Lane {
    /// The worker starts at once, so that it is ready when the page is. If it fails, a question says so.
    pub(crate) fn new(terms: &Terms) -> Self {
        Self(Mutex::new(Worker::start(terms).ok()))
    }

    pub(crate) fn answer(&self, question: &str, terms: &Terms, client: &mut Connection) {
        client.begin_lines();
        let mut slot = loop {
            match self.0.try_lock() {
                Ok(slot) => break slot,
                Err(TryLockError::Poisoned(slot)) => break slot.into_inner(),
                Err(TryLockError::WouldBlock) if client.is_gone() => return,
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(1)),
            }
        };
        // It goes back only when it is known to be sound.
        let living = slot.take().and_then(|mut worker| worker.is_alive().then_some(worker));
        let reason = match living.map_or_else(|| Worker::start(terms), Ok) {
            Err(error) => Some(format!("cannot start a worker: {error}")),
            Ok(mut worker) => match worker.relay(question, terms, client) {
                Ok(reason) => {
                    *slot = Some(worker);
                    reason
                }
                Err(reason) => Some(reason),
            },
        };
        drop(slot);
        if let Some(reason) = reason {
            client.send(format!("{}\n", json!({ "absent": reason })).as_bytes());
        }
    }
}

struct Worker {
    process: Child,
    input: ChildStdin,
    lines: Receiver<Vec<u8>>,
    /// Its memory when it became ready; none before that.
    resting: Option<u64>,
    system: System,
}

impl Worker {
    fn start(terms: &Terms) -> io::Result<Self> {
        let (program, arguments) = terms.command.split_first().ok_or(io::ErrorKind::NotFound)?;
        let mut command = Command::new(program);
        command.args(arguments).env(WORKER, "1").env("RUST_BACKTRACE", "0");
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (input, output) = process.stdin.take().zip(process.stdout.take()).expect("both piped");
        let (sender, lines) = mpsc::sync_channel(16);
        let mut worker = Self { process, input, lines, resting: None, system: System::new() };
        std::thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            loop {
                let mut line = Vec::new();
                let read = output.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
                let is_whole = read.is_ok() && line.ends_with(b"\n");
                let is_news = is_whole || line.len() as u64 == LONGEST_LINE;
                if !is_news || sender.send(line).is_err() || !is_whole {
                    break;
                }
            }
        })?;
        worker.tell(&terms.briefing);
        Ok(worker)
    }

    /// If it has died, the end of its output shows that.
    fn tell(&mut self, line: &str) {
        let _ = self.input.write_all(format!("{line}\n").as_bytes());
    }

    fn is_alive(&mut self) -> bool {
        matches!(self.process.try_wait(), Ok(None))
    }

    fn memory(&mut self) -> u64 {
        let (id, kind) = (Pid::from_u32(self.process.id()), ProcessRefreshKind::nothing());
        let (only, kind) = (ProcessesToUpdate::Some(&[id]), kind.without_tasks().with_memory());
        self.system.refresh_processes_specifics(only, true, kind);
        self.system.process(id).map_or(0, sysinfo::Process::memory)
    }

    /// The next line, if one comes within a tick.
    fn line(&mut self) -> Result<Option<Vec<u8>>, String> {
        match self.lines.recv_timeout(TICK) {
            Ok(line) if line.ends_with(b"\n") => Ok(Some(line)),
            Ok(_) => Err(format!("stopped: the answer is over {} MiB", LONGEST_LINE >> 20)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(self.cause_of_death()),
        }
    }

    fn cause_of_death(&mut self) -> String {
        let _ = self.process.kill();
        let (status, mut said) = (self.process.wait(), Vec::new());
        let _ = self.process.stderr.take().map(|errors| errors.take(2000).read_to_end(&mut said));
        format!("stopped: {}", last_words(&String::from_utf8_lossy(&said), status.ok()))
    }

    /// Passes the answer on, and says why if it was cut short. After an error the worker is of no use.
    fn relay(
        &mut self,
        question: &str,
        terms: &Terms,
        client: &mut Connection,
    ) -> Result<Option<String>, String> {
        let waiting = Instant::now();
        while self.resting.is_none() {
            if self.line()?.is_some() {
                self.resting = Some(self.memory());
            } else if client.is_gone() {
                return Ok(None);
            } else if waiting.elapsed() > LONGEST_START {
                return Err(terms.stopped(LimitReached::Time(LONGEST_START)));
            }
        }
        if client.is_gone() {
            return Ok(None);
        }
        let most = terms.max_memory.saturating_mul(2).saturating_add(ALLOWANCE);
        self.tell(question);
        let (started, mut looked) = (Instant::now(), Instant::now());
        let mut cancelled: Option<(Instant, String)> = None;
        loop {
            match self.line()? {
                Some(line) if line == b"\n" => return Ok(cancelled.map(|(_, reason)| reason)),
                Some(line) if cancelled.is_none() => client.send(&line),
                _ => {}
            }
            if looked.elapsed() < TICK {
                continue;
            }
            looked = Instant::now();
            if self.memory().saturating_sub(self.resting.unwrap_or(0)) > most {
                return Err(terms.stopped(LimitReached::Memory(terms.max_memory)));
            }
            match &cancelled {
                Some((since, reason)) if since.elapsed() > GRACE => return Err(reason.clone()),
                None if started.elapsed() > terms.timeout || client.is_gone() => {
                    self.tell("");
                    cancelled = Some((looked, terms.stopped(LimitReached::Time(terms.timeout))));
                }
                _ => {}
            }
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Why a worker ended, from what Rust's runtime or the worker wrote.
fn last_words(said: &str, status: Option<std::process::ExitStatus>) -> String {
    if said.contains("memory allocation of") {
        "the system had no more memory to give".into()
    } else if said.contains("overflowed its stack") {
        "the worker's stack overflowed".into()
    } else if said.trim().is_empty() {
        format!("the worker ended{}", status.map(|how| format!(" with {how}")).unwrap_or_default())
    } else {
        format!("the worker failed: {}", said.split_whitespace().collect::<Vec<_>>().join(" "))
    }
}
