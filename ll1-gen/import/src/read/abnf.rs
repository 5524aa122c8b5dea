//! ABNF, as RFC 5234 and RFC 7405 define it, with the lists of HTTP's RFCs.

use std::collections::{HashMap, HashSet};

use super::cursor::{Cursor, Delimiters, word};
use super::{Spellings, add_rule};
use crate::diagnostic::{Code, Source, Span};
use crate::files::Files;
use crate::model::{
    Chars, Comment, Count, Definition, Expr, Fallible, Grammar, Kind, Member, Role, refuse,
    stand_in,
};

const COMMENTS: Delimiters = &[(";", "\n")];

/// The rules that every grammar may use, from appendix B of RFC 5234.
const CORE_RULES: &str = r#"
ALPHA  = %x41-5A / %x61-7A
BIT    = "0" / "1"
CHAR   = %x01-7F
CR     = %x0D
CRLF   = CR LF
CTL    = %x00-1F / %x7F
DIGIT  = %x30-39
DQUOTE = %x22
HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"
HTAB   = %x09
LF     = %x0A
LWSP   = *(WSP / CRLF WSP)
OCTET  = %x00-FF
SP     = %x20
VCHAR  = %x21-7E
WSP    = SP / HTAB
"#;

pub fn read(files: &mut Files) -> Fallible<Grammar> {
    let core = files.add(Source::new("<core rules>", CORE_RULES));
    let text = without_page_breaks(&files.text);
    let heads = Vec::from_iter(text.lines().filter_map(head));
    let mut spellings = Spellings::default();
    heads.iter().for_each(|name| _ = spellings.of(&name.to_lowercase(), name));
    let defined = heads.iter().map(|name| name.to_lowercase()).collect();
    let cursor = Cursor::new(&text, Span::default(), COMMENTS);
    let mut reader =
        Reader { cursor, spellings, defined, grammar: Grammar::default(), prose: Vec::new() };
    let mut index = HashMap::new();
    for file in 0..core {
        reader.cursor = Cursor::new(&text, files.span(file), COMMENTS);
        while reader.cursor.peek().is_some() {
            let rule = reader.rule()?;
            add_rule(&mut reader.grammar, &mut index, rule);
        }
        reader.grammar.footer.append(&mut reader.cursor.comments());
    }
    let own = reader.grammar.definitions.len();
    reader.cursor = Cursor::new(&text, files.span(core), COMMENTS);
    while reader.cursor.peek().is_some() {
        let rule = reader.rule()?;
        reader.grammar.definitions.extend(Some(rule).filter(|it| !index.contains_key(&it.name)));
    }
    let Reader { mut grammar, mut prose, .. } = reader;
    let used = grammar.reached(|it| index.contains_key(&it.name));
    grammar.definitions.retain(|it| used.contains(&it.name));
    if let Some(first) = grammar.definitions.get_mut(own) {
        first.above.push(Comment { has_gap: true, ..Comment::line("The core rules of ABNF.") });
    }
    grammar.definitions.append(&mut prose);
    Ok(grammar)
}

/// Whether a text has rules with `=`, and something that only ABNF writes.
pub fn is_likely(text: &str) -> bool {
    let text = without_page_breaks(text);
    let mut cursor = Cursor::new(&text, Span::new(0, text.len()), COMMENTS);
    if head(cursor.rest()).is_none() {
        return false;
    }
    let mut has_mark = text.trim_start().starts_with(';');
    while let Some(next) = cursor.peek() {
        let (rest, name) = (cursor.rest(), cursor.word("-"));
        has_mark |= matches!(next, '/' | '%')
            || matches!(name, "ALPHA" | "DIGIT" | "CRLF" | "SP" | "HEXDIG");
        has_mark |= next == '*'
            && rest[1..].starts_with(|it: char| it.is_alphanumeric() || "(\"".contains(it));
        let length = match next {
            '"' => rest[1..].find(['"', '\n']).map_or(1, |end| end + 2),
            '<' => rest.find(['>', '\n']).map_or(1, |end| end + 1),
            '|' | '{' | '\'' | ',' | '?' | '+' | ':' | '\\' => return false,
            '%' => 1 + word(&rest[1..], "-.").len(),
            _ => name.len().max(next.len_utf8()),
        };
        cursor.take(length);
    }
    has_mark
}

