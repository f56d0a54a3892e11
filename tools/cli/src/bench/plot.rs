//! Line plots of a table's rows, on log-log axes.

use super::value::text;
use anyhow::Result;
use plotters::prelude::*;
use serde_json::Value;
use std::ops::Range;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
];
const FONT: &str = "sans-serif";

/// Each axis is a key of the rows and a label. Rows without a positive number for both are left out.
pub struct Plot {
    pub file: &'static str,
    pub title: &'static str,
    pub x: (&'static str, &'static str),
    pub y: (&'static str, &'static str),
    /// The key whose values name the lines, and what follows such a value in the legend.
    pub lines: (&'static str, &'static str),
    /// A key and the value that a row must have there to be drawn.
    pub only: Option<(&'static str, &'static str)>,
    /// Whether to draw `y = x`.
    pub ideal: bool,
}

type Line = (String, Vec<(f64, f64)>);

impl Plot {
    fn lines(&self, rows: &[Value]) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for row in rows.iter().filter(|row| self.only.is_none_or(|(key, value)| row[key] == value)) {
            let [Some(x), Some(y)] =
                [self.x.0, self.y.0].map(|key| row[key].as_f64().filter(|&value| value > 0.0))
            else {
                continue;
            };
            let name = text(&row[self.lines.0]) + self.lines.1;
            match lines.iter_mut().find(|line| line.0 == name) {
                Some(line) => line.1.push((x, y)),
                None => lines.push((name, vec![(x, y)])),
            }
        }
        lines
    }

    pub fn draw(&self, rows: &[Value], machine: &str) -> Result<String> {
        let lines = self.lines(rows);
        let points = || lines.iter().flat_map(|line| &line.1);
        let xs = span(points().map(|point| point.0));
        let ys = span(points().flat_map(|&(x, y)| [y, if self.ideal { x } else { y }]));
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (720, 480)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(format!("{} (model of {machine})", self.title), (FONT, 20))
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(68)
            .build_cartesian_2d(xs.clone().log_scale().base(2.0), ys.clone().log_scale().base(2.0))?;
        chart
            .configure_mesh()
            .x_desc(self.x.1)
            .y_desc(self.y.1)
            .x_labels(12)
            .y_labels(12)
            .x_label_formatter(&label)
            .y_label_formatter(&label)
            .max_light_lines(0)
            .label_style((FONT, 15))
            .draw()?;
        let sample = |style: ShapeStyle| move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style);
        if self.ideal {
            let style = BLACK.mix(0.5).stroke_width(1);
            let diagonal = LineSeries::new([xs.start, xs.end].map(|x| (x, x)), style);
            chart.draw_series(diagonal)?.label("ideal").legend(sample(style));
        }
        for ((name, points), colour) in lines.iter().zip(COLOURS.iter().cycle()) {
            let style = colour.filled().stroke_width(2);
            let line = LineSeries::new(points.iter().copied(), style).point_size(3);
            chart.draw_series(line)?.label(name).legend(sample(style));
        }
        let share = |value: f64, axis: &Range<f64>| (value / axis.start).log(axis.end / axis.start);
        let is_upper_left = |&(x, y): &(f64, f64)| share(x, &xs) < 0.4 && share(y, &ys) > 0.7;
        let is_covered = points().any(is_upper_left);
        let mut legend = chart.configure_series_labels();
        legend
            .position(if is_covered {
                SeriesLabelPosition::LowerRight
            } else {
                SeriesLabelPosition::UpperLeft
            })
            .background_style(WHITE.mix(0.9))
            .label_font((FONT, 15))
            .draw()?;
        area.present()?;
        drop((chart, area));
        Ok(svg)
    }
}

/// From one power of two to another, around the values.
fn span(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = values.fold((f64::MAX, 1.0f64), |(low, high), value| (low.min(value), high.max(value)));
    let start = low.min(high).log2().floor();
    start.exp2()..high.log2().ceil().max(start + 1.0).exp2()
}

fn label(value: &f64) -> String {
    let units = [(1 << 20, "M"), (1 << 10, "K"), (1, "")].map(|(size, unit)| (value / f64::from(size), unit));
    let (number, unit) = units.into_iter().find(|(number, _)| *number > 0.99).unwrap_or(units[2]);
    format!("{}{unit}", (number * 1000.0).round() / 1000.0)
}
