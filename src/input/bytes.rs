//! A file's bytes, unpacked if they are gzip.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::error::{Error, Result};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// Files that people take for text: how each begins, what it is, and what to do with it.
const PACKED_KINDS: [(&[u8], &str, &str); 8] = [
    (b"PK\x03\x04", "a zip archive or a workbook", "unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"),
    (b"BZh91AY", "packed with bzip2", "unpack it, or pack it with gzip"),
    (b"\xfd7zXZ", "packed with xz", "unpack it, or pack it with gzip"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd", "unpack it, or pack it with gzip"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it"),
    (b"PAR1\x15", "a Parquet file", "export it as CSV"),
    (b"SQLite format 3", "an SQLite database or a GeoPackage", "export the table as CSV"),
];

pub(super) struct Bytes {
    stream: Stream,
    size_on_disk: u64,
    cut_short: bool,
}

enum Stream {
    Plain(BufReader<CountedFile>),
    Gzip(Box<MultiGzDecoder<BufReader<CountedFile>>>),
}

impl Bytes {
    pub fn open(path: &Path) -> Result<Self> {
        let unreadable = |error| Error::reading(path, &error);
        let file = File::open(path).map_err(unreadable)?;
        let size_on_disk = file.metadata().map_err(unreadable)?.len();
        let mut file = BufReader::with_capacity(1 << 15, CountedFile { file, bytes_read: 0 });
        let head = file.fill_buf().map_err(unreadable)?;
        if let Some((_, kind, remedy)) = PACKED_KINDS.iter().find(|kind| head.starts_with(kind.0)) {
            return Err(Error::input(format!("is {kind}, not text")).in_file(path).remedy(*remedy));
        }
        let stream = if head.starts_with(GZIP_MAGIC) {
            Stream::Gzip(Box::new(MultiGzDecoder::new(file)))
        } else {
            Stream::Plain(file)
        };
        Ok(Self { stream, size_on_disk, cut_short: false })
    }

    pub fn part_read(&self) -> f64 {
        let file = match &self.stream {
            Stream::Plain(file) => file,
            Stream::Gzip(decoder) => decoder.get_ref(),
        };
        (file.get_ref().bytes_read as f64 / self.size_on_disk.max(1) as f64).min(1.0)
    }

    pub fn was_cut_short(&self) -> bool {
        self.cut_short
    }
}

impl Read for Bytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.stream {
            Stream::Plain(file) => file.read(buffer),
            Stream::Gzip(_) if self.cut_short => Ok(0),
            Stream::Gzip(decoder) => match decoder.read(buffer) {
                // A killed writer leaves this, and what came before it is sound.
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    self.cut_short = true;
                    Ok(0)
                }
                other => other,
            },
        }
    }
}

struct CountedFile {
    file: File,
    bytes_read: u64,
}

impl Read for CountedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.bytes_read += count as u64;
        Ok(count)
    }
}
