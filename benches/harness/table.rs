//! Markdown tables, and how figures are shown in them.

use std::fmt::{self, Display, Formatter};

use crate::measure::Measurement;

/// The first column has names, and the rest have figures.
pub struct Table {
    headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

impl Table {
    pub fn new(headings: Vec<String>) -> Self {
        Self { headings, rows: Vec::new(), notes: Vec::new() }
    }

    /// Adds the last row of a table whose ratios start in its third column.
    pub fn add_means(&mut self, means: impl Iterator<Item = Option<f64>>) {
        let mut cells = vec!["**Geometric mean**".to_owned(), String::new()];
        cells.extend(means.map(ratio));
        cells.resize(self.headings.len(), String::new());
        self.rows.push(cells);
    }
}

impl Display for Table {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let lines = || [&self.headings].into_iter().chain(&self.rows);
        let width = |column: usize| lines().map(|cells| cells[column].chars().count()).max();
        let widths: Vec<_> = (0..self.headings.len()).filter_map(width).collect();

        for (index, cells) in lines().enumerate() {
            write!(out, "| {:1$} |", cells[0], widths[0])?;
            for (cell, width) in cells.iter().zip(&widths).skip(1) {
                write!(out, " {cell:>width$} |")?;
            }
            if index == 0 {
                write!(out, "\n|-{}-|", "-".repeat(widths[0]))?;
                widths[1..]
                    .iter()
                    .try_for_each(|&width| write!(out, "-{}:|", "-".repeat(width)))?;
            }
            writeln!(out)?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "\n{note}"))
    }
}

pub fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<_> = values.map(f64::ln).collect();
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    (!logarithms.is_empty()).then(|| mean.exp())
}

pub fn ratio(value: Option<f64>) -> String {
    match value {
        None => String::new(),
        Some(value @ 100.0..) => format!("{value:.0}"),
        Some(value @ 10.0..) => format!("{value:.1}"),
        Some(value) => format!("{value:.2}"),
    }
}

pub fn time(measurement: Measurement) -> String {
    duration(measurement.seconds)
}

pub fn duration(seconds: f64) -> String {
    match seconds * 1000.0 {
        milliseconds @ 10.0.. => format!("{milliseconds:.0} ms"),
        milliseconds => format!("{milliseconds:.1} ms"),
    }
}

pub fn memory(measurement: Measurement) -> String {
    format!("{:.0} MB", measurement.megabytes)
}
