//! A command's time and peak memory, under a time limit.
//!
//! Linux counts a parent's memory towards its child's peak, and this program holds genomes. So a
//! fresh copy of it, the launcher, starts the command and reports on it.

use crate::Result;
use serde::{Deserialize, Serialize};
use std::env;
use std::fs::{self, File};
use std::io;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};
use std::time::Instant;

const LAUNCH: &str = "--launch";

static PROCESS_GROUP: AtomicI32 = AtomicI32::new(0);
static TIMED_OUT: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Usage {
    pub seconds: f64,
    pub cpu_seconds: f64,
    /// The peak resident memory of the largest process.
    pub megabytes: f64,
}

/// What a run took, or why it gave no result.
pub type Outcome<T = Usage> = std::result::Result<T, String>;

impl Usage {
    /// Each figure's median.
    pub fn median(runs: &[Self]) -> Self {
        let median = |figure: fn(&Self) -> f64| {
            let mut values: Vec<f64> = runs.iter().map(figure).collect();
            values.sort_by(f64::total_cmp);
            (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
        };
        Self {
            seconds: median(|run| run.seconds),
            cpu_seconds: median(|run| run.cpu_seconds),
            megabytes: median(|run| run.megabytes),
        }
    }
}

/// Runs `command` in `folder`, where its standard output becomes the file `stdout`.
pub fn measure(command: &Command, folder: &Path, limit: u32) -> Result<Outcome> {
    let launched = Command::new(env::current_exe()?)
        .args([LAUNCH, &limit.to_string()])
        .arg(command.get_program())
        .args(command.get_args())
        .current_dir(folder)
        .stderr(Stdio::inherit())
        .output()?;
    if !launched.status.success() {
        return Err(format!("cannot run {}", command.get_program().display()).into());
    }
    Ok(serde_json::from_slice(&launched.stdout)?)
}

/// `None` unless [`measure`] started this process.
pub fn serve_as_launcher() -> Option<Result<()>> {
    (env::args_os().nth(1)? == LAUNCH).then(|| {
        let mut words = env::args_os().skip(2);
        let mut next = || words.next().ok_or("too few arguments");
        let limit = next()?.to_string_lossy().parse()?;
        let outcome = launch(Command::new(next()?).args(words), limit)?;
        Ok(serde_json::to_writer(io::stdout(), &outcome)?)
    })
}

fn launch(command: &mut Command, limit: u32) -> Result<Outcome> {
    // A group of its own, so that a wrapper script is stopped together with its programs.
    command
        .process_group(0)
        .stdout(File::create("stdout")?)
        .stderr(File::create("stderr")?);
    let start = Instant::now();
    let mut child = command.spawn()?;
    PROCESS_GROUP.store(child.id().try_into()?, SeqCst);
    // SAFETY: the handler uses only atomics and `kill`, which are safe in a signal handler.
    unsafe {
        for signal in [libc::SIGALRM, libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
            libc::signal(signal, stop as *const () as libc::sighandler_t);
        }
        libc::alarm(limit);
    }
    let status = child.wait()?;
    let seconds = start.elapsed().as_secs_f64();
    // After a warning about little homology, phylonium prints its matrix and exits with 1.
    let only_warned = command.get_program() == "phylonium"
        && status.code() == Some(1)
        && fs::metadata("stdout")?.len() > 0;
    if status.success() || only_warned {
        return Ok(Ok(usage_of_children(seconds)));
    }
    if TIMED_OUT.load(SeqCst) {
        return Ok(Err(format!("stopped at the limit of {limit} s")));
    }
    let messages = fs::read("stderr")?;
    let messages = String::from_utf8_lossy(&messages);
    let last_line = messages.lines().rfind(|line| !line.trim().is_empty());
    eprintln!("  {}", last_line.unwrap_or("no message").trim());
    Ok(Err(format!("failed ({status})")))
}

extern "C" fn stop(signal: libc::c_int) {
    TIMED_OUT.store(signal == libc::SIGALRM, SeqCst);
    // SAFETY: `kill` takes no pointers, and the group was stored before the handler was set.
    unsafe { libc::kill(-PROCESS_GROUP.load(SeqCst), libc::SIGKILL) };
}

fn usage_of_children(seconds: f64) -> Usage {
    const MEMORY_UNIT: f64 = if cfg!(target_os = "macos") {
        1.0
    } else {
        1024.0
    };
    // SAFETY: `rusage` is plain numbers, for which zero is valid, and the pointer is to one.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let in_seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Usage {
        seconds,
        cpu_seconds: in_seconds(usage.ru_utime) + in_seconds(usage.ru_stime),
        megabytes: usage.ru_maxrss as f64 * MEMORY_UNIT / 1e6,
    }
}
