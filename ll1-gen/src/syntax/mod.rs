//! What was written, in either form, and its printer.

mod ast;
mod full;
mod print;
mod textbook;

pub(crate) use ast::*;
