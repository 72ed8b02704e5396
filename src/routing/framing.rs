//! What the files of a router and of a navigator share: a magic of 16 bytes, numbers in little-endian, and
//! checksums, each of all the bytes before it.

use std::io::Read;

use twox_hash::XxHash64;

use crate::{Error, Result};

/// The first bytes of a file, which tell its kind.
pub(crate) type Magic = [u8; 16];

pub(super) fn hash(bytes: &[u8]) -> u64 {
    XxHash64::oneshot(0, bytes)
}

/// The start of a file.
pub(crate) fn header(magic: &Magic, words: &[u64]) -> Vec<u8> {
    magic.iter().copied().chain(words.iter().flat_map(|word| word.to_le_bytes())).collect()
}

pub(crate) fn append_checksum(bytes: &mut Vec<u8>) {
    bytes.extend(hash(bytes).to_le_bytes());
}

/// Reads a file from its start. It never takes more memory than the source has given.
pub(crate) struct FrameReader<'a> {
    source: &'a mut dyn Read,
    /// What errors call the file.
    what: &'static str,
    /// All that it has read.
    bytes: Vec<u8>,
}

impl<'a> FrameReader<'a> {
    pub fn new(source: &'a mut dyn Read, magic: &Magic, what: &'static str) -> Result<Self> {
        let mut reader = FrameReader { source, what, bytes: Vec::new() };
        let outcome = reader.take(magic.len() as u64).map(drop);
        // A short file is cut only if it starts like the magic.
        if !magic.starts_with(&reader.bytes) {
            return Err(Error::ForeignFile { what });
        }
        outcome.map(|()| reader)
    }

    pub fn word(&mut self) -> Result<u64> {
        Ok(u64::from_le_bytes(self.take(8)?.as_chunks().0[0]))
    }

    /// The next `count` bytes, if the checksum after them is right.
    pub fn checked(&mut self, count: u64) -> Result<&[u8]> {
        let start = self.bytes.len();
        self.take(count.saturating_add(8))?;
        let (covered, checksum) = self.bytes.split_at(self.bytes.len() - 8);
        if hash(covered).to_le_bytes() != checksum {
            return Err(Error::DamagedFile { what: self.what });
        }
        Ok(&covered[start..])
    }

    /// Fails if the file runs on.
    pub fn finish(mut self) -> Result<()> {
        match self.take(1) {
            Ok(_) => Err(Error::DamagedFile { what: self.what }),
            Err(Error::CutFile { .. }) => Ok(()),
            Err(error) => Err(error),
        }
    }

    fn take(&mut self, count: u64) -> Result<&[u8]> {
        let start = self.bytes.len();
        let what = self.what;
        let found = self.source.take(count).read_to_end(&mut self.bytes);
        let found = found.map_err(|it| Error::Unreadable {
            what,
            kind: it.kind(),
            message: it.to_string(),
        })?;
        if (found as u64) < count {
            return Err(Error::CutFile { what });
        }
        Ok(&self.bytes[start..])
    }
}
