//! A file that vanishes unless it is completed, even when a signal ends the process.

use std::ffi::{CString, c_char, c_int};
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::ptr;
use std::sync::Once;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::SeqCst;

/// The paths for the signal handler to remove. They are never freed, as it may run at any time.
static UNFINISHED: [AtomicPtr<c_char>; 16] = [const { AtomicPtr::new(ptr::null_mut()) }; 16];

pub(super) struct Temporary {
    file: File,
    removal: Removal,
}

impl Temporary {
    /// Creates a hidden file in `target`'s folder, since renaming is atomic only within one file
    /// system. It gets `target`'s permissions, if that exists.
    pub(super) fn beside(target: &Path) -> io::Result<Self> {
        let path = (0..)
            .map(|count| target.with_file_name(format!(".par-{}-{count}", std::process::id())))
            .find(|path| path.symlink_metadata().is_err())
            .ok_or(ErrorKind::AlreadyExists)?;
        // Registered first, so that no signal falls between the two steps.
        let mut removal = Removal::register(path)?;
        let file = (OpenOptions::new().write(true).create_new(true)).open(&removal.path)?;
        removal.pending = true;
        if let Ok(earlier) = fs::metadata(target) {
            // Some file systems have no permissions to set.
            let _ = file.set_permissions(earlier.permissions());
        }
        Ok(Self { file, removal })
    }

    pub(super) fn file(&mut self) -> &mut File {
        &mut self.file
    }

    /// Puts the file in `target`'s place.
    pub(super) fn rename(mut self, target: &Path) -> io::Result<()> {
        // Network file systems report a full disk on closing, which dropping a `File` ignores.
        // SAFETY: the descriptor is open, and `into_raw_fd` gives up its only owner.
        if unsafe { libc::close(self.file.into_raw_fd()) } != 0 {
            return Err(io::Error::last_os_error());
        }
        fs::rename(&self.removal.path, target)?;
        self.removal.pending = false;
        Ok(())
    }
}

/// Removes a path when dropped, or on a fatal signal.
struct Removal {
    path: PathBuf,
    slot: &'static AtomicPtr<c_char>,
    pending: bool,
}

impl Removal {
    fn register(path: PathBuf) -> io::Result<Self> {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(install_handlers);
        let leaked = CString::new(path.as_os_str().as_bytes())?.into_raw();
        let slot = (UNFINISHED.iter())
            .find(|slot| (slot.compare_exchange(ptr::null_mut(), leaked, SeqCst, SeqCst)).is_ok())
            .ok_or_else(|| io::Error::other("too many unfinished output files"))?;
        Ok(Self {
            path,
            slot,
            pending: false,
        })
    }
}

impl Drop for Removal {
    fn drop(&mut self) {
        if self.pending {
            let _ = fs::remove_file(&self.path);
        }
        self.slot.store(ptr::null_mut(), SeqCst);
    }
}

fn install_handlers() {
    use libc::{SIG_IGN, SIGABRT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    let handler = remove_and_die as extern "C" fn(c_int) as libc::sighandler_t;
    // SAFETY: the handler has the signature that `signal` expects, and is async-signal-safe.
    unsafe {
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGABRT, SIGXCPU] {
            // What the caller ignores, as `nohup` does, stays ignored.
            if libc::signal(signal, handler) == SIG_IGN {
                libc::signal(signal, SIG_IGN);
            }
        }
        // Passing `ulimit -f` then becomes an ordinary write error.
        libc::signal(SIGXFSZ, SIG_IGN);
    }
}

/// Dies of the same signal after cleaning up, so that the shell sees what happened.
extern "C" fn remove_and_die(signal: c_int) {
    // SAFETY: `unlink`, `signal` and `raise` are async-signal-safe, and every pointer that is not
    // null leads to a C string that is never freed.
    unsafe {
        for slot in &UNFINISHED {
            let path = slot.load(SeqCst);
            if !path.is_null() {
                libc::unlink(path);
            }
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}
