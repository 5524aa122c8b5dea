//! Prints a plan and a lexer as Rust.
