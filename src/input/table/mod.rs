//! Tables as people save them: any usual separator, a title, a header or none.
//!
//! A [`Head`] looks at the first rows and settles the [`Dialect`]. A [`Table`]
//! then streams the rows.

mod head;
mod heading;
mod position;
mod row;

pub(crate) use head::{Content, Head};
pub(crate) use heading::{Heading, Role};
pub(crate) use position::{PositionColumns, PositionOptions};
pub(crate) use row::Row;

use super::number::Flaw;
use super::{Lines, Place, Remarks, TextFile, quoted};
use crate::error::{Error, Result};
use crate::input::DecimalMark;
use row::Separator;

/// How one table is written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Dialect {
    separator: Separator,
    pub decimal_mark: DecimalMark,
    header_line: Option<u64>,
    first_data_line: u64,
    width: usize,
    /// Whether the lines above the data are known not to be rows.
    pub title_is_expected: bool,
}

/// A field that gave no value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BadField {
    pub column: usize,
    pub flaw: Flaw,
}

/// The rows of a table. A few may be unreadable, but many mean that it is misunderstood.
pub(crate) struct Table {
    lines: Lines,
    dialect: Dialect,
    row: Row,
    header: Row,
    rows: u64,
    unreadable_rows: u64,
    first_unreadable: Option<Error>,
}

impl Table {
    pub fn open(file: &TextFile, dialect: Dialect) -> Result<Self> {
        Ok(Self {
            lines: file.lines()?,
            dialect,
            row: Row::default(),
            header: Row::default(),
            rows: 0,
            unreadable_rows: 0,
            first_unreadable: None,
        })
    }

    /// Moves to the next row of data. False at the end.
    pub fn advance(&mut self, remarks: &mut Remarks) -> Result<bool> {
        let Dialect { separator, header_line, first_data_line, width, .. } = self.dialect;
        while self.row.read(&mut self.lines, separator)? {
            let row = &self.row;
            if Some(row.line) == header_line {
                self.header = row.clone();
            } else if row.is_empty() {
                continue;
            } else if row.line < first_data_line
                && self.dialect.title_is_expected
                && !(row.is_comment() && header_line.is_some_and(|header| header < row.line))
            {
                remarks.pass_over("lines above the data", || self.lines.location());
            } else if row.line < first_data_line || row.is_comment() || row.is_total() {
                remarks.lose("titles, comments and totals", || self.lines.location());
            } else if row.fields().eq(self.header.fields()) {
                remarks.pass_over("repeats of the header", || self.lines.location());
            } else if row.len() < width && self.lines.broke_off() {
                remarks.cut_short(self.lines.text().path(), row.line);
            } else {
                self.rows += 1;
                if row.fields().skip(width).all(str::is_empty) {
                    return Ok(true);
                }
                let cause = format!("{} fields, where the table has {width}", row.len());
                self.count_unreadable(cause, remarks);
            }
        }
        self.lines.text().remark(remarks);
        let are_many = self.unreadable_rows > 2 && self.unreadable_rows * 10 > self.rows;
        self.first_unreadable.take().filter(|_| are_many).map_or(Ok(false), Err)
    }

    pub fn row(&self) -> &Row {
        &self.row
    }

    pub fn lines(&self) -> &Lines {
        &self.lines
    }

    /// Skips the row for a bad field. `blank` names the rows in which that field is left out.
    pub fn skip(
        &mut self,
        bad: BadField,
        blank: &'static str,
        remarks: &mut Remarks,
    ) -> Result<()> {
        let field = || format!("{} in column {}", quoted(self.row.get(bad.column)), bad.column + 1);
        match bad.flaw {
            Flaw::Blank => remarks.lose(blank, || self.lines.location()),
            Flaw::Unreadable => self.count_unreadable(format!("cannot read {}", field()), remarks),
            Flaw::Ambiguous => {
                let cause = format!("the comma of {} may mark decimals or thousands", field());
                return Err(self.lines.blame(Error::input(cause)).remedy(
                    "give --decimal-mark comma or point (for a site list, set sites.decimal_mark)",
                ));
            }
        }
        Ok(())
    }

    /// Skips the row for degrees that cannot be. Receivers write such as 91° when they have no fix.
    pub fn skip_off_globe(&mut self, Place { x, y }: Place, remarks: &mut Remarks) {
        let cause =
            format!("latitude {y:?}, longitude {x:?} is off the globe (swapped, or metres?)");
        self.count_unreadable(cause, remarks);
    }

    fn count_unreadable(&mut self, cause: String, remarks: &mut Remarks) {
        self.unreadable_rows += 1;
        remarks.lose("unreadable rows", || format!("{}: {cause}", self.lines.location()));
        self.first_unreadable.get_or_insert_with(|| {
            self.lines
                .blame(Error::input(format!("{cause}, and over a tenth of the rows are as bad")))
                .remedy("mend the rows, or name the right columns: --help lists the options")
        });
    }
}
