//! Reads an action of lex, for the token that it returns and the start condition that it enters.

use std::collections::HashMap;

use super::pattern::unescape;
use crate::diagnostic::{Code, Span};
use crate::model::{Expr, Fallible, refuse};
use crate::read::cursor::Cursor;
use crate::read::spelled;
use crate::syntax::Switch;

pub const INITIAL: &str = "INITIAL";

pub struct Condition<'a> {
    pub name: &'a str,
    /// Whether the rules that name no condition hold in it.
    pub is_inclusive: bool,
}

impl Condition<'_> {
    pub fn mode(&self) -> String {
        match self.name {
            INITIAL => "main".to_owned(),
            "main" => "main_".to_owned(),
            name => spelled(name),
        }
    }
}

/// What an action does.
#[derive(Default)]
pub struct Action {
    /// The token that it returns.
    pub token: Option<Expr>,
    /// Whether it returns the character that was matched.
    pub returns_text: bool,
    /// Whether it returns something else, or throws.
    pub gives_up: bool,
    pub switch: Option<Switch<String>>,
    /// Whether it does nothing more.
    pub is_plain: bool,
}

/// Reads the rest of the line, and on while a brace is open.
pub fn read(
    cursor: &mut Cursor<'_>,
    tokens: &HashMap<&str, &str>,
    conditions: &[Condition<'_>],
) -> Fallible<Action> {
    Reader { cursor, tokens, conditions }.action()
}

struct Reader<'a, 'text> {
    cursor: &'a mut Cursor<'text>,
    tokens: &'a HashMap<&'a str, &'a str>,
    conditions: &'a [Condition<'a>],
}

impl<'a> Reader<'a, '_> {
    fn action(&mut self) -> Fallible<Action> {
        let (start, mut action) = (self.cursor.at, Action { is_plain: true, ..Action::default() });
        let mut pieces = Vec::new();
        let mut depth = 0_usize;
        while depth > 0 || !self.cursor.starts_line() && self.cursor.peek().is_some() {
            let rest = self.cursor.rest();
            let length = match self.cursor.peek() {
                None => {
                    return refuse(
                        Code::Syntax,
                        Span::new(start, start + 1),
                        "this action is never closed",
                    );
                }
                Some('/') if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
                Some(quote @ ('"' | '\'')) => {
                    let mut inside = &rest[1..];
                    while !inside.starts_with(quote) && unescape(&mut inside).is_some() {}
                    rest.len() - inside.len() + usize::from(inside.starts_with(quote))
                }
                Some(_) => self.cursor.here().len(),
            };
            match self.cursor.take(length) {
                "{" => depth += 1,
                "}" => depth = depth.saturating_sub(1),
                piece if piece.starts_with("//") || matches!(piece, "(" | ")" | "%") => {}
                piece => pieces.push(piece),
            }
        }
        for statement in pieces.split(|it| *it == ";") {
            self.statement(statement, &mut action, self.cursor.since(start));
        }
        Ok(action)
    }

    fn statement(&self, pieces: &[&str], action: &mut Action, span: Span) {
        let mode = |name: &str| {
            let is_meant = |it: &&Condition<'_>| it.name == name || name == "0";
            self.conditions.iter().find(is_meant).map(Condition::mode)
        };
        let returned = pieces.iter().position(|it| *it == "return").map(|at| &pieces[at + 1..]);
        let switch = pieces.iter().enumerate().find_map(|(at, piece)| match *piece {
            "BEGIN" => Some(Switch::Goto(mode(pieces.get(at + 1)?)?)),
            "yy_push_state" => Some(Switch::Push(mode(pieces.get(at + 1)?)?)),
            "yy_pop_state" => Some(Switch::Pop),
            _ => None,
        });
        action.is_plain &= matches!(pieces, [] | ["continue" | "break"] | ["return", ..])
            || switch.is_some() && pieces.len() <= 2;
        action.switch = switch.or(action.switch.take());
        action.gives_up |= pieces.iter().any(|it| matches!(*it, "throw" | "yyterminate"));
        let Some(returned) = returned else { return };
        let token = returned.iter().find_map(|piece| match piece.strip_prefix('\'') {
            Some(mut inside) if returned.len() == 1 => {
                Some(Expr::text(unescape(&mut inside)?, false, span))
            }
            _ => self.token_named(piece).map(|name| Expr::reference(name, span)),
        });
        action.returns_text |=
            token.is_none() && matches!(returned, ["*", "yytext"] | ["yytext", "[", "0", "]"]);
        action.gives_up |= token.is_none();
        action.is_plain &= token.is_some() || action.returns_text;
        // The last `return` is the usual one: those before it report errors.
        action.token = token.or(action.token.take());
    }

    /// The token that `NUM`, `TOK_NUM` or `make_NUM` stands for.
    fn token_named(&self, word: &str) -> Option<&'a str> {
        let suffixes = word.match_indices('_').map(|(at, _)| &word[at + 1..]);
        [word].into_iter().chain(suffixes).find_map(|it| self.tokens.get(it).copied())
    }
}
