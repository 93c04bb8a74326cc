//! The pool that `-c` asks for.

use super::failure::Failure;
use std::sync::OnceLock;

/// Rayon's pool can be built only once, and panics when it is used after a failure.
static POOL: OnceLock<Result<(), String>> = OnceLock::new();

/// Sizes rayon's pool; 0 means all cores. The calling thread is one of the workers, so a pool of
/// one starts no thread.
pub(crate) fn start_threads(threads: usize) -> Result<(), Failure> {
    let outcome = POOL.get_or_init(|| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .use_current_thread()
            .build_global()
            .map_err(|error| format!("cannot start threads: {error}; lower -c"))
    });
    outcome.clone().map_err(Failure::Message)
}

/// Whether rayon's pool can be used. A command without `-c` gets all cores, if it can.
pub(super) fn has_pool() -> bool {
    start_threads(0).is_ok()
}
