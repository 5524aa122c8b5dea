//! Checks the syntax of Python 3.11, and lists what a module imports and defines.

pub use outline::write_outline;
use syntax::{Error, Tree};

mod outline;
mod strings;

/// The parser and the typed tree, generated from `python.g`.
pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/python.rs"));
}

const MAX_ERRORS: usize = 100;

/// The tree's syntax errors, and the first mistake inside each string.
pub fn check(tree: &Tree) -> Vec<Error> {
    let (lines, mut errors) = (tree.lines(), tree.errors().to_vec());
    let mistakes = strings::mistakes(tree).take(MAX_ERRORS);
    errors.extend(mistakes.map(|it| lines.error(it.span, it.message)));
    errors.sort_by_key(Error::span);
    errors
}
