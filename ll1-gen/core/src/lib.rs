//! The stages from the text of a grammar to the plan of its parser.
//!
//! It is a part of `ll1-gen`, and has no stable interface of its own.

#![allow(missing_docs)]

pub mod analysis;
pub mod diagnostic;
pub mod grammar;
pub mod index;
pub mod interpret;
pub mod lexer;
pub mod ordered;
pub mod plan;
pub mod stack;
pub mod syntax;
