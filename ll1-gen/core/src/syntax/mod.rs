//! What was written, in either form, and its printer.

mod ast;
mod full;
pub mod print;
mod textbook;

pub use ast::*;
pub use full::variables;
pub use textbook::typed_twin;

use crate::diagnostic::Diagnostic;

/// Reads a grammar in the form that its first rule has.
pub fn read(source: &str, diags: &mut Vec<Diagnostic>) -> Option<File> {
    let page = textbook::Page::new(source);
    // What looks like markup may be a grammar in the full form.
    if textbook::is_textbook(&page)
        && (page.is_plain() || full::read(source, &mut Vec::new()).is_none())
    {
        textbook::read(&page, diags)
    } else {
        full::read(source, diags)
    }
}

/// Reads plain BNF with no guess at markup, slashes or missing spaces, as version 1 of the format
/// defines it. `None` for the full form, too.
pub fn read_literally(source: &str, diags: &mut Vec<Diagnostic>) -> Option<File> {
    let page = textbook::Page::literal(source);
    textbook::is_textbook(&page).then(|| textbook::read(&page, diags))?
}
