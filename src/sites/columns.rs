//! Which column of a site list is which.

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::input::number::{self, Flaw};
use crate::input::table::{
    BadField, Content, Dialect, Head, PositionColumns, PositionOptions, Role, Row,
};
use crate::input::{Extent, Place, Remarks, TextFile, Units};
use crate::scenario::SiteSettings;

const AZIMUTH: Role = Role {
    names: "azimuth azimut azim az bearing direction dir orientation heading boresight \
            hauptstrahlrichtung 方位角 азимут",
    words: "azimuth azimut azim az bearing",
};
/// Angles that are not where a cell transmits.
const NOT_AN_AZIMUTH: Role = Role { names: "", words: "rx beamwidth bw width tilt" };
const CELL_NAME: Role = Role {
    names: "cellid cellname cell sectorid sectorname ecgi eci nci cgi cid ci sector",
    words: "",
};
const SITE_NAME: Role = Role {
    names: "siteid site sitename stationid station towerid tower bsid enodebid enodeb enbid enb \
            gnbid id name label",
    words: "id name",
};
/// The fields that together identify a cell in OpenCelliD's and Mozilla's lists.
const CELL_KEY: [&str; 5] = ["radio", "mcc", "net", "area", "cell"];
/// Sites that lie within so many units of each other would, as metres, share a roof.
const SURELY_DEGREES_WITHIN: f64 = 20.0;

pub(super) struct SiteColumns {
    pub dialect: Dialect,
    pub units: Units,
    position: PositionColumns,
    azimuth: Option<usize>,
    /// The columns that are joined to name a cell.
    name: Vec<usize>,
}

impl SiteColumns {
    pub fn infer(
        file: &TextFile,
        settings: &SiteSettings,
        trace_units: Option<Units>,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        if std::fs::metadata(&file.path).is_ok_and(|kind| !kind.is_file()) {
            return Err(Error::input("is a folder or a pipe").remedy("give the list as one file"));
        }
        let head = Head::read(file, settings.decimal_mark)?;
        let stated_units = Units::stated(settings.coordinates);
        let options = PositionOptions {
            x_column: settings.x_column.as_deref(),
            y_column: settings.y_column.as_deref(),
            x_flag: "--site-x-column",
            y_flag: "--site-y-column",
            wanted_units: stated_units.or(trace_units),
        };
        let is_bare_extract = is_bare_extract(&head);
        let (position, named_units) = match PositionColumns::named(&head, &options)? {
            Some(named) => named,
            None if is_bare_extract => (PositionColumns::pair(6, 7), Some(Units::Degrees)),
            None => (unnamed_position(&head, stated_units, &options)?, None),
        };
        let units = match stated_units.or(named_units) {
            Some(units) => units,
            None => units_by_values(&head, position, trace_units)?,
        };
        let azimuth = match settings.azimuth_column.as_deref() {
            Some(stated) => head.stated_or_none(stated, "--site-azimuth-column")?,
            None => azimuth_column(&head, remarks)?,
        };
        let name = match settings.name_column.as_deref() {
            Some(stated) => {
                head.stated_or_none(stated, "--site-name-column")?.into_iter().collect()
            }
            None if is_bare_extract => (0..CELL_KEY.len()).collect(),
            None => name_columns(&head),
        };
        if !head.has_header() && !is_bare_extract && azimuth.is_none() && head.contents.len() > 3 {
            let advice = "if one holds azimuths, give --site-azimuth-column";
            remarks.warn(format!("the site list's columns have no names: {advice}"));
        }
        let azimuths = azimuth.map_or("no column".to_owned(), |column| head.label(column));
        remarks.note(
            "columns",
            format!("{}, in {units}; azimuths: {azimuths}", position.describe(&head)),
        );
        Ok(Self { dialect: head.dialect, units, position, azimuth, name })
    }

    /// A row's place, and its compass bearing if it has one.
    pub fn read(&self, row: &Row) -> Result<(Place, Option<f64>), BadField> {
        let mark = self.dialect.decimal_mark;
        let place = self.position.read(row, mark)?;
        let Some(column) = self.azimuth else { return Ok((place, None)) };
        let field = row.get(column).trim_end_matches('°');
        match number::spelled(field, mark) {
            Ok(degrees) if degrees.abs() <= 360.0 => Ok((place, Some((degrees + 360.0) % 360.0))),
            Ok(_) => Err(BadField { column, flaw: Flaw::Unreadable }),
            Err(Flaw::Blank) => Ok((place, None)),
            Err(_) if field.to_ascii_lowercase().starts_with("omni") || field == "ND" => {
                Ok((place, None))
            }
            Err(flaw) => Err(BadField { column, flaw }),
        }
    }

