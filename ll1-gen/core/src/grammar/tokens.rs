//! Declares tokens and modes, and finds the token that a literal stands for.

use std::collections::HashMap;

use super::{
    Form, Literal, Matcher, Meaning, ModeId, Name, Resolver, Switch, Token, TokenId, TokenSource,
    duplicate,
};
use crate::diagnostic::{Code, Diagnostic, Span, closest};
use crate::syntax::{self, File, ItemKind};

impl<'a> Resolver<'a> {
    pub(super) fn declare_tokens(&mut self, file: &'a File) {
        for name in ["$", "invalid", "skipped"] {
            self.add_token(Some(name.to_owned()), TokenSource::BuiltIn, Span::default());
        }
        self.grammar.tokens[TokenId::SKIPPED].skip = true;
        let modes = self.declare_modes(file);
        for item in &file.items {
            match &item.kind {
                ItemKind::Token(token) => self.declare_token(token, ModeId::MAIN, &modes),
                ItemKind::Mode(name, tokens) => {
                    let mode = modes[name.text.as_str()];
                    tokens.iter().for_each(|token| self.declare_token(token, mode, &modes));
                }
                ItemKind::Extern(names) => {
                    names.iter().for_each(|name| _ = self.named_token(name, TokenSource::External))
                }
                _ => {}
            }
        }
    }

    /// Several blocks may add to one mode.
    fn declare_modes(&mut self, file: &'a File) -> HashMap<&'a str, ModeId> {
        let mut modes = HashMap::from([("main", ModeId::MAIN)]);
        for item in &file.items {
            let ItemKind::Mode(name, tokens) = &item.kind else { continue };
            modes.entry(&name.text).or_insert_with(|| self.grammar.modes.push(name.text.clone()));
            if tokens.is_empty() {
                let message = format!("the mode `{}` has no tokens", name.text);
                let error = Diagnostic::new(Code::BadDeclaration, name.span, message);
                self.report(error.note("in a mode the lexer knows only the tokens declared in it"));
            }
        }
        modes
    }

    fn declare_token(
        &mut self,
        written: &'a syntax::Token,
        mode: ModeId,
        modes: &HashMap<&str, ModeId>,
    ) {
        let source = match written.closer.clone() {
            Some(closer) => TokenSource::Delimited(written.matcher.clone(), closer),
            None => TokenSource::Plain(written.matcher.clone()),
        };
        let Some(id) = self.named_token(&written.name, source) else { return };
        let switch = match &written.switch {
            Some(Switch::Push(name)) => self.mode(name, modes).map(Switch::Push),
            Some(Switch::Pop) => Some(Switch::Pop),
            None => None,
        };
        let token = &mut self.grammar.tokens[id];
        (token.doc, token.skip, token.mode, token.switch) =
            (written.doc.clone(), written.skip, mode, switch);

        let Some(literal) = token.literal().cloned() else { return };
        let tokens = &self.grammar.tokens;
        let same_text = self.literals.entry(literal).or_default();
        match same_text.iter().find(|&&other| tokens[other].mode == mode) {
            Some(&twin) => {
                let message = format!(
                    "`{}` and `{}` are the same literal",
                    tokens[twin].spelling(),
                    written.name.text
                );
                let error = duplicate(message, tokens[twin].span, written.name.span);
                self.report(
                    error.help("the lexer cannot tell them apart: use one token in both places"),
                );
            }
            None => same_text.push(id),
        }
    }

    fn named_token(&mut self, name: &'a Name, source: TokenSource) -> Option<TokenId> {
        // A second definition stays in the table with nothing to match, and so causes no more errors.
        let id = self.add_token(Some(name.text.clone()), TokenSource::External, name.span);
        self.declare(name, Meaning::Token(id)).then(|| {
            self.grammar.tokens[id].source = source;
            id
        })
    }

    fn mode(&mut self, name: &Name, modes: &HashMap<&str, ModeId>) -> Option<ModeId> {
        let mode = modes.get(name.text.as_str()).copied();
        if mode.is_none() {
            let error = Diagnostic::new(
                Code::Undefined,
                name.span,
                format!("there is no mode `{}`", name.text),
            );
            let error = match closest(
                &name.text,
                self.grammar.modes.iter().take(100).map(String::as_str),
            ) {
                Some(meant) => error
                    .fix(format!("did you mean `{meant}`?"), vec![(name.span, meant.to_owned())]),
                None => error.help(format!("declare it: `%mode {} {{ %token ...; }}`", name.text)),
            };
            self.report(error);
        }
        mode
    }

    pub(super) fn add_token(
        &mut self,
        name: Option<String>,
        source: TokenSource,
        span: Span,
    ) -> TokenId {
        self.grammar.tokens.push(Token {
            name,
            doc: Vec::new(),
            display_name: None,
            source,
            skip: false,
            soft: None,
            mode: ModeId::MAIN,
            switch: None,
            span,
        })
    }

    /// The token that a literal already stands for: that of the main mode, else the only one.
    pub(super) fn known_literal(&self, literal: &Literal) -> Option<TokenId> {
        let candidates = self.literals.get(literal)?;
        let in_main = candidates.iter().find(|&&id| self.grammar.tokens[id].mode == ModeId::MAIN);
        in_main.or(candidates.first().filter(|_| candidates.len() == 1)).copied()
    }

    pub(super) fn literal_token(&mut self, literal: &Literal, span: Span) -> TokenId {
        self.known_literal(literal).unwrap_or_else(|| {
            let source = TokenSource::Plain(Matcher::Literal(literal.clone(), span));
            let id = self.add_token(None, source, span);
            self.literals.entry(literal.clone()).or_default().push(id);
            id
        })
    }

    /// Reports a token that the rules use but never get.
    pub(super) fn check_visible(&mut self, id: TokenId, span: Span) {
        let token = &self.grammar.tokens[id];
        if token.skip {
            let message = format!("`{}` is skipped, so the rules never see it", token.spelling());
            let error = Diagnostic::new(Code::BadDeclaration, span, message)
                .label(token.span, "declared with `%skip`");
            self.report(error.help("remove it here, or declare it with `%token`"));
        }
    }

    pub(super) fn skip_textbook_space(&mut self) {
        if self.grammar.form == Form::Textbook {
            // One character at a time if a terminal has white space at its start, so that it can win.
            let is_needed = self.literals.keys().any(|it| it.text.starts_with(char::is_whitespace));
            let pattern = if is_needed { r"\s" } else { r"\s+" };
            let source = TokenSource::Plain(Matcher::Pattern(pattern.to_owned(), Span::default()));
            let id = self.add_token(Some("whitespace".to_owned()), source, Span::default());
            self.grammar.tokens[id].skip = true;
        }
    }
}
