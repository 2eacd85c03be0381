//! Which format a file is in, going by its content alone.

use super::formats::table::TraceColumns;
use super::formats::{Format, bonnmotion, ns2, one};
use crate::error::{Error, Result};
use crate::input::xml::{Node, Xml};
use crate::input::{Remarks, TextFile, quoted};
use crate::scenario::{TraceFormat, TraceSettings};

/// The file's format. How it was told goes into the `remarks`.
pub(super) fn detect(
    file: &TextFile,
    settings: &TraceSettings,
    remarks: &mut Remarks,
) -> Result<Format> {
    let (format, reason) = match settings.format {
        TraceFormat::Auto => by_content(file, settings)?,
        stated => (stated, "the settings say so"),
    };
    remarks.note("because", reason);
    Ok(match format {
        TraceFormat::Ns2 => Format::Ns2,
        TraceFormat::Bonnmotion2d => Format::BonnMotion { stride: 3 },
        TraceFormat::Bonnmotion3d => Format::BonnMotion { stride: 4 },
        TraceFormat::Fcd => Format::Fcd,
        TraceFormat::One => Format::One,
        TraceFormat::Gpx => Format::Gpx,
        TraceFormat::Table | TraceFormat::Signal | TraceFormat::Auto => {
            Format::Table(TraceColumns::infer(file, settings, remarks)?)
        }
    })
}

fn by_content(file: &TextFile, settings: &TraceSettings) -> Result<(TraceFormat, &'static str)> {
    // XML may be one line of any length, so it is told before lines are read.
    match file.first_letter()? {
        None => return Err(Error::input("is empty").remedy("check that its export finished")),
        Some('<') => return by_root_element(file),
        Some('{') => {
            return Err(Error::input("is JSON, which is no format of mobility traces")
                .at_line(1)
                .remedy("export a table of time, id and position; replay an event trace alone"));
        }
        Some(_) => {}
    }
    let head = file.head()?;
    let names_columns = settings.time_column.is_some()
        || settings.x_column.is_some()
        || settings.frame_rate_hz.is_some();
    Ok(if ns2::is_script(&head) {
        (TraceFormat::Ns2, "it holds ns-2 commands")
    } else if names_columns {
        (TraceFormat::Table, "the settings name its columns")
    } else if one::has_bounds_then_rows(&head) {
        (TraceFormat::One, "a line of bounds comes before rows of time, id, x and y")
    } else if let Some(format) = bonnmotion::dimensions(&head)? {
        (format, "each line is a list of waypoints whose times rise")
    } else {
        (TraceFormat::Table, "it holds rows with times and positions")
    })
}

fn by_root_element(file: &TextFile) -> Result<(TraceFormat, &'static str)> {
    let (mut xml, mut buffer) = (Xml::open(file)?, Vec::new());
    let cause = loop {
        match xml.next(&mut buffer)? {
            Node::Open { tag, .. } => match tag.name() {
                "fcd-export" => return Ok((TraceFormat::Fcd, "its root element is <fcd-export>")),
                "emission-export" | "battery-export" => {
                    return Ok((
                        TraceFormat::Fcd,
                        "this output of SUMO's lists vehicles as FCD does",
                    ));
                }
                "gpx" => return Ok((TraceFormat::Gpx, "its root element is <gpx>")),
                other => break format!("XML with the root element {} is no trace", quoted(other)),
            },
            Node::End => break "the XML ends before its first element".to_owned(),
            _ => {}
        }
    };
    Err(xml.blame(Error::input(cause)).remedy("give GPX, or what SUMO writes with --fcd-output"))
}
