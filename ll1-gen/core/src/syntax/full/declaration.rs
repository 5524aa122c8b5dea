//! Reads the `%` declarations.

use super::mistakes::Habit;
use super::rule::plain;
use super::scan::Kind;
use super::{Read, Reader, syntax_error};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::syntax::{Binding, Expr, ExprKind, ItemKind};

/// Each declaration with an example of it.
const USAGES: &[(&str, &str)] = &[
    ("%token", "%token NUMBER = /[0-9]+/;"),
    ("%skip", "%skip SPACE = /\\s+/;"),
    ("%mode", "%mode string { %token CLOSE = \"\\\"\" pop; }"),
    ("%fragment", "%fragment DIGITS = /[0-9]+/;"),
    ("%contextual", "%contextual \">>\" REGEX;"),
    ("%layout", "%layout NEWLINE INDENT DEDENT;"),
    ("%extern", "%extern INDENT DEDENT;"),
    ("%start", "%start file expr;"),
    ("%soft", "%soft \"type\" \"on\";"),
    ("%greedy", "%greedy \"else\";"),
    ("%left", "%left \"+\" \"-\";"),
    ("%right", "%right \"^\";"),
    ("%nonassoc", "%nonassoc \"<\";"),
    ("%prefix", "%prefix \"-\";"),
    ("%postfix", "%postfix \"!\";"),
    ("%lookahead", "%lookahead 2;"),
    ("%rewrite", "%rewrite;"),
    ("%use", "%use std::collections::HashMap;"),
    ("%param", "%param depth: &mut usize;"),
    ("%error", "%error std::num::ParseIntError;"),
    ("%name", "%name expr \"an expression\";"),
    ("%enum", "%enum _expr;"),
];

impl Reader<'_> {
    pub(super) fn declaration(&mut self) -> Read<ItemKind> {
        let Some((_, usage)) = USAGES.iter().find(|it| it.0 == self.token.text) else {
            return Err(self.unknown_declaration().into());
        };
        self.known_declaration().map_err(|mut error| {
            if error.code == Code::Syntax && error.helps.is_empty() && error.fixes.is_empty() {
                error.helps.push(format!("write it like `{usage}`"));
            }
            error
        })
    }

    /// The declaration that `word` would be with a `%` before it.
    pub(super) fn declaration_like(&self, word: &str) -> Option<&'static str> {
        USAGES.iter().find(|it| it.0[1..] == *word).map(|it| it.1)
    }

    fn unknown_declaration(&self) -> Diagnostic {
        let super::Token { text, span, .. } = self.token;
        let known = || USAGES.iter().map(|it| it.0);
        if text == "%share" {
            let error = syntax_error(span, "`%share` stands only inside a mode");
            return error.help("write it like `%mode tag { %share SPACE NAME; }`");
        }
        let error = syntax_error(span, format!("unknown declaration `{text}`"));
        match closest(text, known()).or((text == "%ignore").then_some("%skip")) {
            Some(meant) => {
                error.fix(format!("did you mean `{meant}`?"), vec![(span, meant.to_owned())])
            }
            None => {
                error.help(format!("the declarations are {}", Vec::from_iter(known()).join(", ")))
            }
        }
    }

    fn known_declaration(&mut self) -> Read<ItemKind> {
        if self.token.is("%token") || self.token.is("%skip") {
            return self.token_definition().map(ItemKind::Token);
        }
        let kind = match self.bump().text {
            "%mode" => return self.mode(),
            "%fragment" => return self.fragment(),
            "%contextual" if self.token.is(";") || self.at_item() => {
                ItemKind::Contextual(Vec::new())
            }
            "%contextual" => ItemKind::Contextual(self.several(Self::symbol)?),
            "%layout" => ItemKind::Layout([
                self.name("a name for the end of a line")?,
                self.name("a name for the start of a block")?,
                self.name("a name for the end of a block")?,
            ]),
            "%extern" => ItemKind::Extern(self.several(|it| it.name("the name of a token"))?),
            "%start" => ItemKind::Start(self.several(|it| it.name("the name of a rule"))?),
            "%enum" => ItemKind::Enum(self.several(|it| it.name("the name of a rule"))?),
            "%soft" => ItemKind::Soft(self.several(Self::symbol)?),
            "%greedy" => ItemKind::Greedy(self.several(Self::symbol)?),
            "%left" => self.precedence(Binding::Left)?,
            "%right" => self.precedence(Binding::Right)?,
            "%nonassoc" => self.precedence(Binding::Nonassoc)?,
            "%prefix" => self.precedence(Binding::Prefix)?,
            "%postfix" => self.precedence(Binding::Postfix)?,
            "%lookahead" if self.token.is("*") => {
                self.bump();
                ItemKind::Lookahead(None)
            }
            "%lookahead" => {
                if self.token.kind != Kind::Number
                    || !self.token.text.bytes().all(|it| it.is_ascii_digit())
                {
                    return Err(self.unexpected("a number or `*`").into());
                }
                ItemKind::Lookahead(Some(self.bump().text.parse().unwrap_or(usize::MAX)))
            }
            "%use" => ItemKind::Use(self.rust_use()?),
            "%param" => {
                let name = self.variable("the name of a parameter")?;
                self.expect(":")?;
                ItemKind::Param(name, self.declared_type()?)
            }
            "%error" => ItemKind::Error(self.declared_type()?),
            "%name" => {
                ItemKind::DisplayName(self.symbol()?, self.literal("its name in quotes")?.0.text)
            }
            _ => ItemKind::Rewrite,
        };
        self.end("`;`")?;
        Ok(kind)
    }

    fn precedence(&mut self, binding: Binding) -> Read<ItemKind> {
        let (mut tokens, mut names) = (Vec::new(), Vec::new());
        loop {
            if self.token.is("#") {
                self.bump();
                names.push(self.name("the name of an alternative")?);
            } else {
                tokens.extend(self.several(Self::symbol)?);
            }
            let has_symbol = self.at_literal() || self.token.kind == Kind::Name && !self.at_item();
            if !self.token.is("#") && (names.is_empty() || !has_symbol) {
                return Ok(ItemKind::Precedence(binding, tokens, names));
            }
        }
    }

    /// One or more items, up to the end of the declaration.
    pub(super) fn several<T>(&mut self, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = Vec::new();
        loop {
            items.push(read(self)?);
            if self.token.is(",") {
                self.remove(Habit::Commas);
            }
            let is_head = self.token.kind == Kind::Name && (self.at_item() || self.peek().is(":"));
            if is_head && self.token.starts_line() && !self.at_item() {
                // A rule in yacc's style follows.
                return Err(syntax_error(self.here(), "missing `;`").into());
            }
            if is_head || self.token.kind != Kind::Name && !self.at_literal() {
                return Ok(items);
            }
        }
    }

    /// A name or a literal.
    pub(super) fn symbol(&mut self) -> Read<Expr> {
        let span = self.token.span;
        let kind = match self.token.kind {
            Kind::Name => ExprKind::Name(self.name("a name")?, Vec::new()),
            _ => ExprKind::Literal(self.literal("a name or a literal in quotes")?.0),
        };
        Ok(plain(kind, span))
    }
}
