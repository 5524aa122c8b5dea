//! Reads a text as the reference says: at each position, tries the tokens that a chart allows.

use std::ops::Range;

use serde_json::Value;

use super::earley::{Chart, Productions, Symbol};
use super::grammar::{Grammar, Home, Switch, Token};
use super::{END, TokenSet};

/// A token in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// A set of one.
    pub token: TokenSet,
    /// Its bytes.
    pub span: Range<usize>,
    /// What else guards see: the tokens that were skipped just before it, and both readings of a
    /// soft keyword.
    pub skipped: TokenSet,
}

/// Where a text stops being valid.
#[derive(Clone, Debug)]
pub struct Rejection {
    /// The start of the first token that cannot stand there.
    pub offset: usize,
    /// The tokens that can stand there, after the same skipped text.
    pub expected: TokenSet,
    /// Those that can after some skipped text or other.
    pub conceivable: TokenSet,
}

/// One way to read a text.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The tokens that were taken. The end of input is the last, if the text is valid.
    pub lexemes: Vec<Lexeme>,
    /// The first error.
    pub rejection: Option<Rejection>,
    /// Whether a lexer that knows nothing of the rules would have taken another token somewhere.
    pub is_steered: bool,
    /// Whether the mode ever changed.
    pub has_switched: bool,
}

/// A reading that has got as far as `offset`.
#[derive(Clone)]
struct Progress<'a> {
    reading: Reading,
    chart: Chart<'a>,
    offset: usize,
    skipped: TokenSet,
    modes: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Match {
    token: usize,
    length: usize,
}

/// What a grammar means.
pub struct Oracle<'a> {
    grammar: &'a Grammar,
    productions: Productions,
}

