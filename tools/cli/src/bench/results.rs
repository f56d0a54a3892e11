//! What an experiment found, as JSON and as a Markdown table.

use super::Size;
use super::plot::Plot;
use super::value::text;
use rookery_abi::config::Engine;
use serde_json::{Value, json};
use std::fmt;

/// The version of the JSON files. Keys are only ever added.
const FORMAT: u32 = 1;

pub struct Results {
    /// Where the figures come from.
    pub board: String,
    /// Whose cycles they are, unless they are the host's times.
    pub machine: Option<String>,
    /// What was measured and how, with the problem sizes.
    pub method: String,
    /// Objects with the same keys.
    pub rows: Vec<Value>,
    pub plots: Vec<Plot>,
}

impl Results {
    pub fn to_json(&self, experiment: &str, size: Size, engine: Option<Engine>) -> String {
        let Results { board, machine, method, rows, .. } = self;
        let document = json!({
            "format": FORMAT, "release": crate::RELEASE, "experiment": experiment, "size": size,
            "board": board, "machine": machine, "engine": engine, "method": method, "rows": rows,
        });
        format!("{document:#}\n")
    }
}

/// A quotient to two decimals.
pub fn ratio(numerator: f64, denominator: f64) -> f64 {
    (100.0 * numerator / denominator).round() / 100.0
}

/// Likewise.
pub fn geometric_mean(values: &[f64]) -> f64 {
    ratio(values.iter().product::<f64>().powf(1.0 / values.len() as f64), 1.0)
}

impl fmt::Display for Results {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let machine = self.machine.as_ref().map(|name| format!(" Machine: {name}.")).unwrap_or_default();
        writeln!(out, "Board: {}.{machine} {}\n", self.board, self.method)?;
        let rows: Vec<_> = self.rows.iter().filter_map(Value::as_object).collect();
        let Some(first) = rows.first() else { return Ok(()) };
        let mut lines: Vec<Vec<String>> =
            vec![first.keys().cloned().collect(), vec![String::new(); first.len()]];
        lines.extend(rows.iter().map(|row| row.values().map(text).collect()));
        let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
        for (index, line) in lines.iter().enumerate() {
            for (column, cell) in line.iter().enumerate() {
                let width = width(column);
                if index == 1 {
                    write!(out, "| {cell:-<width$} ")
                } else {
                    write!(out, "| {cell:<width$} ")
                }?;
            }
            writeln!(out, "|")?;
        }
        Ok(())
    }
}
