//! Checks Lua 5.4 source as `luac -p` does, lists its functions, and formats it.

use std::borrow::Cow;

pub use check::check;
pub use format::format;
pub use outline::write_outline;

mod check;
mod format;
mod outline;
mod scopes;

/// The parser and the typed tree, generated from `lua.g`.
pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

/// The text to parse for a file's bytes.
///
/// Lua allows any byte in strings and comments, and only ASCII elsewhere, so replacing bad UTF-8
/// changes no verdict. Lua also ignores a first line that starts with `#`, even without the `!`.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = String::from_utf8_lossy(bytes);
    match text.strip_prefix('\u{feff}').unwrap_or(&text).strip_prefix('#') {
        Some(rest) if !rest.starts_with('!') => format!("#!{rest}").into(),
        _ => text,
    }
}
