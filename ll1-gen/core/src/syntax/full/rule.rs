//! Reads a rule: its head, its alternatives and their parts.

use super::mistakes::{Habit, is_arrow};
use super::scan::{Kind, Token};
use super::{Read, Reader, rust, syntax_error};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::{
    Alternative, Expr, ExprKind, List, MAX_NESTING, Name, Repeat, Rule, Rust, Sign,
};

const MAX_PARAMETERS: usize = 64;

/// What a list of alternatives stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Rule { typed: bool },
    Group,
    Argument,
}

impl Reader<'_> {
    pub(super) fn rule(&mut self) -> Read<Rule> {
        let doc = self.token.doc();
        let name = self.name("a rule")?;
        let mut parameters = Vec::new();
        if self.eat("<") {
            while parameters.is_empty() || self.eat(",") && !self.token.is(">") {
                parameters.push(self.name("the name of a parameter")?);
            }
            if let Some(excess) = parameters.get(MAX_PARAMETERS) {
                let message = format!("a rule has at most {MAX_PARAMETERS} parameters");
                return Err(Diagnostic::new(Code::TooLarge, excess.span, message).into());
            }
            self.expect(">")?;
        }
        let value_type = self.rule_type(&name)?;
        if self.token.kind == Kind::Pattern && self.peek().is(";") {
            let before = Span::new(name.span.start, name.span.start);
            let error = syntax_error(self.token.span, "a pattern defines a token, not a rule");
            return Err(error.fix("declare a token", vec![(before, "%token ".to_owned())]).into());
        }
        let alternatives = self.alternatives(Within::Rule { typed: value_type.is_some() })?;
        let expected = match alternatives.last() {
            Some(last) if last.action.is_some() || last.node.is_some() => "`|` or `;`",
            _ => "a part, `|` or `;`",
        };
        self.end(expected).map_err(|_| self.bad_part(expected))?;
        Ok(Rule { name, doc, parameters, value_type, alternatives })
    }

    /// Reads from the end of a rule's name and parameters through its `=`.
    fn rule_type(&mut self, name: &Name) -> Read<Option<Rust>> {
        let token = self.token;
        let equals =
            || vec![(token.span, if token.gap.is_empty() { " =" } else { "=" }.to_owned())];
        if token.is(":") {
            if let Some(end) = rust::type_end(self.source, token.span.end) {
                let value_type = self.rust_type(token.span.end, end);
                self.jump(end + 1);
                return Ok(Some(value_type));
            }
            self.habit(Habit::Yacc, token.span, equals());
        } else if is_arrow(token.text) || token.is("=>") {
            self.habit(Habit::Arrow, token.span, equals());
        } else if !token.is("=") {
            let error = self.unexpected(&format!("`=` after `{}`", name.text));
            let help = match self.declaration_like(&name.text) {
                Some(directive) => format!("a declaration starts with `%`: `{directive}`"),
                None => "a rule is `name = ... ;`, or in plain BNF `name -> ...`".to_owned(),
            };
            return Err(if error.helps.is_empty() { error.help(help) } else { error }.into());
        }
        self.bump();
        Ok(None)
    }

    fn alternatives(&mut self, within: Within) -> Read<Vec<Alternative>> {
        let mut alternatives = vec![self.alternative(within)?];
        while self.eat("|") {
            alternatives.push(self.alternative(within)?);
        }
        Ok(alternatives)
    }

    fn alternative(&mut self, within: Within) -> Read<Alternative> {
        let place = self.here();
        let mut parts = Vec::new();
        loop {
            if self.token.is("%empty") {
                self.remove(Habit::Empty);
            } else if self.at_part() && !self.at_next_rule() && !self.at_bare_action(within) {
                parts.push(self.part()?);
                if self.at_pest_joiner() || self.token.is(",") && within != Within::Argument {
                    self.remove(Habit::Joiner);
                }
            } else {
                break;
            }
        }
        let span = parts.iter().map(|part| part.span).reduce(Span::join).unwrap_or(place);
        let node =
            if self.eat("#") { Some(self.name("the name of a node after `#`")?) } else { None };
        let has_action = self.token.is("=>") || self.token.is("=>?") || self.at_bare_action(within);
        let action = if has_action { Some(self.action()?) } else { None };
        Ok(Alternative { parts, node, action, span })
    }

    fn at_part(&self) -> bool {
        self.token.kind == Kind::Name
            || self.at_literal()
            || matches!(self.token.text, "(" | "[" | "{" | "@" | "$" | "&" | "!" | "~")
    }

    /// Whether a `~` stands free between two parts, as in pest. Ours touches its operand.
    fn at_pest_joiner(&self) -> bool {
        self.token.is("~") && !self.peek().gap.is_empty()
    }

    /// Whether a name starts the next rule, so that this one lacks its `;`.
    fn at_next_rule(&self) -> bool {
        let is_spaced_equals = || self.peek().is("=") && !self.peek().gap.is_empty();
        if self.token.starts_line() {
            // In a file with yacc's colons, a label cannot be told from a head.
            self.at_item()
                || self.habits.iter().any(|it| it.0 == Habit::Yacc) && self.peek().is(":")
        } else {
            self.token.kind == Kind::Name && is_spaced_equals()
        }
    }

    /// Whether braces hold code that lacks its `=>`, not the repeat of other notations.
    fn at_bare_action(&self, within: Within) -> bool {
        let (Within::Rule { typed }, "{") = (within, self.token.text) else { return false };
        let start = self.token.span.start;
        rust::block_end(self.source, start).is_ok_and(|end| {
            let next = super::scan::token(self.source, end);
            let is_last = next.is("|") || next.is(";");
            is_last && (typed || self.source[start..end].contains("$$"))
        })
    }

    fn part(&mut self) -> Read<Expr> {
        self.labelled(|reader| {
            let item = reader.repeat()?;
            let may_be_empty = reader.token.is("**");
            if !reader.eat("**") && !reader.eat("++") {
                return Ok(item);
            }
            if !reader.at_part() {
                let help = "a separated list is written `item ** \",\"`; a plain repeat is `item*`";
                return Err(reader.unexpected("a separator").help(help).into());
            }
            let separator = reader.labelled(Self::atom)?;
            let trailing = reader.eat("?");
            if matches!(reader.token.text, "?" | "*" | "+" | "**" | "++") {
                let error = syntax_error(reader.token.span, "a list takes no further suffix");
                return Err(error.help("put the list or its separator in parentheses").into());
            }
            let span = reader.since(item.span.start);
            let list = List { item, separator, may_be_empty, trailing };
            Ok(plain(ExprKind::List(Box::new(list)), span))
        })
    }

    /// `label:` and `@`, then what `inner` reads.
    fn labelled(&mut self, inner: impl FnOnce(&mut Self) -> Read<Expr>) -> Read<Expr> {
        let start = self.token.span.start;
        let mutable = self.reads_mut && self.token.is("mut") && self.is_label(&self.peek());
        if mutable {
            self.bump();
            self.has_read_mut = true;
        }
        let mut label = None;
        if self.is_label(&self.token) {
            label = Some(self.variable("a label")?);
            self.bump();
        }
        let spanned = self.eat("@");
        if self.token.kind == Kind::Name && self.peek().is(":") {
            let error = syntax_error(self.token.span, "a label cannot stand here");
            return Err(error
                .help("a part has one label, and any `@` follows it: `name:@part`")
                .into());
        }
        let kind = inner(self)?.kind;
        Ok(Expr { kind, label, mutable, spanned, span: self.since(start) })
    }

    fn is_label(&self, token: &Token) -> bool {
        token.kind == Kind::Name && self.after(&self.raw_name(token).unwrap_or(*token)).is(":")
    }

    fn repeat(&mut self) -> Read<Expr> {
        let item = self.atom()?;
        let Some(repeat) = suffix(self.token.text) else { return Ok(item) };
        let first = self.bump().span;
        if suffix(self.token.text).is_some() {
            self.errors.push(self.second_suffix(item.span, first));
            self.bump();
        }
        let span = self.since(item.span.start);
        Ok(plain(ExprKind::Repeat(Box::new(item), repeat), span))
    }

    fn atom(&mut self) -> Read<Expr> {
        let start = self.token.span.start;
        let kind = match self.token.text {
            "(" => ExprKind::Group(self.group(")")?),
            "[" => self.foreign_group(Habit::Brackets, "]", "?")?,
            "{" => self.foreign_group(Habit::Braces, "}", "*")?,
            "$" => {
                self.bump();
                ExprKind::End
            }
            "&" => self.signed(Sign::Is)?,
            "!" => self.signed(Sign::IsNot)?,
            "~" => self.signed(Sign::Except)?,
            _ if self.at_literal() => ExprKind::Literal(self.literal("a literal")?.0),
            _ if self.token.kind == Kind::Name => {
                ExprKind::Name(self.name("a name")?, self.arguments()?)
            }
            _ => return Err(self.bad_part("a name, a literal or `(`")),
        };
        Ok(plain(kind, self.since(start)))
    }

    fn signed(&mut self, sign: Sign) -> Read<ExprKind> {
        self.bump();
        if !(self.token.kind == Kind::Name
            || self.at_literal()
            || matches!(self.token.text, "(" | "$"))
        {
            let sign = sign.text();
            let error = self.unexpected(&format!("a token or a group of tokens after `{sign}`"));
            return Err(error
                .help(format!("if `{sign}` is a token, put it in quotes: `{sign:?}`"))
                .into());
        }
        Ok(ExprKind::Signed(sign, Box::new(self.atom()?)))
    }

    fn arguments(&mut self) -> Read<Vec<Expr>> {
        let mut arguments = Vec::new();
        if !self.token.is("<") {
            return Ok(arguments);
        }
        let opener = self.open()?;
        while arguments.is_empty() || self.eat(",") && !self.token.is(">") {
            if !self.at_part() {
                let help = "`<` opens the arguments of a rule; the token is `\"<\"`";
                return Err(self.unexpected("an argument").help(help).into());
            }
            let start = self.token.span.start;
            let mut choice = self.alternatives(Within::Argument)?;
            arguments.push(match &mut choice[..] {
                [Alternative { parts, node: None, action: None, .. }] if parts.len() == 1 => {
                    parts.remove(0)
                }
                _ => plain(ExprKind::Group(choice), self.since(start)),
            });
        }
        self.close(opener, ">")?;
        Ok(arguments)
    }

    fn group(&mut self, closer: &str) -> Read<Vec<Alternative>> {
        let opener = self.open()?;
        let alternatives = self.alternatives(Within::Group)?;
        self.close(opener, closer)?;
        Ok(alternatives)
    }

    /// `[a]` or `{a}`, as other notations write an option and a repeat.
    fn foreign_group(&mut self, habit: Habit, closer: &str, suffix: &str) -> Read<ExprKind> {
        let opener = self.token;
        let alternatives = self.group(closer).map_err(|error| {
            let help = match habit {
                Habit::Brackets => {
                    "a class of characters is a token's pattern, like `%token DIGIT = /[0-9]/;`"
                }
                _ => "an action is written `=> { ... }`, and a repeat `a*` or `a+`",
            };
            match error.code {
                Code::Syntax => {
                    syntax_error(opener.span, format!("`{}` has no meaning in a rule", opener.text))
                        .help(help)
                        .help(format!("if it is a token, put it in quotes: `{:?}`", opener.text))
                        .into()
                }
                _ => error,
            }
        })?;
        let (first, last) = (&alternatives[0], &alternatives[alternatives.len() - 1]);
        let is_atom = |it: &Expr| {
            it.label.is_none() && !matches!(it.kind, ExprKind::Repeat(..) | ExprKind::List(_))
        };
        let is_single =
            alternatives.len() == 1 && matches!(&first.parts[..], [only] if is_atom(only));
        let (open, close) = if is_single { ("", "") } else { ("(", ")") };
        let whole = self.since(opener.span.start);
        let edits = vec![
            (Span::new(whole.start, first.span.start), open.to_owned()),
            (Span::new(last.span.end, whole.end), format!("{close}{suffix}")),
        ];
        self.habit(habit, whole, edits);
        Ok(ExprKind::Group(alternatives))
    }

    fn open(&mut self) -> Read<Span> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("parts nest more than {MAX_NESTING} deep");
            let error = Diagnostic::new(Code::TooLarge, self.token.span, message);
            return Err(error.help("give the inner part a rule of its own").into());
        }
        Ok(self.bump().span)
    }

    fn close(&mut self, opener: Span, closer: &str) -> Read<()> {
        self.depth -= 1;
        if self.eat(closer) {
            return Ok(());
        }
        Err(self.bad_part(&format!("`{closer}`")).label(opener, "to close this").into())
    }
}

fn suffix(text: &str) -> Option<Repeat> {
    match text {
        "?" => Some(Repeat::Optional),
        "*" => Some(Repeat::ZeroOrMore),
        "+" => Some(Repeat::OneOrMore),
        _ => None,
    }
}

pub(super) fn plain(kind: ExprKind, span: Span) -> Expr {
    Expr { kind, label: None, mutable: false, spanned: false, span }
}
