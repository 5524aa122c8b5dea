//! What the runtime is told about each token, beyond what its declaration says.

use crate::grammar::{Alternative, Binding, ExprKind, Grammar, Switch, TokenId};
use crate::index::IdVec;

#[derive(Clone, Debug, Default)]
pub struct TokenFacts {
    /// Its precedence lines, numbered from 1.
    pub levels: Vec<(Binding, u8)>,
    /// If it is a bracket, the token that closes it.
    pub closer: Option<TokenId>,
}

pub fn token_facts(
    grammar: &Grammar,
    soft: &IdVec<TokenId, Option<TokenId>>,
) -> IdVec<TokenId, TokenFacts> {
    let mut facts = grammar.tokens.map(|_| TokenFacts::default());
    for (level, number) in grammar.levels.iter().zip(1..=u8::MAX) {
        level.tokens.iter().for_each(|&token| facts[token].levels.push((level.binding, number)));
    }
    // Read as a name, a keyword is the operator that the name is. Its own lines come later, and win.
    for (keyword, name) in soft.entries().filter_map(|(keyword, name)| Some((keyword, (*name)?))) {
        let inherited = facts[name].levels.clone();
        facts[keyword].levels.splice(..0, inherited);
    }
    let mut pair_up = |alternative: &Alternative| {
        let mut open = Vec::new();
        for part in &alternative.parts {
            let ExprKind::Token(token) = part.kind else { continue };
            match open.iter().rposition(|&opener| closes(grammar, opener, token)) {
                Some(at) => {
                    facts[open[at]].closer.get_or_insert(token);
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
        if let (None, Some(mate)) = (facts[opener].closer, mate(grammar, opener)) {
            let is_mate =
                |&id: &TokenId| grammar.tokens[id].literal().is_some_and(|it| it.text == mate);
            facts[opener].closer = grammar.tokens.ids().find(is_mate);
        }
    }
    facts
}

fn closes(grammar: &Grammar, opener: TokenId, closer: TokenId) -> bool {
    let closer = &grammar.tokens[closer];
    let spells = |mate| closer.literal().is_some_and(|literal| literal.text.contains(mate));
    mate(grammar, opener).is_some_and(spells)
        || pushes(grammar, opener) && closer.switch == Some(Switch::Pop)
}

fn pushes(grammar: &Grammar, token: TokenId) -> bool {
    matches!(grammar.tokens[token].switch, Some(Switch::Push(_)))
}

/// The bracket that a literal such as `(` or `${` leaves open.
fn mate(grammar: &Grammar, token: TokenId) -> Option<&'static str> {
    let text = &grammar.tokens[token].literal()?.text;
    let pairs = [("(", ")"), ("[", "]"), ("{", "}")];
    let pair = pairs.into_iter().find(|pair| text.contains(pair.0) && !text.contains(pair.1));
    pair.map(|pair| pair.1)
}
