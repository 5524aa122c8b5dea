//! Resolves the declarations that speak about tokens, rules and the parser as a whole.

use std::collections::HashMap;

use super::{
    Binding, Form, Level, MAX_LEVELS, MAX_LOOKAHEAD, Meaning, Resolver, TokenId, duplicate,
};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::{self, File, ItemKind};

/// What may be said only once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Claim<'a> {
    Soft(TokenId),
    Greedy(TokenId),
    Infix(TokenId),
    Prefix(TokenId),
    Postfix(TokenId),
    DisplayName(Meaning),
    Param(&'a str),
    Lookahead,
    Rewrite,
    Error,
}

type Claims<'a> = HashMap<Claim<'a>, Span>;

impl<'a> Resolver<'a> {
    pub(super) fn declarations(&mut self, file: &'a File) {
        let claims = &mut Claims::new();
        for item in &file.items {
            let span = item.span;
            match &item.kind {
                ItemKind::Soft(operands) => {
                    for (token, span) in self.claim_tokens(claims, operands, Claim::Soft, "`%soft`")
                    {
                        self.grammar.tokens[token].soft = Some(span);
                    }
                }
                ItemKind::Contextual(operands) => {
                    self.contextual(operands, span);
                    if file.items.iter().any(|item| matches!(item.kind, ItemKind::Extern(_))) {
                        let message = "`%contextual` cannot be used with `%extern`";
                        let note = "your own lexer makes all its tokens before the rules run";
                        self.report(
                            Diagnostic::new(Code::BadDeclaration, span, message).note(note),
                        );
                    }
                }
                ItemKind::Greedy(operands) => {
                    let tokens = self.claim_tokens(claims, operands, Claim::Greedy, "`%greedy`");
                    self.grammar.greedy.extend(tokens);
                }
                ItemKind::Precedence(binding, operands) => {
                    self.level(claims, *binding, operands, span)
                }
                ItemKind::Lookahead(count) => {
                    if !(1..=MAX_LOOKAHEAD).contains(count) {
                        let message =
                            format!("`%lookahead` takes a number from 1 to {MAX_LOOKAHEAD}");
                        self.report(Diagnostic::new(Code::BadDeclaration, span, message));
                    }
                    if self.claim(claims, Claim::Lookahead, span, "`%lookahead`") {
                        self.grammar.lookahead = Some(((*count).clamp(1, MAX_LOOKAHEAD), span));
                    }
                }
                ItemKind::Rewrite if self.claim(claims, Claim::Rewrite, span, "`%rewrite`") => {
                    self.grammar.rewrite = Some(span)
                }
                ItemKind::Error(kind) if self.claim(claims, Claim::Error, span, "`%error`") => {
                    self.grammar.error_type = Some(kind.clone());
                }
                ItemKind::Use(path) => self.grammar.uses.push(path.clone()),
                ItemKind::Param(name, value_type) => {
                    let what = format!("`%param {}`", name.text);
                    if self.claim(claims, Claim::Param(&name.text), name.span, &what) {
                        self.grammar.params.push((name.clone(), value_type.clone()));
                    }
                }
                ItemKind::DisplayName(operand, text) => self.display_name(claims, operand, text),
                _ => {}
            }
        }
    }

    fn contextual(&mut self, operands: &'a [syntax::Expr], line: Span) {
        // A token may be on several lines, so that a patch need not know the others.
        let listed =
            operands.iter().filter_map(|it| Some((self.token_operand(it)?, it.span))).collect();
        let mut places: Vec<_> = match operands {
            [] => self.grammar.tokens.ids().map(|token| (token, line)).collect(),
            _ => listed,
        };
        // A literal stands for the tokens of that text in every mode.
        for operand in operands {
            if let syntax::ExprKind::Literal(literal) = &operand.kind {
                places.extend(
                    self.literals.get(literal).into_iter().flatten().map(|&it| (it, operand.span)),
                );
            }
        }
        for (token, span) in places {
            let token = &mut self.grammar.tokens[token];
            if token.matcher().is_some() && !token.skip {
                token.contextual.get_or_insert(span);
            }
        }
    }

    fn claim(&mut self, claims: &mut Claims<'a>, claim: Claim<'a>, span: Span, what: &str) -> bool {
        let first = *claims.entry(claim).or_insert(span);
        if first != span {
            self.report(duplicate(format!("{what} is declared twice"), first, span));
        }
        first == span
    }

