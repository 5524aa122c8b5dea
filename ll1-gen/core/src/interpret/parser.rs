//! Parses through the runtime's own tables, recovery and tree.

use ll1_runtime::v1::{self, Tables, TokenInfo};
use ll1_runtime::{Kinds, Options};

use super::scanner::Scanner;
use super::token_infos;
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::plan::{Plan, Program};

/// Kinds as the indices of the grammar's tokens and nodes.
pub enum Indices {}

impl Kinds for Indices {
    type Token = u16;
    type Rule = u16;
}

pub type Tree<'src> = ll1_runtime::Tree<'src, Indices>;

pub struct Interpreter<'a> {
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
