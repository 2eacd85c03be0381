//! Fig. 1: the normalised utility gain against `m`.

use super::{Claim, Exhibit, LOADS, Lab, range};
use crate::error::Result;
use crate::results::figure::{Figure, Scale, Style};
use crate::study::Axis;
use crate::study::measures::{CHAINED_PER_DIRECT, G_W};

const MS: [u32; 6] = [0, 1, 2, 3, 4, 5];

pub(super) fn gain_against_m(lab: &Lab<'_>) -> Result<Exhibit> {
    let grid = lab.sweep(
        "chains",
        vec![Axis::new("users-per-cell", LOADS), Axis::new("policy", ["gllg"]), Axis::new("m", MS)],
    )?;
    let at = |load: u32, m: u32, column: &str| grid.estimate(&[&load, &"gllg", &m], column);
    let over_loads = |m: u32, column: &str| {
        LOADS
            .iter()
            .map(|&load| Ok(at(load, m, column)?.mean))
            .collect::<Result<Vec<_>>>()
            .map(range)
    };

    let (x, y) = (
        Scale::linear("m (most handoffs in a chain)"),
        Scale::from_zero("G_W (part of the gain of unlimited chains)"),
    );
    let mut figure = Figure::new("fig1", "Fig. 1: utility gain against m", x, y);
    for load in LOADS {
        let points = MS
            .iter()
            .map(|&m| Ok((f64::from(m), at(load, m, G_W)?)))
            .collect::<Result<Vec<_>>>()?;
        figure.add(format!("{load} users a cell"), Style::Measured, points);
    }
    let (at_1, at_3, chained) =
        (over_loads(1, G_W)?, over_loads(3, G_W)?, over_loads(3, CHAINED_PER_DIRECT)?);
    let claims = vec![
        Claim::new(
            "The gain rises steeply with m, and m = 3 has nearly all of it.",
            format!(
                "G_W is {:.2} to {:.2} at m = 3, and {:.2} to {:.2} at m = 1 already.",
                at_3.0, at_3.1, at_1.0, at_1.1
            ),
            "G_W(3) is at least 0.9 at every load",
            at_3.0 >= 0.9,
        ),
        Claim::new(
            "With m = 3 there are at most three extra handoffs for each ordinary one.",
            format!(
                "There are {:.2} to {:.2} on average. One move can set off six, as it starts two chains.",
                chained.0, chained.1
            ),
            "the mean is at most 3",
            chained.1 <= 3.0,
        ),
    ];
    Ok(Exhibit::new(figure, ["m", "g_w"], claims))
}
