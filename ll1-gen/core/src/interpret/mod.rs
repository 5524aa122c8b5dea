//! Runs a grammar without compiling it. A build script needs only its lexer, for warnings.

#[cfg(feature = "workbench")]
mod parser;
mod scanner;

use ll1_runtime::v1::{TokenInfo, Tokenizer};
#[cfg(feature = "workbench")]
pub use parser::*;

use crate::diagnostic::Span;
use crate::grammar::{Binding, Grammar, Switch, TokenId};
use crate::index::Id;
use crate::lexer::Lexer;
use crate::plan::{kind, token_facts};
use scanner::Scanner;

/// Every token of `text`, skipped and invalid ones too, without the end of input.
pub fn tokens(grammar: &Grammar, lexer: &Lexer, text: &str) -> Vec<(TokenId, Span)> {
    let infos = token_infos(grammar, lexer);
    let scanner = Scanner::new(lexer, &infos);
    Tokenizer::new(text, &infos, |mode, text, at, memo| scanner.scan(mode, text, at, memo))
        .map(|(token, span)| (TokenId::new(token.into()), span))
        .collect()
}

fn token_infos<'a>(grammar: &'a Grammar, lexer: &Lexer) -> Vec<TokenInfo<'a>> {
    let facts = token_facts(grammar, &lexer.soft);
    let describe = |id: TokenId| {
        let token = &grammar.tokens[id];
        let mut info = TokenInfo::named(token.spelling());
        info = token.literal().map_or(info, |literal| info.text(&literal.text));
        info = token.display_name.as_ref().map_or(info, |name| info.shown_as(name));
        info = if token.skip || id == TokenId::SKIPPED { info.skip() } else { info };
        info = lexer.soft[id].map_or(info, |name| info.soft(kind(name)));
        info = facts[id].closer.map_or(info, |closer| info.closed_by(kind(closer)));
        info = match token.switch {
            Some(Switch::Push(mode)) => info.push(kind(mode)),
            Some(Switch::Pop) => info.pop(),
            None => info,
        };
        facts[id].levels.iter().fold(info, |info, &(binding, level)| match binding {
            Binding::Left => info.left(level),
            Binding::Right => info.right(level),
            Binding::Nonassoc => info.nonassoc(level),
            Binding::Prefix => info.prefix(level),
            Binding::Postfix => info.postfix(level),
        })
    };
    grammar.tokens.ids().map(describe).collect()
}
