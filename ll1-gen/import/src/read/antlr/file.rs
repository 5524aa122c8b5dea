//! Reads one `.g4` file.

use super::super::cursor::{C_COMMENTS, Cursor};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::model::{
    Comment, Definition, Expr, Fallible, Kind, Rank, Role, Token, left_out, refuse,
};
use crate::syntax::{Binding, MAX_SWITCHES, Switch};

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Combined,
    Lexer,
    Parser,
}

/// A grammar that another names.
#[derive(Clone)]
pub struct Link {
    pub name: String,
    pub span: Span,
}

pub struct File {
    pub name: Link,
    pub sort: Sort,
    pub vocabulary: Option<Link>,
    pub imports: Vec<Link>,
    pub ignores_case: bool,
    pub header: Vec<Comment>,
    pub footer: Vec<Comment>,
    pub definitions: Vec<Definition>,
    pub warnings: Vec<Diagnostic>,
}

pub(super) struct Reader<'a> {
    pub cursor: Cursor<'a>,
    pub file: File,
    mode: Option<String>,
    /// The token whose rule is being read, or `None` in a parser rule.
    pub token: Option<Token>,
    /// That of the rule, which may differ from the file's.
    pub ignores_case: bool,
}

/// `ignores_case` is the option of the grammar that imports this one.
pub fn read(text: &str, span: Span, ignores_case: bool) -> Fallible<File> {
    let mut cursor = Cursor::new(text, span, C_COMMENTS);
    let sort = match () {
        () if cursor.eat_word("lexer") => Sort::Lexer,
        () if cursor.eat_word("parser") => Sort::Parser,
        () => Sort::Combined,
    };
    if !cursor.eat_word("grammar") {
        return cursor.unexpected("`grammar` and its name");
    }
    let name = link(&mut cursor)?;
    let header = cursor.comments();
    cursor.expect(";")?;
    let (imports, footer, definitions, warnings) = Default::default();
    let file = File {
        name,
        sort,
        vocabulary: None,
        imports,
        ignores_case,
        header,
        footer,
        definitions,
        warnings,
    };
    let mut reader = Reader { cursor, file, mode: None, token: None, ignores_case };
    while reader.cursor.peek().is_some() {
        reader.item()?;
    }
    Ok(File { footer: reader.cursor.comments(), ..reader.file })
}

fn link(cursor: &mut Cursor<'_>) -> Fallible<Link> {
    let start = cursor.at;
    Ok(Link {
        name: cursor.name("", "the name of a grammar")?.to_owned(),
        span: cursor.since(start),
    })
}

