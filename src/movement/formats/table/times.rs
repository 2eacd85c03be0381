//! A table's times: which columns hold them, and how they are spelled.

use crate::error::{Error, Result};
use crate::input::number::{self, Flaw};
use crate::input::table::{BadField, Content, Head, Role, Row, Table};
use crate::input::{Remarks, TextFile, calendar, quoted};
use crate::movement::formats::Format;
use crate::scenario::{DateOrder, DecimalMark, TimeUnit, TraceSettings};
use crate::time::Time;

const FLAG: &str = "--time-column";
const TIME: Role = Role {
    names: "timesteptime timestamp datetime time t trackedat recordedat ts epoch unixtime \
            epochtime simtime gpstime globaltime basedatetime utc zeit zeitstempel uhrzeit tiempo \
            temps 时间 время seconds secs sec elapsed timestep date datum fecha step",
    words: "",
};
const LIKE_TIME: Role = Role { names: "", words: "timestamp datetime time epoch date" };
const DATE: Role = Role { names: "", words: "date datetime datum fecha" };

const DAY_S: f64 = 86_400.0;
/// 1970 in the days that spreadsheets count, and 2100.
const SPREADSHEET_DAYS: std::ops::Range<f64> = 25_569.0..73_051.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Spelling {
    Number(TimeUnit),
    SpreadsheetDate,
    /// With the column of its time of day, if that is apart.
    Date {
        clock_column: Option<usize>,
        needs_order: bool,
    },
    TimeOfDay,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct TimeColumns {
    pub column: usize,
    spelling: Spelling,
}

impl TimeColumns {
    /// `taken` are the columns known to hold something else.
    pub fn by_header(head: &Head, settings: &TraceSettings, taken: &[usize]) -> Result<Self> {
        if let Some(stated) = &settings.time_column {
            return Self::stated(head, stated, settings);
        }
        let may_be =
            |column: usize| head.contents[column] > Content::Text && !taken.contains(&column);
        let candidates = [
            // Columns such as `time_s` and `time_ms` say the same.
            head.fitting(&TIME, may_be).into_iter().take(1).collect(),
            head.holding(Content::DateAndTime),
            head.fitting(&LIKE_TIME, may_be),
            head.holding(Content::TimeOfDay),
            // So that the error shows the value that cannot be read.
            head.fitting(&TIME, |_| true),
        ];
        let best = candidates.iter().find(|columns| !columns.is_empty());
        let column = head.sole(best.map_or(&[], |columns| columns), FLAG)?;
        Self::at(head, column.ok_or_else(|| head.doubt("no column holds times", FLAG))?, settings)
    }

    pub fn stated(head: &Head, stated: &str, settings: &TraceSettings) -> Result<Self> {
        match (head.stated(stated, FLAG), stated.split_once('+')) {
            (Err(_), Some((date, clock))) => {
                Ok(Self::dates(head, head.stated(date, FLAG)?, Some(head.stated(clock, FLAG)?)))
            }
            (column, _) => Self::at(head, column?, settings),
        }
    }

    /// Joins a date to its time of day, whichever of the two `column` holds.
    pub fn at(head: &Head, column: usize, settings: &TraceSettings) -> Result<Self> {
        let clock_column =
            || head.sole(&head.holding(Content::TimeOfDay), "--time-column DATE+TIME");
        let spelling = match head.contents[column] {
            Content::TimeOfDay => {
                let is_date = |other: usize| calendar::is_instant(head.rows[0].get(other));
                let mut dates = head.holding(Content::Date);
                if dates.len() != 1 && head.has_header() {
                    dates = head.fitting(&DATE, is_date);
                }
                match head.sole(&dates, "--time-column DATE+TIME")? {
                    Some(date) => return Ok(Self::dates(head, date, Some(column))),
                    None => Spelling::TimeOfDay,
                }
            }
            Content::Date => return Ok(Self::dates(head, column, clock_column()?)),
            Content::Whole | Content::Fractional => spelling_of_numbers(head, column, settings),
            _ => return Ok(Self::dates(head, column, None)),
        };
        Ok(Self { column, spelling })
    }

    fn dates(head: &Head, column: usize, clock_column: Option<usize>) -> Self {
        let needs_order = head.rows.iter().map(|row| row.get(column)).any(|date| {
            calendar::instant(date, DateOrder::Auto).is_none() && calendar::is_instant(date)
        });
        Self { column, spelling: Spelling::Date { clock_column, needs_order } }
    }

    pub fn uses(self, column: usize) -> bool {
        self.column == column
            || matches!(self.spelling, Spelling::Date { clock_column, .. } if clock_column == Some(column))
    }

    /// Whether what is read as seconds could as well be `HHMMSS`, and that would matter.
    pub fn may_be_clock_digits(self, head: &Head) -> bool {
        let times = || head.rows.iter().map(|row| row.get(self.column));
        let is_clock = |text: &str| {
            text.len() == 6
                && text.parse::<u32>().is_ok_and(|digits| {
                    digits < 240_000 && digits / 100 % 100 < 60 && digits % 100 < 60
                })
        };
        self.spelling == Spelling::Number(TimeUnit::Auto)
            && times().all(is_clock)
            && times().any(|text| text.get(..4) != head.rows[0].get(self.column).get(..4))
    }

    pub fn has_dates(self) -> bool {
        !matches!(self.spelling, Spelling::Number(_))
    }

    pub fn describe(self, head: &Head) -> String {
        let label = head.label(self.column);
        match self.spelling {
            Spelling::Number(unit) => format!("{label}, in {}", length_and_name(unit).1),
            Spelling::SpreadsheetDate => format!("{label}, in the days that spreadsheets count"),
            Spelling::Date { clock_column: None, .. } => format!("{label}, as dates"),
            Spelling::Date { clock_column: Some(clock), .. } => {
                format!("{label} as dates, with {} as times of day", head.label(clock))
            }
            Spelling::TimeOfDay => format!("{label}, as times of day"),
        }
    }
}

fn length_and_name(unit: TimeUnit) -> (f64, &'static str) {
    match unit {
        TimeUnit::Ns => (1e-9, "nanoseconds"),
        TimeUnit::Us => (1e-6, "microseconds"),
        TimeUnit::Ms => (1e-3, "milliseconds"),
        TimeUnit::S | TimeUnit::Auto => (1.0, "seconds"),
        TimeUnit::Min => (60.0, "minutes"),
        TimeUnit::H => (3600.0, "hours"),
        TimeUnit::Days => (DAY_S, "days"),
    }
}

fn spelling_of_numbers(head: &Head, column: usize, settings: &TraceSettings) -> Spelling {
    let heading = head.headings.get(column);
    let mut values: Vec<f64> = head.numbers(column).collect();
    values.sort_by(f64::total_cmp);
    let usual = values.get(values.len() / 2).copied().unwrap_or(0.0);
    let unit = match (settings.time_unit, heading.and_then(|heading| heading.unit.as_deref())) {
        (TimeUnit::Auto, Some("ns" | "nanos" | "nanoseconds")) => TimeUnit::Ns,
        (TimeUnit::Auto, Some("us" | "µs" | "micros" | "microseconds")) => TimeUnit::Us,
        (TimeUnit::Auto, Some("ms" | "msec" | "millis" | "milliseconds")) => TimeUnit::Ms,
        (TimeUnit::Auto, Some("s" | "sec" | "secs" | "second" | "seconds")) => TimeUnit::S,
        (TimeUnit::Auto, Some("min" | "mins" | "minutes")) => TimeUnit::Min,
        (TimeUnit::Auto, Some("h" | "hours")) => TimeUnit::H,
        (TimeUnit::Auto, Some("days")) => TimeUnit::Days,
        (stated, _) => stated,
    };
    // As days they fall on whole seconds, and as seconds they have more decimals than any clock.
    let is_near_whole = |value: f64, slack: f64| (value - value.round()).abs() < slack;
    let look_like_days = values.iter().all(|days| is_near_whole(days * DAY_S, 0.01))
        && values.iter().any(|seconds| !is_near_whole(seconds * 1e4, 0.001));
    let is_named_date = heading.is_some_and(|heading| heading.rank(&DATE).is_some());
    match unit {
        TimeUnit::Days if SPREADSHEET_DAYS.contains(&usual) => Spelling::SpreadsheetDate,
        TimeUnit::Auto
            if SPREADSHEET_DAYS.contains(&usual) && (is_named_date || look_like_days) =>
        {
            Spelling::SpreadsheetDate
        }
        // Such as 20240131120000, which as milliseconds would be in the year 2611.
        TimeUnit::Auto if (1.9e13..2.1e13).contains(&usual) => {
            Spelling::Date { clock_column: None, needs_order: false }
        }
        // Times since 1970, each from March 1973 on.
        TimeUnit::Auto if usual > 1e17 => Spelling::Number(TimeUnit::Ns),
        TimeUnit::Auto if usual > 1e14 => Spelling::Number(TimeUnit::Us),
        TimeUnit::Auto if usual > 1e11 => Spelling::Number(TimeUnit::Ms),
        unit => Spelling::Number(unit),
    }
}

/// Reads the time of each row in turn.
pub(super) struct Clock {
    columns: TimeColumns,
    decimal_mark: DecimalMark,
    date_order: DateOrder,
    /// Of times of day with no date: the last, and whether they have passed midnight.
    last: Time,
    has_wrapped: bool,
}

impl Clock {
    pub fn new(columns: TimeColumns, decimal_mark: DecimalMark, date_order: DateOrder) -> Self {
        Self { columns, decimal_mark, date_order, last: Time::ZERO, has_wrapped: false }
    }

    pub fn read(&mut self, row: &Row, remarks: &mut Remarks) -> Result<Time, BadField> {
        let column = self.columns.column;
        let number = || {
            number::spelled(row.get(column), self.decimal_mark)
                .map_err(|flaw| BadField { column, flaw })
        };
        match self.columns.spelling {
            Spelling::Number(unit) => Ok(Time::from_seconds(number()? * length_and_name(unit).0)),
            // Spreadsheets keep no more than milliseconds.
            Spelling::SpreadsheetDate => {
                let milliseconds = (number()? - SPREADSHEET_DAYS.start) * DAY_S * 1000.0;
                Ok(Time::from_seconds(milliseconds.round() / 1000.0))
            }
            Spelling::Date { clock_column, .. } => {
                let date = parse(row, column, |text| calendar::instant(text, self.date_order))?;
                let clock = clock_column.map(|column| parse(row, column, calendar::time_of_day));
                Ok(date + clock.transpose()?.unwrap_or(Time::ZERO))
            }
            Spelling::TimeOfDay => Ok(self.date(parse(row, column, calendar::elapsed)?, remarks)),
        }
    }

    /// Once a step from row to row has passed midnight, puts each time on the nearest day.
    fn date(&mut self, time_of_day: Time, remarks: &mut Remarks) -> Time {
        let days_back = (self.last - time_of_day).seconds() / DAY_S;
        if !self.has_wrapped && (23.0 / 24.0..1.0).contains(&days_back) {
            self.has_wrapped = true;
            let warning = "times of day with no date pass midnight, and are taken to run on into \
                           the next day; if the rows are in no order, add a column of dates";
            remarks.warn(warning.to_owned());
        }
        let days = if self.has_wrapped { days_back.round() } else { 0.0 };
        self.last = time_of_day + Time::from_seconds(days * DAY_S);
        self.last
    }
}

fn parse(row: &Row, column: usize, read: impl Fn(&str) -> Option<Time>) -> Result<Time, BadField> {
    let text = row.get(column);
    read(text).ok_or_else(|| BadField {
        column,
        flaw: if number::is_blank(text) { Flaw::Blank } else { Flaw::Unreadable },
    })
}

/// Reads on, through all the files if need be, to a date that can be read in only one way.
pub(in crate::movement) fn settle_date_order(
    files: &[(TextFile, Format)],
    stated: DateOrder,
    remarks: &mut Remarks,
) -> Result<DateOrder> {
    // While both orders differ by the same time in every row, they give the same trace.
    let (mut difference, mut doubt) = (None, None);
    for (file, format) in files.iter().filter(|_| stated == DateOrder::Auto) {
        let Format::Table(layout) = format else { continue };
        let Spelling::Date { needs_order: true, .. } = layout.time.spelling else { continue };
        let mut table = Table::open(file, layout.dialect)?;
        while table.advance(&mut Remarks::default())? {
            let date = table.row().get(layout.time.column);
            let read = |order| calendar::instant(date, order);
            let (order, first) = match (read(DateOrder::DayFirst), read(DateOrder::MonthFirst)) {
                (Some(_), None) => (DateOrder::DayFirst, "day"),
                (None, Some(_)) => (DateOrder::MonthFirst, "month"),
                (Some(one), Some(other))
                    if *difference.get_or_insert(one - other) != one - other =>
                {
                    doubt.get_or_insert_with(|| {
                        let cause =
                            format!("in {}, the day or the month may be first", quoted(date));
                        table.lines().blame(Error::input(cause))
                    });
                    continue;
                }
                _ => continue,
            };
            remarks.note("dates", format!("the {first} comes first, as {} shows", quoted(date)));
            return Ok(order);
        }
    }
    match doubt {
        Some(doubt) => Err(doubt.remedy("give --date-order day-first or --date-order month-first")),
        None if difference.is_some() => {
            remarks.note("dates", "read day first, and month first gives the same replay");
            Ok(DateOrder::DayFirst)
        }
        None => Ok(stated),
    }
}
