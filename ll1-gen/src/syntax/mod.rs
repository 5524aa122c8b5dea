//! What was written, in either form, and its printer.

mod ast;
mod full;
pub(crate) mod print;
mod textbook;

pub(crate) use ast::*;
pub(crate) use full::variables;

use crate::diagnostic::Diagnostic;

/// Reads a grammar in the form that its first rule has.
pub(crate) fn read(source: &str, diags: &mut Vec<Diagnostic>) -> Option<File> {
    if textbook::is_textbook(source) {
        textbook::read(source, diags)
    } else {
        full::read(source, diags)
    }
}
