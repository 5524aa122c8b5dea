//! Reads the Rust code in a grammar, and reports its syntax errors at their place in the grammar.

use syn::parse::Parse;

use super::mistakes::Habit;
use super::rust::{self, Kind};
use super::{Read, Reader, syntax_error};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::{Action, Rust};

/// A place where a grammar has Rust code.
struct Slot {
    name: &'static str,
    /// What makes the code a whole item for `syn`.
    around: [&'static str; 2],
    /// The most tokens that may lie on one path through its syntax tree.
    max_height: usize,
}

const ACTION: Slot = Slot { name: "action", around: ["", ""], max_height: 4096 };
const TYPE: Slot = Slot { name: "type", around: ["", ""], max_height: 256 };
const USE: Slot = Slot { name: "`%use`", around: ["use ", ";"], max_height: 256 };

impl Reader<'_> {
    pub(super) fn action(&mut self) -> Read<Action> {
        let fallible = self.token.is("=>?");
        let is_bare = self.token.is("{");
        if is_bare {
            let place = Span::new(self.token.span.start, self.token.span.start);
            let brace = self.token.span;
            self.habit(Habit::NoActionArrow, brace, vec![(place, "=> ".to_owned())]);
        } else {
            self.bump();
        }
        let mut span_name = None;
        if self.eat("|") {
            span_name = Some(self.variable("a name for the span, as in `=> |span| { ... }`")?);
            self.expect("|")?;
        }
        if !self.token.is("{") {
            return Err(self.missing_braces().into());
        }
        let start = self.token.span.start;
        let span = Span::new(start, rust::block_end(self.source, start)?);
        self.jump(span.end);
        // Code with no arrow may be yacc's C.
        let block = if is_bare { self.text(span) } else { self.code::<syn::Block>(span, ACTION) };
        Ok(Action { fallible, span_name, block })
    }

    fn missing_braces(&mut self) -> Diagnostic {
        let span = self.code_until(self.token.span.start, &["|", ";"]);
        let error = syntax_error(self.token.span, "an action is a block in braces");
        if span.is_empty() {
            return error.help("write it like `=> { value }`");
        }
        self.jump(span.end);
        error.fix("add the braces", vec![(span, format!("{{ {} }}", &self.source[span.range()]))])
    }

    /// The type between two offsets.
    pub(super) fn rust_type(&mut self, start: usize, end: usize) -> Rust {
        let spans = rust::pieces(&self.source[..end], start).map(|piece| piece.span);
        let span = spans.reduce(Span::join).unwrap_or(Span::new(end, end));
        self.code::<syn::Type>(span, TYPE)
    }

    pub(super) fn declared_type(&mut self) -> Read<Rust> {
        let span = self.rest_of_declaration("a type")?;
        Ok(self.rust_type(span.start, span.end))
    }

    pub(super) fn rust_use(&mut self) -> Read<Rust> {
        let span = self.rest_of_declaration("a path")?;
        Ok(self.code::<syn::ItemUse>(span, USE))
    }

    fn rest_of_declaration(&mut self, expected: &str) -> Read<Span> {
        let span = self.code_until(self.token.span.start, &[";", "%"]);
        if span.is_empty() {
            return Err(self.unexpected(expected).into());
        }
        self.jump(span.end);
        Ok(span)
    }

    /// The code from `start` up to a stop outside brackets, or to a rule on a later line.
    fn code_until(&mut self, start: usize, stops: &[&str]) -> Span {
        let (resume, mut end, mut depth) = (self.token, start, 0usize);
        for piece in rust::pieces(self.source, start) {
            let may_be_item = piece.text == "%" || depth == 0 && piece.kind == Kind::Word;
            if may_be_item && self.source[end..piece.span.start].contains('\n') {
                self.jump(piece.span.start);
                if self.at_item() {
                    break;
                }
            }
            match piece.kind {
                Kind::Open => depth += 1,
                Kind::Close if depth > 0 => depth -= 1,
                Kind::Close | Kind::Unclosed => break,
                _ if depth == 0 && stops.contains(&piece.text) => break,
                _ => {}
            }
            end = piece.span.end;
        }
        self.token = resume;
        Span::new(start, end)
    }

    fn text(&self, span: Span) -> Rust {
        Rust { text: self.source[span.range()].to_owned(), span }
    }

    /// Reports if the code is not a `T`.
    fn code<T: Parse>(&mut self, span: Span, slot: Slot) -> Rust {
        let code = self.text(span);
        let Slot { name, around: [before, after], max_height } = slot;
        if let Err(error) = rust::check_depth(self.source, span, max_height) {
            self.errors.push(*error);
        } else if let Err(error) = syn::parse_str::<T>(&format!("{before}{}{after}", code.text)) {
            let range = error.span().byte_range();
            let place =
                |offset: usize| (span.start + offset.saturating_sub(before.len())).min(span.end);
            // An error at the end of the input has no place.
            let at =
                if range.end == 0 { span } else { Span::new(place(range.start), place(range.end)) };
            let cause = error
                .to_string()
                .replace("cannot parse string into token stream", "bad token or bracket");
            let message = format!("this {name} is not valid Rust: {cause}");
            self.errors.push(Diagnostic::new(Code::BadRust, at, message));
        }
        code
    }
}
