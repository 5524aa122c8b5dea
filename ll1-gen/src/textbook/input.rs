//! The tokens that a textbook parser reads.

use super::spelling::{Spelling, clipped};
use crate::diagnostic::Span;
use crate::grammar::{Grammar, TokenId};
use crate::interpret::{self, Interpreter};
use crate::lexer::Lexer;
use crate::plan;

#[derive(Clone, Debug)]
pub(crate) struct Input<'a> {
    pub text: &'a str,
    /// Without skipped text. The last one is the end of input.
    pub lexemes: Vec<Lexeme>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub token: TokenId,
    /// What a soft keyword is where the rules do not allow it.
    pub fallback: Option<TokenId>,
    pub span: Span,
}

impl Lexeme {
    pub fn readings(self) -> impl Iterator<Item = TokenId> {
        [self.token].into_iter().chain(self.fallback)
    }

    pub fn is(self, token: TokenId) -> bool {
        self.token == token || self.fallback == Some(token)
    }
}

impl<'a> Input<'a> {
    pub fn new(grammar: &Grammar, lexer: &Lexer, text: &'a str) -> Self {
        let plan = lexer.is_steered().then(|| plan::build(grammar, &lexer.soft).ok()).flatten();
        let tokens = match plan {
            Some(plan) => Interpreter::new(grammar, lexer, &plan).tokens(text, 0),
            None => interpret::tokens(grammar, lexer, text),
        };
        let lexemes = (tokens.iter().filter(|it| !it.is_skipped).map(|it| (it.token, it.span)))
            .chain([(TokenId::EOF, Span::new(text.len(), text.len()))])
            .map(|(token, span)| Lexeme { token, fallback: lexer.soft[token], span });
        Self { text, lexemes: lexemes.collect() }
    }

    /// A token's bare name; text that is no token stands for itself.
    pub fn name<'b>(&'b self, spelling: &'b Spelling, lexeme: Lexeme) -> &'b str {
        match lexeme.token {
            TokenId::INVALID => &self.text[lexeme.span.range()],
            token => spelling.token_name(token),
        }
    }

    pub fn label(&self, spelling: &Spelling, lexeme: Lexeme) -> String {
        match lexeme.token {
            TokenId::INVALID => format!("‹{}›", self.excerpt(lexeme)),
            token => spelling.token(token).to_owned(),
        }
    }

    /// The token's text, cut short and fit for one line.
    pub fn excerpt(&self, lexeme: Lexeme) -> String {
        clipped(&self.text[lexeme.span.range()], 24)
    }
}
