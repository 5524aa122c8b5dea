//! Every parsing decision of a verified grammar.

mod problem;

pub(crate) use problem::*;
