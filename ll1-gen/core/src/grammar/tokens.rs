//! Declares tokens and fragments, and finds the token that a literal stands for.

use super::{
    Form, Literal, Matcher, Meaning, ModeId, Name, Resolver, Switch, Token, TokenId, TokenSource,
    duplicate,
};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::{self, File, ItemKind};

/// What errors call the tokens of `%layout`.
const LAYOUT_NAMES: [&str; 3] = ["end of line", "an indented line", "end of block"];

impl<'a> Resolver<'a> {
    pub(super) fn declare_tokens(&mut self, file: &'a File) {
        for name in ["$", "invalid", "skipped"] {
            self.add_token(Some(name.to_owned()), TokenSource::BuiltIn, Span::default());
        }
        self.grammar.tokens[TokenId::SKIPPED].skip = true;
        self.declare_modes(file);
        for item in &file.items {
            match &item.kind {
                ItemKind::Token(token) => self.declare_token(token, ModeId::MAIN),
                ItemKind::Mode(block) => {
                    let mode = self.modes[block.name.text.as_str()];
                    block.tokens.iter().for_each(|token| self.declare_token(token, mode));
                }
                ItemKind::Extern(names) => {
                    names.iter().for_each(|name| _ = self.named_token(name, TokenSource::External))
                }
                ItemKind::Layout(names) => self.declare_layout(names),
                ItemKind::Fragment(name, matcher) => self.declare_fragment(name, matcher),
                _ => {}
            }
        }
    }

    fn declare_layout(&mut self, names: &'a [Name; 3]) {
        let tokens = names.each_ref().map(|name| self.named_token(name, TokenSource::Layout));
        let [Some(newline), Some(indent), Some(dedent)] = tokens else { return };
        let tokens = [newline, indent, dedent];
        for (token, name) in tokens.into_iter().zip(LAYOUT_NAMES) {
            self.grammar.tokens[token].display_name = Some(name.to_owned());
        }
        if let Some([first, ..]) = self.grammar.layout.replace(tokens) {
            let (message, first) = ("`%layout` is declared twice", self.grammar.tokens[first].span);
            self.report(duplicate(message.to_owned(), first, names[0].span));
        }
    }

    fn declare_fragment(&mut self, name: &Name, matcher: &Matcher) {
        match self.grammar.fragments.iter().find(|it| it.0.text == name.text) {
            Some((first, _)) => {
                let message = format!("the fragment `{}` is defined twice", name.text);
                self.report(duplicate(message, first.span, name.span));
            }
            None => self.grammar.fragments.push((name.clone(), matcher.clone())),
        }
    }

    fn declare_token(&mut self, written: &'a syntax::Token, mode: ModeId) {
        let source = match written.closer.clone() {
            Some(closer) => TokenSource::Delimited(written.matcher.clone(), closer),
            None => TokenSource::Plain(written.matcher.clone()),
        };
        let Some(id) = self.named_token(&written.name, source) else { return };
        let resolved = |switch: &Switch<Name>| match switch {
            Switch::Push(name) => self.mode(name).map(Switch::Push),
            Switch::Goto(name) => self.mode(name).map(Switch::Goto),
            Switch::Pop => Some(Switch::Pop),
        };
        let switches = written.switches.iter().filter_map(resolved).collect();
        let token = &mut self.grammar.tokens[id];
        (token.doc, token.skip, token.modes, token.switches) =
            (written.doc.clone(), written.skip, vec![mode], switches);

        let Some(literal) = token.literal().cloned() else { return };
        let tokens = &self.grammar.tokens;
        let same_text = self.literals.entry(literal).or_default();
        match same_text.iter().find(|&&other| tokens[other].home() == mode) {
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
            contextual: None,
            is_named_skip: false,
            gap: 0,
            modes: vec![ModeId::MAIN],
            switches: Vec::new(),
            span,
        })
    }

    /// The token that a literal already stands for: that of the main mode, else the only one.
    pub(super) fn known_literal(&self, literal: &Literal) -> Option<TokenId> {
        let candidates = self.literals.get(literal)?;
        let in_main = candidates.iter().find(|&&id| self.grammar.tokens[id].home() == ModeId::MAIN);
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

    /// Reports a token that a line speaks of, but that the rules never get.
    pub(super) fn check_visible(&mut self, id: TokenId, span: Span) {
        let token = &self.grammar.tokens[id];
        if token.skip && !token.is_named_skip {
            let message = format!("`{}` is skipped, and no rule takes it", token.spelling());
            let error = Diagnostic::new(Code::BadDeclaration, span, message)
                .label(token.span, "declared with `%skip`");
            self.report(error.help("remove it here, or name it in a rule"));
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
