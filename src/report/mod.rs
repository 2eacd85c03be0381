//! A result folder as one HTML page that needs nothing else, and its plots as SVG files.

mod bursts;
mod csv_file;
mod map;
mod markup;
mod page;
mod paper;
mod plot;
mod run;
mod sweep;
mod timeline;

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::results::staged::{create_folder, write_atomically};
use crate::results::{names, read_json, refuse_foreign_files, remove_report};

/// Gives the page's path, and the number of plots.
pub(crate) fn write_report(folder: &Path) -> Result<(PathBuf, usize)> {
    let file = |name: &str| Some(folder.join(name)).filter(|path| path.is_file());
    let page = if let Some(path) = file(names::SUMMARY) {
        run::page(folder, &read_json(&path)?)?
    } else if let Some(path) = file(names::FINDINGS) {
        sweep::page(&read_json(&path)?)?
    } else if let Some(path) = file(names::PAPER) {
        paper::page(&read_json(&path)?)?
    } else if file(names::STUDY).is_some() || folder.join(names::STUDIES).is_dir() {
        return Err(Error::input("this study is not finished")
            .in_file(folder)
            .remedy("run its command again, without --shard"));
    } else {
        let cause = if folder.is_dir() {
            "this folder holds no finished results"
        } else {
            "there is no such folder"
        };
        return Err(Error::input(cause)
            .in_file(folder)
            .remedy("give the folder that --out named for run, replay, sweep or paper"));
    };

    remove_report(folder)?;
    refuse_foreign_files(folder, &[names::REPORT], || false)?;
    let plots = folder.join(names::PLOTS);
    create_folder(&plots)?;
    for (name, svg) in page.plots() {
        write_atomically(&plots.join(format!("{name}.svg")), svg.as_bytes())?;
    }
    let path = folder.join(names::REPORT);
    write_atomically(&path, page.html().as_bytes())?;
    Ok((path, page.plots().len()))
}
