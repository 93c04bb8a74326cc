//! Settings of glibc's allocator. They change the speed and the memory, and no result.

pub(super) use imp::*;

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod imp {
    use std::sync::atomic::AtomicUsize;
    use std::sync::atomic::Ordering::Relaxed;

    const HUGE_PAGE: usize = 2 << 20;
    /// The heap grows by so much at a time, so that it can be advised before it is touched.
    const GROWTH: libc::c_int = 8 << 20;
    /// Smaller allocations are too many to look at the heap after each.
    const WATCHED: usize = 4 << 10;

    /// Where the heap ended when it was last advised; 0 if huge pages are not wanted.
    static ADVISED: AtomicUsize = AtomicUsize::new(0);

    fn set(option: libc::c_int, value: libc::c_int) {
        // SAFETY: `mallopt` only changes a setting.
        unsafe { libc::mallopt(option, value) };
    }

    fn heap_end() -> usize {
        // SAFETY: with no increment, `sbrk` only reports.
        unsafe { libc::sbrk(0) as usize }
    }

    /// Whether `ulimit -v` or `ulimit -d` is set.
    pub fn is_limited() -> bool {
        [libc::RLIMIT_AS, libc::RLIMIT_DATA]
            .into_iter()
            .any(|resource| {
                let mut limit = libc::rlimit {
                    rlim_cur: 0,
                    rlim_max: 0,
                };
                // SAFETY: `limit` is a valid place for the answer.
                unsafe { libc::getrlimit(resource, &mut limit) };
                limit.rlim_cur != libc::RLIM_INFINITY
            })
    }

    /// Blocks of up to so many `bytes` are not given back to the system at once.
    pub fn keep_freed(bytes: i32) {
        set(libc::M_MMAP_THRESHOLD, bytes);
        set(libc::M_TRIM_THRESHOLD, 2 * bytes);
    }

    /// Each further arena would reserve 64 MB of addresses, and keep what it frees to itself.
    pub fn share_one_arena() {
        set(libc::M_ARENA_MAX, 1);
    }

    /// glibc otherwise gathers small freed blocks, and merges them once they have left the cache.
    pub fn merge_freed_at_once() {
        set(libc::M_MXFAST, 0);
    }

    pub fn use_huge_pages() {
        set(libc::M_TOP_PAD, GROWTH);
        ADVISED.store(heap_end(), Relaxed);
    }

    /// Takes each allocation.
    #[inline]
    pub fn note(memory: *mut u8, size: usize) {
        if size >= WATCHED && ADVISED.load(Relaxed) > 0 {
            let (start, end) = (memory as usize, heap_end());
            let before = ADVISED.load(Relaxed);
            if before != end {
                ADVISED.store(end, Relaxed);
                advise(before - before % HUGE_PAGE, end);
            }
            if start > end {
                advise(start, start + size);
            }
        }
    }

    /// The system may refuse, which costs only the gain.
    fn advise(start: usize, end: usize) {
        let (start, end) = (start.next_multiple_of(HUGE_PAGE), end - end % HUGE_PAGE);
        if start < end {
            // SAFETY: this advice changes no content, and an unmapped range only gives an error.
            unsafe { libc::madvise(start as *mut _, end - start, libc::MADV_HUGEPAGE) };
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod imp {
    pub fn is_limited() -> bool {
        true
    }
    pub fn keep_freed(_: i32) {}
    pub fn share_one_arena() {}
    pub fn merge_freed_at_once() {}
    pub fn use_huge_pages() {}
    pub fn note(_: *mut u8, _: usize) {}
}
