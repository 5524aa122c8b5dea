//! The stages in their order.

use crate::diagnostic::{Code, Diagnostic, has_errors};
use crate::grammar::{self, Grammar};
use crate::lexer::{self, Lexer};
use crate::ordered::Sort;
use crate::plan::{self, Census, Plan};
use crate::syntax::{self, File};
use crate::{emit, explain, meaning, views};

/// What a grammar is read for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Parser,
    /// Sets, tables and the like, for which a conflict is no error.
    #[cfg(feature = "workbench")]
    Study,
}

impl Purpose {
    fn is_served_by(self, file: &File) -> bool {
        let mut diags = Vec::new();
        let Some(grammar) = grammar::resolve(file, &mut diags) else { return false };
        let has_plan = |diags: &mut _| {
            lexer::build(&grammar, diags).is_some_and(|it| plan::build(&grammar, &it.soft).is_ok())
        };
        (self != Self::Parser || has_plan(&mut diags)) && !has_errors(&diags)
    }
}

/// Reads and resolves. A grammar may come with errors, so that later stages can add theirs.
pub(crate) fn resolve(
    text: &str,
    purpose: Purpose,
    diags: &mut Vec<Diagnostic>,
) -> Option<(File, Grammar)> {
    let file = read(text, purpose, diags)?;
    let grammar = grammar::resolve(&file, diags)?;
    Some((file, grammar))
}

/// Plain BNF is read as it was most likely meant. But a file that works when it is read literally
/// has to go on working, so it is read that way if the likely reading is refused.
pub(crate) fn read(text: &str, purpose: Purpose, diags: &mut Vec<Diagnostic>) -> Option<File> {
    let (mut on_likely, mut on_literal) = (Vec::new(), Vec::new());
    let likely = syntax::read(text, &mut on_likely);
    // A guess comes with a message.
    if let Some(first) = on_likely.first()
        && let Some(literal) = syntax::read_literally(text, &mut on_literal)
        && !likely.as_ref().is_some_and(|likely| purpose.is_served_by(likely))
        && purpose.is_served_by(&literal)
    {
        let is_new = |it: &&Diagnostic| on_literal.iter().all(|same| same.message != it.message);
        let guess = on_likely.iter().find(is_new).unwrap_or(first);
        let message = "the text was read literally, since its likely reading is refused";
        let warning = Diagnostic::new(Code::LiteralReading, guess.span, message)
            .note(format!("the likely reading: {}", guess.message))
            .help(
                "say which you mean: put spaces between symbols, `|` between alternatives \
                   and quotes around terminals",
            );
        diags.push(warning);
        diags.append(&mut on_literal);
        return Some(literal);
    }
    diags.append(&mut on_likely);
    likely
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
        meaning::warn(text, file, grammar, lexer, plan, diags);
        views::warn(grammar, plan, diags);
    }
    diags.order_by_key(|it| (it.code == Code::MoreProblems, it.span.start));
    lexer.zip(plan.ok()).filter(|_| !has_errors(diags))
}

/// All that there is to say about a grammar.
pub(crate) fn check(text: &str, purpose: Purpose) -> Vec<Diagnostic> {
    examine(text, purpose).0
}

/// [`check`], with what the decisions need if the grammar is accepted and has `%lookahead *`.
pub(crate) fn examine(text: &str, purpose: Purpose) -> (Vec<Diagnostic>, Option<Census>) {
    let mut diags = Vec::new();
    let Some((file, grammar)) = resolve(text, purpose, &mut diags) else { return (diags, None) };
    let census = verify(text, &file, &grammar, &mut diags).map(|(lexer, plan)| {
        diags.extend(explain::ambiguities(text, &file, &grammar, &lexer, &plan));
        plan.census()
    });
    (diags, census.filter(|_| grammar.has_scouts))
}

/// Whether `check` would find no error, without the work of explaining one.
#[cfg(feature = "workbench")]
pub(crate) fn is_accepted(text: &str) -> bool {
    let mut diags = Vec::new();
    let file = read(text, Purpose::Parser, &mut diags).filter(|_| !has_errors(&diags));
    file.is_some_and(|file| Purpose::Parser.is_served_by(&file))
}

/// The generated module, unless the grammar is refused.
pub(crate) fn module(
    text: &str,
    runtime: &emit::Runtime,
    diags: &mut Vec<Diagnostic>,
) -> Option<String> {
    let (file, grammar) = resolve(text, Purpose::Parser, diags)?;
    let (lexer, plan) = verify(text, &file, &grammar, diags)?;
    Some(emit::module(text, &grammar, &lexer, &plan, runtime))
}
