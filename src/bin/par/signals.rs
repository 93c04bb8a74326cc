//! How a signal ends the process: unfinished files are removed first.

use std::ffi::{CString, c_char, c_int};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::SeqCst;
use std::{mem, ptr};

/// The paths for the handler to remove. They are never freed, as it may run at any time.
static UNFINISHED: [AtomicPtr<c_char>; 16] = [const { AtomicPtr::new(ptr::null_mut()) }; 16];

/// While this lives, a fatal signal removes its path.
pub(super) struct Watch(&'static AtomicPtr<c_char>);

impl Watch {
    pub(super) fn new(path: &Path) -> io::Result<Self> {
        let leaked = CString::new(path.as_os_str().as_bytes())?.into_raw();
        (UNFINISHED.iter())
            .find(|slot| (slot.compare_exchange(ptr::null_mut(), leaked, SeqCst, SeqCst)).is_ok())
            .map(Self)
            .ok_or_else(|| io::Error::other("too many unfinished output files"))
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.0.store(ptr::null_mut(), SeqCst);
    }
}

/// The signals that end a process by default, other than for a fault in its own instructions.
fn fatal_signals() -> impl Iterator<Item = c_int> {
    use libc::{SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGPROF, SIGQUIT, SIGTERM};
    use libc::{SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU};
    let signals = [
        SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGABRT, SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM,
        SIGPROF,
    ];
    let signals = signals.into_iter();
    #[cfg(target_os = "linux")]
    let signals =
        (signals.chain([libc::SIGPWR, libc::SIGIO])).chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
    signals
}

/// Every run needs this, with or without a file: process 1 of a container gets only the signals
/// that it has a handler for.
pub(super) fn install_handlers() {
    let handler = remove_and_die as extern "C" fn(c_int) as libc::sighandler_t;
    // SAFETY: zeros are a valid `sigaction`. The handler has the signature that `signal` expects,
    // and is async-signal-safe.
    unsafe {
        for signal in fatal_signals() {
            // What `nohup` ignores, or a profiler handles, stays so.
            let mut current: libc::sigaction = mem::zeroed();
            libc::sigaction(signal, ptr::null(), &mut current);
            if current.sa_sigaction == libc::SIG_DFL {
                libc::signal(signal, handler);
            }
        }
        // Passing `ulimit -f` then becomes an ordinary write error.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// For a process that is about to end. It is async-signal-safe, and allocates nothing.
pub(super) fn remove_unfinished() {
    for slot in &UNFINISHED {
        let path = slot.load(SeqCst);
        if !path.is_null() {
            // SAFETY: the pointer leads to a C string that is never freed.
            unsafe { libc::unlink(path) };
        }
    }
}

/// Dies of the same signal after cleaning up, so that the shell sees what happened.
extern "C" fn remove_and_die(signal: c_int) {
    remove_unfinished();
    // SAFETY: all these calls are async-signal-safe, and zeros are a valid `sigset_t`.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        let mut blocked: libc::sigset_t = mem::zeroed();
        libc::sigemptyset(&mut blocked);
        libc::sigaddset(&mut blocked, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &blocked, ptr::null_mut());
        libc::raise(signal);
        // Process 1 cannot die of its own signal, so it exits with what a shell would show.
        libc::_exit(128 + signal);
    }
}
