//! What the runtime is told about each token.

use super::kind;
use super::pairs::closers;
use crate::grammar::{Binding, Gap, Grammar, ModeId, Switch, Token, TokenId};
use crate::index::IdVec;
use crate::lexer::Lexer;

/// One call of a method of the runtime's `TokenInfo`.
#[derive(Clone, Copy, Debug)]
pub enum Fact<'a> {
    Text(&'a str),
    ShownAs(&'a str),
    Skip,
    AnyCase,
    Steered,
    MayTie,
    Gap(Gap),
    Brackets(i8),
    Soft(u16),
    ClosedBy(u16),
    Switch(Switch<ModeId>),
    /// A precedence line, numbered from 1.
    Level(Binding, u8),
}

pub fn token_facts<'a>(grammar: &'a Grammar, lexer: &Lexer) -> IdVec<TokenId, Vec<Fact<'a>>> {
    let mut levels = grammar.tokens.map(|_| Vec::new());
    for (level, number) in grammar.levels.iter().zip(1..=u8::MAX) {
        level
            .tokens
            .iter()
            .for_each(|&token| levels[token].push(Fact::Level(level.binding, number)));
    }
    let closers = closers(grammar);
    // Only a rival needs to be told how it ranks.
    let has_rivals = lexer.modes.iter().any(|mode| !mode.rivals.is_empty());
    let facts = |(id, token): (TokenId, &'a Token)| {
        let (literal, name) = (token.literal(), lexer.soft[id]);
        let brackets = grammar.layout.filter(|_| !token.skip).map_or(0, |_| brackets(token));
        let own = [
            literal.map(|literal| Fact::Text(&literal.text)),
            token.display_name.as_deref().map(Fact::ShownAs),
            token.skip.then_some(Fact::Skip),
            literal.filter(|literal| literal.ignore_case && has_rivals).map(|_| Fact::AnyCase),
            lexer.steered[id].then_some(Fact::Steered),
            (!lexer.ties[id].is_empty()).then_some(Fact::MayTie),
            (token.gap != 0).then_some(Fact::Gap(token.gap)),
            (brackets != 0).then_some(Fact::Brackets(brackets)),
            name.map(|name| Fact::Soft(kind(name))),
            closers[id].map(|closer| Fact::ClosedBy(kind(closer))),
        ];
        let switches = token.switches.iter().copied().map(Fact::Switch);
        // Read as a name, a keyword is the operator that the name is. Its own lines come later, and win.
        let levels = name.into_iter().chain([id]).flat_map(|it| levels[it].iter().copied());
        own.into_iter().flatten().chain(switches).chain(levels).collect()
    };
    grammar.tokens.entries().map(facts).collect()
}

/// How many of `(`, `[` and `{` a literal opens, less those that it closes.
fn brackets(token: &Token) -> i8 {
    let text = token.literal().map_or("", |literal| &literal.text);
    text.chars().fold(0, |count: i8, it| {
        count.saturating_add(i8::from("([{".contains(it)) - i8::from(")]}".contains(it)))
    })
}
