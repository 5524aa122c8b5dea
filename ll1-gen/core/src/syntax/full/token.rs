//! Reads the definitions of tokens, fragments and modes.

use super::mistakes::{Habit, is_arrow};
use super::scan::Kind;
use super::{Read, Reader, syntax_error};
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::syntax::{Closer, Expr, ItemKind, MAX_SWITCHES, Matcher, Mode, Name, Switch, Token};

/// The words that may follow a token's literal or pattern.
const ENDINGS: [&str; 5] = ["until", "nested", "push", "goto", "pop"];

impl Reader<'_> {
    pub(super) fn mode(&mut self) -> Read<ItemKind> {
        let name = self.name("the name of the mode")?;
        let opener = self.token.span;
        self.expect("{")?;
        let mut mode = Mode { name, tokens: Vec::new(), shared: Vec::new() };
        while self.can_go_on() {
            match self.token.text {
                "%token" | "%skip" => mode.tokens.extend(self.recovering(Self::token_definition)),
                "%share" => mode.shared.extend(self.recovering(Self::share).unwrap_or_default()),
                _ => break,
            }
        }
        if !self.eat("}") {
            let error = self.unexpected("`%token`, `%skip`, `%share` or `}`");
            let help = "a mode holds only tokens; rules and other lines stand outside it";
            return Err(error.label(opener, "in this mode").help(help).into());
        }
        self.eat(";");
        Ok(ItemKind::Mode(mode))
    }

    fn share(&mut self) -> Read<Vec<Expr>> {
        self.bump();
        let shared = self.several(Self::symbol)?;
        self.end("`;`")?;
        Ok(shared)
    }

    pub(super) fn fragment(&mut self) -> Read<ItemKind> {
        let name = self.name("the name of the fragment")?;
        self.expect("=")?;
        let matcher = self.matcher()?;
        self.end("`;`")?;
        Ok(ItemKind::Fragment(name, matcher))
    }

    pub(super) fn token_definition(&mut self) -> Read<Token> {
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
        let mut switches = Vec::new();
        while switches.len() < MAX_SWITCHES && !self.at_item() {
            switches.push(match self.token.text {
                word @ ("push" | "goto") => {
                    self.bump();
                    let mode = self.name("the name of a mode")?;
                    if word == "push" { Switch::Push(mode) } else { Switch::Goto(mode) }
                }
                "pop" => {
                    self.bump();
                    Switch::Pop
                }
                _ => break,
            });
        }
        self.end("`;`").map_err(|error| match self.token.kind {
            Kind::Name if closest(self.token.text, ENDINGS).is_some() => error.help(
                "a definition may end in `until` or `nested` and a closer, \
                 then up to three of `push mode`, `goto mode` and `pop`",
            ),
            _ => error.help(
                "a token is one literal or one pattern, like `/true|false/`; \
                 a pattern can use a `%fragment`, as `{NAME}`",
            ),
        })?;
        Ok(Token { name, doc: keyword.doc(), skip: keyword.is("%skip"), matcher, closer, switches })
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
        let is_ending = matches!(next.text, ";" | "") || ENDINGS.contains(&next.text);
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
        if self.token.kind == Kind::Pattern {
            return Ok(Some(Closer { matcher: self.matcher()?, nested }));
        }
        let (literal, span) = self
            .literal("the closer, in quotes or as a /pattern/")
            .map_err(|error| error.help("write it like `%skip COMMENT = \"/*\" until \"*/\";`"))?;
        if literal.ignore_case {
            let error = syntax_error(span, "a closer in quotes cannot ignore case");
            return Err(error.help("write a pattern, like `/(?i)end/`").into());
        }
        Ok(Some(Closer { matcher: Matcher::Literal(literal, span), nested }))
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
