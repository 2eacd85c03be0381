//! The columns that hold a position, in a trace or in a site list.

use super::{BadField, Content, Head, Heading, Role, Row};
use crate::error::Result;
use crate::input::DecimalMark;
use crate::input::number::{self, Flaw};
use crate::input::{Place, Units};

const LONGITUDE: Role = Role {
    names: "longitude lon lng long longitud longitudine länge laenge längengrad gpslon gpslng \
            gpslongitude celllon celllng sitelon sitelng sitelong londec 经度 経度 долгота",
    words: "longitude lon lng long",
};
const LATITUDE: Role = Role {
    names: "latitude lat latitud latitudine breite breitengrad gpslat gpslatitude celllat sitelat \
            latdec 纬度 緯度 широта",
    words: "latitude lat",
};
const X: Role = Role {
    names: "x posx xpos positionx xposition xcoord coordx xcoordinate locx locationx px easting \
            east utmx globalx xcenter rechtswert",
    words: "easting x",
};
const Y: Role = Role {
    names: "y posy ypos positiony yposition ycoord coordy ycoordinate locy locationy py northing \
            north utmy globaly ycenter hochwert",
    words: "northing y",
};
const GEOMETRY: Role =
    Role { names: "geometry geom wkt point position location", words: "geometry geom" };

/// What the user said of the position, and the flags by which she can say it.
pub(crate) struct PositionOptions<'a> {
    pub x_column: Option<&'a str>,
    pub y_column: Option<&'a str>,
    pub x_flag: &'static str,
    pub y_flag: &'static str,
    /// Which to take from a table that has both. Else degrees, as only they need no datum.
    pub wanted_units: Option<Units>,
}

