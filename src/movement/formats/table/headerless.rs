//! Tables with no header: the layouts of well-known data sets, and others whose values tell.

use rustc_hash::FxHashMap;

use super::columns::{Family, TraceColumns};
use super::times::TimeColumns;
use crate::error::Result;
use crate::input::table::Content::{
    self, Date, DateAndTime, Fractional, Point, Text, TimeOfDay, Whole,
};
use crate::input::table::{Head, PositionColumns, PositionOptions};
use crate::input::{Remarks, Units};
use crate::movement::sample::EPOCH_TIMES_FROM_S;
use crate::scenario::{Coordinates, TraceSettings};

pub(super) fn infer(
    head: &Head,
    settings: &TraceSettings,
    options: &PositionOptions,
    remarks: &mut Remarks,
) -> Result<TraceColumns> {
    let stated_position = PositionColumns::named(head, options)?.map(|(position, _)| position);
    let stated_time =
        settings.time_column.as_deref().map(|time| TimeColumns::stated(head, time, settings));
    let stated_id = settings.id_column.as_deref().map(|id| head.stated_or_none(id, "--id-column"));
    let (stated_time, stated_id) = (stated_time.transpose()?, stated_id.transpose()?);
    if let (Some(time), Some(id), Some(position)) = (stated_time, stated_id, stated_position) {
        return Ok(TraceColumns::plain(head, time, id, position));
    }

    let guesser = Guesser { head, settings, options, stated_time, stated_id, stated_position };
    let mut layout = match guesser.well_known(remarks)? {
        Some(layout) => layout,
        None => guesser.by_values(remarks)?,
    };
    let mover = &mut layout.movers[0];
    mover.id = stated_id.unwrap_or(mover.id);
    mover.position = stated_position.unwrap_or(mover.position);
    layout.time = stated_time.unwrap_or(layout.time);
    Ok(layout)
}

struct Guesser<'a> {
    head: &'a Head,
    settings: &'a TraceSettings,
    options: &'a PositionOptions<'a>,
    stated_time: Option<TimeColumns>,
    stated_id: Option<Option<usize>>,
    stated_position: Option<PositionColumns>,
}

