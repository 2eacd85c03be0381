//! What the first rows show: the separator, the header, and what each column holds.

use std::path::PathBuf;

use super::position::{self, names_a_position};
use super::{Dialect, Heading, Role, Row, Separator};
use crate::error::{Error, Result};
use crate::input::DecimalMark;
use crate::input::text::{HEAD_BYTES, HEAD_LINES};
use crate::input::{TextFile, calendar, number, quoted};

const MAX_TITLE_ROWS: usize = 50;

/// What a field, or most of a column, holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Content {
    Blank,
    Text,
    /// Written without a decimal mark.
    Whole,
    Fractional,
    Date,
    TimeOfDay,
    DateAndTime,
    /// `POINT(x y)`
    Point,
}

impl Content {
    fn of(field: &str) -> Self {
        if number::is_blank(field) {
            Self::Blank
        } else if number::is_number(field) {
            if field.contains(['.', ',']) { Self::Fractional } else { Self::Whole }
        } else if calendar::is_instant(field) {
            if field.contains([':', 'T']) { Self::DateAndTime } else { Self::Date }
        } else if calendar::elapsed(field).is_some() {
            Self::TimeOfDay
        } else if position::point(field).is_some() {
            Self::Point
        } else if number::sexagesimal(field).is_some() && field.contains(['°', '.']) {
            Self::Fractional
        } else {
            Self::Text
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Whole | Self::Fractional)
    }
}

pub(crate) struct Head {
    path: PathBuf,
    pub dialect: Dialect,
    /// Empty if the table has no header.
    pub headings: Vec<Heading>,
    /// The first rows of data: at least one.
    pub rows: Vec<Row>,
    pub contents: Vec<Content>,
}

impl Head {
    pub fn read(file: &TextFile, decimal_mark: DecimalMark) -> Result<Self> {
        let separator = likeliest_separator(&file.head()?);
        let mut rows = first_rows(file, separator)?;
        if rows.is_empty() {
            let error = Error::input("is empty").in_file(&file.path).at_line(1);
            return Err(error.remedy("check that its export finished"));
        }
        let (header, data_start) = find_header_and_data(&rows);
        let header_line = header.map(|index| rows[index].line);
        let mut headings =
            header.map_or(Vec::new(), |index| headings(&rows[index..data_start], separator));
        let last_line = rows.last().map_or(1, |row| row.line);
        let title_is_expected = header.is_some() || rows[..data_start].iter().all(Row::is_comment);
        rows.drain(..data_start);
        rows.retain(|row| !row.is_comment());
        let Some(first) = rows.first() else {
            return Err(Error::input("the file ends here, with no row of times or positions")
                .in_file(&file.path)
                .at_line(last_line)
                .remedy("check that this is the file you meant, and that its export finished"));
        };
        if let Some(column) = unheaded_column(headings.len(), &rows, separator) {
            headings.insert(column, Heading::new(""));
        }
        let width = if header.is_some() { headings.len() } else { first.len() };
        let decimal_mark = match decimal_mark {
            DecimalMark::Auto => likeliest_mark(&rows, separator),
            stated => stated,
        };
        let first_data_line = first.line;
        let mut contents: Vec<_> = (0..width).map(|column| usual_content(&rows, column)).collect();
        // A separator at the end of each row makes no column.
        contents.pop_if(|last| header.is_none() && *last == Content::Blank);
        Ok(Self {
            path: file.path.clone(),
            dialect: Dialect {
                separator,
                decimal_mark,
                header_line,
                first_data_line,
                width,
                title_is_expected,
            },
            headings,
            contents,
            rows,
        })
    }

    pub fn has_header(&self) -> bool {
        !self.headings.is_empty()
    }

    pub fn is_separated_by_blanks(&self) -> bool {
        self.dialect.separator == Separator::Blanks
    }

