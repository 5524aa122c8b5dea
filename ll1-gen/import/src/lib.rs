//! Translates ANTLR, yacc, EBNF and ABNF into the full form.
//!
//! Each notation is read into one `model`, which `lower` makes fit for the full form and `print` lays
//! out. `lines` then finds the `%` lines that it needs. The rest of the generator gets only the text,
//! with links back to the originals for its messages.
//!
//! It is a part of `ll1-gen`, and has no stable interface of its own.

#![allow(missing_docs)]

mod files;
mod lines;
mod lower;
mod model;
mod notation;
mod print;
mod read;

use diagnostic::{Diagnostic, Source};
pub use files::Neighbours;
use lines::{Lines, Lookahead};
use ll1_gen_core::{analysis, diagnostic, grammar, index, lexer, plan, syntax};
pub use notation::Notation;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub notation: Notation,
    /// The rule to start with, in place of those that the grammar suggests.
    pub start: Option<&'a str>,
    /// Whether to look for the lines that a parser needs. Sets and tables need none.
    pub wants_lines: bool,
}

pub struct Translation {
    /// Its text is empty after an error.
    pub source: Source,
    /// What was left out, or else the error.
    pub diagnostics: Vec<Diagnostic>,
    /// Those that go beyond LL(1), but for precedence lines.
    pub lines: Vec<String>,
    /// Whether it was seen to be accepted.
    pub is_accepted: bool,
}

/// Translates the files of one grammar. There must be at least one.
pub fn translate(
    given: Vec<Source>,
    request: Request<'_>,
    neighbours: &mut Neighbours<'_>,
) -> Translation {
    let mut files = files::Files::default();
    given.into_iter().for_each(|source| _ = files.add(source));
    let Request { notation, start, wants_lines } = request;
    let read = match notation {
        Notation::Antlr => read::antlr::read(&mut files, neighbours, start),
        Notation::Yacc => read::yacc::read(&mut files, neighbours),
        Notation::Ebnf => read::ebnf::read(&files),
        Notation::Abnf => read::abnf::read(&mut files),
    };
    let lowered = read.and_then(|it| lower::lower(it, notation, &files.text, start));
    let (mut lines, mut is_accepted) = (Lines::default(), false);
    let (printed, mut diagnostics) = match lowered {
        Ok(grammar) => {
            lines.is_contextual = grammar.is_contextual;
            lines.lookahead = if grammar.has_ties { Lookahead::Any } else { Lookahead::One };
            if wants_lines {
                let found = lines::search(&print::print(&grammar, lines).text, lines);
                (lines, is_accepted) = (found.unwrap_or_else(|best| best), found.is_ok());
            }
            (print::print(&grammar, lines), grammar.warnings)
        }
        Err(error) => (print::Writer::default(), vec![*error]),
    };
    let source = Source::translated(&printed.text, files.sources, printed.links);
    diagnostics.sort_by_key(|it| it.span.start);
    diagnostics.dedup();
    diagnostics.iter_mut().for_each(|it| it.span = source.in_originals(it.span));
    Translation { source, diagnostics, lines: lines.spelled(), is_accepted }
}
