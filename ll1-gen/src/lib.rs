//! An LL(1) parser generator. It verifies a grammar and gives a recursive-descent Rust module, one
//! function for each rule, which needs only the crate `ll1-runtime`.
//!
//! Call [`build`] from a build script, or [`generate`] for the module as text:
//!
//! ```
//! let module = ll1_gen::generate(
//!     r#"
//!     %token NUMBER = /[0-9]+/;
//!     list = "[" (NUMBER | list) ** "," "]";
//!     "#,
//! )?;
//! assert!(module.contains("fn list("));
//! # Ok::<(), ll1_gen::Diagnostics>(())
//! ```
//!
//! | Feature | Adds |
//! |---|---|
//! | `workbench` | The module `textbook`: sets, tables, traces and transforms of any grammar |
//! | `import` | [`build`] takes ANTLR, yacc, EBNF and ABNF too |
//! | `cli`, the default | Both, and the `ll1-gen` command. A build script does not need it. |

mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "import")]
mod import;
mod messages;
mod pipeline;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "workbench")]
pub mod textbook;

pub use api::*;
#[cfg(feature = "workbench")]
use ll1_gen_core::{analysis, index, interpret};
use ll1_gen_core::{diagnostic, grammar, lexer, ordered, plan, stack, syntax};
use ll1_gen_emit::{emit, views};
#[cfg(feature = "workbench")]
use ll1_gen_explain::transform;
use ll1_gen_explain::{explain, meaning};
pub use messages::{Diagnostics, Message};

/// The verdict alone, for tests that sift random grammars. Explaining a refusal takes far longer.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn is_accepted(grammar: &str) -> bool {
    pipeline::is_accepted(grammar)
}
