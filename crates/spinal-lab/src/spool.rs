//! Bytes put aside for later: compressed, and beyond a megabyte in a temporary file with no name.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use tempfile::SpooledTempFile;

const IN_MEMORY: usize = 1 << 20;

/// Where some bytes are in a [`Spool`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chunk {
    offset: u64,
    length: usize,
}

#[derive(Debug)]
pub(crate) struct Spool(Mutex<SpooledTempFile>);

impl Default for Spool {
    fn default() -> Self {
        Self(Mutex::new(SpooledTempFile::new(IN_MEMORY)))
    }
}

fn explained(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{error}, in the folder for temporary files"))
}

impl Spool {
    pub(crate) fn put(&self, bytes: &[u8]) -> io::Result<Chunk> {
        let packed = lz4_flex::compress_prepend_size(bytes);
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let offset = file.seek(SeekFrom::End(0))?;
        file.write_all(&packed).map_err(explained)?;
        Ok(Chunk { offset, length: packed.len() })
    }

    pub(crate) fn get(&self, Chunk { offset, length }: Chunk) -> io::Result<Vec<u8>> {
        let mut packed = vec![0; length];
        let mut file = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))
            .and_then(|_| file.read_exact(&mut packed))
            .map_err(explained)?;
        drop(file);
        lz4_flex::decompress_size_prepended(&packed).map_err(io::Error::other)
    }
}

impl Chunk {
    pub(crate) fn bytes(self) -> usize {
        self.length
    }
}
