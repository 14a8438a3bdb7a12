//! As much of HTTP/1.1 as one browser on loopback needs: one request to a connection.
//!
//! A framework was rejected: the asynchronous ones double the time to compile, and the others do
//! not tell when a client has gone, which is how a stale request is cancelled.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

pub(crate) const LARGEST_BODY: usize = 4 << 20;
/// Cookies that other programs on this host have set come too.
const LARGEST_HEAD: usize = 64 << 10;
/// For a whole request to arrive, and for a client to take some of an answer.
const PATIENCE: Duration = Duration::from_secs(5);

const HEADERS: &str = "Connection: close\r\n\
    Cache-Control: no-store\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Referrer-Policy: same-origin\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    Cross-Origin-Opener-Policy: same-origin\r\n\
    Content-Security-Policy: default-src 'none'; script-src 'self'; connect-src 'self'; \
    img-src 'self'; style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'\r\n";

/// A status line, and the reason in words for the page to show.
pub(crate) struct Refusal(pub(crate) &'static str, pub(crate) String);

impl Refusal {
    pub(crate) fn malformed(reason: impl ToString) -> Self {
        Self("400 Bad Request", reason.to_string())
    }
}

pub(crate) struct Head {
    pub(crate) method: String,
    pub(crate) path: String,
    headers: Vec<(String, String)>,
}

impl Head {
    /// Every value, so that a second header cannot hide behind the first.
    pub(crate) fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        let named = self.headers.iter().filter(move |(key, _)| key.eq_ignore_ascii_case(name));
        named.map(|(_, value)| value.as_str())
    }
}

pub(crate) struct Connection {
    stream: TcpStream,
    deadline: Instant,
    unread: Vec<u8>,
}

impl Connection {
    pub(crate) fn new(stream: TcpStream) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(PATIENCE))?;
        Ok(Self { stream, deadline: Instant::now() + PATIENCE, unread: Vec::new() })
    }

    fn receive(&mut self) -> Result<(), Refusal> {
        let (left, mut bytes) =
            (self.deadline.saturating_duration_since(Instant::now()), [0; 16 << 10]);
        // A timeout of zero is an error, as it should be here.
        match self.stream.set_read_timeout(Some(left)).and_then(|()| self.stream.read(&mut bytes)) {
            Ok(0) => Err(Refusal::malformed("the request is cut short")),
            Ok(count) => {
                self.unread.extend(&bytes[..count]);
                Ok(())
            }
            Err(_) => Err(Refusal("408 Request Timeout", "the request came too slowly".into())),
        }
    }

    /// None if nothing comes, as when a browser connects ahead of need.
    pub(crate) fn head(&mut self) -> Result<Option<Head>, Refusal> {
        if self.receive().is_err() {
            return Ok(None);
        }
        loop {
            let mut headers = [httparse::EMPTY_HEADER; 100];
            let mut request = httparse::Request::new(&mut headers);
            let status = request.parse(&self.unread).map_err(Refusal::malformed)?;
            if let httparse::Status::Complete(length) = status {
                let owned = |header: &httparse::Header| {
                    (header.name.into(), String::from_utf8_lossy(header.value).into())
                };
                let head = Head {
                    method: request.method.unwrap_or_default().into(),
                    path: request.path.and_then(|path| path.split('?').next()).unwrap_or("").into(),
                    headers: request.headers.iter().map(owned).collect(),
                };
                self.unread.drain(..length);
                return Ok(Some(head));
            }
            if self.unread.len() > LARGEST_HEAD {
                let reason = "the headers are too long".into();
                return Err(Refusal("431 Request Header Fields Too Large", reason));
            }
            self.receive()?;
        }
    }

    pub(crate) fn body(&mut self, head: &Head) -> Result<Vec<u8>, Refusal> {
        let stated = head.values("content-length").next().and_then(|text| text.parse().ok());
        let length: usize =
            stated.ok_or(Refusal("411 Length Required", "the request states no length".into()))?;
        if length > LARGEST_BODY {
            let reason = format!(
                "the text is over the limit of {} MiB for a request; a grammar this large can \
                 still be queried if the server is started with it",
                LARGEST_BODY >> 20
            );
            return Err(Refusal("413 Content Too Large", reason));
        }
        while self.unread.len() < length {
            self.receive()?;
        }
        self.unread.truncate(length);
        Ok(std::mem::take(&mut self.unread))
    }

    pub(crate) fn respond(&mut self, status: &str, kind: &str, body: &[u8]) {
        let length = body.len();
        let head = format!(
            "HTTP/1.1 {status}\r\n{HEADERS}Content-Type: {kind}; charset=utf-8\r\n\
             Content-Length: {length}\r\n\r\n"
        );
        self.send(&[head.as_bytes(), body].concat());
    }

    pub(crate) fn refuse(mut self, Refusal(status, reason): Refusal) {
        self.respond(status, "text/plain", reason.as_bytes());
        // To close with bytes unread would reset the connection, and lose the answer.
        let _ = self.stream.shutdown(Shutdown::Write);
        self.deadline = Instant::now() + Duration::from_secs(1);
        while self.receive().is_ok() {
            self.unread.clear();
        }
    }

    /// Begins an answer of JSON lines, which ends with the connection.
    pub(crate) fn begin_lines(&mut self) {
        let head =
            format!("HTTP/1.1 200 OK\r\n{HEADERS}Content-Type: application/x-ndjson\r\n\r\n");
        self.send(head.as_bytes());
    }

    /// A client that takes nothing is treated as [gone](Self::is_gone) from then on.
    pub(crate) fn send(&mut self, bytes: &[u8]) {
        if self.stream.write_all(bytes).is_err() {
            let _ = self.stream.shutdown(Shutdown::Both);
        }
    }

    /// Whether the client has closed its end.
    pub(crate) fn is_gone(&mut self) -> bool {
        let read = self.stream.set_nonblocking(true).and_then(|()| self.stream.read(&mut [0; 512]));
        let _ = self.stream.set_nonblocking(false);
        read.map_or_else(|error| error.kind() != io::ErrorKind::WouldBlock, |count| count == 0)
    }
}
