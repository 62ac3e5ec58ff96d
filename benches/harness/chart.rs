//! A bar chart of each program's time, and of LuaJIT's, as a multiple of C's.

use anyhow::{Context, Result};
use svg::node::element::{Line, Rectangle, Text};
use svg::{Document, Node};

use crate::table::{self, geometric_mean};
use crate::twins::{Peer, Results, Row};

const WIDTH: f64 = 760.0;
const PLOT_LEFT: f64 = 140.0;
const PLOT_WIDTH: f64 = 570.0;
const PLOT_TOP: f64 = 72.0;
const ROW_HEIGHT: f64 = 28.0;
const BAR_HEIGHT: f64 = 10.0;
/// Longer bars are cut off, so that one outlier does not flatten the rest.
const LONGEST_BAR: f64 = 10.0;
const SERIES: [(&str, &str); 2] = [("Vertigo", "#1f6feb"), ("LuaJIT", "#c4c9d0")];
const INK: &str = "#24292f";

/// A name, and a multiple of C's time for each series.
type Bars<'a> = (&'a str, [Option<f64>; 2]);

pub fn draw(results: &Results) -> Result<Document> {
    let mut groups: Vec<_> = results.rows.iter().filter_map(bars_of).collect();
    let ratios = groups.iter().flat_map(|(_, bars)| bars.iter().flatten().copied());
    let greatest = ratios.reduce(f64::max).context("the chart needs the time of a C twin")?;
    let scale = PLOT_WIDTH / greatest.ceil().min(LONGEST_BAR);
    let means = [0, 1].map(|series| geometric_mean(groups.iter().filter_map(|it| it.1[series])));
    groups.insert(0, ("geometric mean", means));

    let bottom = PLOT_TOP + ROW_HEIGHT * groups.len() as f64;
    let mut chart = Document::new()
        .set("viewBox", (0.0, 0.0, WIDTH, bottom + 12.0))
        .set("font-family", "sans-serif")
        .set("font-size", 12)
        .set("fill", INK)
        .add(rectangle(0.0, 0.0, WIDTH, bottom + 12.0, "white"));
    draw_heading(&mut chart);
    draw_grid(&mut chart, scale, bottom);
    for (index, (name, bars)) in groups.into_iter().enumerate() {
        let top = PLOT_TOP + ROW_HEIGHT * index as f64;
        let label = text(name, PLOT_LEFT - 8.0, top + 17.0).set("text-anchor", "end");
        chart.append(if index == 0 { label.set("font-weight", "bold") } else { label });
        draw_bars(&mut chart, bars, scale, top + 3.0);
    }
    Ok(chart)
}

fn bars_of(row: &Row) -> Option<Bars<'_>> {
    let c = row.of(Peer::C)?.seconds;
    Some((&row.name, [Some(row.ours), row.of(Peer::LuaJit)].map(|it| Some(it?.seconds / c))))
}

fn draw_heading(chart: &mut Document) {
    let title = text("Run time as a multiple of C's (shorter is faster)", PLOT_LEFT, 28.0);
    chart.append(title.set("font-size", 15).set("font-weight", "bold"));
    for ((name, colour), left) in SERIES.into_iter().zip([WIDTH - 170.0, WIDTH - 95.0]) {
        chart.append(rectangle(left, 19.0, BAR_HEIGHT, BAR_HEIGHT, colour));
        chart.append(text(name, left + 15.0, 28.0));
    }
}

fn draw_grid(chart: &mut Document, scale: f64, bottom: f64) {
    for multiple in 1..=(PLOT_WIDTH / scale).round() as u32 {
        let x = (PLOT_LEFT + scale * f64::from(multiple)).round();
        let (label, colour) = match multiple {
            1 => ("C".to_owned(), "#8c959f"),
            _ => (format!("{multiple}×"), "#eaeef2"),
        };
        let line =
            Line::new().set("x1", x).set("x2", x).set("y1", PLOT_TOP - 4.0).set("y2", bottom);
        chart.append(line.set("stroke", colour));
        chart.append(text(&label, x, PLOT_TOP - 10.0).set("text-anchor", "middle"));
    }
}

fn draw_bars(chart: &mut Document, bars: [Option<f64>; 2], scale: f64, mut top: f64) {
    for (ratio, (_, colour)) in bars.into_iter().zip(SERIES) {
        if let Some(multiple) = ratio {
            let length = (multiple * scale).min(PLOT_WIDTH).round();
            chart.append(rectangle(PLOT_LEFT, top, length, BAR_HEIGHT, colour));
            let figure = text(&table::ratio(ratio), PLOT_LEFT + length + 4.0, top + 9.0);
            chart.append(figure.set("font-size", 10));
        }
        top += BAR_HEIGHT + 1.0;
    }
}

fn text(words: &str, x: f64, y: f64) -> Text {
    Text::new(words).set("x", x).set("y", y)
}

fn rectangle(x: f64, y: f64, width: f64, height: f64, colour: &str) -> Rectangle {
    let placed = Rectangle::new().set("x", x).set("y", y);
    placed.set("width", width).set("height", height).set("fill", colour)
}
