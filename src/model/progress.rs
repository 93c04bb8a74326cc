//! How a long run tells its caller where it is.

/// Receives progress from any thread. `()` ignores it.
pub trait Progress: Sync {
    /// A stage of `steps` steps begins, and the one before it is over. The names are for people
    /// and may change.
    fn stage(&self, _name: &'static str, _steps: u64) {}

    /// `steps` more steps of the current stage are done.
    fn advance(&self, _steps: u64) {}

    /// Something the user should know that does not stop the run.
    fn warn(&self, _message: &str) {}
}

impl Progress for () {}
