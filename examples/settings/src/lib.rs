//! Reads settings in indented sections, with expressions inside strings.

use std::collections::BTreeMap;

pub use syntax::Errors;

mod scope;
mod syntax {
    include!(concat!(env!("OUT_DIR"), "/settings.rs"));
}

/// The value of each setting by its full name, such as `server.port`.
pub fn load(text: &str) -> Result<BTreeMap<String, String>, Errors> {
    let mut scope = scope::Scope::default();
    syntax::parse(text, &mut scope)?;
    Ok(scope.into_values())
}
