//! The stages that turn a plan into a Rust module.
//!
//! It is a part of `ll1-gen`, and has no stable interface of its own.

#![allow(missing_docs)]

pub mod emit;
pub mod views;

use ll1_gen_core::{analysis, diagnostic, grammar, index, lexer, ordered, plan, stack};
