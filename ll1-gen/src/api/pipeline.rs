//! The stages in their order.

use crate::diagnostic::Diagnostic;
use crate::grammar::{self, Grammar};
use crate::syntax::{self, File};

/// Reads and resolves. A grammar may come with errors, so that later stages can add theirs.
pub(crate) fn resolve(text: &str, diags: &mut Vec<Diagnostic>) -> Option<(File, Grammar)> {
    let file = syntax::read(text, diags)?;
    let grammar = grammar::resolve(&file, diags)?;
    Some((file, grammar))
}

/// Runs `work` where the deepest action that the reader lets through is safe for `syn`, even in
/// a debug build. The stack is only reserved: pages that stay untouched cost nothing.
pub(crate) fn on_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    const STACK: usize = 256 << 20;
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, &work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}
