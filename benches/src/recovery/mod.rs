//! How well broken texts are understood.

mod mistake;
pub mod people;
mod slips;
pub mod tokens;

pub(crate) use mistake::LANGUAGE;