impl Reader<'_> {
    fn item(&mut self) -> Fallible<()> {
        let start = self.cursor.at;
        if self.eat_block_word("options") {
            self.ignores_case = self.file.ignores_case;
            self.options()?;
            self.file.ignores_case = self.ignores_case;
        } else if self.eat_block_word("tokens") || self.eat_block_word("channels") {
            // A token of these that the rules use gets its warning there.
            while !self.cursor.eat("}") {
                self.cursor.name("", "a name or `}`")?;
                self.cursor.eat_any(&[",", ";"]);
            }
        } else if self.cursor.eat("@") {
            let comment = self.named_action(start)?;
            self.cursor
                .add_comment(Comment { is_trailing: false, has_gap: true, ..comment }, start);
        } else if self.cursor.eat_word("import") {
            while self.file.imports.is_empty() || !self.cursor.eat(";") {
                let first = link(&mut self.cursor)?;
                self.file.imports.push(if self.cursor.eat("=") {
                    link(&mut self.cursor)?
                } else {
                    first
                });
                self.cursor.eat(",");
            }
        } else if self.cursor.eat_word("mode") {
            self.mode = mode(self.cursor.name("", "the name of a mode")?);
            self.cursor.expect(";")?;
        } else {
            let rule = self.rule()?;
            self.file.definitions.push(rule);
        }
        Ok(())
    }

    /// Takes a word and the `{` after it. With no brace it may be the name of a rule.
    pub fn eat_block_word(&mut self, word: &str) -> bool {
        let has_block = self
            .cursor
            .rest()
            .strip_prefix(word)
            .is_some_and(|it| it.trim_start().starts_with('{'));
        has_block && self.cursor.eat_word(word) && self.cursor.eat("{")
    }

    /// Reads what follows `options {`.
    pub fn options(&mut self) -> Fallible<()> {
        while !self.cursor.eat("}") {
            let start = self.cursor.at;
            let key = self.cursor.name("", "an option or `}`")?;
            self.cursor.expect("=")?;
            let at = self.cursor.at;
            match self.cursor.peek() {
                Some('{') => drop(self.cursor.code(*b"{}")?),
                Some('\'') => drop(self.literal()?),
                _ => drop(self.cursor.take(self.cursor.word(".").len())),
            }
            let value = Link {
                name: self.cursor.source(self.cursor.since(at)).to_owned(),
                span: self.cursor.since(at),
            };
            match key {
                "tokenVocab" => self.file.vocabulary = Some(value),
                "caseInsensitive" => self.ignores_case = value.name == "true",
                // It says what ANTLR generates, not what the grammar means.
                "language" => {}
                _ => {
                    let comment =
                        self.leave_out(self.cursor.since(start), &format!("the option `{key}`"));
                    self.cursor.add_comment(Comment { is_trailing: false, ..comment }, start);
                }
            }
            self.cursor.expect(";")?;
        }
        Ok(())
    }

    /// Reads what follows the `@` of `@members { ... }`.
    pub fn named_action(&mut self, start: usize) -> Fallible<Comment> {
        self.cursor.name(":", "the name of an action")?;
        self.code_at('{')?;
        Ok(self.leave_out(self.cursor.since(start), "an action"))
    }

    fn code_at(&mut self, opener: char) -> Fallible<Span> {
        match self.cursor.peek() {
            Some('{') if opener == '{' => self.cursor.code(*b"{}"),
            Some('[') if opener == '[' => self.cursor.code(*b"[]"),
            _ => self.cursor.unexpected(&format!("`{opener}`")),
        }
    }

    pub fn leave_out(&mut self, span: Span, what: &str) -> Comment {
        self.file.warnings.push(left_out(span, format!("{what} is left out")));
        Comment::left_out(self.cursor.source(span))
    }

    fn rule(&mut self) -> Fallible<Definition> {
        let mut preamble = self.cursor.preamble();
        let is_fragment = self.cursor.eat_word("fragment");
        ["public", "private", "protected"].iter().for_each(|word| _ = self.cursor.eat_word(word));
        let start = self.cursor.at;
        let name = self.cursor.name("", "a rule")?;
        let (span, is_token) = (self.cursor.since(start), name.starts_with(char::is_uppercase));
        self.token = is_token.then(|| Token { mode: self.mode.clone(), ..Token::default() });
        self.ignores_case = self.file.ignores_case;
        while !self.cursor.is_at(":") {
            let comment = self.rule_prequel()?;
            preamble.comments.extend(comment);
        }
        self.cursor.expect(":")?;
        let mut body = self.choice(true)?;
        self.cursor.expect(";")?;
        let mut handlers = Vec::new();
        while matches!(self.cursor.word(""), "catch" | "finally") {
            let start = self.cursor.at;
            if !self.cursor.eat_word("finally") && self.cursor.eat_word("catch") {
                self.code_at('[')?;
            }
            self.code_at('{')?;
            handlers.push(self.leave_out(self.cursor.since(start), "a handler of exceptions"));
        }
        let role = match self.token.take() {
            Some(_) if is_fragment => Role::Fragment,
            Some(token) => Role::Token(token),
            None => {
                rank_operators(name, &mut body);
                Role::Rule
            }
        };
        let definition = Definition { beside: handlers, ..Definition::new(name, span, role, body) };
        Ok(self.cursor.complete(definition, preamble))
    }

    /// Reads one of the things that can stand between a rule's name and its colon.
    fn rule_prequel(&mut self) -> Fallible<Option<Comment>> {
        let start = self.cursor.at;
        if self.eat_block_word("options") {
            return self.options().map(|()| None);
        } else if self.cursor.eat("@") {
            return self.named_action(start).map(Some);
        } else if self.cursor.eat_word("throws") {
            while self.cursor.name(".", "an exception").map(|_| self.cursor.eat(","))? {}
        } else if self.cursor.is_at("[")
            || self.cursor.eat_word("returns")
            || self.cursor.eat_word("locals")
        {
            self.code_at('[')?;
        } else {
            return self.cursor.unexpected("`:`");
        }
        Ok(Some(self.leave_out(self.cursor.since(start), "a declaration for the rule's code")))
    }

    /// Reads what follows the `->` of a token.
    pub fn commands(&mut self) -> Fallible<()> {
        let (start, mut switches) = (self.cursor.at, Vec::new());
        let mut token = self.token.take().unwrap_or_default();
        loop {
            let at = self.cursor.at;
            let command = self.cursor.name("", "a lexer command")?;
            let mut argument = "";
            if self.cursor.eat("(") {
                argument = self.cursor.take(self.cursor.word(".").len());
                self.cursor.expect(")")?;
            }
            let (span, target) = (self.cursor.since(at), mode(argument).unwrap_or("main".into()));
            match (command, argument.is_empty()) {
                ("skip", true) => token.is_skipped = true,
                ("more", true) => token.is_piece = true,
                ("popMode", true) => switches.push(Switch::Pop),
                ("pushMode", false) => switches.push(Switch::Push(target)),
                ("mode", false) => switches.push(Switch::Goto(target)),
                ("channel", false) => {
                    token.is_skipped = !matches!(argument, "DEFAULT_TOKEN_CHANNEL" | "0")
                }
                ("type", false) => token.stands_for = Some(Expr::reference(argument, span).into()),
                _ => {
                    return refuse(
                        Code::Syntax,
                        span,
                        format!("`{command}` is no lexer command, written so"),
                    );
                }
            }
            if !self.cursor.eat(",") {
                break;
            }
        }
        if switches.len() > MAX_SWITCHES {
            let message = format!(
                "more than {MAX_SWITCHES} changes of mode in one token cannot be carried over"
            );
            return refuse(Code::Unsupported, self.cursor.since(start), message);
        }
        token.switches = switches;
        self.token = Some(token);
        Ok(())
    }
}

/// `None` for the default mode.
fn mode(name: &str) -> Option<String> {
    match name {
        "DEFAULT_MODE" | "0" => None,
        "main" => Some("main_".to_owned()),
        _ => Some(name.to_owned()),
    }
}

/// In a left-recursive rule, an earlier alternative binds tighter than a later one.
fn rank_operators(name: &str, body: &mut Expr) {
    let Kind::Choice(alternatives) = &mut body.kind else { return };
    let is_recursive = alternatives.iter().any(|it| it.operands(name)[0]);
    for (alternative, index) in alternatives.iter_mut().zip(0..) {
        let binding = match alternative.operands(name) {
            [true, true] => alternative.rank.map_or(Binding::Left, |rank| rank.binding),
            [true, false] => Binding::Postfix,
            [false, true] if is_recursive => Binding::Prefix,
            _ => {
                alternative.rank = None;
                continue;
            }
        };
        alternative.rank = Some(Rank { level: -index, binding });
    }
}