impl Guesser<'_> {
    fn well_known(&self, remarks: &mut Remarks) -> Result<Option<TraceColumns>> {
        let Self { head, settings, .. } = *self;
        let is_flag = |column| head.numbers(column).all(|value| value == 0.0 || value == 1.0);
        let (name, time, id, position) = match head.contents[..] {
            [
                Whole | Fractional,
                Whole | Fractional,
                Whole,
                _,
                Whole | Fractional,
                Date,
                TimeOfDay,
            ] => ("GeoLife's", 5, None, PositionColumns::pair(1, 0)),
            [Fractional, Fractional, Whole, Whole] if is_flag(2) && self.is_epoch(3) => {
                let position = PositionColumns::by_range(head, 0, 1);
                ("cabspotting's", 3, None, position.unwrap_or(PositionColumns::pair(1, 0)))
            }
            [_, DateAndTime, Point] => {
                let as_wkt = PositionColumns::Point { column: 2, latitude_first: false };
                let mut places =
                    head.rows.iter().flat_map(|row| as_wkt.read(row, head.dialect.decimal_mark));
                let latitude_first =
                    places.all(|place| place.x.abs() <= 90.0 && place.y.abs() <= 180.0);
                (
                    "the Rome taxis'",
                    1,
                    Some(0),
                    PositionColumns::Point { column: 2, latitude_first },
                )
            }
            [Whole | Text, DateAndTime, Fractional, Fractional] => {
                let position = self.stated_position.or(PositionColumns::by_range(head, 2, 3));
                if position.is_none() && settings.coordinates == Coordinates::Auto {
                    remarks.warn(format!(
                        "with no header, column 3 is taken for x (longitude) and 4 for y, as in \
                         T-Drive; if latitude comes first, give {}",
                        self.options.flags()
                    ));
                }
                ("T-Drive's", 1, Some(0), position.unwrap_or(PositionColumns::pair(2, 3)))
            }
            _ => return Ok(None),
        };
        remarks.note("layout", format!("like {name}"));
        let mut layout =
            TraceColumns::plain(head, TimeColumns::at(head, time, settings)?, id, position);
        if id.is_none() {
            layout.units = Some(Units::Degrees);
            // GeoLife has six lines of its own above the rows.
            layout.dialect.title_is_expected |= head.rows[0].line == 7;
        }
        Ok(Some(layout))
    }

    fn is_epoch(&self, column: usize) -> bool {
        self.head.contents[column].is_number()
            && self.head.numbers(column).all(|v| v > EPOCH_TIMES_FROM_S)
    }

    fn by_values(&self, remarks: &mut Remarks) -> Result<TraceColumns> {
        let Self { head, settings, .. } = *self;
        let dated = [DateAndTime, Date, TimeOfDay].map(|content| head.holding(content));
        let epochs = (0..head.contents.len()).filter(|&column| self.is_epoch(column)).collect();
        let candidates = dated.into_iter().chain([epochs]).find(|columns| !columns.is_empty());
        let time = match self.stated_time {
            Some(stated) => stated,
            None => match head.sole(&candidates.unwrap_or_default(), "--time-column")? {
                Some(column) => TimeColumns::at(head, column, settings)?,
                None => return self.of_simulator(remarks),
            },
        };
        let position = match self.stated_position {
            Some(stated) => stated,
            None => self.position_beside(time)?,
        };
        let is_free = |column: &usize| !time.uses(*column) && !position.columns().contains(column);
        let mut ids = [head.holding(Whole), head.holding(Text)].concat();
        ids.retain(is_free);
        let id = match self.stated_id {
            Some(stated) => stated,
            None if ids.contains(&0) && !head.counts_up(0) => Some(0),
            None => {
                ids.retain(|&column| !head.counts_up(column));
                // After the position, a whole number may as well be a height or a speed.
                if let [column] = ids[..]
                    && column > position.columns()[0]
                    && head.contents[column] == Whole
                {
                    let cause = format!("{} may or may not tell users apart", head.label(column));
                    return Err(head.doubt(&cause, "--id-column (or --id-column none)"));
                }
                head.sole(&ids, "--id-column")?
            }
        };
        Ok(TraceColumns::plain(head, time, id, position))
    }

    /// A point, or the first two neighbours that have fractions.
    fn position_beside(&self, time: TimeColumns) -> Result<PositionColumns> {
        let head = self.head;
        if let Some(column) = head.sole(&head.holding(Point), self.options.x_flag)? {
            return Ok(PositionColumns::Point { column, latitude_first: false });
        }
        let fits =
            |column: usize| head.contents.get(column) == Some(&Fractional) && !time.uses(column);
        let first = (0..head.contents.len()).find(|&column| fits(column) && fits(column + 1));
        let first = first
            .ok_or_else(|| head.doubt("no columns look like a position", &self.options.flags()))?;
        let are_metres = self.settings.coordinates == Coordinates::Metres;
        let as_metres = are_metres.then(|| PositionColumns::pair(first, first + 1));
        as_metres.or_else(|| PositionColumns::by_range(head, first, first + 1)).ok_or_else(|| {
            head.doubt("either latitude or longitude may come first", &self.options.flags())
        })
    }

    /// `t x y`, or a time and an id in either order and then `x y` and perhaps `z`.
    fn of_simulator(&self, remarks: &mut Remarks) -> Result<TraceColumns> {
        const FLAGS: &str = "--format, or --time-column, --id-column, --x-column and --y-column";
        let head = self.head;
        let are_numbers = |contents: &[Content]| contents.iter().all(|content| content.is_number());
        let (time, id) = match head.contents[..] {
            [_, _, _] if are_numbers(&head.contents) => (0, None),
            [first, second, ref place @ ..]
                if matches!(place.len(), 2 | 3) && are_numbers(place) =>
            {
                match (first, second, self.stated_id.flatten()) {
                    (_, _, Some(id @ 0..2)) => (1 - id, Some(id)),
                    (Text, Whole | Fractional, _) | (Whole, Fractional, _) => (1, Some(0)),
                    (Whole | Fractional, Text, _) | (Fractional, Whole, _) => (0, Some(1)),
                    _ => match (self.mean_step_by(0), self.mean_step_by(1)) {
                        (by_first, by_second) if 2.0 * by_first < by_second => (1, Some(0)),
                        (by_first, by_second) if 2.0 * by_second < by_first => (0, Some(1)),
                        _ => {
                            return Err(
                                head.doubt("either the time or the id may come first", FLAGS)
                            );
                        }
                    },
                }
            }
            _ => return Err(head.doubt("this is no known format, nor a table with times", FLAGS)),
        };
        let x = 1 + usize::from(id.is_some());
        let time = TimeColumns::at(head, time, self.settings)?;
        let mut layout = TraceColumns::plain(head, time, id, PositionColumns::pair(x, x + 1));
        if id == Some(0) && head.is_separated_by_blanks() {
            remarks.note("layout", "like BonnMotion's CSV, whose rows are waypoints with no gaps");
            layout.family = Family::BonnMotion;
        }
        Ok(layout)
    }

    /// How far users would go from row to row, if this column held their ids. The true ids
    /// give the shortest steps.
    fn mean_step_by(&self, id: usize) -> f64 {
        let head = self.head;
        let (mut last_places, mut length, mut steps) = (FxHashMap::default(), 0.0, 0);
        for row in &head.rows {
            let Ok(place) = PositionColumns::pair(2, 3).read(row, head.dialect.decimal_mark) else {
                continue;
            };
            if let Some(last) = last_places.insert(row.get(id), place) {
                length += Units::Metres.distance_m(last, place);
                steps += 1;
            }
        }
        if steps == 0 { f64::INFINITY } else { length / f64::from(steps) }
    }
}