    pub fn name(&self, row: &Row) -> String {
        let words = self.name.iter().map(|&column| row.get(column).split_whitespace());
        let parts: Vec<String> = words.map(|words| words.collect::<Vec<_>>().join(" ")).collect();
        let name = parts.join("-").replace(char::is_control, "");
        if name.is_empty() { format!("line {}", row.line) } else { name }
    }
}

/// Whether the rows are OpenCelliD's, without their header.
fn is_bare_extract(head: &Head) -> bool {
    const RADIOS: [&str; 6] = ["GSM", "UMTS", "CDMA", "LTE", "NR", "NBIOT"];
    !head.has_header()
        && head.contents.len() >= 8
        && head.rows.iter().any(|row| RADIOS.contains(&&*row.get(0).to_uppercase()))
}

fn azimuth_column(head: &Head, remarks: &mut Remarks) -> Result<Option<usize>> {
    let may_be = |column: usize| head.headings[column].rank(&NOT_AN_AZIMUTH).is_none();
    let has_angles = |column: usize| {
        let is_angle = |row: &Row| number::is_number(row.get(column).trim_end_matches('°'));
        head.contents[column] == Content::Blank || head.rows.iter().any(is_angle)
    };
    let columns = head.fitting(&AZIMUTH, |column| may_be(column) && has_angles(column));
    if let ([], [column, ..]) = (&columns[..], &head.fitting(&AZIMUTH, may_be)[..]) {
        remarks.warn(format!(
            "{} holds no angles, so every site gets three cells; give each cell a row, with its \
             azimuth in degrees",
            head.label(*column)
        ));
    }
    head.sole(&columns, "--site-azimuth-column")
}

/// A cell's own name, after its site's if the list numbers the cells of each site anew.
fn name_columns(head: &Head) -> Vec<usize> {
    if let Some(key) = CELL_KEY.iter().map(|name| head.named(name)).collect() {
        return key;
    }
    let find = |role| head.fitting(role, |column| head.contents[column] != Content::Blank);
    let (site, cell) = (find(&SITE_NAME).first().copied(), find(&CELL_NAME).first().copied());
    let recurs = |&(site, cell): &(usize, usize)| {
        let mut sites = FxHashMap::default();
        head.rows
            .iter()
            .any(|row| *sites.entry(row.get(cell)).or_insert(row.get(site)) != row.get(site))
    };
    let varies =
        |&column: &usize| head.rows.iter().any(|row| row.get(column) != head.rows[0].get(column));
    let text = head.holding(Content::Text).into_iter().find(varies);
    match site.zip(cell).filter(recurs) {
        Some((site, cell)) => vec![site, cell],
        None => cell.or(site).or(text).into_iter().collect(),
    }
}

/// The only two numbers of a row, or the first two neighbours that have fractions.
fn unnamed_position(
    head: &Head,
    stated_units: Option<Units>,
    options: &PositionOptions,
) -> Result<PositionColumns> {
    let contents = &head.contents;
    let numbers: Vec<usize> = (0..contents.len()).filter(|&c| contents[c].is_number()).collect();
    let first = match numbers[..] {
        _ if head.has_header() => None,
        [first, second] if first + 1 == second => Some(first),
        _ => contents.windows(2).position(|pair| pair == [Content::Fractional; 2]),
    };
    let first =
        first.ok_or_else(|| head.doubt("no columns look like a position", &options.flags()))?;
    let in_order = PositionColumns::pair(first, first + 1);
    if stated_units == Some(Units::Metres) || contents[first] == Content::Whole {
        return Ok(in_order);
    }
    PositionColumns::by_range(head, first, first + 1)
        .ok_or_else(|| head.doubt("either latitude or longitude may come first", &options.flags()))
}

fn units_by_values(head: &Head, position: PositionColumns, trace: Option<Units>) -> Result<Units> {
    let mark = head.dialect.decimal_mark;
    let places: Vec<Place> = head.rows.iter().flat_map(|row| position.read(row, mark)).collect();
    if !places.iter().all(|place| place.could_be_degrees()) {
        return Ok(Units::Metres);
    }
    let mut extent = Extent::empty(Units::Metres);
    places.iter().for_each(|&place| extent.include(place));
    let is_huddled = extent.span_m() > 0.0 && extent.span_m() < SURELY_DEGREES_WITHIN;
    let are_coarse = places.iter().all(|place| place.is_coarse());
    match trace {
        _ if is_huddled && !are_coarse => Ok(Units::Degrees),
        Some(units) => Ok(units),
        None if are_coarse && !is_huddled => Ok(Units::Metres),
        None => Err(Error::input("the positions may be metres or degrees")
            .remedy("give --site-coordinates metres or --site-coordinates degrees")),
    }
}
