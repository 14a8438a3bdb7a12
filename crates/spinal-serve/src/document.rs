//! The user's grammar file: whether it can be edited, its text now, and saving it.
//!
//! The page sees text with `\n`. A save keeps the file's encoding, byte-order mark and line ends.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use encoding_rs::WINDOWS_1252;
use serde::Serialize;
use spinal_lab::{Files, Grammar, LoadOptions};

use crate::Unserved;
use crate::question::Briefing;

/// Past this, a browser's text box does not keep up with typing.
const LARGEST_EDITED: u64 = 256 << 10;
const LARGEST_INCLUDED: u64 = 16 << 20;
const MARK: &str = "\u{FEFF}";

pub(crate) struct Document {
    path: PathBuf,
    /// What drafts of it are kept under.
    pub(crate) id: String,
    /// Why it cannot be edited, if it cannot.
    fixed: Option<&'static str>,
    saving: Mutex<()>,
}

#[derive(Serialize)]
pub(crate) struct State<'a> {
    id: &'a str,
    name: String,
    fixed: Option<&'static str>,
    /// None if it is fixed, or cannot be read now.
    text: Option<String>,
}

pub(crate) enum Unsaved {
    Changed,
    Failed(io::Error),
}

impl From<io::Error> for Unsaved {
    fn from(error: io::Error) -> Self {
        Self::Failed(error)
    }
}

impl Document {
    pub(crate) fn open(path: &Path, options: &LoadOptions) -> Result<(Self, Briefing), Unserved> {
        if path.exists() && !path.is_file() && !path.is_dir() {
            return Err(Unserved::NoFile(path.into()));
        }
        let included = includes(path, options);
        let fixed = included.as_ref().err().copied();
        if fixed.is_some() {
            Grammar::load_with(path, options)?;
        }
        let id = format!("file:{}", path.canonicalize().unwrap_or_else(|_| path.into()).display());
        let briefing =
            Briefing { is_fixed: fixed.is_some(), included: included.unwrap_or_default() };
        Ok((Self { path: path.into(), id, fixed, saving: Mutex::new(()) }, briefing))
    }

    pub(crate) fn state(&self) -> State<'_> {
        let name = self.path.file_name().unwrap_or(self.path.as_os_str()).display().to_string();
        let text = self.fixed.is_none().then(|| Text::read(&self.path, LARGEST_INCLUDED).ok());
        State { id: &self.id, name, fixed: self.fixed, text: text.flatten().map(|read| read.text) }
    }

    /// Writes `text`, whole or not at all, if the file still holds `base` or is gone.
    pub(crate) fn save(&self, base: &str, text: &str) -> Result<(), Unsaved> {
        let _alone = self.saving.lock().unwrap_or_else(PoisonError::into_inner);
        if self.fixed.is_some() {
            return Err(io::Error::other("it cannot be edited here").into());
        }
        let unchanged = || match Text::read(&self.path, LARGEST_INCLUDED) {
            Ok(now) if now.text == base => Ok(Some(now)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) if error.kind() != io::ErrorKind::InvalidData => Err(error.into()),
            _ => Err(Unsaved::Changed),
        };
        let bytes = unchanged()?.unwrap_or_default().encode(text);
        // A link stays a link.
        let target = self.path.canonicalize().or_else(|_| std::path::absolute(&self.path))?;
        let mut draft = tempfile::Builder::new()
            .prefix(".spinal-")
            .make_in(target.parent().unwrap_or(&target), |draft| File::create_new(draft))?;
        if let Ok(permissions) = target.metadata().map(|file| file.permissions()) {
            if permissions.readonly() {
                return Err(io::Error::other("it is read-only").into());
            }
            fs::set_permissions(draft.path(), permissions)?;
        }
        draft.write_all(&bytes)?;
        draft.as_file().sync_all()?;
        unchanged()?;
        draft.persist(target).map_err(|failure| failure.error)?;
        Ok(())
    }
}

/// The other files that a grammar names as it stands, or why it cannot be edited. They are read
/// now and never again, so that no later text, typed or saved, has a file read.
fn includes(path: &Path, options: &LoadOptions) -> Result<Vec<(String, String)>, &'static str> {
    if path.is_dir() || path.extension().is_some_and(|ending| ending == "gram") {
        return Err("it is a folder of files");
    }
    if path.metadata().is_ok_and(|file| file.len() > LARGEST_EDITED) {
        return Err("it is over 256 KiB");
    }
    let main = Text::read(path, LARGEST_EDITED).map_err(|_| "it is not in UTF-8 or Latin-1")?;
    let found = Arc::new(Mutex::new(Vec::new()));
    let noted = found.clone();
    let files = Files::supplied(move |name| {
        let read =
            Path::new(name).is_file().then(|| Text::read(name.as_ref(), LARGEST_INCLUDED))?;
        let text = read.ok().map(|read| read.text);
        noted.lock().ok()?.push(text.clone().map(|text| (name.to_owned(), text)));
        text
    });
    let name = path.display().to_string();
    drop(Grammar::from_text_with(&name, &main.text, &options.clone().files(files)));
    let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
    let included: Option<_> = found.drain(..).collect();
    included.ok_or("a file that it includes is very large, or not in UTF-8 or Latin-1")
}

/// A file's text, and how it was written.
#[derive(Default)]
struct Text {
    text: String,
    is_latin: bool,
    has_mark: bool,
    has_returns: bool,
}

impl Text {
    /// What it cannot be sure to write back as it was is `InvalidData`.
    fn read(path: &Path, most: u64) -> io::Result<Self> {
        let mut bytes = Vec::new();
        File::open(path)?.take(most + 1).read_to_end(&mut bytes)?;
        let is_latin = str::from_utf8(&bytes).is_err();
        // XML names its own code page, and a file that is partly UTF-8 is damaged.
        let is_doubtful = is_latin
            && (bytes.trim_ascii_start().starts_with(b"<?xml")
                || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()));
        if bytes.len() as u64 > most || bytes.contains(&0) || is_doubtful {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let raw = match is_latin {
            true => WINDOWS_1252.decode_without_bom_handling(&bytes).0,
            false => String::from_utf8_lossy(&bytes),
        };
        let text = raw.strip_prefix(MARK).unwrap_or(&raw).replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self {
            text,
            is_latin,
            has_mark: raw.starts_with(MARK),
            has_returns: raw.contains("\r\n"),
        })
    }

    /// `text` written as this was, or in UTF-8 if it has a character that Latin-1 lacks.
    fn encode(&self, text: &str) -> Vec<u8> {
        let text = if self.has_returns { text.replace('\n', "\r\n") } else { text.into() };
        match self.is_latin.then(|| WINDOWS_1252.encode(&text)) {
            Some((bytes, _, false)) => bytes.into(),
            _ => [if self.has_mark { MARK } else { "" }, &text].concat().into(),
        }
    }
}
