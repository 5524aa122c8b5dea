//! Reads the `%` declarations.

use super::mistakes::{Habit, is_arrow};
use super::rule::plain;
use super::scan::Kind;
use super::{Read, Reader, syntax_error};
use crate::diagnostic::{Code, Diagnostic, Span, closest};
use crate::syntax::{Binding, Closer, Expr, ExprKind, ItemKind, Matcher, Name, Switch, Token};

/// Each declaration with an example of it.
const USAGES: &[(&str, &str)] = &[
    ("%token", "%token NUMBER = /[0-9]+/;"),
    ("%skip", "%skip SPACE = /\\s+/;"),
    ("%mode", "%mode string { %token CLOSE = \"\\\"\" pop; }"),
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
            "%extern" => ItemKind::Extern(self.several(|it| it.name("the name of a token"))?),
            "%start" => ItemKind::Start(self.several(|it| it.name("the name of a rule"))?),
            "%soft" => ItemKind::Soft(self.several(Self::symbol)?),
            "%greedy" => ItemKind::Greedy(self.several(Self::symbol)?),
            "%left" => self.precedence(Binding::Left)?,
            "%right" => self.precedence(Binding::Right)?,
            "%nonassoc" => self.precedence(Binding::Nonassoc)?,
            "%prefix" => self.precedence(Binding::Prefix)?,
            "%postfix" => self.precedence(Binding::Postfix)?,
            "%lookahead" => {
                if self.token.kind != Kind::Number
                    || !self.token.text.bytes().all(|it| it.is_ascii_digit())
                {
                    return Err(self.unexpected("a number").into());
                }
                ItemKind::Lookahead(self.bump().text.parse().unwrap_or(usize::MAX))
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
        Ok(ItemKind::Precedence(binding, self.several(Self::symbol)?))
    }

    /// One or more items, up to the end of the declaration.
    fn several<T>(&mut self, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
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
    fn symbol(&mut self) -> Read<Expr> {
        let span = self.token.span;
        let kind = match self.token.kind {
            Kind::Name => ExprKind::Name(self.name("a name")?, Vec::new()),
            _ => ExprKind::Literal(self.literal("a name or a literal in quotes")?.0),
        };
        Ok(plain(kind, span))
    }

    fn mode(&mut self) -> Read<ItemKind> {
        let name = self.name("the name of the mode")?;
        let opener = self.token.span;
        self.expect("{")?;
        let mut tokens = Vec::new();
        while self.can_go_on() && (self.token.is("%token") || self.token.is("%skip")) {
            tokens.extend(self.recovering(Self::token_definition));
        }
        if !self.eat("}") {
            let error = self.unexpected("`%token`, `%skip` or `}`").label(opener, "in this mode");
            return Err(error.help("a mode holds only tokens; rules stand outside it").into());
        }
        self.eat(";");
        Ok(ItemKind::Mode(name, tokens))
    }

    fn token_definition(&mut self) -> Read<Token> {
        let keyword = self.bump();
        let name = self.name("the name of the token")?;
        let at_definition = self.at_literal() || self.token.kind == Kind::Pattern;
        if at_definition {
            self.habit(Habit::NoEquals, self.here(), vec![(self.here(), " =".to_owned())]);
        } else if self.token.is(":") || is_arrow(self.token.text) {
            let span = self.here().join(self.bump().span);
            self.habit(Habit::NoEquals, span, vec![(span, " =".to_owned())]);
        } else if !self.eat("=") {
            return Err(undefined_token(keyword.text, &name).into());
        }
        let matcher = self.matcher()?;
        let closer = self.closer()?;
        let switch = match self.token.text {
            _ if self.at_item() => None,
            "push" => {
                self.bump();
                Some(Switch::Push(self.name("the name of a mode")?))
            }
            _ => self.eat("pop").then_some(Switch::Pop),
        };
        self.end("`;`").map_err(|error| match self.token.kind {
            Kind::Name if closest(self.token.text, ["until", "nested", "push", "pop"]).is_some() => {
                error.help("a definition may end in `until \"...\"` or `nested \"...\"`, then `push mode` or `pop`")
            }
            _ => error.help("a token is one literal or one pattern, like `/true|false/`; it cannot name other tokens"),
        })?;
        Ok(Token { name, doc: keyword.doc(), skip: keyword.is("%skip"), matcher, closer, switch })
    }

    fn matcher(&mut self) -> Read<Matcher> {
        if self.token.kind != Kind::Pattern {
            let starts_with_comment = opens_with_comment(self.token.gap);
            let (literal, span) =
                self.literal("a /pattern/ or a \"literal\"").map_err(|error| {
                    if !starts_with_comment {
                        return error;
                    }
                    let message = "the definition is read as a comment";
                    syntax_error(self.here(), message)
                        .help("in a pattern, write `\\/` for a slash and `\\*` for a star")
                        .into()
                })?;
            return Ok(Matcher::Literal(literal, span));
        }
        let whole = self.bump().span;
        let span = Span::new(whole.start + 1, whole.end - 1);
        let text = &self.source[span.range()];
        let next = self.token;
        let is_ending = matches!(next.text, ";" | "" | "until" | "nested" | "push" | "pop");
        if next.gap.is_empty() && !is_ending {
            let is_flags = next.text.chars().all(|it| "imsxu".contains(it)) && self.peek().is(";");
            return Err(Box::new(if is_flags {
                let edit = (whole.join(next.span), format!("/(?{}){text}/", next.text));
                syntax_error(next.span, "flags do not follow a pattern")
                    .fix("put them inside", vec![edit])
            } else {
                let slash = Span::new(span.end, whole.end);
                // The rest of the line is more of the pattern.
                self.jump(whole.end + super::scan::line_length(&self.source[whole.end..]));
                syntax_error(slash, "this slash ends the pattern, but no `;` follows")
                    .help("a slash inside a pattern is written `\\/`")
            }));
        }
        Ok(Matcher::Pattern(text.to_owned(), span))
    }

    fn closer(&mut self) -> Read<Option<Closer>> {
        let nested = self.token.is("nested");
        if self.at_item() || !self.eat("until") && !self.eat("nested") {
            return Ok(None);
        }
        let (literal, span) = self
            .literal("the closer in quotes")
            .map_err(|error| error.help("write it like `%skip COMMENT = \"/*\" until \"*/\";`"))?;
        if literal.ignore_case {
            return Err(syntax_error(span, "a closer cannot ignore case")
                .help("remove the `i`")
                .into());
        }
        Ok(Some(Closer { text: literal.text, nested, span }))
    }
}

/// Whether what was meant as a pattern starts with `//` or `/*`.
fn opens_with_comment(gap: &str) -> bool {
    gap.trim_start_matches([' ', '\t']).starts_with('/')
}

fn undefined_token(keyword: &str, name: &Name) -> Diagnostic {
    let text = &name.text;
    syntax_error(name.span, format!("the token `{text}` has no definition"))
        .help(format!("write `{keyword} {text} = /pattern/;` or `{keyword} {text} = \"text\";`"))
        .help(format!("a token that your own lexer makes is declared by `%extern {text};`"))
}
