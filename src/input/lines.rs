//! A file, line by line.

use std::path::Path;

use super::MAX_LINE_BYTES;
use super::text::Text;
use crate::error::{Error, Result};

/// The lines of a file, whatever its packing, encoding and line ends.
pub(crate) struct Lines {
    text: Text,
    number: u64,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        Text::open(path, None).map(Self::of)
    }

    pub fn of(text: Text) -> Self {
        Self { text, number: 0 }
    }

    /// The next line, without its ending.
    pub fn next_line(&mut self) -> Result<Option<&str>> {
        let mut searched = 0;
        let (length, ending) = loop {
            let unread = self.text.unread().as_bytes();
            if let Some(offset) = memchr::memchr(b'\n', &unread[searched..]) {
                break (searched + offset, 1);
            }
            searched = unread.len();
            if searched > MAX_LINE_BYTES {
                return Err(self.too_long());
            }
            if !self.text.read_more()? {
                if searched == 0 {
                    return Ok(None);
                }
                break (searched, 0);
            }
        };
        self.number += 1;
        Ok(Some(&self.text.consume(length + ending, 1)[..length]))
    }

    fn too_long(&self) -> Error {
        Error::input(format!("the line is longer than {} MiB", MAX_LINE_BYTES >> 20))
            .in_file(self.text.path())
            .at_line(self.number + 1)
            .remedy("check that this is a text file, and the one you meant")
    }

    /// The number of the last line returned, counted from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// How much of the file on disk has been read, from 0 to 1.
    pub fn part_read(&self) -> f64 {
        self.text.part_read()
    }

    /// Whether a gzip stream has ended early. That reads as the end of the file.
    pub fn was_cut_short(&self) -> bool {
        self.text.was_cut_short()
    }
}
