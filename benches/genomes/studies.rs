//! Series of runs on simulated genomes, in which one thing varies.

use crate::aligners::{Aligner, SINGLE_REFERENCE, run_all};
use crate::chart::{Axis, Chart};
use crate::dataset::{Dataset, Model};
use crate::points::{Figure, Points};
use crate::simulate::Settings;
use crate::table::{print_markdown, share};
use crate::{Arguments, Part, Result};
use std::fs;

pub fn divergence(arguments: &Arguments) -> Result<()> {
    use Part::*;
    let aligners = Aligner::chosen(&[Default, Single, Mauve, Parsnp], arguments);
    let mut points = Points::default();
    for divergence in [0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6] {
        let settings = Settings {
            divergence,
            ..Model::Genus.settings()
        };
        let results = run_all(&aligners, &Dataset::simulate(&settings, true)?, arguments)?;
        for (aligner, result) in aligners.iter().zip(results) {
            points.add(&aligner.label, divergence, result);
        }
    }
    let chart = Chart {
        title: "Accuracy against divergence",
        x_label: "Greatest distance (substitutions per site)",
        x_axis: Axis::covering([0.0, 0.6]),
        panels: &[
            ("F1", Figure::F1),
            ("Precision", Figure::Precision),
            ("Recall", Figure::Recall),
        ],
        series: &["par", "par, single reference", "progressiveMauve", "Parsnp"],
    };
    publish("divergence", points, &chart, arguments)
}

pub fn cohort(arguments: &Arguments) -> Result<()> {
    let aligners = Aligner::chosen(&[Part::Default, Part::Single], arguments);
    let counts = [4, 8, 16, 32, 64, 128];
    let mut points = Points::default();
    for genomes in counts {
        let settings = Settings {
            genomes,
            islands_gained: genomes,
            islands_lost: genomes / 3,
            ..Model::Genus.settings()
        };
        let results = run_all(&aligners, &Dataset::simulate(&settings, true)?, arguments)?;
        for (aligner, result) in aligners.iter().zip(results) {
            points.add(&aligner.label, genomes as f64, result);
        }
    }
    let chart = Chart {
        title: "Accuracy against the number of divergent genomes",
        x_label: "Genomes",
        x_axis: Axis::logarithmic(counts.map(|count| count as f64).into()),
        panels: &[
            ("F1", Figure::F1),
            ("Precision", Figure::Precision),
            ("Recall", Figure::Recall),
        ],
        series: &["par", "par, single reference"],
    };
    publish("cohort", points, &chart, arguments)
}

pub fn references(arguments: &Arguments) -> Result<()> {
    const SERIES: [&str; 2] = ["with leftovers", "--no-leftovers"];
    let settings = Model::Species.settings();
    let dataset = Dataset::simulate(&settings, true)?;
    let counts = [1, 2, 3, 5, 10, settings.genomes];
    let mut points = Points::default();
    for count in counts {
        let aligners = [
            Aligner::par(SERIES[0], &format!("--refs {count}")),
            Aligner::par(SERIES[1], &format!("--refs {count} --no-leftovers")),
        ];
        for (series, result) in SERIES.iter().zip(run_all(&aligners, &dataset, arguments)?) {
            points.add(series, count as f64, result);
        }
    }
    let chart = Chart {
        title: "Accuracy and time against --refs",
        x_label: "--refs",
        x_axis: Axis::logarithmic(counts.map(|count| count as f64).into()),
        panels: &[("F1", Figure::F1), ("CPU time (s)", Figure::CpuSeconds)],
        series: &SERIES,
    };
    publish("refs", points, &chart, arguments)
}

pub fn scaling(arguments: &Arguments) -> Result<()> {
    let aligners = Aligner::chosen(&[Part::Default, Part::Single, Part::Phylonium], arguments);
    let mut points = Points::default();
    for genomes in [10, 25, 50, 100, 200, 400] {
        // Each genome brings islands and rearrangements of its own.
        let settings = Settings {
            genomes,
            islands_gained: 2 * genomes,
            islands_lost: genomes / 2,
            inversions: genomes / 2,
            translocations: genomes / 4,
            ..Model::Species.settings()
        };
        let results = run_all(&aligners, &Dataset::simulate(&settings, false)?, arguments)?;
        for (aligner, result) in aligners.iter().zip(results) {
            points.add(&aligner.label, genomes as f64, result);
        }
    }
    let chart = Chart {
        title: "Time and memory against the number of genomes",
        x_label: "Genomes of 1 Mb",
        x_axis: Axis::covering([0.0, 400.0]),
        panels: &[
            ("CPU time (s)", Figure::CpuSeconds),
            ("Peak memory (MB)", Figure::Megabytes),
        ],
        series: &["par", "par, single reference", "phylonium"],
    };
    publish("scaling", points, &chart, arguments)
}

pub fn bias(arguments: &Arguments) -> Result<()> {
    let settings = Settings {
        length: 300_000,
        islands_gained: 48,
        islands_lost: 18,
        inversions: 6,
        translocations: 4,
        ..Model::Genus.settings()
    };
    let dataset = Dataset::simulate(&settings, true)?;
    let mut rows = Vec::new();
    for (label, options) in [("par", ""), ("par, single reference", SINGLE_REFERENCE)] {
        let aligners: Vec<Aligner> = (dataset.genomes.iter())
            .map(|genome| Aligner::par(label, &format!("{options} --reference {}", genome.name)))
            .collect();
        let (mut lowest, mut highest) = (1f64, 0f64);
        for result in run_all(&aligners, &dataset, arguments)? {
            let f1 = result?.accuracy.and_then(|found| found.f1).unwrap_or(0.0);
            (lowest, highest) = (lowest.min(f1), highest.max(f1));
        }
        let figures = [lowest, highest, highest - lowest].map(|value| share(Some(value)));
        rows.push([label.into()].into_iter().chain(figures).collect());
    }
    print_markdown(&["Aligner", "Lowest F1", "Highest F1", "Spread"], rows);
    Ok(())
}

fn publish(name: &str, mut points: Points, chart: &Chart, arguments: &Arguments) -> Result<()> {
    fs::create_dir_all(&arguments.plots)?;
    let path = arguments.plots.join(name);
    points.update(&path.with_extension("tsv"))?;
    Ok(fs::write(path.with_extension("svg"), chart.draw(&points)?)?)
}
