//! Runs a grammar without compiling it. A build script does so only to try out a warning.

mod parser;
#[cfg(feature = "workbench")]
pub mod profile;
mod scanner;

use ll1_runtime::v1::{Layout, TokenInfo, Tokenizer};
pub use parser::*;

use crate::diagnostic::Span;
use crate::grammar::{Binding, Grammar, Switch, TokenId};
use crate::index::Id;
use crate::lexer::Lexer;
use crate::plan::{Fact, kind, token_facts};
use scanner::Scanner;

/// A token of some text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub token: TokenId,
    pub span: Span,
    pub is_skipped: bool,
}

/// Every token of `text`, skipped and invalid ones too, without the end of input. No rule steers
/// the lexer here, so a steered token is found only where no other is.
pub fn tokens(grammar: &Grammar, lexer: &Lexer, text: &str) -> Vec<Lexeme> {
    let infos = token_infos(grammar, lexer);
    let scanner = Scanner::new(lexer, &infos);
    Tokenizer::with_layout(text, &infos, layout(grammar), scanner)
        .map(|(kind, span)| (TokenId::new(kind.into()), span))
        .map(|(token, span)| Lexeme { token, span, is_skipped: grammar.tokens[token].skip })
        .collect()
}

fn layout(grammar: &Grammar) -> Option<Layout> {
    grammar
        .layout
        .map(|[newline, indent, dedent]| Layout::new(kind(newline), kind(indent), kind(dedent)))
}

fn token_infos<'a>(grammar: &'a Grammar, lexer: &Lexer) -> Vec<TokenInfo<'a>> {
    let add = |info: TokenInfo<'a>, &fact: &Fact<'a>| match fact {
        Fact::Text(text) => info.text(text),
        Fact::ShownAs(name) => info.shown_as(name),
        Fact::Skip => info.skip(),
        Fact::AnyCase => info.any_case(),
        Fact::Steered => info.steered(),
        Fact::MayTie => info.may_tie(),
        Fact::Gap(bit) => info.gap(bit),
        Fact::Brackets(count) => info.brackets(count),
        Fact::Soft(name) => info.soft(name),
        Fact::ClosedBy(closer) => info.closed_by(closer),
        Fact::Switch(Switch::Push(mode)) => info.push(kind(mode)),
        Fact::Switch(Switch::Goto(mode)) => info.goto(kind(mode)),
        Fact::Switch(Switch::Pop) => info.pop(),
        Fact::Level(Binding::Left, level) => info.left(level),
        Fact::Level(Binding::Right, level) => info.right(level),
        Fact::Level(Binding::Nonassoc, level) => info.nonassoc(level),
        Fact::Level(Binding::Prefix, level) => info.prefix(level),
        Fact::Level(Binding::Postfix, level) => info.postfix(level),
    };
    let facts = token_facts(grammar, lexer);
    let tokens = grammar.tokens.iter().zip(facts.iter());
    tokens
        .map(|(token, facts)| facts.iter().fold(TokenInfo::named(token.spelling()), add))
        .collect()
}
