//! Finding a table's times: which columns hold them, and in what spelling.

use super::clock::{DAY_S, SPREADSHEET_DAYS, Spelling};
use super::date_order::order_of_digits;
use super::heading::words_of;
use super::{Content, Head, Role, TimeColumns};
use crate::error::Result;
use crate::input::{DateOrder, Remarks, TimeUnit, calendar, number};

const FLAG: &str = "--time-column";
const TIME: Role = Role {
    names: "timesteptime timestamp datetime time t trackedat recordedat ts epoch unixtime \
            epochtime simtime gpstime globaltime basedatetime utc zeit zeitstempel uhrzeit tiempo \
            temps 时间 время hhmmss seconds secs sec elapsed timestep date datum fecha step",
    words: "",
};
const LIKE_TIME: Role = Role { names: "", words: "timestamp datetime time epoch date" };
/// Words that make a span of a time, as in `time_headway`.
const SPAN: &str = "headway duration travel delta diff gap zone offset waiting loss";
const DATE: Role = Role { names: "yymmdd ddmmyy yyyymmdd", words: "date datetime datum fecha" };
const FRAME: Role = Role {
    names: "frame frameid frameno framenr framenum framenumber frameindex frameidx fr frames",
    words: "",
};
/// The names of a time's parts, where each has a column.
const YEAR_MONTH_DAY: [&str; 3] =
    ["year yr yyyy yy jahr año", "month mon mo mm monat mes", "day dd dy tag dia día"];
const CLOCK_PARTS: [(&str, TimeUnit); 6] = [
    ("hour hours hr hh h stunde", TimeUnit::H),
    ("minute minutes min mn mi mm m", TimeUnit::Min),
    ("second seconds sec secs ss s sekunde", TimeUnit::S),
    ("millisecond milliseconds millisec millis msec ms", TimeUnit::Ms),
    ("microsecond microseconds usec usecs", TimeUnit::Us),
    ("nanosecond nanoseconds nanosec nsec nsecs", TimeUnit::Ns),
];

/// What the user said of the times.
#[derive(Clone, Copy)]
pub(crate) struct TimeOptions<'a> {
    pub column: Option<&'a str>,
    pub unit: TimeUnit,
    pub frame_rate_hz: Option<f64>,
    pub date_order: DateOrder,
}

impl TimeColumns {
    /// The columns that the options state, or else those among the free ones that the header names.
    pub fn by_header(head: &Head, options: &TimeOptions, remarks: &mut Remarks) -> Result<Self> {
        if let Some(stated) = options.column {
            return Self::stated(head, stated, options, remarks);
        }
        let may_be = |column: usize| {
            head.contents[column] > Content::Text && !head.contents[column].is_position()
        };
        let frames = head.fitting(&FRAME, may_be);
        // Columns such as `time_s` and `time_ms` say the same.
        let named: Vec<_> = head.fitting(&TIME, may_be).into_iter().take(1).collect();
        let is_part = |&column: &usize| unit_of_part(head, column).is_some();
        if (options.frame_rate_hz.is_none() || frames.is_empty())
            && named.iter().all(is_part)
            && let Some(parts) = in_parts(head)
        {
            return Ok(Self { parts });
        }
        let is_stamp = |&column: &usize| {
            let name = head.headings[column].name();
            ["time", "stamp", "epoch"].iter().any(|stem| name.contains(stem))
                && head.usual_number(column).is_some_and(|usual| usual > 1e8)
        };
        let candidates = [
            frames.iter().copied().filter(|_| options.frame_rate_hz.is_some()).collect(),
            named,
            head.holding(Content::DateAndTime),
            head.fitting(&LIKE_TIME, |c| may_be(c) && !head.headings[c].mentions(SPAN)),
            head.holding(Content::TimeOfDay),
            head.free().filter(is_stamp).collect(),
            frames,
            // So that the error shows the value that cannot be read.
            head.fitting(&TIME, |_| true),
        ];
        let best = candidates.iter().find(|columns| !columns.is_empty());
        let column = head.sole(best.map_or(&[], |columns| columns), FLAG)?;
        let column = column.ok_or_else(|| head.doubt("no column holds times", FLAG))?;
        Self::at(head, column, options, remarks)
    }

