//! Reads TOML 1.0.0.

use syntax::{Error, Span, ast};
pub use value::{Table, Value};

mod scalars;
mod tables;
mod value;

/// The parser and the typed tree, generated from `toml.g`.
pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/toml.rs"));
}

/// A mistake that the grammar cannot see.
struct Mistake {
    span: Span,
    message: String,
}

impl Mistake {
    fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }
}

/// The document's root table.
///
/// # Errors
///
/// All syntax errors or, if there are none, the first key or value that TOML forbids.
pub fn load(text: &str) -> Result<Table, Vec<Error>> {
    let tree = syntax::parse(text);
    let document = ast::Toml::cast(tree.root()).filter(|_| tree.errors().is_empty());
    let document = document.ok_or_else(|| tree.errors().to_vec())?;
    tables::build(document).map_err(|it| vec![Error::custom(text, it.span, it.message)])
}
