//! The pool that `-c` asks for.

use super::failure::Failure;

/// Sizes rayon's pool; 0 means all cores. The calling thread is one of the workers, so a pool of
/// one starts no thread.
pub(crate) fn start_threads(threads: usize) -> Result<(), Failure> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .use_current_thread()
        .build_global()
        .map_err(|error| Failure::new(format!("cannot start threads: {error}; lower -c")))
}
