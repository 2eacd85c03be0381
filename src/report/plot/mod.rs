//! Draws a figure as SVG, with `plotters`.

mod pen;
mod ruler;

use plotters::coord::cartesian::Cartesian2d;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::markup::{escaped, shortened};
use crate::error::{Error, Result};
use crate::results::figure::{Datum, Figure, Series, Style};
use pen::{Canvas, Drawn, Pen, Pixel};
use ruler::Ruler;

pub(super) use pen::COLOURS;

/// Lengths are in half pixels, as `plotters` rounds them to integers.
const WIDTH: u32 = 1120;
const PLOT_HEIGHT: u32 = 720;
const LEGEND_ROW_HEIGHT: u32 = 40;
const FONT: &str = "Helvetica, Arial, sans-serif";
/// Generous, for a font that is not known until the plot is shown.
const CHARACTER_WIDTH: u32 = 14;

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Ruler, Ruler>>;

pub(super) fn draw(figure: &Figure) -> Result<String> {
    let legend = Legend::of(figure);
    let height = PLOT_HEIGHT + 12 + legend.rows() * LEGEND_ROW_HEIGHT;
    let mut svg = String::new();
    let drawn = draw_on(
        &SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area(),
        figure,
        &legend,
    );
    drawn.map_err(|error| {
        Error::failure(format!("the plot `{}` cannot be drawn: {error}", figure.name))
    })?;
    let (_, body) = svg.split_once('>').unwrap_or_default();
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {WIDTH} {height}\">\n<title>{}</title>{body}",
        WIDTH / 2,
        height / 2,
        escaped(&figure.title),
    ))
}

fn draw_on(canvas: &Canvas<'_>, figure: &Figure, legend: &Legend) -> Drawn {
    canvas.fill(&WHITE)?;
    let points = || figure.series.iter().flat_map(|series| &series.points);
    let x = Ruler::new(
        &figure.x,
        &points().flat_map(|point| [point.x.low(), point.x.high()]).collect::<Vec<_>>(),
    );
    let y = Ruler::new(
        &figure.y,
        &points().flat_map(|point| [point.y.low(), point.y.high()]).collect::<Vec<_>>(),
    );
    let (above, _) = canvas.split_vertically(PLOT_HEIGHT);
    let mut chart = ChartBuilder::on(&above)
        .margin(16)
        .margin_top(30)
        .margin_right(44)
        .x_label_area_size(84)
        .y_label_area_size(60 + (CHARACTER_WIDTH + 1) * y.widest_label().min(16) as u32)
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(228, 228, 228).stroke_width(2))
        .axis_style(BLACK.stroke_width(2))
        .set_all_tick_mark_size(8)
        .label_style((FONT, 31))
        .axis_desc_style((FONT, 33))
        .x_desc(shortened(&figure.x.label, 70))
        .y_desc(shortened(&figure.y.label, 60))
        .draw()?;

    let pens = Pen::for_styles(figure.series.iter().map(|series| series.style));
    let mut label_places = Vec::new();
    for (series, &pen) in figure.series.iter().zip(&pens) {
        draw_series(canvas, &chart, series, pen, &mut label_places)?;
    }
    legend.draw(canvas, &pens)?;
    canvas.present()
}

