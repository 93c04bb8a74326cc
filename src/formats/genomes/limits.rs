//! The size limits, which turn even endless input into a refusal before memory runs out.

use std::io::{self, ErrorKind, Read};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// A line that is not sequence: a header, a comment, an annotation or an entry of a list.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

/// A name stands in every row of its contig.
pub(super) const MAX_NAME_BYTES: usize = 1_000;

/// Room for the largest genome in numbered lines of 60.
const MAX_RECORD_BYTES: u64 = 1_300_000_000;

/// The FASTA parser notes where each line of a record starts.
const MAX_RECORD_LINES: u64 = 50_000_000;

/// More records are reads, not an assembly.
pub(super) const MAX_FILE_RECORDS: usize = 10_000_000;

/// The most text in a file with so many bases. Alignments and annotations are mostly other text.
pub(super) fn max_file_bytes(bases: u64) -> u64 {
    const BYTES_WITHOUT_BASES: u64 = 4_000_000_000;
    const BYTES_PER_BASE: u64 = 100;
    BYTES_WITHOUT_BASES + BYTES_PER_BASE * bases
}

/// What a record costs in memory besides its name and bases.
pub(super) const RECORD_OVERHEAD: u64 = 768;

/// However well a genome is packed, its signature and its rows take about a byte for so many bases.
pub(super) const MOST_BASES_PER_BYTE: usize = 32;

pub(super) fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, message.into())
}

pub(super) fn line_too_long() -> io::Error {
    invalid("a header or other line without sequence is longer than the limit of 1 MB; shorten it")
}

/// The memory that the genomes of all files may fill together.
pub(super) struct Budget {
    limit: u64,
    used: AtomicU64,
}

impl Budget {
    pub(super) fn new(limit: u64) -> Self {
        let used = AtomicU64::new(0);
        Self { limit, used }
    }

    /// The other half is for the alignment.
    pub(super) fn half_of_memory() -> Self {
        Self::new(memory() / 2)
    }

    pub(super) fn spend(&self, bytes: u64) -> io::Result<()> {
        if self.used.fetch_add(bytes, Relaxed) + bytes <= self.limit {
            return Ok(());
        }
        Err(invalid(format!(
            "the input passes the limit of {} MB, half of the memory that this process may use; \
             align fewer genomes, or give it more memory",
            self.limit / 1_000_000
        )))
    }

    pub(super) fn refund(&self, bytes: u64) {
        self.used.fetch_sub(bytes, Relaxed);
    }
}

/// The least of the machine's memory, the process's limits and its control groups' limits.
#[cfg(unix)]
#[allow(clippy::useless_conversion, reason = "the C types differ by platform")]
fn memory() -> u64 {
    // SAFETY: `sysconf` only reads a setting.
    let setting = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    let pages = setting(libc::_SC_PHYS_PAGES).zip(setting(libc::_SC_PAGESIZE));
    let process = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit {
            rlim_cur: 0,
            rlim_max: 0,
        };
        // SAFETY: `limit` is a valid place for the answer.
        let status = unsafe { libc::getrlimit(resource, &mut limit) };
        (status == 0).then_some(u64::from(limit.rlim_cur))
    });
    let machine = pages.map(|(count, size)| count.saturating_mul(size));
    let limits = process.into_iter().chain([machine, control_group_memory()]);
    limits.flatten().min().unwrap_or(u64::MAX)
}

#[cfg(not(unix))]
fn memory() -> u64 {
    u64::MAX
}

/// Containers and batch systems on Linux set this limit, on the process's group or one above it.
#[cfg(unix)]
fn control_group_memory() -> Option<u64> {
    use std::fs::read_to_string;
    use std::path::Path;
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let limit_of = |line: &str| {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        let read = |group: &Path| {
            let text = read_to_string(Path::new(root).join(group).join(file)).ok()?;
            text.trim().parse::<u64>().ok()
        };
        let ancestors = Path::new(group.trim_start_matches('/')).ancestors();
        ancestors.filter_map(read).min()
    };
    groups.lines().filter_map(limit_of).min()
}

/// The size of the text since the last record began.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    bytes: u64,
    lines: u64,
}

impl Extent {
    pub(super) fn grow(&mut self, bytes: usize, lines: usize) -> io::Result<()> {
        self.bytes += bytes as u64;
        self.lines += lines as u64;
        let limit = if self.bytes > MAX_RECORD_BYTES {
            "1.3 GB of text (1,000,000,000 bases)"
        } else if self.lines > MAX_RECORD_LINES {
            "50,000,000 lines"
        } else {
            return Ok(());
        };
        Err(invalid(format!(
            "a record passes the limit of {limit}; check that this is the right file"
        )))
    }
}

/// Watches FASTA text on its way to the parser, which holds a whole record however long it is.
pub(super) struct Guard<'a, R> {
    source: R,
    budget: &'a Budget,
    /// What the parser's buffers have been charged, which is for the largest record so far.
    charged: u64,
    record: Extent,
    at_line_start: bool,
}

impl<'a, R> Guard<'a, R> {
    pub(super) fn new(source: R, budget: &'a Budget) -> Self {
        Self {
            source,
            budget,
            charged: 0,
            record: Extent::default(),
            at_line_start: true,
        }
    }
}

impl<R: Read> Read for Guard<'_, R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        // Small reads stay in the cache for the passes below, and hide no over-long header.
        let wanted = into.len().min(1 << 16);
        let length = self.source.read(&mut into[..wanted])?;
        let text = &into[..length];
        let header = memchr::memrchr_iter(b'>', text).find(|&index| match index {
            0 => self.at_line_start,
            _ => text[index - 1] == b'\n',
        });
        if header.is_some() {
            self.record = Extent::default();
        }
        self.at_line_start = text.last() == Some(&b'\n');

        let tail = &text[header.unwrap_or(0)..];
        let lines = memchr::memchr_iter(b'\n', tail).count();
        self.record.grow(tail.len(), lines)?;
        if self.record.lines == 0 && self.record.bytes > MAX_LINE_BYTES as u64 {
            return Err(line_too_long());
        }
        let held = self.record.bytes + self.record.lines * size_of::<usize>() as u64;
        if held > self.charged {
            let more = held - std::mem::replace(&mut self.charged, held);
            self.budget.spend(more)?;
        }
        Ok(length)
    }
}

impl<R> Drop for Guard<'_, R> {
    fn drop(&mut self) {
        self.budget.refund(self.charged);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drain(start: &[u8], endless: u8, budget: u64) -> String {
        let budget = Budget::new(budget);
        let mut guard = Guard::new(start.chain(io::repeat(endless)), &budget);
        let error = io::copy(&mut guard, &mut io::sink()).unwrap_err();
        error.to_string()
    }

    #[test]
    fn endless_records_meet_a_limit_whatever_the_memory() {
        assert!(drain(b">a\n", b'A', u64::MAX).contains("1.3 GB"));
        assert!(drain(b">a\nACGT\n", b'\n', u64::MAX).contains("50,000,000 lines"));
        assert!(drain(b">a\nACGT\n>", b'b', u64::MAX).contains("1 MB"));
    }

    #[test]
    fn the_parser_is_charged_for_what_it_holds() {
        assert!(drain(b">a\n", b'A', 5_000_000).contains("limit of 5 MB"));
        let budget = Budget::new(100);
        io::copy(&mut Guard::new(&[b'A'; 100][..], &budget), &mut io::sink()).unwrap();
        assert!(budget.spend(100).is_ok());
    }
}
