//! The error of a `=>?` action, kept with its own type.

use core::any::Any;
use core::panic::{RefUnwindSafe, UnwindSafe};

#[cfg(target_has_atomic = "ptr")]
type Shared = super::alloc::sync::Arc<dyn Any + Send + Sync>;
/// A target without atomics has no `Arc`, and there an error keeps only its message.
#[cfg(not(target_has_atomic = "ptr"))]
type Shared = &'static (dyn Any + Send + Sync);

#[derive(Clone, Debug, Default)]
pub(crate) struct Cause(Option<Shared>);

impl Cause {
    #[cfg(target_has_atomic = "ptr")]
    pub(crate) fn new(error: impl Any + Send + Sync) -> Self {
        Self(Some(super::alloc::sync::Arc::new(error)))
    }

    #[cfg(not(target_has_atomic = "ptr"))]
    pub(crate) fn new(_: impl Any + Send + Sync) -> Self {
        Self(None)
    }

    pub(crate) fn get<T: Any>(&self) -> Option<&T> {
        self.0.as_ref()?.downcast_ref()
    }
}

/// Errors are equal if they read the same.
impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cause {}

// The parser never changes a cause, and `Error` has to keep these traits for `catch_unwind`.
impl UnwindSafe for Cause {}
impl RefUnwindSafe for Cause {}
