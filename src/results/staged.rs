//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

const SUFFIX: &str = ".morasim-partial";
const BUFFER_BYTES: usize = 1 << 16;

/// Written under a hidden name beside its target, and removed if it is dropped uncommitted.
pub(crate) struct StagedFile {
    target: PathBuf,
    /// `None` for a device or a pipe, which a rename would replace and not write to.
    staged: Option<TempPath>,
    out: BufWriter<File>,
}

impl StagedFile {
    pub fn create(target: &Path) -> Result<Self> {
        let open = || -> io::Result<_> {
            if target.exists() && !target.is_file() {
                return Ok((target.to_owned(), File::create(target)?, None));
            }
            // Through a symbolic link, not over it.
            let target =
                if target.is_symlink() { target.canonicalize()? } else { target.to_owned() };
            let new_file = |path: &Path| File::options().write(true).create_new(true).open(path);
            let staged = tempfile::Builder::new()
                .prefix(".")
                .suffix(SUFFIX)
                .make_in(folder_of(&target), new_file)?;
            let (file, staged) = staged.into_parts();
            // The lock tells a later run that this file is not abandoned. Not every file system has locks.
            let _ = file.try_lock();
            Ok((target, file, Some(staged)))
        };
        let (target, file, staged) = open().map_err(|error| Error::writing(target, &error))?;
        Ok(Self { target, staged, out: BufWriter::with_capacity(BUFFER_BYTES, file) })
    }

    /// A staged file with these contents.
    pub fn holding(target: &Path, contents: &[u8]) -> Result<Self> {
        let mut file = Self::create(target)?;
        file.put(contents)?;
        Ok(file)
    }

    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.out.write_all(bytes).map_err(|error| self.error(&error))
    }

    /// After this, a full disk can no longer stop the commit.
    pub fn finish_writing(&mut self) -> Result<()> {
        self.out.flush().map_err(|error| self.error(&error))
    }

    pub fn commit(mut self) -> Result<()> {
        self.finish_writing()?;
        let renamed = self.staged.take().map_or(Ok(()), |staged| staged.persist(&self.target));
        renamed.map_err(|failure| self.error(&failure.error))
    }

    fn synced(mut self) -> Result<Self> {
        self.finish_writing()?;
        if self.staged.is_some() {
            self.out.get_ref().sync_data().map_err(|error| self.error(&error))?;
        }
        Ok(self)
    }

    fn error(&self, error: &io::Error) -> Error {
        Error::writing(&self.target, error)
    }
}

impl Write for StagedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.out.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Replaces a file in one step, which also outlasts a power cut.
pub(crate) fn write_atomically(target: &Path, contents: &[u8]) -> Result<()> {
    StagedFile::holding(target, contents)?.synced()?.commit()
}

/// Of several processes that do this at once, one writes the file and the others leave it be.
pub(crate) fn write_if_absent(target: &Path, contents: &[u8]) -> Result<()> {
    if target.exists() {
        return Ok(());
    }
    let file = StagedFile::holding(target, contents)?.synced()?;
    match file.staged.map(|staged| staged.persist_noclobber(target)) {
        Some(Err(failure)) if !target.exists() => Err(Error::writing(target, &failure.error)),
        _ => Ok(()),
    }
}

pub(crate) fn create_folder(folder: &Path) -> Result<()> {
    if folder.exists() && !folder.is_dir() {
        return Err(Error::input("this is a file, but results need a folder")
            .in_file(folder)
            .remedy("give --out another name"));
    }
    fs::create_dir_all(folder).map_err(|error| Error::writing(folder, &error))
}

/// Removes the staged files of runs that were killed.
pub(crate) fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_staged = entry.file_name().to_string_lossy().ends_with(SUFFIX);
        if is_staged && File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether both exist and are one file.
pub(super) fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
