//! The doc comments that show rules and tokens as the grammar has them.

use proc_macro2::TokenStream;
use quote::quote;

use crate::grammar::{
    Alternative, Expr, ExprKind, Form, Grammar, Literal, Matcher, Repeat, Rule, Token, TokenSource,
};

/// A longer rule gets a line for each alternative.
const ONE_LINE: usize = 88;

/// `///` lines. Each of `lines` carries its own leading space.
pub(super) fn comment<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> TokenStream {
    let lines = lines.into_iter().map(|line| visible(line.as_ref().trim_end()));
    quote! { #(#[doc = #lines])* }
}

/// The author's comment, and then the rule.
pub(super) fn rule(grammar: &Grammar, rule: &Rule) -> TokenStream {
    let arrow = if grammar.form == Form::Textbook { "->" } else { "=" };
    let spell = |alternative: &Alternative| {
        let text = sequence(grammar, alternative);
        match alternative.node.filter(|&node| Some(node) != rule.node) {
            Some(node) => format!("{text} #{}", grammar.nodes[node]),
            None => text,
        }
    };
    let alternatives: Vec<String> = rule.alternatives.iter().map(spell).collect();
    let whole = format!("{} {arrow} {}", rule.name, alternatives.join(" | "));
    let mut lines = after_comment(&rule.doc);
    if whole.len() <= ONE_LINE || alternatives.len() == 1 {
        lines.push(format!(" {}", code(&whole)));
    } else {
        lines.extend([" ```text".to_owned(), format!(" {}", rule.name)]);
        let marks = [arrow].into_iter().chain(std::iter::repeat("|"));
        lines.extend(marks.zip(&alternatives).map(|(mark, text)| format!(" {mark:>3} {text}")));
        lines.push(" ```".to_owned());
    }
    comment(lines)
}

/// The author's comment, and then the definition.
pub(super) fn token(token: &Token) -> TokenStream {
    let matcher = |matcher: &Matcher| match matcher {
        Matcher::Literal(literal, _) => quoted(literal),
        Matcher::Pattern(pattern, _) => format!("/{pattern}/"),
    };
    let definition = match &token.source {
        TokenSource::BuiltIn | TokenSource::External => "Made by your own lexer.".to_owned(),
        TokenSource::Plain(plain) => code(&matcher(plain)),
        TokenSource::Delimited(opener, closer) => {
            let word = if closer.nested { "nested" } else { "until" };
            code(&format!("{} {word} {:?}", matcher(opener), closer.text))
        }
    };
    let mut lines = after_comment(&token.doc);
    lines.push(format!(" {definition}{}", if token.skip { ", skipped" } else { "" }));
    comment(lines)
}

/// The author's lines, with a blank one after them.
pub(super) fn after_comment(doc: &[String]) -> Vec<String> {
    let spaced =
        |line: &String| if line.starts_with(' ') { line.clone() } else { format!(" {line}") };
    doc.iter().map(spaced).chain(doc.first().map(|_| String::new())).collect()
}

/// `text` as Markdown code, whatever backticks are in it.
pub(super) fn code(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, space) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{space}{text}{space}{fence}")
}

/// Rust refuses some invisible characters in a comment, and a line break would end it.
pub(super) fn visible(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match character {
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                shown.extend(character.escape_default())
            }
            _ if character.is_control() => shown.extend(character.escape_default()),
            _ => shown.push(character),
        }
    }
    shown
}

fn quoted(literal: &Literal) -> String {
    format!("{:?}{}", literal.text, if literal.ignore_case { "i" } else { "" })
}

fn sequence(grammar: &Grammar, alternative: &Alternative) -> String {
    let parts: Vec<String> = alternative.parts.iter().map(|it| part(grammar, it)).collect();
    if parts.is_empty() { "ε".to_owned() } else { parts.join(" ") }
}

fn part(grammar: &Grammar, expr: &Expr) -> String {
    let text = match &expr.kind {
        ExprKind::Token(id) => match &grammar.tokens[*id] {
            token if token.name.is_some() || grammar.form == Form::Textbook => {
                token.spelling().to_owned()
            }
            token => token.literal().map(quoted).unwrap_or_default(),
        },
        ExprKind::Rule(id) => grammar.rules[*id].name.clone(),
        ExprKind::Group(alternatives) => {
            let inner: Vec<String> = alternatives.iter().map(|it| sequence(grammar, it)).collect();
            format!("({})", inner.join(" | "))
        }
        ExprKind::Repeat(item, Repeat::Optional) => part(grammar, item) + "?",
        ExprKind::Repeat(item, Repeat::ZeroOrMore) => part(grammar, item) + "*",
        ExprKind::Repeat(item, Repeat::OneOrMore) => part(grammar, item) + "+",
        ExprKind::List(list) => {
            let (item, separator) = (part(grammar, &list.item), part(grammar, &list.separator));
            let operator = if list.may_be_empty { "**" } else { "++" };
            format!("{item} {operator} {separator}{}", if list.trailing { "?" } else { "" })
        }
    };
    let label = expr.label.as_ref().map(|label| format!("{}:", label.text)).unwrap_or_default();
    format!("{label}{}{text}", if expr.spanned { "@" } else { "" })
}
