//! Line charts side by side, as SVG.

use crate::points::{Figure, Points};
use std::fmt::{self, Write};

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 340.0;
const TOP: f64 = 66.0;
const BOTTOM: f64 = HEIGHT - 54.0;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, each with its own marker.
const STYLES: [(&str, &str); 4] = [
    ("#0072b2", "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"),
    ("#e69f00", "m-3.5-3.5h7v7h-7z"),
    ("#009e73", "m0-5l5 8.5h-10z"),
    ("#000000", "m0-5l4 5l-4 5l-4-5z"),
];

pub struct Axis {
    /// Rising; the first and the last are the ends.
    ticks: Vec<f64>,
    scale: fn(f64) -> f64,
}

impl Axis {
    pub fn logarithmic(ticks: Vec<f64>) -> Self {
        Self {
            ticks,
            scale: f64::ln,
        }
    }

    /// A linear axis with round ticks.
    pub fn covering([low, high]: [f64; 2]) -> Self {
        let rough = (high - low).max(1e-3) / 6.0;
        let power = 10f64.powf(rough.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
        let step = steps.find(|&step| step >= rough).unwrap_or(10.0 * power);
        let first = (low / step + 1e-9).floor() as i64;
        let last = ((high / step - 1e-9).ceil() as i64).max(first + 1);
        let tick = |index: i64| (index as f64 * step * 1e6).round() / 1e6;
        Self {
            ticks: (first..=last).map(tick).collect(),
            scale: |value| value,
        }
    }

    fn place(&self, value: f64, start: f64, end: f64) -> f64 {
        let ends = [self.ticks[0], self.ticks[self.ticks.len() - 1]];
        let [low, high] = ends.map(self.scale);
        (start + (end - start) * ((self.scale)(value) - low) / (high - low)).round()
    }
}

pub struct Chart<'a> {
    pub title: &'a str,
    pub x_label: &'a str,
    pub x_axis: Axis,
    pub panels: &'a [(&'a str, Figure)],
    pub series: &'a [&'a str],
}

impl Chart<'_> {
    pub fn draw(&self, points: &Points) -> Result<String, fmt::Error> {
        let mut svg = String::new();
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="12">"#
        )?;
        writeln!(svg, "<title>{}</title>", self.title)?;
        // The page behind may be dark.
        writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        let mut left = 56.0;
        for (series, style) in self.series.iter().zip(STYLES) {
            if !points.line(series, self.panels[0].1).is_empty() {
                stroke(&mut svg, &[(left, 20.0), (left + 28.0, 20.0)], style.0, 2)?;
                mark(&mut svg, (left + 14.0, 20.0), style)?;
                text(&mut svg, (left + 34.0, 24.0), "start", series)?;
                left += 64.0 + 6.5 * series.len() as f64;
            }
        }
        for index in 0..self.panels.len() {
            self.draw_panel(&mut svg, index, points)?;
        }
        Ok(svg + "</svg>\n")
    }

    fn draw_panel(&self, svg: &mut String, index: usize, points: &Points) -> fmt::Result {
        let (label, figure) = self.panels[index];
        let share = (WIDTH - 10.0) / self.panels.len() as f64;
        let left = (index as f64 * share + 56.0).round();
        let right = (left + share - 72.0).round();
        let line = |series: &&str| points.line(series, figure);
        let lines: Vec<_> = self.series.iter().map(line).collect();
        let values = || lines.iter().flatten().flatten().map(|point| point.1);
        let lowest = match figure {
            Figure::CpuSeconds | Figure::Megabytes => 0.0,
            _ => values().fold(1.0, f64::min),
        };
        let y_axis = Axis::covering([lowest, values().fold(lowest, f64::max)]);
        let across = |value| self.x_axis.place(value, left, right);
        let up = |value| y_axis.place(value, BOTTOM, TOP);

        for &tick in &y_axis.ticks {
            stroke(svg, &[(left, up(tick)), (right, up(tick))], "#ddd", 1)?;
            text(svg, (left - 9.0, up(tick) + 4.0), "end", tick)?;
        }
        for &tick in &self.x_axis.ticks {
            let x = across(tick);
            stroke(svg, &[(x, BOTTOM), (x, BOTTOM + 5.0)], "#555", 1)?;
            text(svg, (x, BOTTOM + 19.0), "middle", tick)?;
        }
        stroke(svg, &[(left, BOTTOM), (right, BOTTOM)], "#555", 1)?;
        let middle = (left + right) / 2.0;
        let heading = format!(r#"<tspan font-weight="bold">{label}</tspan>"#);
        text(svg, (middle, TOP - 14.0), "middle", heading)?;
        text(svg, (middle, BOTTOM + 40.0), "middle", self.x_label)?;
        // The first series is drawn last, on top.
        for (line, style) in lines.iter().zip(STYLES).rev() {
            for unbroken in line.split(Option::is_none).filter(|part| !part.is_empty()) {
                let place = |&(x, y): &(f64, f64)| (across(x), up(y));
                let placed: Vec<_> = unbroken.iter().flatten().map(place).collect();
                stroke(svg, &placed, style.0, 2)?;
                placed.iter().try_for_each(|&at| mark(svg, at, style))?;
            }
        }
        Ok(())
    }
}

fn stroke(svg: &mut String, path: &[(f64, f64)], colour: &str, width: u8) -> fmt::Result {
    let path: Vec<String> = path.iter().map(|(x, y)| format!("{x},{y}")).collect();
    let path = path.join(" ");
    writeln!(
        svg,
        r#"<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#
    )
}

fn mark(svg: &mut String, (x, y): (f64, f64), (colour, shape): (&str, &str)) -> fmt::Result {
    writeln!(svg, r#"<path d="M{x} {y}{shape}" fill="{colour}"/>"#)
}

fn text(svg: &mut String, at: (f64, f64), anchor: &str, words: impl fmt::Display) -> fmt::Result {
    let (x, y) = at;
    writeln!(
        svg,
        r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>"#
    )
}
