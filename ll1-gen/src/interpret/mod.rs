//! Runs a grammar without compiling it, through the runtime's own tables, recovery and tree.

mod scanner;

use ll1_runtime::v1::{self, Tables, TokenInfo, Tokenizer};
use ll1_runtime::{Kinds, Options};

use crate::diagnostic::Span;
use crate::grammar::{Binding, Grammar, Switch, TokenId};
use crate::index::Id;
use crate::lexer::Lexer;
use crate::plan::{Plan, Program, kind, token_facts};
use scanner::Scanner;

/// Kinds as the indices of the grammar's tokens and nodes.
pub(crate) enum Indices {}

impl Kinds for Indices {
    type Token = u16;
    type Rule = u16;
}

pub(crate) type Tree<'src> = ll1_runtime::Tree<'src, Indices>;

pub(crate) struct Interpreter<'a> {
    program: Program,
    tokens: Vec<TokenInfo<'a>>,
    lookahead: usize,
    lexer: &'a Lexer,
}

impl<'a> Interpreter<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, plan: &Plan) -> Self {
        let program = Program::new(grammar, plan);
        Self { program, tokens: token_infos(grammar, lexer), lookahead: plan.lookahead, lexer }
    }

    /// `start` is an index into the grammar's start rules.
    pub fn parse<'src>(&self, text: &'src str, start: usize, options: Options) -> Tree<'src> {
        let Program { code, edges, labels, entries, .. } = &self.program;
        let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
        let tables = Tables {
            tokens: &self.tokens,
            code,
            edges,
            labels: &labels,
            lookahead: self.lookahead,
        };
        let scanner = Scanner::new(self.lexer, &self.tokens);
        v1::interpret(&tables, entries[start], text, options, |mode, text, at, memo| {
            scanner.scan(mode, text, at, memo)
        })
    }
}

/// Every token of `text`, skipped and invalid ones too, without the end of input.
pub(crate) fn tokens(grammar: &Grammar, lexer: &Lexer, text: &str) -> Vec<(TokenId, Span)> {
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
