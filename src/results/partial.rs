//! The hidden files of work in progress, and how none is left behind.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};

const SUFFIX: &str = ".morasim-partial";

/// The partial files of this process.
static IN_PROGRESS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn in_progress() -> MutexGuard<'static, Vec<PathBuf>> {
    IN_PROGRESS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A hidden file that is removed when this is dropped, unless it has been renamed.
pub(super) struct Partial(PathBuf);

impl Partial {
    pub fn create_in(folder: &Path) -> io::Result<(Self, File)> {
        let mut known = in_progress();
        let new_file = |path: &Path| File::options().write(true).create_new(true).open(path);
        let made = tempfile::Builder::new().prefix(".").suffix(SUFFIX).make_in(folder, new_file)?;
        let (file, path) = made.keep()?;
        // The lock tells a later run that this file is not abandoned. Not every file system has locks.
        let _ = file.try_lock();
        known.push(path.clone());
        Ok((Self(path), file))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        let mut known = in_progress();
        let _ = fs::remove_file(&self.0);
        known.retain(|path| *path != self.0);
    }
}

/// Keeps a second run from mixing its files with those of the first.
pub(super) struct FolderLock {
    _name: Partial,
    _file: File,
}

impl FolderLock {
    pub fn take(folder: &Path) -> Result<Self> {
        let path = folder.join(format!(".lock{SUFFIX}"));
        let mut known = in_progress();
        let file = File::options().append(true).create(true).open(&path);
        let file = file.map_err(|error| Error::writing(folder, &error))?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::failure("another run is writing to this folder")
                .in_file(folder)
                .remedy("wait for it, or give --out another name"));
        }
        known.push(path.clone());
        Ok(Self { _name: Partial(path), _file: file })
    }
}

/// Removes the partial files of runs that were killed.
pub(crate) fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        // NFS grants an exclusive lock only on a file that is open for writing.
        let is_free = || {
            File::options().write(true).open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        };
        if entry.file_name().to_string_lossy().ends_with(SUFFIX) && is_free() {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Removes this process's partial files, and lets no thread make another until `end` has ended it.
pub(crate) fn remove_partial_files_and(end: impl FnOnce()) {
    let known = in_progress();
    known.iter().for_each(|path| _ = fs::remove_file(path));
    end();
}