    /// The column that the user gave to `option`, by name or by number.
    pub fn stated(&self, wanted: &str, option: &str) -> Result<usize> {
        let wanted = wanted.trim();
        let by_text = self.headings.iter().position(|heading| heading.text == wanted);
        let by_name = || self.named(&Heading::new(wanted).name());
        let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1);
        let column = by_text.or_else(by_name).or_else(by_number);
        column
            .filter(|&column| column < self.contents.len())
            .ok_or_else(|| self.doubt(&format!("there is no column {}", quoted(wanted)), option))
    }

    /// As [`Self::stated`], for an option that also takes `none`.
    pub fn stated_or_none(&self, wanted: &str, option: &str) -> Result<Option<usize>> {
        (!wanted.eq_ignore_ascii_case("none")).then(|| self.stated(wanted, option)).transpose()
    }

    /// The column with a name, given in lower case and with its words run together.
    pub fn named(&self, name: &str) -> Option<usize> {
        self.headings.iter().position(|heading| heading.name() == name)
    }

    /// The columns whose headings fit a role best, among those that `may_be` it.
    pub fn fitting(&self, role: &Role, may_be: impl Fn(usize) -> bool) -> Vec<usize> {
        let rank = |column: usize| self.headings[column].rank(role).filter(|_| may_be(column));
        let columns = 0..self.headings.len();
        let best = columns.clone().filter_map(rank).min();
        columns.filter(|&column| best.is_some() && rank(column) == best).collect()
    }

    /// The one of `columns`, if any. Of several, only `option` can tell which is meant.
    pub fn sole(&self, columns: &[usize], option: &str) -> Result<Option<usize>> {
        if let [first, second, ..] = *columns {
            let (first, second) = (self.label(first), self.label(second));
            return Err(self.doubt(&format!("either {first} or {second} may be meant"), option));
        }
        Ok(columns.first().copied())
    }

    pub fn holding(&self, content: Content) -> Vec<usize> {
        (0..self.contents.len()).filter(|&column| self.contents[column] == content).collect()
    }

    /// Whether a column's first rows could be their own numbers.
    pub fn counts_up(&self, column: usize) -> bool {
        self.rows.len() > 5
            && self.contents[column] == Content::Whole
            && self.numbers(column).is_sorted_by(|a, b| a < b)
    }

    /// The numbers in a column's first rows.
    pub fn numbers(&self, column: usize) -> impl Iterator<Item = f64> {
        let mark = self.dialect.decimal_mark;
        self.rows.iter().filter_map(move |row| number::spelled(row.get(column), mark).ok())
    }

    pub fn label(&self, column: usize) -> String {
        let heading = self.headings.get(column).filter(|heading| !heading.text.is_empty());
        heading.map_or_else(|| format!("column {}", column + 1), |heading| quoted(&heading.text))
    }

    /// An error that shows the columns, and names the `options` that choose among them.
    pub fn doubt(&self, cause: &str, options: &str) -> Error {
        let (what, fields): (_, Vec<_>) = if self.has_header() {
            ("the header has", self.headings.iter().map(|heading| quoted(&heading.text)).collect())
        } else {
            ("there is no header, and the row has", self.rows[0].fields().map(quoted).collect())
        };
        Error::input(format!("{cause}; {what} {}", fields[..fields.len().min(40)].join(", ")))
            .in_file(&self.path)
            .at_line(self.dialect.header_line.unwrap_or(self.dialect.first_data_line))
            .remedy(format!("give {options}, by name or by number from 1"))
    }

    pub fn describe(&self) -> String {
        let Dialect { separator, decimal_mark, .. } = self.dialect;
        let commas = if decimal_mark == DecimalMark::Comma { ", with decimal commas" } else { "" };
        let header = if self.has_header() { "under a header" } else { "with no header" };
        format!("rows separated by {separator}{commas}, {header}")
    }
}

fn count_values(row: &Row) -> usize {
    row.fields().filter(|field| Content::of(field) > Content::Text).count()
}

/// The one that lays bare the most numbers and dates.
fn likeliest_separator(lines: &[String]) -> Separator {
    let lines = &lines[..lines.len().min(60)];
    let score = |separator| -> usize {
        let rows = lines.iter().map(|line| Row::of_line(line, separator));
        let rows = rows.filter(|row| row.len() > 1 && !row.is_comment());
        rows.map(|row| count_values(&row) + usize::from(names_a_position(&row))).sum()
    };
    // Of equals, the last is taken.
    let marks = [b',', b'|', b';', b'\t'].map(Separator::Byte).map(|mark| (score(mark), mark));
    let (best_score, best) = marks.into_iter().max_by_key(|mark| mark.0).unwrap_or(marks[0]);
    // Blanks also part the numbers within an address or a date, so they must win clearly.
    if score(Separator::Blanks) > 2 * best_score { Separator::Blanks } else { best }
}

fn first_rows(file: &TextFile, separator: Separator) -> Result<Vec<Row>> {
    let (mut lines, mut row) = (file.lines()?, Row::default());
    let (mut rows, mut bytes) = (Vec::new(), 0);
    while rows.len() < HEAD_LINES && bytes < HEAD_BYTES && row.read(&mut lines, separator)? {
        bytes += row.len() + row.fields().map(str::len).sum::<usize>();
        if !row.is_empty() {
            rows.push(row.clone());
        }
    }
    Ok(rows)
}

