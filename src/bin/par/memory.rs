//! The allocator, which ends a run whose memory is refused with an error, where Rust would abort.

use crate::heap;
use crate::signals::remove_unfinished;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// It is made beforehand, since nothing can be allocated by then.
static REFUSAL: OnceLock<String> = OnceLock::new();

#[global_allocator]
static ALLOCATOR: Watched = Watched;

/// The C library's allocator.
struct Watched;

/// From now on, a failed allocation ends the process with an error about this file.
pub(super) fn refuse_when_exhausted(file: &str) {
    REFUSAL.get_or_init(|| {
        format!(
            "par: error: {file}: the work on it needs more memory than this process may use; \
             raise the limit (see ulimit -v), or lower -c\n"
        )
    });
}

/// Lets each genome's scratch memory serve the next one, on any thread.
pub(super) fn reuse_freed_memory() {
    heap::keep_freed(32 << 20);
    heap::share_one_arena();
}

/// The aligner reads all over its indexes and genomes, and is a tenth faster in huge pages.
pub(super) fn tune_for_aligning() {
    heap::merge_freed_at_once();
    // Huge pages take addresses ahead of need.
    if !heap::is_limited() {
        heap::keep_freed(8 << 20);
        heap::use_huge_pages();
    }
}

#[inline]
fn checked(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null()
        && let Some(refusal) = REFUSAL.get()
    {
        refuse(refusal);
    }
    heap::note(memory, size);
    memory
}

#[cold]
fn refuse(refusal: &str) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    // Other threads fail too, and wait for the first to end the process.
    while IS_ENDING.swap(true, Ordering::SeqCst) {
        std::thread::yield_now();
    }
    remove_unfinished();
    // SAFETY: `write` reads only the string's bytes, and neither call allocates.
    unsafe {
        libc::write(libc::STDERR_FILENO, refusal.as_ptr().cast(), refusal.len());
        libc::_exit(1)
    }
}

// SAFETY: each call goes to the C library as it came, and its answer is returned unchanged.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