impl PositionOptions<'_> {
    pub fn flags(&self) -> String {
        format!("{} (longitude) and {} (latitude)", self.x_flag, self.y_flag)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum PositionColumns {
    Pair {
        x: usize,
        y: usize,
        scale: f64,
    },
    /// Well-known text, which has longitude first, though not every data set keeps to that.
    Point {
        column: usize,
        latitude_first: bool,
    },
}

impl PositionColumns {
    pub fn pair(x: usize, y: usize) -> Self {
        Self::Pair { x, y, scale: 1.0 }
    }

    /// The columns that the options or the header name, and their units if the names give them.
    pub fn named(head: &Head, options: &PositionOptions) -> Result<Option<(Self, Option<Units>)>> {
        let find = |stated: Option<&str>, role, flag, may_be_blank: bool| match stated {
            Some(stated) => head.stated(stated, flag).map(Some),
            None => {
                let may_be = |column| may_be_blank || head.contents[column] != Content::Blank;
                head.sole(&head.fitting(role, may_be), flag)
            }
        };
        let mut roles = [(&LONGITUDE, &LATITUDE), (&X, &Y)];
        if options.wanted_units == Some(Units::Metres) {
            roles.reverse();
        }
        for may_be_blank in [false, true] {
            for (x_role, y_role) in roles {
                let x = find(options.x_column, x_role, options.x_flag, may_be_blank)?;
                let y = find(options.y_column, y_role, options.y_flag, may_be_blank)?;
                if let Some((x, y)) = x.zip(y).filter(|(x, y)| x != y) {
                    return Ok(Some(Self::with_units(head, x, y)));
                }
            }
        }
        let point = match (options.x_column, options.y_column) {
            (None, None) if head.has_header() => {
                head.sole(&head.holding(Content::Point), options.x_flag)?
            }
            (None, None) => None,
            (Some(stated), _) | (_, Some(stated)) => {
                let column = head.stated(stated, options.x_flag)?;
                if head.contents[column] != Content::Point {
                    return Err(head.doubt("a position needs two columns", &options.flags()));
                }
                Some(column)
            }
        };
        let latitude_first = options.x_column.is_none() && options.y_column.is_some();
        Ok(point.map(|column| (Self::Point { column, latitude_first }, None)))
    }

    fn with_units(head: &Head, x: usize, y: usize) -> (Self, Option<Units>) {
        let heading = head.headings.get(x);
        let is_angle = |heading: &Heading| heading.rank(&LONGITUDE).or(heading.rank(&LATITUDE));
        let (scale, units) = match heading.and_then(|heading| heading.unit.as_deref()) {
            Some("m" | "meter" | "meters" | "metre" | "metres") => (1.0, Some(Units::Metres)),
            Some("km") => (1000.0, Some(Units::Metres)),
            Some("ft" | "feet") => (0.3048, Some(Units::Metres)),
            Some("deg" | "degree" | "degrees") => (1.0, Some(Units::Degrees)),
            Some("e6") => (1e-6, Some(Units::Degrees)),
            Some("e7") => (1e-7, Some(Units::Degrees)),
            Some("semicircles") => (180.0 / f64::from(1_u32 << 31), Some(Units::Degrees)),
            Some("rad") => (1.0_f64.to_degrees(), Some(Units::Degrees)),
            _ => (1.0, heading.and_then(is_angle).map(|_| Units::Degrees)),
        };
        (Self::Pair { x, y, scale }, units)
    }

    /// Two columns with no names, in the order that their values allow. `None` if either would do.
    pub fn by_range(head: &Head, first: usize, second: usize) -> Option<Self> {
        let mostly_beyond = |column, limit: f64| {
            2 * head.numbers(column).filter(|value| value.abs() > limit).count() > head.rows.len()
        };
        let are_metres = [first, second].iter().any(|&c| head.numbers(c).any(|v| v.abs() > 360.0));
        if are_metres || mostly_beyond(first, 90.0) {
            Some(Self::pair(first, second))
        } else {
            mostly_beyond(second, 90.0).then(|| Self::pair(second, first))
        }
    }

    pub fn columns(self) -> [usize; 2] {
        match self {
            Self::Pair { x, y, .. } => [x, y],
            Self::Point { column, .. } => [column, column],
        }
    }

    pub fn read(self, row: &Row, mark: DecimalMark) -> Result<Place, BadField> {
        match self {
            Self::Pair { x, y, scale } => {
                let coordinate = |column| {
                    let field = row.get(column);
                    number::spelled(field, mark).or_else(|flaw| {
                        let in_metres = field.strip_suffix('m').filter(|_| scale == 1.0);
                        let in_metres =
                            in_metres.and_then(|bare| number::spelled(bare.trim_end(), mark).ok());
                        in_metres
                            .or_else(|| number::sexagesimal(field))
                            .ok_or(BadField { column, flaw })
                    })
                };
                Ok(Place { x: coordinate(x)? * scale, y: coordinate(y)? * scale })
            }
            Self::Point { column, latitude_first } => {
                let field = row.get(column);
                let Place { x, y } = point(field).ok_or_else(|| {
                    let is_blank = number::is_blank(field) || field.ends_with("EMPTY");
                    BadField { column, flaw: if is_blank { Flaw::Blank } else { Flaw::Unreadable } }
                })?;
                Ok(if latitude_first { Place { x: y, y: x } } else { Place { x, y } })
            }
        }
    }

    pub fn describe(self, head: &Head) -> String {
        match self {
            Self::Pair { x, y, .. } => format!("x is {}, y is {}", head.label(x), head.label(y)),
            Self::Point { column, latitude_first } => {
                let order = if latitude_first { "y then x" } else { "x then y" };
                format!("the position is {}, as {order}", head.label(column))
            }
        }
    }
}

/// Whether a row reads like the header of a table of positions.
pub(super) fn names_a_position(row: &Row) -> bool {
    let headings: Vec<_> = row.fields().map(Heading::new).collect();
    let first = |role| headings.iter().position(|heading| heading.rank(role).is_some());
    let has_pair = |x, y| first(x).zip(first(y)).is_some_and(|(x, y)| x != y);
    has_pair(&LONGITUDE, &LATITUDE)
        || has_pair(&X, &Y)
        || row.len() > 2 && first(&GEOMETRY).is_some()
}

/// `POINT(x y)`, perhaps with a reference system before it or a height within.
pub(super) fn point(field: &str) -> Option<Place> {
    let (kind, numbers) = field.strip_suffix(')')?.split_once('(')?;
    kind.rsplit(';').next()?.get(..5).filter(|word| word.eq_ignore_ascii_case("point"))?;
    let mut numbers = numbers.split_whitespace().map(number::plain);
    Some(Place { x: numbers.next()??, y: numbers.next()?? })
}
