//! What standard error shows during a run: progress, warnings and timings.

use indicatif::{ProgressBar, ProgressStyle};
use par_align::Progress;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Prints a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn tell(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(super) struct Console {
    /// Only on a terminal. It has no thread of its own, and is redrawn as steps are done.
    bar: Option<ProgressBar>,
    /// When each stage began.
    stages: Mutex<Vec<(&'static str, Instant)>>,
}

impl Console {
    pub(super) fn new(quiet: bool) -> Self {
        let bar = (!quiet && io::stderr().is_terminal()).then(|| ProgressBar::new(1));
        let stages = Mutex::default();
        Self { bar, stages }
    }

    /// Takes the bar off the screen for good.
    pub(super) fn clear(&self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
            bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
        }
    }

    /// Each stage's wall-clock time up to now, and the peak memory. Rounds of a stage add up.
    pub(super) fn timings(&self) -> String {
        let stages = self.stages.lock().unwrap_or_else(PoisonError::into_inner);
        let ends = stages.iter().skip(1).map(|stage| stage.1);
        let mut times: Vec<(&str, Duration)> = Vec::new();
        for (&(name, start), end) in stages.iter().zip(ends.chain([Instant::now()])) {
            match times.iter_mut().find(|time| time.0 == name) {
                Some((_, time)) => *time += end - start,
                None => times.push((name, end - start)),
            }
        }
        times.push(("total", times.iter().map(|time| time.1).sum()));
        let mut table = String::from("Timings:");
        let (processor_time, peak_bytes) = resources();
        for (name, time) in times.into_iter().chain([("CPU time", processor_time)]) {
            table += &format!("\n  {name:24} {:9.3} s", time.as_secs_f64());
        }
        let megabytes = peak_bytes as f64 / 1e6;
        table + &format!("\n  {:24} {megabytes:9.1} MB", "peak memory")
    }
}

/// Clears a console when it is dropped.
pub(super) struct Clearer<'a>(pub &'a Console);

impl Drop for Clearer<'_> {
    fn drop(&mut self) {
        self.0.clear();
    }
}

impl Progress for Console {
    fn stage(&self, name: &'static str, steps: u64) {
        let mut stages = self.stages.lock().unwrap_or_else(PoisonError::into_inner);
        stages.push((name, Instant::now()));
        if let Some(bar) = &self.bar {
            bar.set_style(style(steps));
            bar.set_message(name);
            bar.update(|state| {
                state.set_pos(0);
                state.set_len(steps);
            });
        }
    }

    fn advance(&self, steps: u64) {
        if let Some(bar) = &self.bar {
            bar.inc(steps);
        }
    }

    fn warn(&self, message: &str) {
        let print = || tell(format_args!("par: warning: {message}"));
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

/// A stage with the most steps that there can be reads a text of unknown length.
fn style(steps: u64) -> ProgressStyle {
    let style = ProgressStyle::with_template(match steps {
        u64::MAX => "{msg:24} {decimal_bytes} {elapsed}",
        _ => "{msg:24} [{bar:30}] {percent:>3}% {elapsed}",
    });
    (style.unwrap_or_else(|_| ProgressStyle::default_bar())).progress_chars("=> ")
}

/// The process's CPU time, and its peak resident memory in bytes.
fn resources() -> (Duration, u64) {
    // SAFETY: `rusage` is plain numbers, for which zeros are valid, and `getrusage` only fills it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    let duration = |time: libc::timeval| {
        Duration::from_secs(time.tv_sec as u64) + Duration::from_micros(time.tv_usec as u64)
    };
    let unit = if cfg!(target_vendor = "apple") {
        1
    } else {
        1024
    };
    let time = duration(usage.ru_utime) + duration(usage.ru_stime);
    (time, usage.ru_maxrss as u64 * unit)
}