    /// One column, or a time's parts from the coarsest on, joined by `+`.
    pub fn stated(
        head: &Head,
        stated: &str,
        options: &TimeOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let columns = head.stated_sum(stated, FLAG)?;
        let is_year =
            |column| head.usual_number(column).is_some_and(|it| (1900.0..2200.0).contains(&it));
        let (mut parts, clock) = match columns[..] {
            [column] => return Self::at(head, column, options, remarks),
            [year, month, day, ref clock @ ..] if is_year(year) || clock.len() > 2 => {
                (vec![(year, Spelling::Year { month, day })], clock)
            }
            [_, _, _, ..] if head.contents[columns[0]].is_number() && columns.len() == 3 => {
                (vec![], &columns[..])
            }
            [first, second] if unit_of_part(head, second).is_some() => {
                let mut parts = vec![(first, spelling(head, first, options, remarks)?)];
                parts.extend(
                    unit_of_part(head, second).map(|unit| (second, Spelling::Number(unit))),
                );
                return Ok(Self { parts });
            }
            _ => (
                vec![(columns[0], spelling_of_date(head, columns[0], options, remarks))],
                &columns[1..],
            ),
        };
        match *clock {
            [column] => parts.push((column, spelling_of_clock(head, column, options))),
            _ => parts
                .extend(clock.iter().zip(CLOCK_PARTS).map(|(&c, it)| (c, Spelling::Number(it.1)))),
        }
        Ok(Self { parts })
    }

    /// Joins a date to its time of day, whichever of the two `column` holds.
    pub fn at(
        head: &Head,
        column: usize,
        options: &TimeOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        const BOTH: &str = "--time-column DATE+TIME";
        let is_date = |other: usize| {
            let first = head.rows[0].get(other);
            other != column && (is_date_of_digits(head, other) || calendar::is_instant(first))
        };
        let mut dates = head.holding(Content::Date);
        if dates.len() != 1 && head.has_header() {
            dates = head.fitting(&DATE, is_date);
        }
        let own = spelling(head, column, options, remarks)?;
        let mut parts = vec![(column, own)];
        match own {
            Spelling::TimeOfDay | Spelling::Number(TimeUnit::Hhmmss) => {
                if let Some(date) = head.sole(&dates, BOTH)? {
                    parts.insert(0, (date, spelling_of_date(head, date, options, remarks)));
                } else if let Some(date) = year_month_day(head) {
                    parts.insert(0, date);
                }
            }
            Spelling::Date { .. } | Spelling::DateDigits(_)
                if head.contents[column] != Content::DateAndTime =>
            {
                let mut clocks = head.holding(Content::TimeOfDay);
                if clocks.is_empty() {
                    clocks =
                        head.fitting(&LIKE_TIME, |c| c != column && is_clock_of_digits(head, c));
                }
                match head.sole(&clocks, BOTH)? {
                    Some(clock) => parts.push((clock, spelling_of_clock(head, clock, options))),
                    None => parts.extend(clock_parts(head, 0).unwrap_or_default()),
                }
            }
            _ => {}
        }
        // A clock that stops at whole seconds may have its fractions next to it.
        let last = parts[parts.len() - 1].0;
        let fraction =
            unit_of_part(head, last + 1).filter(|&unit| is_fraction(head, last + 1, unit));
        if head.fields(last).all(|field| !field.contains(['.', ',']))
            && !matches!(own, Spelling::Frames { .. })
        {
            parts.extend(fraction.map(|unit| (last + 1, Spelling::Number(unit))));
        }
        Ok(Self { parts })
    }
}

/// Hours, minutes and so on in columns of their own, after a date if there is one.
fn in_parts(head: &Head) -> Option<Vec<(usize, Spelling)>> {
    let date = year_month_day(head);
    let has_other_date = !head.fitting(&DATE, |_| true).is_empty();
    let is_complete = head.holding(Content::DateAndTime).is_empty()
        && head.holding(Content::TimeOfDay).is_empty();
    let clock = clock_parts(head, 0).filter(|_| is_complete && (date.is_some() || !has_other_date));
    // ROS stamps its messages with seconds and nanoseconds.
    let stamp = || clock_parts(head, 2).filter(|_| is_complete && !has_other_date);
    Some(date.into_iter().chain(clock.or_else(stamp)?).collect())
}

fn year_month_day(head: &Head) -> Option<(usize, Spelling)> {
    let find = |names| head.free().find(|&c| is_part_named(head, c, names) && head.is_whole(c));
    let [year, month, day] = YEAR_MONTH_DAY.map(find);
    Some((year?, Spelling::Year { month: month?, day: day? }))
}

/// Two or more neighbours that are named for the parts of a clock, from part `first` on.
fn clock_parts(head: &Head, first: usize) -> Option<Vec<(usize, Spelling)>> {
    let start = head.free().find(|&column| is_part_named(head, column, CLOCK_PARTS[first].0))?;
    let mut units = CLOCK_PARTS[first..].iter();
    let part = |column| {
        Some((column, Spelling::Number(units.find(|it| is_part_named(head, column, it.0))?.1)))
    };
    let parts: Vec<_> = (start..head.contents.len()).map_while(part).collect();
    (parts.len() > 1).then_some(parts)
}

