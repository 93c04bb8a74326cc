//! A file that vanishes unless it is completed, even when a signal ends the process.

use super::signals::Watch;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::fd::IntoRawFd;
use std::path::{Path, PathBuf};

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
        if target.exists() {
            self.sync()?;
        }
        // Network file systems report a full disk on closing, which dropping a `File` ignores.
        // SAFETY: the descriptor is open, and `into_raw_fd` gives up its only owner.
        if unsafe { libc::close(self.file.into_raw_fd()) } != 0 {
            return Err(io::Error::last_os_error());
        }
        fs::rename(&self.removal.path, target)?;
        self.removal.pending = false;
        Ok(())
    }

    /// A rename can reach the disk before the data, and a crash would then lose both versions.
    fn sync(&self) -> io::Result<()> {
        // Some file systems cannot sync.
        let unable = [libc::EINVAL, libc::ENOTSUP, libc::ENOSYS].map(Some);
        match self.file.sync_all() {
            Err(error) if unable.contains(&error.raw_os_error()) => Ok(()),
            outcome => outcome,
        }
    }
}

/// Removes a path when dropped, or on a fatal signal.
struct Removal {
    path: PathBuf,
    pending: bool,
    _watch: Watch,
}

impl Removal {
    fn register(path: PathBuf) -> io::Result<Self> {
        Ok(Self {
            _watch: Watch::new(&path)?,
            path,
            pending: false,
        })
    }
}

impl Drop for Removal {
    fn drop(&mut self) {
        if self.pending {
            let _ = fs::remove_file(&self.path);
        }
    }
}
