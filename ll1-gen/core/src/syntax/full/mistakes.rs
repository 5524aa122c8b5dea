//! What newcomers write, and how this notation spells it.

use super::scan::Kind;
use super::{Reader, syntax_error};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ordered::Sort;

/// A patch shows this many places of one habit.
const MAX_EDITS: usize = 12;

/// A slip whose meaning is clear, so that reading goes on. Whoever makes it makes it everywhere,
/// so each gets one error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Habit {
    NoSemicolon,
    FullStop,
    Quotes,
    Yacc,
    Arrow,
    Brackets,
    Braces,
    Joiner,
    Empty,
    NoEquals,
    NoActionArrow,
    Commas,
}

impl Habit {
    /// The code, the message and the title of the patch.
    fn wording(self) -> (Code, &'static str, &'static str) {
        use Code::{Syntax, WrongNotation};
        match self {
            Self::NoSemicolon => (Syntax, "missing `;`", "end each rule and declaration with `;`"),
            Self::FullStop => (WrongNotation, "a rule does not end with `.`", "end it with `;`"),
            Self::Quotes => {
                (Syntax, "a literal needs straight double quotes", "write it with `\"`")
            }
            Self::Yacc => (
                WrongNotation,
                "`rule : ... ;` is yacc's notation",
                "write `rule = ... ;`, or in plain BNF `rule -> ...`",
            ),
            Self::Arrow => (
                WrongNotation,
                "in the full form a rule is defined with `=`",
                "write `rule = ... ;`; only if the first rule has an arrow is a file plain BNF",
            ),
            Self::Brackets => (
                WrongNotation,
                "square brackets do not make a part optional",
                "write `?` after it; the brackets as tokens are `\"[\"` and `\"]\"`",
            ),
            Self::Braces => (
                WrongNotation,
                "braces do not repeat a part",
                "write `*` after it; the braces as tokens are `\"{\"` and `\"}\"`",
            ),
            Self::Joiner => (
                WrongNotation,
                "nothing stands between the parts of a sequence",
                "remove it, or put it in double quotes if it is a token",
            ),
            Self::Empty => {
                (WrongNotation, "an empty alternative is written as nothing", "remove it")
            }
            Self::NoEquals => {
                (Syntax, "missing `=`", "put `=` between the name and its definition")
            }
            Self::NoActionArrow => (Syntax, "an action starts with `=>`", "add the arrow"),
            Self::Commas => (Syntax, "a declaration lists its items without commas", "remove them"),
        }
    }
}

pub(super) fn is_arrow(text: &str) -> bool {
    matches!(text, "->" | "-->" | "→" | "⟶" | "::=" | ":=" | "<-" | "←")
}

/// One error for a whole file of yacc's, which has a line `%%`, in place of one for each line.
pub(super) fn yacc_file(source: &str) -> Option<Diagnostic> {
    let (start, _) = source.match_indices("%%").find(|&(at, _)| {
        let is_line = |rest: &str| rest.lines().next().is_some_and(|line| line.trim_end() == "%%");
        (at == 0 || source[..at].ends_with('\n')) && is_line(&source[at..])
    })?;
    let error = Diagnostic::new(Code::WrongNotation, Span::new(start, start + 2), "`%%` and `rule : ... ;` are yacc's notation")
        .help("take out `%%`, and write each rule like `expr = expr \"+\" term | term;`, or in plain BNF `expr -> expr + term | term`")
        .help("give each token its text, like `%token NUMBER = /[0-9]+/;`");
    Some(error)
}

