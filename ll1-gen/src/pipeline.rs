//! The stages in their order.

use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::{self, Grammar};
use crate::lexer::{self, Lexer};
use crate::ordered::Sort;
use crate::plan::{self, Plan};
use crate::syntax::{self, File};
use crate::{emit, explain, meaning, views};

/// Reads and resolves. A grammar may come with errors, so that later stages can add theirs.
pub(crate) fn resolve(text: &str, diags: &mut Vec<Diagnostic>) -> Option<(File, Grammar)> {
    let file = syntax::read(text, diags)?;
    let grammar = grammar::resolve(&file, diags)?;
    Some((file, grammar))
}

/// Builds the lexer and the plan of what `resolve` gave. `None` if `diags` then holds any error.
pub(crate) fn verify(
    text: &str,
    file: &File,
    grammar: &Grammar,
    diags: &mut Vec<Diagnostic>,
) -> Option<(Lexer, Plan)> {
    let lexer = lexer::build(grammar, diags);
    let soft = lexer.as_ref().map_or_else(|| grammar.tokens.map(|_| None), |it| it.soft.clone());
    let plan = plan::build(grammar, &soft).map_err(|refusal| {
        diags.extend(explain::explain(text, file, grammar, lexer.as_ref(), &soft, &refusal));
    });
    // A part may look cut off only because a name in the rules is misspelled.
    if let (Some(lexer), Ok(plan), false) = (&lexer, &plan, has_errors(diags)) {
        meaning::warn(grammar, lexer, plan, diags);
        views::warn(grammar, plan, diags);
    }
    diags.order_by_key(|diagnostic| diagnostic.span.start);
    lexer.zip(plan.ok()).filter(|_| !has_errors(diags))
}

/// All that there is to say about a grammar.
pub(crate) fn check(text: &str) -> Vec<Diagnostic> {
    let mut diags = Vec::new();
    if let Some((file, grammar)) = resolve(text, &mut diags) {
        verify(text, &file, &grammar, &mut diags);
    }
    diags
}

/// Whether `check` would find no error, without the work of explaining one.
#[cfg(feature = "workbench")]
pub(crate) fn is_accepted(text: &str) -> bool {
    let mut diags = Vec::new();
    let Some((_, grammar)) = resolve(text, &mut diags) else { return false };
    let Some(lexer) = lexer::build(&grammar, &mut diags) else { return false };
    plan::build(&grammar, &lexer.soft).is_ok() && !has_errors(&diags)
}

/// The generated module, unless the grammar is refused.
pub(crate) fn module(
    text: &str,
    runtime: &emit::Runtime,
    diags: &mut Vec<Diagnostic>,
) -> Option<String> {
    let (file, grammar) = resolve(text, diags)?;
    let (lexer, plan) = verify(text, &file, &grammar, diags)?;
    Some(emit::module(text, &grammar, &lexer, &plan, runtime))
}