/// The name of the rule that `text` starts with.
fn head(text: &str) -> Option<&str> {
    let text = text.trim_start();
    let name = word(text, "-");
    (name.starts_with(char::is_alphabetic) && text[name.len()..].trim_start().starts_with('='))
        .then_some(name)
}

/// The text with spaces for the lines that end and begin the pages of an RFC.
fn without_page_breaks(text: &str) -> String {
    let is_margin = |line: &str| {
        let mut words = line.split_whitespace();
        let is_header = match (words.next(), words.next()) {
            (Some("RFC"), Some(number)) => number.parse::<u32>().is_ok(),
            (first, second) => first == Some("Internet-Draft") && second != Some("="),
        };
        let page = line.trim_end().strip_suffix(']').and_then(|it| it.rsplit_once("[Page "));
        is_header || page.is_some_and(|it| it.1.parse::<u32>().is_ok())
    };
    let blanked =
        |line: &str| if is_margin(line) { " ".repeat(line.len()) } else { line.to_owned() };
    Vec::from_iter(text.split('\n').map(blanked)).join("\n")
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    spellings: Spellings,
    /// In lower case.
    defined: HashSet<String>,
    grammar: Grammar,
    /// The tokens that stand in for descriptions.
    prose: Vec<Definition>,
}

impl Reader<'_> {
    fn rule(&mut self) -> Fallible<Definition> {
        let (preamble, start) = (self.cursor.preamble(), self.cursor.at);
        let written = self.cursor.name("-", "a rule")?;
        let (name, span) =
            (self.spellings.of(&written.to_lowercase(), written), self.cursor.since(start));
        self.cursor.expect("=")?;
        self.cursor.eat("/");
        let body = self.choice(&name)?;
        Ok(self.cursor.complete(Definition::new(name, span, Role::Rule, body), preamble))
    }

    fn choice(&mut self, rule: &str) -> Fallible<Expr> {
        let (start, mut alternatives) = (self.cursor.at, Vec::new());
        while alternatives.last_mut().is_none_or(|last| self.cursor.eat_bar(&["/", "|"], last)) {
            let (start, mut parts) = (self.cursor.at, Vec::new());
            let mut is_first = true;
            while std::mem::take(&mut is_first) || !self.is_at_end() {
                self.cursor.flush_comments(&mut parts, false);
                parts.push(self.repetition(rule)?);
            }
            let is_inside = matches!(self.cursor.peek(), Some('/' | '|' | ')' | ']'));
            is_inside.then(|| self.cursor.flush_comments(&mut parts, false));
            alternatives.push(Expr::sequence(parts, self.cursor.since(start)));
        }
        Ok(Expr::new(Kind::Choice(alternatives), self.cursor.since(start)))
    }

    fn is_at_end(&self) -> bool {
        matches!(self.cursor.peek(), None | Some('/' | '|' | ')' | ']'))
            || head(self.cursor.rest()).is_some()
    }

    fn repetition(&mut self, rule: &str) -> Fallible<Expr> {
        let (start, min) = (self.cursor.at, self.cursor.number()?);
        let is_list = self.cursor.eat("#");
        let count = match min {
            _ if is_list || self.cursor.eat("*") => {
                Count::new(min.unwrap_or(0), self.cursor.number()?)
            }
            Some(exact) => Count::new(exact, Some(exact)),
            None => return self.element(rule),
        };
        if count.max.is_some_and(|max| max < count.min) {
            return refuse(
                Code::Syntax,
                self.cursor.since(start),
                "the least count is more than the greatest",
            );
        }
        let said = (self.prose.len(), self.grammar.warnings.len());
        let (item, span) = (self.element(rule)?, self.cursor.since(start));
        if count.max == Some(0) {
            self.prose.truncate(said.0);
            self.grammar.warnings.truncate(said.1);
            return Ok(Expr::sequence(Vec::new(), span));
        }
        Ok(if is_list { list(item, count, span) } else { item.repeated(count, span) })
    }

    fn element(&mut self, rule: &str) -> Fallible<Expr> {
        let start = self.cursor.at;
        match self.cursor.peek() {
            Some(opener @ ('(' | '[')) => {
                self.cursor.enter()?;
                self.cursor.take(1);
                let inner = self.choice(rule)?;
                self.cursor.expect(if opener == '(' { ")" } else { "]" })?;
                self.cursor.leave();
                let span = self.cursor.since(start);
                Ok(if opener == '(' {
                    Expr { span, ..inner }
                } else {
                    inner.repeated(Count::OPTIONAL, span)
                })
            }
            Some('"') => self.quoted(0, true),
            Some('%') => {
                match self.cursor.rest()[1..].chars().next().map(|it| it.to_ascii_lowercase()) {
                    Some(sort @ ('s' | 'i')) if self.cursor.rest()[2..].starts_with('"') => {
                        self.quoted(2, sort == 'i')
                    }
                    Some('x') => self.codes(16),
                    Some('d') => self.codes(10),
                    Some('b') => self.codes(2),
                    _ => self.cursor.unexpected("`%x`, `%d`, `%b`, `%s` or `%i`"),
                }
            }
            Some('<') => self.description(rule),
            _ if head(self.cursor.rest()).is_some() => {
                self.cursor.unexpected("a part of the rule before this one")
            }
            _ => {
                let name = self.cursor.name("-", "a part of a rule")?;
                Ok(Expr::reference(
                    self.spellings.of(&name.to_lowercase(), name),
                    self.cursor.since(start),
                ))
            }
        }
    }

    /// `prefix` is the length of what stands before the quote.
    fn quoted(&mut self, prefix: usize, ignores_case: bool) -> Fallible<Expr> {
        let (start, inside) = (self.cursor.at, &self.cursor.rest()[prefix + 1..]);
        let Some(end) = inside.find(['"', '\n']).filter(|&end| inside[end..].starts_with('"'))
        else {
            return refuse(Code::Syntax, self.cursor.here(), "this literal is never closed");
        };
        self.cursor.take(prefix + end + 2);
        Ok(Expr::text(&inside[..end], ignores_case, self.cursor.since(start)))
    }

    /// `%x41-5A` or `%d13.10`.
    fn codes(&mut self, radix: u32) -> Fallible<Expr> {
        let (start, written) = (self.cursor.at, word(&self.cursor.rest()[2..], "-."));
        self.cursor.take(2 + written.len());
        let span = self.cursor.since(start);
        let code = |digits: &str| u32::from_str_radix(digits, radix).ok();
        let read = match written.split_once('-') {
            Some((first, last)) => {
                code(first).zip(code(last)).filter(|it| it.0 <= it.1).map(|(first, last)| {
                    Expr::chars(Chars::new(Vec::from_iter(Member::codes(first, last)), false), span)
                })
            }
            None => {
                Option::<String>::from_iter(written.split('.').map(|it| char::from_u32(code(it)?)))
                    .map(|text| Expr::text(text, false, span))
            }
        };
        read.map_or_else(
            || refuse(Code::Syntax, span, "this is no character, nor a range or a row of them"),
            Ok,
        )
    }

    /// The name of a rule in angle brackets, or else words that describe something.
    fn description(&mut self, rule: &str) -> Fallible<Expr> {
        let Some(end) = self.cursor.rest().find('>') else {
            return refuse(Code::Syntax, self.cursor.here(), "this description is never closed");
        };
        let (start, written) = (self.cursor.at, self.cursor.take(end + 1));
        let (inside, span) = (&written[1..end], self.cursor.since(start));
        if self.defined.contains(&inside.to_lowercase()) {
            return Ok(Expr::reference(self.spellings.of(&inside.to_lowercase(), inside), span));
        }
        let name = self.spellings.taken.claim(&format!("{rule}_prose"));
        let (token, warning) = stand_in(&name, &Comment::quoting(written).text, span);
        self.prose.push(token);
        self.grammar.warnings.push(warning);
        Ok(Expr::reference(name, span))
    }
}

/// Items with commas between them, and optional spaces and tabs around those.
fn list(item: Expr, count: Count, span: Span) -> Expr {
    let blanks = Expr::choice([" ", "\t"].map(|it| Expr::text(it, false, span)).into(), span)
        .repeated(Count::ANY, span);
    let next = Expr::sequence(
        vec![blanks.clone(), Expr::text(",", false, span), blanks, item.clone()],
        span,
    );
    let later = Count::new(count.min.saturating_sub(1), count.max.map(|max| max - 1));
    let whole = Expr::sequence(vec![item, next.repeated(later, span)], span);
    if count.min == 0 { whole.repeated(Count::OPTIONAL, span) } else { whole }
}
