//! logos, finding the tokens of Lua 5.4 and storing none of them.

use std::hint::black_box;

use entrant::{Built, Entrant, LEXER, Race};
use logos::{FilterResult, Lexer, Logos};

pub fn tokens() -> Entrant {
    Entrant {
        race: Race::LuaTree,
        name: LEXER,
        run: |text| lexer(text).all(|token| black_box(token).is_ok()),
        build: |text| {
            let spans = lexer(text).spanned().map(|(token, span)| token.ok().map(|_| span));
            spans.collect::<Option<_>>().map(Built::Spans)
        },
    }
}

fn lexer(text: &str) -> Lexer<'_, Token> {
    let mut lexer = Token::lexer(text);
    if text.starts_with("#!") {
        lexer.bump(line_length(text));
    }
    lexer
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The length of the long bracket that `text` starts with: `None` if there is no opener, an error
/// if there is no closer.
fn long_bracket(text: &str) -> Option<Result<usize, ()>> {
    let after_bracket = text.strip_prefix('[')?;
    let body = after_bracket.trim_start_matches('=');
    let level = &after_bracket[..after_bracket.len() - body.len()];
    let mut rest = body.strip_prefix('[')?;
    while let Some((_, after)) = rest.split_once(']') {
        if let Some(after) = after.strip_prefix(level).and_then(|it| it.strip_prefix(']')) {
            return Some(Ok(text.len() - after.len()));
        }
        rest = after;
    }
    Some(Err(()))
}

fn long_string(lexer: &mut Lexer<'_, Token>) -> Result<(), ()> {
    let span = lexer.span();
    lexer.bump(long_bracket(&lexer.source()[span.start..]).ok_or(())?? - span.len());
    Ok(())
}

fn comment(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), ()> {
    let rest = lexer.remainder();
    match long_bracket(rest).unwrap_or_else(|| Ok(line_length(rest))) {
        Ok(length) => {
            lexer.bump(length);
            FilterResult::Skip
        }
        Err(()) => FilterResult::Error(()),
    }
}

#[rustfmt::skip]
#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \t\r\n\x0B\x0C]+")]
#[logos(subpattern escape = r#"\\([abfnrtv\\"'0-9\n]|\r\n?|z[ \t\r\n]*|x[0-9A-Fa-f]{2}|u\{[0-9A-Fa-f]+\})"#)]
enum Token {
    #[token("--", comment)] Comment,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex(r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    #[regex(r"0[xX]([0-9A-Fa-f]+(\.[0-9A-Fa-f]*)?|\.[0-9A-Fa-f]+)([pP][+-]?[0-9]+)?")] Number,
    #[regex(r#""([^"\\\r\n]|(?&escape))*""#)]
    #[regex(r#"'([^'\\\r\n]|(?&escape))*'"#)] String,
    #[regex(r"\[=*\[", long_string)] LongString,
    #[token("and")] And,
    #[token("break")] Break,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("elseif")] Elseif,
    #[token("end")] End,
    #[token("false")] False,
    #[token("for")] For,
    #[token("function")] Function,
    #[token("goto")] Goto,
    #[token("if")] If,
    #[token("in")] In,
    #[token("local")] Local,
    #[token("nil")] Nil,
    #[token("not")] Not,
    #[token("or")] Or,
    #[token("repeat")] Repeat,
    #[token("return")] Return,
    #[token("then")] Then,
    #[token("true")] True,
    #[token("until")] Until,
    #[token("while")] While,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("//")] SlashSlash,
    #[token("%")] Percent,
    #[token("^")] Caret,
    #[token("#")] Hash,
    #[token("&")] Amp,
    #[token("~")] Tilde,
    #[token("|")] Pipe,
    #[token("<<")] Shl,
    #[token(">>")] Shr,
    #[token("==")] Eq,
    #[token("~=")] Ne,
    #[token("<=")] Le,
    #[token(">=")] Ge,
    #[token("<")] Lt,
    #[token(">")] Gt,
    #[token("=")] Assign,
    #[token("(")] LParen,
    #[token(")")] RParen,
    #[token("{")] LBrace,
    #[token("}")] RBrace,
    #[token("[")] LBracket,
    #[token("]")] RBracket,
    #[token("::")] ColonColon,
    #[token(";")] Semi,
    #[token(":")] Colon,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token("..")] DotDot,
    #[token("...")] Ellipsis,
}
