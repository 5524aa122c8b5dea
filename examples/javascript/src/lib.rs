//! Checks ECMAScript 2020, and lists the functions, classes and imports of a script or a module.

pub use check::check;
pub use outline::write_outline;

mod check;
mod context;
mod nodes;
mod outline;
mod targets;
mod words;

/// The parser and the typed tree, generated from `javascript.g`.
pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/javascript.rs"));
}