fn draw_series(
    canvas: &Canvas<'_>,
    chart: &Chart<'_, '_>,
    series: &Series,
    pen: Pen,
    label_places: &mut Vec<Pixel>,
) -> Drawn {
    let pixel = |x: f64, y: f64| chart.backend_coord(&(x, y));
    for piece in
        series.points.split(|point| point.y.mean.is_nan()).filter(|piece| !piece.is_empty())
    {
        pen.line(canvas, piece.iter().map(|point| pixel(point.x.mean, point.y.mean)).collect())?;
    }
    let (_, heights) = chart.plotting_area().get_pixel_range();
    for Datum { x, y, label } in series.points.iter().filter(|point| !point.y.mean.is_nan()) {
        let centre = pixel(x.mean, y.mean);
        pen.upright(canvas, (centre.0, heights.start), (centre.0, heights.end))?;
        if series.style == Style::Bars {
            canvas.draw(&Rectangle::new(
                [pixel(x.mean - 0.35, y.mean), pixel(x.mean + 0.35, 0.0)],
                pen.colour().filled(),
            ))?;
        }
        pen.interval(canvas, pixel(x.mean, y.low()), pixel(x.mean, y.high()))?;
        pen.interval(canvas, pixel(x.low(), y.mean), pixel(x.high(), y.mean))?;
        pen.marker(canvas, centre)?;
        if !label.is_empty() {
            draw_label(canvas, &shortened(label, 18), centre, series.style, label_places)?;
        }
    }
    Ok(())
}

/// Above a bar, or beside a point. It is left out where it would cover another.
fn draw_label(
    canvas: &Canvas<'_>,
    label: &str,
    (x, y): Pixel,
    style: Style,
    taken: &mut Vec<Pixel>,
) -> Drawn {
    let half_width = (label.chars().count() as u32 * CHARACTER_WIDTH / 2) as i32;
    let aside = (x + 14 + half_width).min(WIDTH as i32 - half_width);
    let places: &[Pixel] = if style == Style::Bars {
        &[(x, y - 18)]
    } else {
        // Low in the plot, a label under its point would meet the axis.
        let below = if y < PLOT_HEIGHT as i32 - 150 { 32 } else { -28 };
        &[(aside, y + below), (x - 14 - half_width, y - 28)]
    };
    let is_free = |place: &&Pixel| {
        taken.iter().all(|other| {
            (other.0 - place.0).abs() > 2 * half_width || (other.1 - place.1).abs() > 26
        })
    };
    let Some(&place) = places.iter().find(is_free) else { return Ok(()) };
    taken.push(place);
    canvas.draw(&Text::new(
        label,
        place,
        TextStyle::from((FONT, 28)).pos(Pos::new(HPos::Center, VPos::Center)),
    ))
}

/// It stands under the plot, where it can hide no data.
struct Legend {
    names: Vec<String>,
    columns: u32,
}

impl Legend {
    const INDENT: u32 = 70;
    const KEY_WIDTH: u32 = 84;

    fn of(figure: &Figure) -> Self {
        let series = if figure.series.len() > 1 { figure.series.as_slice() } else { &[] };
        let names: Vec<_> = series.iter().map(|series| shortened(&series.name, 66)).collect();
        let longest = names.iter().map(|name| name.chars().count() as u32).max().unwrap_or(0);
        let columns = (WIDTH - Self::INDENT) / (Self::KEY_WIDTH + 16 + longest * CHARACTER_WIDTH);
        Self { columns: columns.clamp(1, names.len().max(1) as u32), names }
    }

    fn rows(&self) -> u32 {
        (self.names.len() as u32).div_ceil(self.columns)
    }

    fn draw(&self, canvas: &Canvas<'_>, pens: &[Pen]) -> Drawn {
        for ((name, pen), place) in self.names.iter().zip(pens).zip(0..) {
            let x = (Self::INDENT + place / self.rows() * ((WIDTH - Self::INDENT) / self.columns))
                as i32;
            let y = (PLOT_HEIGHT + 26 + place % self.rows() * LEGEND_ROW_HEIGHT) as i32;
            let key_width = Self::KEY_WIDTH as i32 - 12;
            pen.line(canvas, vec![(x, y), (x + key_width, y)])?;
            pen.upright(canvas, (x + key_width / 2, y - 16), (x + key_width / 2, y + 18))?;
            pen.marker(canvas, (x + key_width / 2, y))?;
            let font = TextStyle::from((FONT, 31)).pos(Pos::new(HPos::Left, VPos::Center));
            canvas.draw(&Text::new(name.as_str(), (x + Self::KEY_WIDTH as i32, y), font))?;
        }
        Ok(())
    }
}
