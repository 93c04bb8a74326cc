//! A plot's data, kept as TSV beside it so that one line can be measured again without the others.

use crate::Result;
use crate::aligners::{Accuracy, Figures};
use crate::measure::Outcome;
use crate::table::{print_markdown, share};
use std::path::Path;
use std::{fs, io};

const HEADS: [&str; 8] = [
    "series",
    "x",
    "cpu_seconds",
    "megabytes",
    "precision",
    "recall",
    "f1",
    "note",
];

/// The columns that can be plotted, by their place in [`HEADS`].
#[derive(Clone, Copy)]
pub enum Figure {
    CpuSeconds = 2,
    Megabytes = 3,
    Precision = 4,
    Recall = 5,
    F1 = 6,
}

#[derive(Default)]
pub struct Points {
    rows: Vec<Vec<String>>,
}

impl Points {
    pub fn add(&mut self, series: &str, x: f64, result: Outcome<Figures>) {
        let mut row = vec![series.to_string(), x.to_string()];
        if let Ok(figures) = &result {
            row.push(format!("{:.3}", figures.usage.cpu_seconds));
            row.push(format!("{:.0}", figures.usage.megabytes));
            let shares = |found: Accuracy| [found.precision, found.recall, found.f1].map(share);
            row.extend(figures.accuracy.into_iter().flat_map(shares));
        }
        row.resize(HEADS.len() - 1, String::new());
        row.push(result.err().unwrap_or("-".into()));
        self.rows.push(row);
    }

    /// Takes over the file's series that were not measured now, then saves and prints all.
    pub fn update(&mut self, path: &Path) -> Result<()> {
        let earlier = match fs::read_to_string(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
            text => text?,
        };
        let kept: Vec<Vec<String>> = (earlier.lines().skip(1))
            .map(|line| line.split('\t').map(String::from).collect::<Vec<_>>())
            .filter(|old| old.len() == HEADS.len() && self.rows.iter().all(|new| new[0] != old[0]))
            .collect();
        self.rows.extend(kept);
        self.rows.sort_by(|a, b| a[0].cmp(&b[0]));
        let lines: String = self.rows.iter().map(|row| row.join("\t") + "\n").collect();
        fs::write(path, HEADS.join("\t") + "\n" + &lines)?;
        print_markdown(&HEADS, self.rows.clone());
        Ok(())
    }

    /// `None` stands for a run without a result.
    pub fn line(&self, series: &str, figure: Figure) -> Vec<Option<(f64, f64)>> {
        let point = |row: &Vec<String>| row[1].parse().ok().zip(row[figure as usize].parse().ok());
        let rows = self.rows.iter().filter(|row| row[0] == series);
        rows.map(point).collect()
    }
}
