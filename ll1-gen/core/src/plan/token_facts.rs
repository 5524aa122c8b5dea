//! What the runtime is told about each token.

use super::kind;
use crate::grammar::{
    Alternative, Binding, ExprKind, Gap, Grammar, ModeId, Switch, Token, TokenId,
};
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

/// For each bracket, the token that closes it.
fn closers(grammar: &Grammar) -> IdVec<TokenId, Option<TokenId>> {
    let mut closers = grammar.tokens.map(|_| None);
    let mut pair_up = |alternative: &Alternative| {
        let mut open = Vec::new();
        for part in &alternative.parts {
            let ExprKind::Token(token) = part.kind else { continue };
            match open.iter().rposition(|&opener| closes(grammar, opener, token)) {
                Some(at) => {
                    closers[open[at]].get_or_insert(token);
                    open.truncate(at);
                }
                None if mate(grammar, token).is_some() || pushes(grammar, token) => {
                    open.push(token)
                }
                None => {}
            }
        }
    };
    for alternative in grammar.alternatives() {
        pair_up(alternative);
        for part in &alternative.parts {
            part.walk(&mut |inner| {
                if let ExprKind::Group(alternatives) = &inner.kind {
                    alternatives.iter().for_each(&mut pair_up);
                }
            });
        }
    }
    // Plain BNF often closes a bracket in another rule than the one that opens it.
    for opener in grammar.tokens.ids() {
        if let (None, Some(mate)) = (closers[opener], mate(grammar, opener)) {
            let is_mate =
                |&id: &TokenId| grammar.tokens[id].literal().is_some_and(|it| it.text == mate);
            closers[opener] = grammar.tokens.ids().find(is_mate);
        }
    }
    closers
}

fn closes(grammar: &Grammar, opener: TokenId, closer: TokenId) -> bool {
    let closer = &grammar.tokens[closer];
    let spells = |mate| closer.literal().is_some_and(|literal| literal.text.contains(mate));
    mate(grammar, opener).is_some_and(spells)
        || pushes(grammar, opener) && closer.switches == [Switch::Pop]
}

fn pushes(grammar: &Grammar, token: TokenId) -> bool {
    matches!(grammar.tokens[token].switches[..], [Switch::Push(_)])
}

/// The bracket that a literal such as `(` or `${` leaves open.
fn mate(grammar: &Grammar, token: TokenId) -> Option<&'static str> {
    let text = &grammar.tokens[token].literal()?.text;
    let pairs = [("(", ")"), ("[", "]"), ("{", "}")];
    let pair = pairs.into_iter().find(|pair| text.contains(pair.0) && !text.contains(pair.1));
    pair.map(|pair| pair.1)
}
