//! Which column of a table is which.

use super::times::TimeColumns;
use super::{headerless, ids};
use crate::error::Result;
use crate::input::table::{Dialect, Head, PositionColumns, PositionOptions, Role};
use crate::input::{Remarks, TextFile, Units};
use crate::movement::roster::Kind;
use crate::scenario::TraceSettings;

const OPERATOR: Role =
    Role { names: "operator operatorname operatorid networkoperator mno mvno tenant", words: "" };

/// Tables that have rules of their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::movement) enum Family {
    Plain,
    /// Each timestep lists everyone present, so absence from one is a gap.
    Sumo,
    /// The rows are waypoints, so a long time between two is no gap.
    BonnMotion,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct MoverColumns {
    pub kind: Kind,
    /// `None` if the file is one user.
    pub id: Option<usize>,
    pub position: PositionColumns,
}

#[derive(Debug, Clone)]
pub(in crate::movement) struct TraceColumns {
    pub family: Family,
    /// `None` if only the values can tell.
    pub units: Option<Units>,
    pub(super) dialect: Dialect,
    pub(super) time: TimeColumns,
    /// One, unless SUMO has given persons columns of their own.
    pub(super) movers: Vec<MoverColumns>,
    pub(super) operator: Option<usize>,
    /// Where SUMO writes persons in the columns of vehicles, they have an edge and no lane.
    pub(super) lane_and_edge: Option<[usize; 2]>,
}

impl TraceColumns {
    pub fn infer(file: &TextFile, settings: &TraceSettings, remarks: &mut Remarks) -> Result<Self> {
        let head = Head::read(file, settings.decimal_mark)?;
        let options = PositionOptions {
            x_column: settings.x_column.as_deref(),
            y_column: settings.y_column.as_deref(),
            x_flag: "--x-column",
            y_flag: "--y-column",
            wanted_units: Units::stated(settings.coordinates),
        };
        let mut layout = match sumo_movers(&head, settings) {
            Some(movers) => Self::of_sumo(&head, movers, settings)?,
            None if head.has_header() => Self::by_header(file, &head, settings, &options, remarks)?,
            None => headerless::infer(&head, settings, &options, remarks)?,
        };
        layout.operator = match settings.operator_column.as_deref() {
            Some(stated) => head.stated_or_none(stated, "--operator-column")?,
            None => head.sole(&head.fitting(&OPERATOR, |_| true), "--operator-column")?,
        };
        if layout.time.may_be_clock_digits(&head) {
            remarks.warn(format!(
                "{} is read as seconds; if it is HHMMSS, write it with colons, and if not, give --time-unit s",
                head.label(layout.time.column)
            ));
        }
        layout.describe(&head, remarks);
        Ok(layout)
    }

    pub(super) fn plain(
        head: &Head,
        time: TimeColumns,
        id: Option<usize>,
        position: PositionColumns,
    ) -> Self {
        Self {
            family: Family::Plain,
            units: None,
            dialect: head.dialect,
            time,
            movers: vec![MoverColumns { kind: Kind::Main, id, position }],
            operator: None,
            lane_and_edge: None,
        }
    }

    fn of_sumo(head: &Head, movers: Vec<MoverColumns>, settings: &TraceSettings) -> Result<Self> {
        let time = TimeColumns::by_header(head, settings, &[])?;
        let lane_and_edge =
            head.named("vehiclelane").zip(head.named("vehicleedge")).map(Into::into);
        let plain = Self::plain(head, time, None, movers[0].position);
        Ok(Self { family: Family::Sumo, movers, lane_and_edge, ..plain })
    }

    fn by_header(
        file: &TextFile,
        head: &Head,
        settings: &TraceSettings,
        options: &PositionOptions,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let (position, units) = PositionColumns::named(head, options)?
            .ok_or_else(|| head.doubt("no columns are named like a position", &options.flags()))?;
        let time = TimeColumns::by_header(head, settings, &position.columns())?;
        let id = match settings.id_column.as_deref() {
            Some(stated) => head.stated_or_none(stated, "--id-column")?,
            None => ids::find(file, head, time, position, remarks)?,
        };
        Ok(Self { units, ..Self::plain(head, time, id, position) })
    }

    pub fn has_dates(&self) -> bool {
        // SUMO's HH:MM:SS is its own clock.
        self.time.has_dates() && self.family != Family::Sumo
    }

    fn describe(&self, head: &Head, remarks: &mut Remarks) {
        remarks.note("table", head.describe());
        remarks.note("time column", self.time.describe(head));
        for MoverColumns { id, position, .. } in &self.movers {
            let id = id.map_or("none, so each file is one user".to_owned(), |id| head.label(id));
            remarks.note("id column", id);
            remarks.note("position", position.describe(head));
        }
        if let Some(operator) = self.operator {
            remarks.note("operator", head.label(operator));
        }
    }
}

/// The columns of vehicles and of persons, if the table is SUMO's and no option chooses others.
fn sumo_movers(head: &Head, settings: &TraceSettings) -> Option<Vec<MoverColumns>> {
    head.named("timesteptime")
        .filter(|_| settings.x_column.is_none() && settings.id_column.is_none())?;
    let columns = |(prefix, kind): (&str, Kind)| {
        let column = |name: &str| head.named(&format!("{prefix}{name}"));
        let position = PositionColumns::pair(column("x")?, column("y")?);
        Some(MoverColumns { kind, id: column("id"), position })
    };
    let kinds = [("vehicle", Kind::Main), ("person", Kind::Person)];
    let movers: Vec<_> = kinds.into_iter().filter_map(columns).collect();
    (!movers.is_empty() && movers.iter().all(|mover| mover.id.is_some())).then_some(movers)
}