/// Whether a column of numbers has one of `names`, perhaps after `utc`, `gps` or `stamp`.
fn is_part_named(head: &Head, column: usize, names: &str) -> bool {
    let mut words = head.headings.get(column).map_or(Vec::new(), |it| words_of(&it.text));
    words.retain(|word| !["utc", "gps", "local", "field", "header", "stamp"].contains(&&**word));
    matches!(&words[..], [word] if names.split(' ').any(|name| name == word))
        && head.contents[column].is_number()
}

fn unit_of_part(head: &Head, column: usize) -> Option<TimeUnit> {
    CLOCK_PARTS.iter().find(|part| is_part_named(head, column, part.0)).map(|part| part.1)
}

fn is_fraction(head: &Head, column: usize, unit: TimeUnit) -> bool {
    let per_second = match unit {
        TimeUnit::Ms => 1e3,
        TimeUnit::Us => 1e6,
        TimeUnit::Ns => 1e9,
        _ => return false,
    };
    head.numbers(column).all(|value| (0.0..per_second).contains(&value))
}

fn spelling(
    head: &Head,
    column: usize,
    options: &TimeOptions,
    remarks: &mut Remarks,
) -> Result<Spelling> {
    let text = head.headings.get(column).map_or(String::new(), |it| it.text.to_lowercase());
    let content = head.contents[column];
    if options.frame_rate_hz.is_some() && !content.is_number() {
        let cause =
            format!("{} holds no frame numbers, yet --frame-rate is given", head.label(column));
        return Err(head.doubt(&cause, FLAG));
    }
    Ok(match content {
        Content::Whole | Content::Fractional => match frame_rate_hz(head, column, options)? {
            Some(rate_hz) => Spelling::Frames { rate_hz },
            None if options.unit == TimeUnit::Auto && is_date_of_digits(head, column) => {
                spelling_of_date(head, column, options, remarks)
            }
            None => spelling_of_numbers(head, column, options.unit, remarks),
        },
        _ if text.contains("mm:ss") && !text.contains("h:") => Spelling::MinutesAndSeconds,
        Content::TimeOfDay => Spelling::TimeOfDay,
        _ => spelling_of_date(head, column, options, remarks),
    })
}

fn spelling_of_date(
    head: &Head,
    column: usize,
    options: &TimeOptions,
    remarks: &mut Remarks,
) -> Spelling {
    if head.contents[column] == Content::Whole && head.fields(column).all(|it| it.len() <= 8) {
        return Spelling::DateDigits(order_of_digits(head, column, options.date_order, remarks));
    }
    let needs_order = head.fields(column).any(|date| {
        calendar::instant(date, DateOrder::Auto).is_none() && calendar::is_instant(date)
    });
    Spelling::Date { needs_order }
}

fn spelling_of_clock(head: &Head, column: usize, options: &TimeOptions) -> Spelling {
    match options.unit {
        _ if !head.contents[column].is_number() => Spelling::TimeOfDay,
        TimeUnit::Auto if is_clock_of_digits(head, column) => Spelling::Number(TimeUnit::Hhmmss),
        unit => Spelling::Number(unit),
    }
}

/// The rate that is stated, or that a comment gives for a column that may count frames.
fn frame_rate_hz(head: &Head, column: usize, options: &TimeOptions) -> Result<Option<f64>> {
    if options.frame_rate_hz.is_some() || options.unit != TimeUnit::Auto {
        return Ok(options.frame_rate_hz);
    }
    let is_named = head.headings.get(column).is_some_and(|it| it.rank(&FRAME).is_some());
    let commented = head.title.iter().find_map(|line| rate_in(&line.to_lowercase()));
    match commented {
        None if is_named => {
            let cause = format!(
                "{} counts frames, and nothing says how many make a second",
                head.label(column)
            );
            Err(head.doubt(&cause, FLAG).remedy("give --frame-rate, such as --frame-rate 25"))
        }
        rate_hz => Ok(rate_hz.filter(|_| is_named || !head.has_header() && head.is_whole(column))),
    }
}

/// Of `framerate: 25`, `fps = 25` or `recorded at 25 fps`.
fn rate_in(line: &str) -> Option<f64> {
    let is_digit = |letter: char| letter.is_ascii_digit() || letter == '.' || letter == ',';
    let value = |digits: &str| number::plain(&digits.trim_matches([',', '.']).replace(',', "."));
    let keys = ["framerate", "frame rate", "frame_rate", "frame-rate", "frames per second", "fps"];
    let (before, after) = keys.iter().find_map(|key| line.split_once(key))?;
    let before = before.trim_end().rsplit(|letter| !is_digit(letter)).next().and_then(value);
    let after = || after.split(|letter| !is_digit(letter)).find_map(value);
    before.or_else(after).filter(|&rate_hz| rate_hz > 0.0)
}

