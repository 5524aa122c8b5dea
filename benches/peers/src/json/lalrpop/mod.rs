//! LALRPOP over a logos lexer, as its book's chapter on external lexers has it.

use entrant::{Built, Entrant, Race, Value, accepted};
use lalrpop_util::lalrpop_mod;
use logos::Logos;

lalrpop_mod!(grammar, "/json/lalrpop/json.rs");

#[derive(Logos, Clone, Copy, Debug)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'s> {
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBracket,
    #[token("]")]
    RBracket,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9A-Fa-f]{4})*""#)]
    String(&'s str),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'s str),
}

pub fn validate() -> Entrant {
    Entrant {
        race: Race::JsonValidate,
        name: "LALRPOP + logos",
        run: is_valid,
        build: |text| is_valid(text).then_some(Built::Nothing),
    }
}

pub fn value() -> Entrant {
    Entrant {
        race: Race::JsonValue,
        name: "LALRPOP + logos",
        run: |text| accepted(parse(text)),
        build: |text| parse(text).map(Built::Value),
    }
}

fn is_valid(text: &str) -> bool {
    grammar::ValidParser::new().parse(tokens(text)).is_ok()
}

fn parse(text: &str) -> Option<Value<'_>> {
    grammar::ValueParser::new().parse(tokens(text)).ok()
}

fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, Token<'_>, usize), ()>> {
    Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}
