//! The library's front door: grammar text to module text, and the call for build scripts.

pub(crate) mod pipeline;