/// The index of the header, if there is one, and that of the first row of data.
fn find_header_and_data(rows: &[Row]) -> (Option<usize>, usize) {
    let is_data = |row: &Row| !row.is_comment() && count_values(row) > 0;
    let widths = rows.iter().filter(|row| is_data(row)).map(Row::len);
    let width = commonest(widths.collect());
    let full_row = rows
        .iter()
        .position(|row| is_data(row) && Some(row.len()) == width && count_values(row) >= 2);
    let above = &rows[..full_row.unwrap_or(rows.len())];
    let is_named = |row: &Row| count_values(row) < 2 && names_a_position(row);
    // The details of an export may look like data, and so put the header further down.
    let further_down = || rows.iter().take(MAX_TITLE_ROWS).position(is_named);
    if let Some(header) = above.iter().rposition(is_named).or_else(further_down) {
        let data = rows.iter().skip(header + 1).position(is_data);
        return (Some(header), data.map_or(rows.len(), |data| header + 1 + data));
    }
    // A spreadsheet pads a title with separators, to the table's width.
    let is_filled =
        |row: &Row| 2 * row.fields().filter(|field| !field.is_empty()).count() > row.len();
    let is_header =
        |row: &Row| Some(row.len()) == width && count_values(row) == 0 && is_filled(row);
    (above.iter().rposition(is_header), above.len())
}

/// From the header, and the row of units that may follow it.
fn headings(rows: &[Row], separator: Separator) -> Vec<Heading> {
    // In "# time x y" the marker is a field of its own, and heads no column.
    let marker = usize::from(separator == Separator::Blanks && matches!(rows[0].get(0), "#" | "%"));
    let heading = |(column, text)| {
        let mut heading = Heading::new(text);
        let below = rows.get(1).map(|units| Heading::new(&format!("({})", units.get(column))));
        heading.unit = heading.unit.or(below.and_then(|below| below.unit));
        heading
    };
    rows[0].fields().skip(marker).enumerate().map(heading).collect()
}

/// Where rows have one field more than their header: R's row numbers, or a time of day that a
/// blank has parted from its date.
fn unheaded_column(headings: usize, rows: &[Row], separator: Separator) -> Option<usize> {
    let has_one_more = |row: &Row| row.len() == headings + 1 && !row.get(headings).is_empty();
    // Between commas, the extra field may be the fraction of a number.
    if headings == 0 || separator == Separator::Byte(b',') || !rows.iter().all(has_one_more) {
        return None;
    }
    let contents: Vec<_> = rows[0].fields().map(Content::of).collect();
    let date = contents.windows(2).position(|pair| pair == [Content::Date, Content::TimeOfDay]);
    let are_numbered = rows.iter().zip(1..).all(|(row, number)| row.get(0).parse() == Ok(number));
    let clock = date.filter(|_| separator == Separator::Blanks).map(|date| date + 1);
    clock.or(are_numbered.then_some(0))
}

fn likeliest_mark(rows: &[Row], separator: Separator) -> DecimalMark {
    let numbers = rows.iter().flat_map(Row::fields).filter(|field| number::is_number(field));
    let shown = numbers.filter_map(number::mark_shown_by).map(|mark| mark == DecimalMark::Comma);
    match commonest(shown.collect()) {
        Some(true) => DecimalMark::Comma,
        Some(false) => DecimalMark::Point,
        // Spreadsheets write semicolons where the comma is the decimal mark.
        None if separator == Separator::Byte(b';')
            && rows.iter().flat_map(Row::fields).any(|field| field.contains(',')) =>
        {
            DecimalMark::Comma
        }
        None => DecimalMark::Auto,
    }
}

fn usual_content(rows: &[Row], column: usize) -> Content {
    let mut contents: Vec<_> = rows.iter().map(|row| Content::of(row.get(column))).collect();
    contents.retain(|&content| content != Content::Blank);
    let has_fractions = contents.contains(&Content::Fractional);
    match commonest(contents) {
        Some(Content::Whole) if has_fractions => Content::Fractional,
        usual => usual.unwrap_or(Content::Blank),
    }
}

/// Of equally common values, the greatest.
fn commonest<T: Ord + Copy>(mut values: Vec<T>) -> Option<T> {
    values.sort_unstable();
    values.chunk_by(PartialEq::eq).max_by_key(|run| run.len()).map(|run| run[0])
}
