//! The files that the paths of a trace stand for.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::input::Remarks;

pub(super) struct Listed {
    pub path: PathBuf,
    /// A folder may hold a README or the like beside the trace.
    pub was_in_folder: bool,
}

/// The files in the order given, and those of a folder and its subfolders in the order of their names.
pub(super) fn list(paths: &[PathBuf], remarks: &mut Remarks) -> Result<Vec<Listed>> {
    let mut files = Vec::new();
    for path in paths {
        let kind = fs::metadata(path).map_err(|error| Error::reading(path, &error))?;
        if kind.is_dir() {
            list_folder(path, &mut files, remarks)?;
        } else if kind.is_file() {
            files.push(Listed { path: path.clone(), was_in_folder: false });
        } else {
            return Err(Error::input("is a pipe or a device, and a mobility trace is read twice")
                .in_file(path)
                .remedy("save it to a file, which may be gzipped"));
        }
    }
    Ok(files)
}

fn list_folder(folder: &Path, files: &mut Vec<Listed>, remarks: &mut Remarks) -> Result<()> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| Error::reading(folder, &error))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            remarks.pass_over("hidden files", || path.display().to_string());
        } else if path.is_file() {
            files.push(Listed { path, was_in_folder: true });
        } else if holds_results(&path) {
            remarks.pass_over("folders of morasim's results", || path.display().to_string());
        } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            list_folder(&path, files, remarks)?;
        } else {
            // A link to a folder may lead in a circle.
            remarks.lose("links to folders, and special files", || path.display().to_string());
        }
    }
    Ok(())
}

/// A run's `positions.csv` would pass for a trace, and double its users.
fn holds_results(folder: &Path) -> bool {
    let has = |name: &str| folder.join(name).exists();
    has("summary.json") && has("scenario.ron") || has("study.json")
}
