//! Which tokens of a mode match the same text, and what follows from that: keywords, `%soft`
//! keywords, and tokens that never win.

use super::subset::Subsets;
use super::{Keyword, subject};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, TokenId};
use crate::ordered::{Map, Set, Sort};

/// Sorts the winner of a tie first: exact literals, those that ignore case, then patterns.
pub(super) fn rank(grammar: &Grammar, token: TokenId) -> (u8, TokenId) {
    (grammar.tokens[token].literal().map_or(2, |literal| literal.ignore_case.into()), token)
}

pub(super) struct Ties<'a> {
    grammar: &'a Grammar,
    /// For each token, the ties it is in: all the tokens that match some text, the winner first.
    by_token: Map<TokenId, Vec<&'a [TokenId]>>,
}

impl<'a> Ties<'a> {
    pub fn new(grammar: &'a Grammar, subsets: &'a Subsets) -> Self {
        let ties: Set<&[TokenId]> = subsets.states.iter().map(|it| &it.accepts[..]).collect();
        let mut by_token: Map<_, Vec<_>> = Map::new();
        for tie in ties {
            tie.iter().for_each(|&token| by_token.entry(token).or_default().push(tie));
        }
        Self { grammar, by_token }
    }

    /// The ties that a token is in.
    pub fn of(&self, token: TokenId) -> &[&'a [TokenId]] {
        self.by_token.get(&token).map_or(&[], Vec::as_slice)
    }

    /// For each way to spell a literal, the pattern that would win if there were no literals.
    fn hosts(&self, literal: TokenId) -> Set<Option<TokenId>> {
        let is_literal = |&token: &TokenId| self.grammar.tokens[token].literal().is_some();
        let host = |tie: &&[TokenId]| tie.get(tie.partition_point(is_literal)).copied();
        self.by_token[&literal].iter().map(host).collect()
    }

    /// The literals that can leave the automaton with no change to any token, best first.
    pub fn keywords(&self) -> Vec<Keyword> {
        let tokens = &self.grammar.tokens;
        let is_ordinary = |token: TokenId| !tokens[token].skip && tokens[token].switches.is_empty();
        let mut keywords = Map::new();
        let mut candidates: Vec<TokenId> = self.by_token.keys().copied().collect();
        candidates.order_by_key(|&token| rank(self.grammar, token));
        for &token in candidates.iter().rev() {
            let Some(literal) = tokens[token].literal() else { continue };
            let [Some(host)] = Vec::from_iter(self.hosts(token))[..] else { continue };
            // A weaker literal that stays would take the text before the host could.
            let is_gone = |&other: &TokenId| keywords.contains_key(&rank(self.grammar, other));
            let leaves_to_host = self.by_token[&token]
                .iter()
                .filter(|tie| tie[0] == token)
                .all(|tie| tie[1..].iter().take_while(|&&other| other != host).all(is_gone));
            let is_comparable = !literal.ignore_case || literal.text.is_ascii();
            // A table has one entry for a word, and the rules may want now one and now the other.
            let is_twin = |&other: &TokenId| other != token && rank(self.grammar, other).0 == 1;
            let has_twin = literal.ignore_case
                && tokens[token].contextual.is_some()
                && self.by_token[&token].iter().any(|tie| tie.iter().any(is_twin));
            if is_comparable
                && !has_twin
                && is_ordinary(token)
                && is_ordinary(host)
                && leaves_to_host
            {
                let keyword = Keyword { token, host, literal: literal.clone() };
                keywords.insert(rank(self.grammar, token), keyword);
            }
        }
        keywords.into_values().collect()
    }

    /// What a `%soft` token is where the rules do not allow it.
    pub fn soft_host(&self, token: TokenId) -> Result<TokenId, Box<Diagnostic>> {
        let tokens = &self.grammar.tokens;
        let keyword = &tokens[token];
        let refuse = |reason: &str| {
            let message = format!("{} cannot be a soft keyword: {reason}", subject(keyword));
            Diagnostic::new(Code::BadSoftKeyword, keyword.soft.unwrap_or(keyword.span), message)
                .note("where the rules do not allow it, it becomes the pattern token with its text")
        };
        if keyword.literal().is_none() {
            return Err(refuse("it is not a literal").into());
        }
        let hosts = Vec::from_iter(self.hosts(token));
        let refusal = match hosts[..] {
            [None] => refuse("no pattern matches its text")
                .help("declare a token for names, such as `%token NAME = /[A-Za-z_]\\w*/;`"),
            [Some(host)] if tokens[host].skip => refuse("the pattern with its text is skipped"),
            [Some(host)] if tokens[host].switches != keyword.switches => {
                refuse("it does not switch modes as the pattern with its text does")
            }
            [Some(host)] => return Ok(host),
            _ => refuse("no one pattern wins it in every mix of upper and lower case"),
        };
        let label = |it: Diagnostic, host: TokenId| it.label(tokens[host].span, "this matches it");
        Err(hosts.into_iter().flatten().fold(refusal, label).into())
    }

    /// The tokens that take all the texts of `token`, unless it can win. `may_yield` tells whether
    /// a token that ranks before it may let it have a text.
    pub fn winners_over(
        &self,
        token: TokenId,
        may_yield: impl Fn(TokenId) -> bool,
    ) -> Option<Vec<TokenId>> {
        let winner = |tie: &&[TokenId]| {
            tie.iter().copied().take_while(|&other| other != token).find(|&other| !may_yield(other))
        };
        self.by_token.get(&token)?.iter().map(winner).collect()
    }
}

pub(super) fn never_wins(grammar: &Grammar, loser: TokenId, winners: &[TokenId]) -> Diagnostic {
    const SHOWN: usize = 3;
    let tokens = &grammar.tokens;
    let shown = winners.iter().take(SHOWN).map(|&winner| &tokens[winner]);
    let mut names: Vec<String> = shown.clone().map(subject).collect();
    if winners.len() > SHOWN {
        names.push("another token".to_owned());
    }
    let name = subject(&tokens[loser]);
    let message = format!("{name} can never win: its text always goes to {}", names.join(" or "));
    let warning = Diagnostic::new(Code::ShadowedToken, tokens[loser].span, message)
        .note("on a tie a literal beats a pattern, then the earlier declaration wins");
    let warning = shown.fold(warning, |it, winner| it.label(winner.span, "this wins"));
    let is_pattern = |token: TokenId| tokens[token].literal().is_none();
    match winners.iter().find(|&&winner| is_pattern(winner)) {
        Some(&winner) => warning.help(format!(
            "if {name} is the special case, declare it before {}",
            subject(&tokens[winner])
        )),
        None => warning,
    }
}
