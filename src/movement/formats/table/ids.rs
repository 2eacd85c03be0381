//! Which column under a header tells users apart.

use super::times::TimeColumns;
use crate::error::Result;
use crate::input::table::{Content, Head, PositionColumns, Role, Table};
use crate::input::{Remarks, TextFile, number};

/// Names that can only mean the mover. Those of people and devices come before those of trips.
const USER: Role = Role {
    names: "userid uid user ueid ue imsi msisdn vehicleid vehid vehicle veh personid person pedestrianid \
            pedid agentid agent nodeid node deviceid device taxiid taxi cabid cab carid busid \
            driverid mmsi icao24 individuallocalidentifier individualid animalid subjectid \
            participantid participant entityid moverid trajectoryid trajid trackid tid trackfid",
    words: "",
};
/// Names that may also number the rows.
const ID: Role = Role {
    names: "id objectid identifier tripid trajectory track trip tracker imei callsign plate \
            vessel ship flight animal name",
    words: "user uid vehicle device id",
};
/// The ids of things that a mover passes, as in a drive test's `cell_id`.
const NOT_A_MOVER: Role = Role {
    names: "",
    words: "cell site sector enodeb enb gnb edge lane link road route stop zone frame row point \
            event record sample fix location place type class operator speed",
};
/// In fewer rows, ids that count up may well be as many users.
const MIN_ROWS_OF_AN_INDEX: u64 = 6;

/// `None` if the file is one user.
pub(super) fn find(
    file: &TextFile,
    head: &Head,
    time: TimeColumns,
    position: PositionColumns,
    remarks: &mut Remarks,
) -> Result<Option<usize>> {
    let has_values = |column: usize| head.contents[column] != Content::Blank;
    if let Some(column) = head.sole(&head.fitting(&USER, has_values), "--id-column")? {
        // A simulator's node is a user, but a drive test's is the eNodeB that serves her.
        if head.headings[column].name().starts_with("node") && head.named("cellid").is_some() {
            remarks.warn(format!(
                "{} is taken for the users' ids; if it is the serving site, give --id-column none",
                head.label(column)
            ));
        }
        return Ok(Some(column));
    }
    let mut indices = Vec::new();
    loop {
        let may_be_id = |column: usize| {
            has_values(column)
                && column != time.column
                && !indices.contains(&column)
                && head.headings[column].rank(&NOT_A_MOVER).is_none()
        };
        match head.sole(&head.fitting(&ID, may_be_id), "--id-column")? {
            Some(column) if numbers_the_rows(file, head, column, time.column)? => {
                remarks.warn(format!(
                    "{} only numbers the rows, so it is not taken for the users' ids; if it is, \
                     give --id-column",
                    head.label(column)
                ));
                indices.push(column);
            }
            Some(column) => return Ok(Some(column)),
            None => break,
        }
    }
    // Ids under a name that is not known here mostly come first.
    let first_may_be_id = matches!(head.contents[0], Content::Text | Content::Whole)
        && !(time.uses(0) || position.columns().contains(&0) || head.counts_up(0))
        && !head.headings[0].text.is_empty()
        && head.headings[0].rank(&NOT_A_MOVER).is_none();
    let blank_ids = head.fitting(&USER, |_| true).first().copied();
    if let Some(column) = blank_ids.or(first_may_be_id.then_some(0)) {
        remarks.warn(format!(
            "each file is taken for one user; if {} tells users apart, give --id-column",
            head.label(column)
        ));
    }
    Ok(None)
}

/// Whether a column counts up through the whole file, while time passes.
fn numbers_the_rows(file: &TextFile, head: &Head, column: usize, time: usize) -> Result<bool> {
    let mut table = Table::open(file, head.dialect)?;
    let (mut last, mut rows, mut time_passes) = (None, 0, false);
    while table.advance(&mut Remarks::default())? {
        let value = number::spelled(table.row().get(column), head.dialect.decimal_mark).ok();
        if value.is_none() || value <= last {
            return Ok(false);
        }
        time_passes |= table.row().get(time) != head.rows[0].get(time);
        (last, rows) = (value, rows + 1);
    }
    Ok(time_passes && rows >= MIN_ROWS_OF_AN_INDEX)
}