impl<'a> Oracle<'a> {
    /// For the grammar's first start rule.
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, productions: Productions::new(grammar) }
    }

    /// As if every guard held, to find the texts that guards matter for.
    pub fn without_guards(grammar: &'a Grammar) -> Self {
        let mut oracle = Self::new(grammar);
        for body in oracle.productions.0.iter_mut().flatten() {
            body.retain(|symbol| !matches!(symbol, Symbol::Guard { .. }));
        }
        oracle
    }

    /// The reading in which every tie goes by the usual order. If the grammar looks ahead, it is
    /// followed by those in which another allowed token takes a tie.
    pub fn readings(&self, text: &str) -> Vec<Reading> {
        let chart = Chart::new(&self.productions, false);
        let start =
            Progress { reading: Reading::default(), chart, offset: 0, skipped: 0, modes: vec![0] };
        let (mut pending, mut readings) = (vec![start], Vec::new());
        while let Some(mut progress) = pending.pop() {
            let Progress { offset, skipped, .. } = progress;
            let matches = self.matches(&text[offset..], &progress.modes);
            let spelled = self.soft_readings(&matches);
            let usual = self.allowed(&progress.chart, skipped);
            let allowed = match spelled {
                0 => usual,
                _ => usual & !spelled | self.allowed(&progress.chart, skipped | spelled) & spelled,
            };
            progress.skipped |= spelled;
            if offset == text.len() && allowed & END != 0 {
                progress.reading.lexemes.push(Lexeme { token: END, span: offset..offset, skipped });
                readings.push(progress.reading);
                continue;
            }
            let winners = self.winners(&text[offset..], &matches, allowed);
            let goes_on = |it: &Match| allowed & 1 << it.token != 0 || self.token(it).is_skipped;
            if !winners.first().is_some_and(goes_on) {
                let conceivable = self.conceivable(&progress.chart);
                progress.reading.rejection =
                    Some(Rejection { offset, expected: usual, conceivable });
                readings.push(progress.reading);
                continue;
            }
            progress.reading.is_steered |= winners[0] != matches[0];
            for &winner in winners[1..].iter().rev() {
                if self.grammar.features.lookahead > 1 && allowed & 1 << winner.token != 0 {
                    pending.push(self.after(progress.clone(), winner, allowed));
                }
            }
            pending.push(self.after(progress, winners[0], allowed));
        }
        readings
    }

    /// Whether a `--format json` tree with these tokens is a derivation in which all guards hold.
    pub fn derives(&self, tree: &Value, lexemes: &[Lexeme]) -> bool {
        fn read(chart: &mut Chart<'_>, node: &Value, rest: &mut &[Lexeme]) -> bool {
            let ahead = |rest: &[Lexeme]| rest[0].token | rest[0].skipped;
            let Some(children) = node["children"].as_array() else {
                let fits = chart.read(Symbol::OneOf(rest[0].token), ahead(rest));
                *rest = &rest[1..];
                return fits;
            };
            let rule = node["rule"].as_str().and_then(|name| name[1..].parse().ok());
            chart.read(Symbol::Open(rule.expect("a rule")), ahead(rest))
                && children.iter().all(|child| read(chart, child, rest))
                && chart.read(Symbol::Close, ahead(rest))
        }
        read(&mut Chart::new(&self.productions, true), tree, &mut &lexemes[..])
    }

    fn token(&self, found: &Match) -> &Token {
        &self.grammar.tokens[found.token]
    }

    fn allowed(&self, chart: &Chart<'_>, skipped: TokenSet) -> TokenSet {
        let tokens = (0..self.grammar.tokens.len()).map(|it| 1 << it).chain([END]);
        let soft = self.grammar.set(|it| it.is_soft);
        let also = |token| if token & soft == 0 { 0 } else { self.grammar.token_named("NAME") };
        tokens.filter(|&token| chart.allows(token, skipped | also(token))).sum()
    }

    /// The keyword and the name, if the longest match is a soft keyword.
    fn soft_readings(&self, matches: &[Match]) -> TokenSet {
        let keyword = matches.first().filter(|it| self.token(it).is_soft);
        keyword.map_or(0, |it| 1 << it.token | self.grammar.token_named("NAME"))
    }

    fn conceivable(&self, chart: &Chart<'_>) -> TokenSet {
        let skipped = self.grammar.skipped();
        let subsets = (0..=skipped).filter(|subset| subset & !skipped == 0);
        subsets.fold(0, |all, subset| all | self.allowed(chart, subset))
    }

    /// All tokens of the current mode that match: the longest first, then in the usual order.
    fn matches(&self, rest: &str, modes: &[usize]) -> Vec<Match> {
        let mut matches = Vec::new();
        for (token, Token { definition, home, .. }) in self.grammar.tokens.iter().enumerate() {
            if !matches!(home, Home::Mode(mode) if Some(mode) != modes.last()) {
                matches.extend(definition.length(rest).map(|length| Match { token, length }));
            }
        }
        matches.sort_by_key(|it| (usize::MAX - it.length, !self.token(it).definition.is_literal()));
        matches
    }

    /// The longest matches that are tried, the winner of the tie first.
    fn winners(&self, rest: &str, matches: &[Match], allowed: TokenSet) -> Vec<Match> {
        let is_allowed = |it: &Match| allowed & 1 << it.token != 0;
        let mut tried = matches.to_vec();
        tried.retain(|it| {
            is_allowed(it) || !(self.token(it).is_contextual || self.token(it).is_soft)
        });
        tried.retain(|it| !self.cuts_a_word(rest, it, matches));
        let longest = tried.first().map(|it| it.length);
        tried.retain(|it| Some(it.length) == longest);
        // Among tokens that no `%contextual` line lists, a skipped one keeps its usual place.
        let would_skip = tried.first().is_some_and(|it| self.token(it).is_skipped);
        if would_skip && tried.iter().any(|it| self.token(it).is_contextual) {
            tried.retain(is_allowed);
        }
        tried
    }

    /// Whether `keyword` is a word, and one pattern matches both it and a longer word here.
    fn cuts_a_word(&self, rest: &str, keyword: &Match, matches: &[Match]) -> bool {
        let (word, after) = rest.split_at(keyword.length);
        let matches_both = |other: &Match| {
            let pattern = self.token(other).definition;
            // A pattern that runs over blanks says nothing of where a word ends.
            let has_blanks = pattern.samples.iter().any(|it| it.contains(' '));
            other.length > word.len()
                && pattern.length(word) == Some(word.len())
                && (!has_blanks || after.starts_with(|it: char| it.is_ascii_alphanumeric()))
        };
        self.token(keyword).definition.is_literal()
            && word.ends_with(char::is_alphanumeric)
            && matches.iter().any(matches_both)
    }

    fn after<'c>(
        &self,
        mut progress: Progress<'c>,
        found: Match,
        allowed: TokenSet,
    ) -> Progress<'c> {
        let Progress { reading, chart, offset, skipped, modes } = &mut progress;
        let (token, span) = (1 << found.token, *offset..*offset + found.length);
        *offset = span.end;
        if allowed & token == 0 {
            *skipped |= token;
        } else {
            chart.read(Symbol::OneOf(token), token | *skipped);
            reading.lexemes.push(Lexeme { token, span, skipped: std::mem::take(skipped) });
        }
        let top = modes.len() - 1;
        match self.token(&found).switch {
            Some(Switch::Push(mode)) => modes.push(mode),
            Some(Switch::Goto(mode)) => modes[top] = mode,
            Some(Switch::Pop) => modes.truncate(top.max(1)),
            None => {}
        }
        reading.has_switched |= modes.last() != Some(&0);
        progress
    }
}
