//! Only what morasim wrote itself is ever replaced or removed.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use super::names::{PLOTS, REPORT};
use super::staged::is_same_file;
use crate::error::{Error, Result};
use crate::scenario::Scenario;

/// Every report has this, and so can be told from a page of the user's.
pub(crate) const REPORT_MARK: &str = "<footer>Drawn by morasim ";

/// Refuses a folder that has any of these files, unless it is one of ours.
pub(crate) fn refuse_foreign_files(
    folder: &Path,
    names: &[impl AsRef<str>],
    is_ours: impl FnOnce() -> bool,
) -> Result<()> {
    // In this order, as another shard may be making the folder ours just now.
    match names.iter().map(AsRef::as_ref).find(|name| folder.join(name).exists()) {
        Some(name) if !is_ours() => Err(Error::input(format!(
            "the results would overwrite `{name}`, which is no part of earlier results"
        ))
        .in_file(folder)
        .remedy("move it away, or use another folder")),
        _ => Ok(()),
    }
}

pub(crate) fn refuse_trace_folder(folder: &Path, scenario: &Scenario) -> Result<()> {
    if scenario.trace.files.iter().any(|trace| is_same_file(trace, folder)) {
        return Err(Error::input(
            "this folder is the trace, and results in it would be read as users",
        )
        .in_file(folder)
        .remedy("give --out another name"));
    }
    Ok(())
}

/// Removes a report and its plots, which new results make stale. Other files in `plots` stay.
pub(crate) fn remove_report(folder: &Path) -> Result<()> {
    let page = fs::read_to_string(folder.join(REPORT)).unwrap_or_default();
    if !page.contains(REPORT_MARK) {
        return Ok(());
    }
    let plots = fs::read_dir(folder.join(PLOTS)).into_iter().flatten().flatten();
    let is_drawn = |plot: &fs::DirEntry| {
        page.contains(&format!(">{PLOTS}/{}<", plot.file_name().to_string_lossy()))
    };
    plots.filter(is_drawn).try_for_each(|plot| remove(&plot.path()))?;
    remove(&folder.join(REPORT))
}

pub(super) fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::writing(path, &error)),
        _ => Ok(()),
    }
}