    fn claim_tokens(
        &mut self,
        claims: &mut Claims<'a>,
        operands: &'a [syntax::Expr],
        claim: fn(TokenId) -> Claim<'a>,
        what: &str,
    ) -> Vec<(TokenId, Span)> {
        let mut tokens = Vec::new();
        for operand in operands {
            let Some(token) = self.token_operand(operand) else { continue };
            let what = format!("{what} for `{}`", self.grammar.show_token(token));
            if self.claim(claims, claim(token), operand.span, &what) {
                tokens.push((token, operand.span));
            }
        }
        tokens
    }

    fn token_operand(&mut self, operand: &'a syntax::Expr) -> Option<TokenId> {
        let Meaning::Token(token) = self.operand(operand)? else {
            let message = "this is a rule, but the line takes tokens";
            let error = Diagnostic::new(Code::BadDeclaration, operand.span, message);
            self.report(error.help("list the tokens themselves"));
            return None;
        };
        self.check_visible(token, operand.span);
        Some(token)
    }

    /// A literal that no rule has is left out, so that it does not change how input is lexed.
    fn operand(&mut self, operand: &'a syntax::Expr) -> Option<Meaning> {
        match &operand.kind {
            syntax::ExprKind::Name(name, _) => self.meaning(name, &[]),
            syntax::ExprKind::Literal(literal) => {
                let token = self.known_literal(literal);
                if token.is_none() {
                    let other_case =
                        syntax::Literal { ignore_case: !literal.ignore_case, ..literal.clone() };
                    let message = format!("no rule has the token `{}`", literal.text);
                    let mut warning =
                        Diagnostic::new(Code::NeedlessDeclaration, operand.span, message);
                    if let Some(other) = self.known_literal(&other_case) {
                        warning = warning.help(format!(
                            "write it as the rules do: `{}`",
                            self.grammar.show_token(other)
                        ));
                    } else if self.grammar.form == Form::Textbook {
                        warning = warning.note("the tokens of a line are separated by spaces");
                    }
                    self.report(warning);
                }
                token.map(Meaning::Token)
            }
            _ => None,
        }
    }

    fn level(
        &mut self,
        claims: &mut Claims<'a>,
        binding: Binding,
        operands: &'a [syntax::Expr],
        span: Span,
    ) {
        let tokens = match binding {
            Binding::Prefix => {
                self.claim_tokens(claims, operands, Claim::Prefix, "a prefix precedence")
            }
            Binding::Postfix => {
                self.claim_tokens(claims, operands, Claim::Postfix, "a postfix precedence")
            }
            _ => self.claim_tokens(claims, operands, Claim::Infix, "an infix precedence"),
        };
        let tokens: Vec<TokenId> = tokens.into_iter().map(|it| it.0).collect();
        match self.grammar.levels.get_mut(MAX_LEVELS - 1) {
            _ if tokens.is_empty() => {}
            None => self.grammar.levels.push(Level { binding, tokens, span }),
            Some(last) => {
                // Its operators count as declared, so that this stays their only error.
                last.tokens.extend(tokens.iter().filter(|_| last.binding == binding));
                let (span, message) =
                    (last.span, format!("there are more than {MAX_LEVELS} precedence lines"));
                self.report(
                    Diagnostic::new(Code::TooLarge, span, message)
                        .label(span, "this is the last that fits"),
                );
            }
        }
    }

    fn display_name(&mut self, claims: &mut Claims<'a>, operand: &'a syntax::Expr, text: &str) {
        let Some(meaning) = self.operand(operand) else { return };
        if text.trim().is_empty() {
            return self.report(Diagnostic::new(
                Code::BadDeclaration,
                operand.span,
                "the display name is empty",
            ));
        }
        if !self.claim(claims, Claim::DisplayName(meaning), operand.span, "this `%name`") {
            return;
        }
        let text = Some(text.to_owned());
        match meaning {
            Meaning::Token(token) => self.grammar.tokens[token].display_name = text,
            Meaning::Rule(rule) => self.grammar.rules[rule].display_name = text,
            Meaning::Template(template) => {
                for &rule in &self.instances.templates[template].instances {
                    self.grammar.rules[rule].display_name.clone_from(&text);
                }
            }
        }
    }
}
