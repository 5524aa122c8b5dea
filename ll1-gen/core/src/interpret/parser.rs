//! Parses through the runtime's own tables, recovery and tree.

use ll1_runtime::v1::{self, Allow, Interpreted, Layout, Tables, TokenInfo};
use ll1_runtime::{Kinds, Options};

use super::scanner::Scanner;
use super::{Lexeme, layout, token_infos, tokens};
use crate::grammar::{Grammar, TokenId};
use crate::index::Id;
use crate::lexer::Lexer;
use crate::plan::{Plan, Program, Steering};

/// Kinds as the indices of the grammar's tokens and nodes.
pub enum Indices {}

impl Kinds for Indices {
    type Token = u16;
    type Rule = u16;
}

pub type Tree<'src> = ll1_runtime::Tree<'src, Indices>;

pub struct Interpreter<'a> {
    pub(super) program: Program,
    steering: Option<Steering>,
    layout: Option<Layout>,
    tokens: Vec<TokenInfo<'a>>,
    pub(super) grammar: &'a Grammar,
    lexer: &'a Lexer,
}

impl<'a> Interpreter<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, plan: &Plan) -> Self {
        let program = Program::new(grammar, lexer, plan);
        let (steering, layout) = (Steering::new(grammar, lexer, plan, &program), layout(grammar));
        Self { program, steering, layout, tokens: token_infos(grammar, lexer), grammar, lexer }
    }

    /// Every token of `text`, as the rules have the lexer read it.
    pub fn tokens(&self, text: &str, start: usize) -> Vec<Lexeme> {
        if !self.lexer.is_steered() {
            return tokens(self.grammar, self.lexer, text);
        }
        let tree = self.parse(text, start, Options::new().max_depth(usize::MAX));
        let lexeme = |it: ll1_runtime::Lexeme<'_, Indices>| Lexeme {
            token: TokenId::new(it.kind().into()),
            span: it.span(),
            is_skipped: it.is_skipped(),
        };
        tree.tokens().map(lexeme).collect()
    }

    /// Where the first error in `text` is.
    pub fn first_error(&self, text: &str, start: usize) -> Option<usize> {
        let tree = self.parse(text, start, Options::new().max_errors(0));
        tree.errors().first().map(|error| error.span().start)
    }

    /// `start` is an index into the grammar's start rules.
    pub fn parse<'src>(&self, text: &'src str, start: usize, options: Options) -> Tree<'src> {
        let scanner = Scanner::new(self.lexer, &self.tokens);
        let sets = self.steering.iter().flat_map(|steering| &steering.sets);
        let sets = Vec::from_iter(sets.map(|set| Allow::new(&set.own, &set.inherited)));
        let sets = Vec::from_iter(&sets);
        let steering =
            self.steering.as_ref().map(|it| v1::Steering::new(&sets, &it.places, it.lookahead));
        let (steering, layout, has_forks) =
            (steering.as_ref(), self.layout, self.program.has_forks);
        self.with_tables(|tables| {
            let grammar = Interpreted { tables, steering, layout, has_forks };
            v1::interpret_steered(grammar, self.program.entries[start], text, options, scanner)
        })
    }

    pub(super) fn with_tables<T>(&self, run: impl FnOnce(&Tables<'_>) -> T) -> T {
        let Program { code, edges, labels, lookahead, .. } = &self.program;
        let labels = &Vec::from_iter(labels.iter().map(String::as_str));
        run(&Tables { tokens: &self.tokens, code, edges, labels, lookahead: *lookahead })
    }
}
