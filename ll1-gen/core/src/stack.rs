//! Runs the generator where it has room, also inside a procedural macro and without threads.

use std::sync::{Mutex, PoisonError};

/// Enough for `syn` on the deepest action that the reader lets through, even in a debug build.
/// It is only reserved: pages that stay untouched cost nothing.
pub const LARGE_STACK: usize = 256 << 20;

/// Runs `work` on a thread with a large stack, or on this one if there can be no other.
pub fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    let _own_tokens = OwnTokens::new();
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(LARGE_STACK).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

/// While one of these lives, `proc_macro2` uses tokens of its own. In a procedural macro it would
/// use the compiler's, which work on one thread only and have no offsets into our text.
struct OwnTokens;

static LIVING: Mutex<usize> = Mutex::new(0);

impl OwnTokens {
    fn new() -> Self {
        *LIVING.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        proc_macro2::fallback::force();
        Self
    }
}

impl Drop for OwnTokens {
    fn drop(&mut self) {
        let mut living = LIVING.lock().unwrap_or_else(PoisonError::into_inner);
        *living -= 1;
        if *living == 0 {
            proc_macro2::fallback::unforce();
        }
    }
}
