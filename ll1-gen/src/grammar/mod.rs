//! A grammar with its names resolved and its parameters expanded.

mod model;

pub(crate) use model::*;
