//! The listener, and what each path does.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::document::{Document, Unsaved};
use crate::http::{Connection, Refusal};
use crate::lane::{Lane, Terms};
use crate::question::{Briefing, Question, Wanted};
use crate::{Unserved, Workbench, assets, drafts, guard};

/// Each has a thread, and may hold a whole request. Further ones wait to be accepted.
const MOST_CONNECTIONS: usize = 64;

/// A [`Workbench`] that has its port.
///
/// ```
/// # mod spinal { pub use spinal_serve as serve; }
/// let server = spinal::serve::Workbench::new().listen(0)?;
/// assert!(server.address().starts_with("http://127.0.0.1:"));
/// # Ok::<(), spinal::serve::Unserved>(())
/// ```
pub struct Server {
    listener: TcpListener,
    address: SocketAddr,
    workbench: Workbench,
    document: Option<Document>,
    briefing: Briefing,
}

impl std::fmt::Debug for Server {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Server").field(&self.address).finish()
    }
}

impl Server {
    pub(crate) fn new(workbench: &Workbench, port: u16) -> Result<Self, Unserved> {
        let bound = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .and_then(|listener| Ok((listener.local_addr()?, listener)));
        let (address, listener) = bound.map_err(|error| Unserved::Port(port, error))?;
        let opened = workbench.file.as_ref().map(|(path, options)| Document::open(path, options));
        let (document, briefing) = opened.transpose()?.unzip();
        let (workbench, briefing) = (workbench.clone(), briefing.unwrap_or_default());
        Ok(Self { listener, address, workbench, document, briefing })
    }

    /// The address of the page.
    pub fn address(&self) -> String {
        format!("http://{}/", self.address)
    }

    /// Starts the workers, and answers until the process ends.
    pub fn run(self) -> ! {
        let Self { listener, workbench, document, briefing, .. } = self;
        let terms = Terms {
            // Not `current_exe`, which would lead a Python script out of its environment.
            command: std::env::args_os().collect(),
            briefing: json!(briefing).to_string(),
            timeout: workbench.timeout,
            max_memory: workbench.max_memory,
            style: workbench.style.clone(),
        };
        let lanes = std::array::from_fn(|_| Lane::new(&terms));
        let site = Arc::new(Site { workbench, document, terms, lanes });
        loop {
            let room = Arc::strong_count(&site) <= MOST_CONNECTIONS;
            let served = room.then(|| {
                let (mut client, site) = (Connection::new(listener.accept()?.0)?, site.clone());
                std::thread::Builder::new().spawn(move || {
                    if let Err(refusal) = site.serve(&mut client) {
                        client.refuse(refusal);
                    }
                })
            });
            if !matches!(served, Some(Ok(_))) {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
    }
}

struct Site {
    workbench: Workbench,
    document: Option<Document>,
    terms: Terms,
    lanes: [Lane; Wanted::LANES],
}

#[derive(Deserialize)]
struct Named {
    id: String,
}

#[derive(Deserialize)]
struct Save {
    id: String,
    /// The file's text when the page last took it.
    base: String,
    text: String,
}

fn parsed<T: DeserializeOwned>(body: &[u8]) -> Result<T, Refusal> {
    serde_json::from_slice(body).map_err(Refusal::malformed)
}

fn failed(error: io::Error) -> Refusal {
    Refusal("500 Internal Server Error", error.to_string())
}

impl Site {
    fn serve(&self, client: &mut Connection) -> Result<(), Refusal> {
        let Some(head) = client.head()? else { return Ok(()) };
        guard::admit(&head)?;
        let missing = || Refusal("404 Not Found", "there is no such page".into());
        let answer = match (&head.method[..], &head.path[..]) {
            ("GET", "/session") => self.session(),
            ("GET", "/file") => json!(self.document.as_ref().map(Document::state)),
            ("GET", path) => {
                let (kind, text) = assets::find(path).ok_or_else(missing)?;
                client.respond("200 OK", kind, text.as_bytes());
                return Ok(());
            }
            ("POST", "/ask") => {
                let question: Question = parsed(&client.body(&head)?)?;
                let lane = &self.lanes[question.wanted.lane()];
                lane.answer(&json!(question).to_string(), &self.terms, client);
                return Ok(());
            }
            ("POST", "/save") => self.save(&parsed(&client.body(&head)?)?)?,
            ("POST", "/keep") => {
                let draft = client.body(&head)?;
                let Named { id } = parsed(&draft)?;
                json!(drafts::keep(self.drafts()?, &id, &draft).map_err(failed)?)
            }
            ("POST", "/forget") => {
                let Named { id } = parsed(&client.body(&head)?)?;
                json!(drafts::forget(self.drafts()?, &id).map_err(failed)?)
            }
            _ => return Err(missing()),
        };
        client.respond("200 OK", "application/json", answer.to_string().as_bytes());
        Ok(())
    }

    fn drafts(&self) -> Result<&Path, Refusal> {
        let folder = self.workbench.drafts.as_deref();
        folder.ok_or_else(|| failed(io::Error::other("there is no folder for drafts")))
    }

    /// All that the page starts from.
    fn session(&self) -> Value {
        let (Workbench { examples, switches, drafts, .. }, file) =
            (&self.workbench, self.document.as_ref());
        let kept = drafts.as_ref().map(|folder| drafts::list(folder, file.map(|own| &own.id[..])));
        json!({
            "file": file.map(Document::state),
            "examples": examples,
            "switches": switches,
            "drafts": kept.unwrap_or_default(),
        })
    }

    fn save(&self, Save { id, base, text }: &Save) -> Result<Value, Refusal> {
        let conflict = |reason: &str| Refusal("409 Conflict", reason.into());
        // A page may have outlived the server that had its file.
        let document = self.document.as_ref().filter(|document| document.id == *id);
        match document.ok_or_else(|| conflict("this server has not that file"))?.save(base, text) {
            Ok(()) => Ok(Value::Null),
            Err(Unsaved::Changed) => Err(conflict("it was changed elsewhere")),
            Err(Unsaved::Failed(error)) => Err(failed(error)),
        }
    }
}