impl Reader<'_> {
    pub(super) fn habit(&mut self, habit: Habit, span: Span, edits: Vec<(Span, String)>) {
        let Some(&(_, index)) = self.habits.iter().find(|it| it.0 == habit) else {
            let (code, message, title) = habit.wording();
            self.habits.push((habit, self.errors.len()));
            let mut error = Diagnostic::new(code, span, message).fix(title, edits);
            if habit == Habit::Braces {
                error = error
                    .note("if they are pest's, which only enclose a rule, remove them instead");
            }
            self.errors.push(error);
            return;
        };
        let error = &mut self.errors[index];
        let known = &mut error.fixes[0].edits;
        if known.len() < MAX_EDITS {
            known.extend(edits);
            known.order_by_key(|edit| edit.0);
            error.labels.push((span, "and here".to_owned()));
        } else if error.notes.is_empty() {
            error.notes.push("there are more places like these".to_owned());
        }
    }

    /// Reads the next token, which only needs to go.
    pub(super) fn remove(&mut self, habit: Habit) {
        let token = self.bump();
        let replacement = if self.token.gap.is_empty() && !self.token.is(";") { " " } else { "" };
        self.habit(habit, token.span, vec![(token.span, replacement.to_owned())]);
    }

    pub(super) fn unexpected(&self, expected: &str) -> Diagnostic {
        let token = self.token;
        let opener = Span::new(token.span.start, token.span.start + 1);
        match token.kind {
            Kind::End => syntax_error(self.here(), format!("expected {expected}, found the end of the file")),
            Kind::Unclosed if token.text.starts_with("/*") => {
                syntax_error(Span::new(opener.start, opener.end + 1), "this comment is never closed")
                    .help("end it with `*/`")
            }
            Kind::Unclosed if token.text.starts_with('"') => {
                syntax_error(token.span, "this literal is never closed")
                    .help("end it with `\"` on the same line; inside it, write `\\\"` for a quote and `\\\\` for a backslash")
            }
            _ if token.text.starts_with("/ ") && !expected.contains("pattern") => {
                syntax_error(opener, format!("expected {expected}, found `/`"))
                    .help("alternatives are separated by `|`; the slash as a token is `\"/\"`")
            }
            Kind::Unclosed => syntax_error(token.span, "this pattern is never closed")
                .help("end it with `/` on the same line; a pattern that starts with `(?x)` may have several"),
            _ => {
                let shown = match token.text.chars().next() {
                    Some(odd) if token.kind == Kind::Symbol && !odd.is_ascii_graphic() => {
                        format!("`{odd}` (U+{:04X})", u32::from(odd))
                    }
                    _ => format!("`{}`", token.text),
                };
                let mut error = syntax_error(token.span, format!("expected {expected}, found {shown}"));
                if token.is("-") && token.gap.is_empty() && self.peek().kind == Kind::Name {
                    error = error.help("words in a name are joined by `_`");
                }
                error
            }
        }
    }

    pub(super) fn bad_item(&self) -> Box<Diagnostic> {
        let error = self.unexpected("a rule or a `%` declaration");
        Box::new(match self.token.text {
            "%" => error.help("a declaration is one word, like `%token`"),
            "#" | "-" | "(" => error.help("a comment is `// ...` or `/* ... */`"),
            "|" => error.help("the `;` before it ends the rule: put it after the last alternative"),
            ";" => error.help("remove it"),
            "<" => error.help("names have no angle brackets: write `name = ... ;`"),
            _ => error.help("a rule is `name = ... ;`, or in plain BNF `name -> ...`"),
        })
    }

    /// The error for a token that can neither continue an alternative nor end it.
    pub(super) fn bad_part(&self, expected: &str) -> Box<Diagnostic> {
        let token = self.token;
        let mut error = self.unexpected(expected);
        let help = match token.text {
            _ if !error.helps.is_empty() => return error.into(),
            _ if token.kind == Kind::Pattern => {
                let help =
                    format!("declare it, `%token NAME = {};`, and write its name here", token.text);
                return syntax_error(token.span, "a pattern cannot stand in a rule")
                    .help(help)
                    .into();
            }
            ".." => "a range of characters is a token's pattern, like `%token LETTER = /[a-z]/;`"
                .to_owned(),
            "%prec" => {
                "remove it and its name, and where that name is declared put `%prefix \"-\";` instead".to_owned()
            }
            "<" => "names have no angle brackets; the token is `\"<\"`".to_owned(),
            "=" => "a label is written `name:part`; the token is `\"=\"`".to_owned(),
            "->" | "→" => {
                "an action is written `=> { ... }`; a token goes in double quotes".to_owned()
            }
            text if matches!(token.kind, Kind::Symbol | Kind::Number)
                && !matches!(text, ";" | "|") =>
            {
                format!("if it is a token, put it in quotes: `{text:?}`")
            }
            _ => return error.into(),
        };
        error.helps.push(help);
        error.into()
    }

    /// The error for a suffix after a suffix, as in `a+?`.
    pub(super) fn second_suffix(&self, part: Span, first: Span) -> Diagnostic {
        let both = first.join(self.token.span);
        let (item, first_text) =
            (&self.source[part.start..first.start], &self.source[first.range()]);
        let same = if first_text == self.token.text { first_text } else { "*" };
        syntax_error(both, "a part takes only one of `?`, `*` and `+`")
            .note("a rule has no lazy repeats: the next token decides whether a repeat goes on")
            .fix(
                format!("`{}{same}` matches the same", item.trim_end()),
                vec![(both, same.to_owned())],
            )
    }
}