fn is_date_of_digits(head: &Head, column: usize) -> bool {
    let is_date = |digits: f64| {
        let orders = [DateOrder::YearFirst, DateOrder::DayFirst, DateOrder::MonthFirst];
        digits < 22_000_000.0
            && orders.iter().any(|&it| calendar::date_of_digits(digits as u32, it).is_some())
    };
    // Five digits may be a spreadsheet's days.
    head.headings.get(column).is_some_and(|it| it.rank(&DATE).is_some())
        && head.contents[column] == Content::Whole
        && head.fields(column).any(|field| field.len() > 5)
        && head.numbers(column).all(is_date)
}

fn is_clock_of_digits(head: &Head, column: usize) -> bool {
    head.contents[column].is_number()
        && head.numbers(column).all(|it| calendar::time_of_digits(it).is_some())
}

/// Whether numbers that could be `HHMMSS` are. Warns if that is open, and matters.
fn shows_clock_digits(head: &Head, column: usize, remarks: &mut Remarks) -> bool {
    let digits = |field: &str| field.split(['.', ',']).next().map_or(0, str::len);
    let has_six = head.fields(column).all(|field| digits(field) == 6);
    let values: Vec<f64> = head.numbers(column).collect();
    // From one minute to the next, a clock leaps by 40 more than its step.
    let (mut longest_step, mut shortest_leap) = (0.0_f64, f64::INFINITY);
    for pair in values.windows(2) {
        match (pair[1] / 100.0).floor() - (pair[0] / 100.0).floor() {
            0.0 => longest_step = longest_step.max(pair[1] - pair[0]),
            1.0 => shortest_leap = shortest_leap.min(pair[1] - pair[0] - 40.0),
            41.0 => shortest_leap = shortest_leap.min(pair[1] - pair[0] - 4040.0),
            _ => {}
        }
    }
    let has_five = values.iter().all(|&value| value >= 10_000.0);
    let leaps = has_five && shortest_leap <= longest_step + 1e-6;
    let is_padded = has_six && head.fields(column).any(|field| field.starts_with('0'));
    let is_named =
        head.headings.get(column).is_some_and(|it| it.text.to_lowercase().contains("hhmmss"));
    let has_date = head.free().any(|other| other != column && is_date_of_digits(head, other));
    if is_named || leaps || (has_six || has_five) && has_date || is_padded && has_five {
        return true;
    }
    let minute = |value: &f64| (value / 100.0).floor();
    if has_six && (head.has_more || values.iter().any(|value| minute(value) != minute(&values[0])))
    {
        remarks.warn(format!(
            "{} is read as seconds, and may be HHMMSS; give --time-unit s or --time-unit hhmmss",
            head.label(column)
        ));
    }
    false
}

fn spelling_of_numbers(
    head: &Head,
    column: usize,
    stated: TimeUnit,
    remarks: &mut Remarks,
) -> Spelling {
    let heading = head.headings.get(column);
    let usual = head.usual_number(column).unwrap_or(0.0);
    let unit = match (stated, heading.and_then(|heading| heading.unit)) {
        (TimeUnit::Auto, Some("ns")) => TimeUnit::Ns,
        (TimeUnit::Auto, Some("us")) => TimeUnit::Us,
        (TimeUnit::Auto, Some("ms")) => TimeUnit::Ms,
        (TimeUnit::Auto, Some("s")) => TimeUnit::S,
        (TimeUnit::Auto, Some("min")) => TimeUnit::Min,
        (TimeUnit::Auto, Some("h")) => TimeUnit::H,
        (TimeUnit::Auto, Some("days")) => TimeUnit::Days,
        (stated, _) => stated,
    };
    // As days they fall on whole seconds, and as seconds they have more decimals than any clock.
    let is_near_whole = |value: f64, slack: f64| (value - value.round()).abs() < slack;
    let look_like_days = head.numbers(column).all(|days| is_near_whole(days * DAY_S, 0.01))
        && head.numbers(column).any(|seconds| !is_near_whole(seconds * 1e4, 0.001));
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
            Spelling::Date { needs_order: false }
        }
        // Times since 1970, each from March 1973 on.
        TimeUnit::Auto if usual > 1e17 => Spelling::Number(TimeUnit::Ns),
        TimeUnit::Auto if usual > 1e14 => Spelling::Number(TimeUnit::Us),
        TimeUnit::Auto if usual > 1e11 => Spelling::Number(TimeUnit::Ms),
        TimeUnit::Auto
            if is_clock_of_digits(head, column) && shows_clock_digits(head, column, remarks) =>
        {
            Spelling::Number(TimeUnit::Hhmmss)
        }
        unit => Spelling::Number(unit),
    }
}
