//! The stages that tell an author what is wrong with a grammar, and how to mend it.
//!
//! It is a part of `ll1-gen`, and has no stable interface of its own.

#![allow(missing_docs)]

pub mod explain;
pub mod meaning;
pub mod transform;

use ll1_gen_core::{analysis, diagnostic, grammar, index, interpret, lexer, ordered, plan, syntax};
