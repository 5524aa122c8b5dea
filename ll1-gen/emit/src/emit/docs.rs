//! The doc comments that show rules and tokens as the grammar has them.

use proc_macro2::TokenStream;
use quote::quote;

pub(super) use super::markdown::{after_comment, code};
use crate::diagnostic::escaped;
use crate::grammar::{Alternative, Form, Grammar, Matcher, Rule, Token, TokenSource};

/// A longer rule gets a line for each alternative.
const ONE_LINE: usize = 88;

/// `///` lines. Each of `lines` carries its own leading space.
pub(super) fn comment<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> TokenStream {
    let lines = lines.into_iter().map(|line| escaped(line.as_ref().trim_end()));
    quote! { #(#[doc = #lines])* }
}

/// The author's comment, and then the rule.
pub(super) fn rule(grammar: &Grammar, rule: &Rule) -> TokenStream {
    let arrow = if grammar.form == Form::Textbook { "->" } else { "=" };
    let spell = |alternative: &Alternative| {
        let text = if alternative.parts.is_empty() {
            "ε".to_owned()
        } else {
            grammar.show_parts(alternative)
        };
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
        Matcher::Literal(literal, _) => literal.quoted(),
        Matcher::Pattern(pattern, _) => format!("/{pattern}/"),
    };
    let definition = match &token.source {
        TokenSource::BuiltIn | TokenSource::External => "Made by your own lexer.".to_owned(),
        TokenSource::Layout => "Made from the line breaks and the indentation.".to_owned(),
        TokenSource::Plain(plain) => code(&matcher(plain)),
        TokenSource::Delimited(opener, closer) => {
            let word = if closer.nested { "nested" } else { "until" };
            code(&format!("{} {word} {}", matcher(opener), matcher(&closer.matcher)))
        }
    };
    let mut lines = after_comment(&token.doc);
    let remark = match token {
        Token { is_named_skip: true, .. } => ", skipped where no rule takes it",
        Token { skip: true, .. } => ", skipped",
        _ => "",
    };
    lines.push(format!(" {definition}{remark}"));
    comment(lines)
}
