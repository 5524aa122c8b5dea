//! Resolves the declarations that speak about tokens, rules and the parser as a whole.

use std::collections::HashMap;

use super::{
    Binding, FEW_TOKENS, Form, Greedy, Level, MAX_LEVELS, MAX_LOOKAHEAD, Meaning, NodeId, Resolver,
    TokenId, duplicate,
};
use crate::diagnostic::{Code, Diagnostic, Span, closest};
use crate::syntax::{self, File, ItemKind, Name};

/// What may be said only once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Claim<'a> {
    Soft(TokenId),
    Greedy(TokenId),
    Infix(TokenId),
    Prefix(TokenId),
    Postfix(TokenId),
    /// Whether it is a level for operators with a left operand, and for those with a right one.
    Alternative(NodeId, bool, bool),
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
                ItemKind::Greedy(operands) => self.greedy(claims, operands),
                ItemKind::Precedence(binding, operands, names) => {
                    self.level(claims, *binding, operands, names, span)
                }
                ItemKind::Lookahead(count) => {
                    let few = count.unwrap_or(FEW_TOKENS);
                    if !(1..=MAX_LOOKAHEAD).contains(&few) {
                        let message = format!(
                            "`%lookahead` takes a number from 1 to {MAX_LOOKAHEAD}, or `*`"
                        );
                        self.report(Diagnostic::new(Code::BadDeclaration, span, message));
                    }
                    if self.claim(claims, Claim::Lookahead, span, "`%lookahead`") {
                        self.grammar.lookahead = Some((few.clamp(1, MAX_LOOKAHEAD), span));
                        self.grammar.has_scouts = count.is_none();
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
                ItemKind::Enum(names) => names.iter().for_each(|name| self.enum_rule(name)),
                _ => {}
            }
        }
    }

    fn enum_rule(&mut self, name: &'a Name) {
        match self.meaning(name, &[]) {
            Some(Meaning::Token(_)) => {
                let message = "this is a token, but `%enum` takes rules";
                self.report(Diagnostic::new(Code::BadDeclaration, name.span, message));
            }
            Some(_) => self.grammar.enums.push(name.clone()),
            None => {}
        }
    }

    fn greedy(&mut self, claims: &mut Claims<'a>, operands: &'a [syntax::Expr]) {
        let is_textbook = self.grammar.form == Form::Textbook;
        let is_token = |word: &str| matches!(self.names.get(word), Some(Meaning::Token(_)));
        let starts_rules = |pair: &[syntax::Expr]| match (&pair[0].kind, &pair[1].kind) {
            (syntax::ExprKind::Name(word, _), syntax::ExprKind::Name(next, _)) => {
                word.text == "in" && !(is_token("in") && is_token(&next.text))
            }
            (syntax::ExprKind::Literal(word), syntax::ExprKind::Name(..)) => {
                is_textbook && word.text == "in"
            }
            _ => false,
        };
        let Some(at) = operands.windows(2).position(starts_rules).filter(|&at| at > 0) else {
            let tokens = self.claim_tokens(claims, operands, Claim::Greedy, "`%greedy`");
            let everywhere = |(token, span)| Greedy { token, span, rules: Vec::new() };
            return self.grammar.greedy.extend(tokens.into_iter().map(everywhere));
        };
        let mut rules = Vec::new();
        for operand in &operands[at + 1..] {
            match (self.operand(operand), &operand.kind) {
                (Some(Meaning::Token(_)), _) => {
                    let message = "this is a token, but `in` takes rules";
                    self.report(Diagnostic::new(Code::BadDeclaration, operand.span, message));
                }
                (_, syntax::ExprKind::Name(name, _)) => rules.push(name.text.clone()),
                _ => {}
            }
        }
        for operand in &operands[..at] {
            let greedy = |token| Greedy { token, span: operand.span, rules: rules.clone() };
            let found = self.token_operand(operand).map(greedy);
            self.grammar.greedy.extend(found);
        }
    }

    fn named_alternative(&mut self, name: &Name) -> Option<NodeId> {
        let nodes = &self.grammar.nodes;
        let node = nodes.ids().skip(1).find(|&id| nodes[id] == name.text);
        if node.is_none() {
            let message = format!("no alternative is named `#{}`", name.text);
            let error = Diagnostic::new(Code::Undefined, name.span, message);
            self.report(match closest(&name.text, nodes.iter().take(1000).map(String::as_str)) {
                Some(meant) => error
                    .fix(format!("did you mean `#{meant}`?"), vec![(name.span, meant.to_owned())]),
                None => error,
            });
        }
        node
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
        names: &[Name],
        span: Span,
    ) {
        let mut nodes = Vec::new();
        for name in names {
            let Some(node) = self.named_alternative(name) else { continue };
            let claim =
                Claim::Alternative(node, binding != Binding::Prefix, binding != Binding::Postfix);
            let is_first =
                self.claim(claims, claim, name.span, &format!("a precedence for `#{}`", name.text));
            nodes.extend(is_first.then_some((node, name.span)));
        }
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
            _ if tokens.is_empty() && nodes.is_empty() => {}
            None => self.grammar.levels.push(Level { binding, tokens, nodes, span }),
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
