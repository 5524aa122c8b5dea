//! Patches that add `%` lines: `%rewrite`, `%lookahead`, `%greedy` and precedence.

use super::Case;
use super::trial::Edits;
use crate::diagnostic::Span;
use crate::grammar::{Binding, Expr, ExprKind, Form, RuleId, TokenId};
use crate::ordered::{Map, Set};
use crate::plan::{Role, visit_first};
use crate::transform::add_line;

/// How most languages rank their operators, loosest first. An empty row takes all others.
const CUSTOM: &[(&str, &[&str])] = &[
    ("%prefix", &["if", "let", "fn", "fun", "function", "lambda", "\\", "return", "while"]),
    ("%left", &[",", ";"]),
    ("%right", &["=", ":=", "+=", "-=", "*=", "/=", "->", "=>", "?"]),
    ("%left", &["||", "or"]),
    ("%left", &["&&", "and"]),
    ("%prefix", &["not"]),
    ("%left", &["==", "!=", "~=", "<>", "<", "<=", ">", ">="]),
    ("%left", &["|"]),
    ("%left", &["&"]),
    ("%left", &["<<", ">>"]),
    ("%left", &[]),
    ("%left", &["+", "-"]),
    ("%left", &["*", "/", "%", "//", "×", "÷"]),
    ("%prefix", &[]),
    ("%right", &["^", "**"]),
    ("%postfix", &[]),
];

impl Case<'_> {
    /// A declaration as this form of grammar writes it.
    pub(super) fn line(&self, words: &str) -> String {
        if self.grammar.form == Form::Full { format!("{words};") } else { words.to_owned() }
    }

    pub(super) fn add_line(&self, line: &str) -> Edits {
        add_line(self.text, self.file, line)
    }

    pub(super) fn set_lookahead(&self, line: &str) -> Edits {
        match self.grammar.lookahead {
            Some((_, span)) => vec![(span, line.to_owned())],
            None => self.add_line(line),
        }
    }

    /// Tokens as a `%` line lists them.
    pub(super) fn operands(&self, tokens: impl IntoIterator<Item = TokenId>) -> String {
        let operand = |token| {
            let text = self.grammar.show_token(token);
            let is_word = text.chars().all(char::is_alphanumeric)
                && self.grammar.rules.iter().all(|it| it.name != text);
            let is_plain = is_word || matches!(text.as_str(), "+" | "-" | "*" | "/" | "^" | "!");
            if self.grammar.form == Form::Full || is_plain {
                text
            } else {
                crate::syntax::print::quoted(&text)
            }
        };
        tokens.into_iter().map(operand).collect::<Vec<_>>().join(" ")
    }

    /// The tokens that would be operators of `rule`, if it had precedence lines.
    pub(super) fn operators(&self, rule: RuleId) -> Set<(Role, TokenId)> {
        self.operators_in(rule, rule)
    }

    /// Those that the alternatives of `holder` would add to `rule`.
    pub(super) fn operators_in(&self, holder: RuleId, rule: RuleId) -> Set<(Role, TokenId)> {
        let is_operand = |part: &Expr| matches!(part.kind, ExprKind::Rule(it) if it == rule);
        let mut operators = Set::new();
        for alternative in &self.grammar.rules[holder].alternatives {
            let (role, parts) = match &alternative.parts[..] {
                [left, middle @ .., right] if is_operand(left) && is_operand(right) => {
                    (Role::Infix, middle)
                }
                [left, rest @ ..] if is_operand(left) => (Role::Postfix, rest),
                [rest @ .., right] if is_operand(right) => (Role::Prefix, rest),
                _ => continue,
            };
            visit_first(&self.lowered.sets, parts, &mut |token| {
                _ = operators.insert((role, token))
            });
        }
        operators
    }

    pub(super) fn is_declared(&self, role: Role, token: TokenId) -> bool {
        self.grammar
            .levels
            .iter()
            .any(|level| Role::of(level.binding) == role && level.tokens.contains(&token))
    }

    /// Lines for the operators that have none, each where custom would put it among the others.
    pub(super) fn add_precedence(&self, operators: &Set<(Role, TokenId)>) -> Edits {
        let mut rows: Map<usize, Vec<TokenId>> = Map::new();
        for &(role, token) in operators.iter().filter(|it| !self.is_declared(it.0, it.1)) {
            rows.entry(self.row(role, token)).or_default().push(token);
        }
        let levels =
            Vec::from_iter(self.grammar.levels.iter().filter(|level| !level.tokens.is_empty()));
        let mut edits: Map<Span, String> = Map::new();
        for (row, tokens) in rows {
            let operands = self.operands(tokens);
            let line = self.line(&format!("{} {operands}", CUSTOM[row].0));
            let mut ranked =
                levels.iter().map(|it| (it.span, self.row(Role::of(it.binding), it.tokens[0])));
            let at = |offset| Span::new(offset, offset);
            let (span, text) = match (
                // An operator that joined a `%nonassoc` line could no longer be chained.
                ranked
                    .clone()
                    .zip(&levels)
                    .find(|it| it.0.1 == row && it.1.binding != Binding::Nonassoc)
                    .map(|it| it.0),
                ranked.find(|it| it.1 > row),
                self.grammar.levels.last(),
            ) {
                (Some((same, _)), ..) => {
                    let end = same.start + self.text[same.range()].trim_end_matches(';').len();
                    (at(end), format!(" {operands}"))
                }
                (_, Some((tighter, _)), _) => (at(tighter.start), format!("{line}\n")),
                (.., Some(last)) => (at(last.span.end), format!("\n{line}")),
                _ => self.add_line(&line).remove(0),
            };
            edits.entry(span).or_default().push_str(&text);
        }
        edits.into_iter().collect()
    }

    fn row(&self, role: Role, token: TokenId) -> usize {
        let text = self.grammar.tokens[token].literal().map_or("", |literal| &literal.text);
        let fits = |keyword: &str| match role {
            Role::Prefix => keyword == "%prefix",
            Role::Postfix => keyword == "%postfix",
            Role::Infix | Role::Plain => matches!(keyword, "%left" | "%right"),
        };
        let find =
            |has: &dyn Fn(&[&str]) -> bool| CUSTOM.iter().position(|row| fits(row.0) && has(row.1));
        find(&|row| row.contains(&text)).or_else(|| find(&|row| row.is_empty())).unwrap_or(0)
    }
}
