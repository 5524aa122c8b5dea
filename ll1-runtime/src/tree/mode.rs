//! Whether a typed view is of a node without errors, or of any node.

use core::fmt::{self, Debug};
use core::marker::PhantomData;

/// The last parameter of a typed view: [`Sound`] or [`Partial`].
pub trait Mode: Copy + Debug + Eq + sealed::Sealed + 'static {
    /// What the accessor of a child gives that the rule requires.
    type One<T>;

    #[doc(hidden)]
    const ALLOWS_ERRORS: bool;

    #[doc(hidden)]
    fn one<T>(found: Option<T>) -> Self::One<T>;
}

/// The node has no error in it, so a required child comes as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sound {}

/// The node may have errors in it, so a required child comes as an `Option`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partial {}

impl Mode for Sound {
    type One<T> = T;

    const ALLOWS_ERRORS: bool = false;

    #[inline]
    #[track_caller]
    fn one<T>(found: Option<T>) -> T {
        found.expect("a node without errors has the shape of its rule")
    }
}

impl Mode for Partial {
    type One<T> = Option<T>;

    const ALLOWS_ERRORS: bool = true;

    #[inline]
    fn one<T>(found: Option<T>) -> Option<T> {
        found
    }
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for super::Sound {}
    impl Sealed for super::Partial {}
}

/// The node inside a view of mode `M`. It prints as the node does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Held<N, M> {
    /// The node.
    pub node: N,
    pub(crate) mode: PhantomData<M>,
}

impl<N: Debug, M> Debug for Held<N, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node.fmt(f)
    }
}
