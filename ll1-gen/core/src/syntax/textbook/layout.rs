//! Gathers lines into rules and declarations, and takes off their numbers and end marks.

use super::Messages;
use super::scan::{Kind, Line, Piece, is_name};
use crate::diagnostic::{Code, Span};

#[derive(Default)]
pub(super) struct Layout {
    pub rules: Vec<RawRule>,
    /// Each starts with its `%` word.
    pub declarations: Vec<Vec<Piece>>,
}

pub(super) struct RawRule {
    pub head: Piece,
    pub doc: Vec<String>,
    /// The arrow, then all that follows it.
    pub pieces: Vec<Piece>,
    pub span: Span,
}

pub(super) fn first_rule_has_arrow(lines: impl Iterator<Item = Line>) -> bool {
    let is_equals = |it: &Piece| it.kind == Kind::Word && it.text.contains('=');
    for (index, line) in lines.enumerate().filter(|(_, it)| !is_remark(&it.pieces)) {
        let mut pieces = &line.pieces[..];
        if is_declaration(&pieces[0]) {
            // Only a rule of the full form would share the line.
            if pieces.windows(3).any(|it| it[0].is(";") && is_name(&it[1].text) && it[2].is("=")) {
                return false;
            }
            continue;
        }
        if let Some(arrow) = find(pieces, Kind::Arrow) {
            pieces = &pieces[..arrow];
            let is_typed =
                |it: &Piece| it.text.ends_with(':') && !is_label(std::slice::from_ref(it));
            return !pieces.iter().any(|it| is_equals(it) || is_typed(it) || it.is(";"))
                && (arrow > 0 || index > 0);
        }
        if pieces.iter().any(|it| is_equals(it) || it.is(";")) {
            return false;
        }
    }
    false
}

pub(super) fn gather(lines: Vec<Line>, messages: &mut Messages) -> Layout {
    let mut gatherer =
        Gatherer { layout: Layout::default(), last: Last::Nothing, numbered: false, messages };
    let mut lines = lines.into_iter().peekable();
    let mut margin = 0;
    while let Some(mut line) = lines.next() {
        let is_lone_head = matches!(&line.pieces[..], [head] if is_head(head));
        if is_lone_head
            && !gatherer.is_open()
            && let Some(next) = lines.next_if(|next| next.pieces[0].kind == Kind::Arrow)
        {
            line.pieces.extend(next.pieces);
        }
        let (end, last_margin) = (cover(&line.pieces).end, margin);
        strip_margin_number(&mut line.pieces, &mut margin, gatherer.messages);
        gatherer.line(line);
        if let (Last::Rule, Some(rule)) = (gatherer.last, gatherer.layout.rules.last_mut())
            && margin != last_margin
        {
            rule.span.end = end;
        }
    }
    let mut layout = gatherer.layout;
    strip_end_marks(&mut layout.rules, messages);
    layout
}

fn find(pieces: &[Piece], kind: Kind) -> Option<usize> {
    pieces.iter().position(|piece| piece.kind == kind)
}

fn cover(pieces: &[Piece]) -> Span {
    pieces.iter().map(|piece| piece.span).reduce(Span::join).unwrap_or_default()
}

fn is_head(piece: &Piece) -> bool {
    piece.kind == Kind::Angled || (piece.kind == Kind::Word && is_name(&piece.text))
}

pub(super) fn is_declaration(piece: &Piece) -> bool {
    let keyword = piece.text.strip_prefix('%').filter(|_| piece.kind == Kind::Word);
    keyword
        .is_some_and(|it| it != "empty" && it.starts_with(|c| c == '%' || char::is_alphabetic(c)))
}

/// A `#` comment or a Markdown fence.
fn is_remark(pieces: &[Piece]) -> bool {
    pieces[0].kind == Kind::Word && ["#", "```"].iter().any(|it| pieces[0].text.starts_with(it))
}

/// A line's number or bullet: `1`, `2.`, `(3)`, `[4a]`, `R5:`, `b)`, `•`.
fn is_label(pieces: &[Piece]) -> bool {
    let text: String = pieces.iter().take(5).map(|piece| piece.text.as_str()).collect();
    let core = text.trim_start_matches(['(', '[']).trim_end_matches([')', ']', '.', ':']);
    let has_digit = core.contains(|it: char| it.is_ascii_digit());
    let is_number = has_digit && core.chars().all(|it| it.is_ascii_digit() || it == '.');
    let is_tag = text.ends_with([')', ']', '.', ':'])
        && core.chars().all(|it| it.is_ascii_alphanumeric())
        && (has_digit || (!text.ends_with(':') && (1..=4).contains(&core.len())));
    let is_bullet = text.chars().count() == 1 && "-*•◦▪●‣–·".contains(&text);
    pieces.len() < 5 && (is_number || is_tag || is_bullet)
}

/// Takes `(1)`, `(2)`, ... off the ends of lines, where a gap sets them off as numbers.
fn strip_margin_number(pieces: &mut Vec<Piece>, last: &mut u32, messages: &mut Messages) {
    if let [.., before, open, number, close] = &pieces[..]
        && open.is("(")
        && close.is(")")
        && number.is(&(*last + 1).to_string())
        && open.touches(number)
        && open.span.start - before.span.end > usize::from(*last == 0)
    {
        *last += 1;
        let help = "for terminals, write `( 1 )` with spaces";
        let message = "read the numbers at the ends of lines as rule numbers";
        messages.note(open.span.join(close.span), message, help);
        pieces.truncate(pieces.len() - 3);
    }
}

/// What the line before was, and so what a line may continue.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Nothing,
    Rule,
    /// Its continuations need no errors of their own.
    Refused,
}

struct Gatherer<'a> {
    layout: Layout,
    last: Last,
    /// The last rule had a number, so its further lines may have one.
    numbered: bool,
    messages: &'a mut Messages,
}

impl Gatherer<'_> {
    fn last_piece(&self) -> Option<&Piece> {
        self.layout.rules.last().filter(|_| self.last == Last::Rule)?.pieces.last()
    }

    /// Whether the last rule stopped right after a bar or its arrow.
    fn is_open(&self) -> bool {
        self.last_piece().is_some_and(|it| matches!(it.kind, Kind::Bar | Kind::Arrow))
    }

    fn line(&mut self, Line { mut pieces, doc }: Line) {
        if is_declaration(&pieces[0]) {
            let lists = pieces.chunk_by(|before, next| !(before.is(";") && is_declaration(next)));
            self.layout.declarations.extend(lists.map(<[Piece]>::to_vec));
            self.last = Last::Nothing;
            return;
        }
        if is_remark(&pieces) && !(self.is_open() && find(&pieces, Kind::Bar).is_some()) {
            let message = "read lines that start with `#` or a code fence as comments";
            return self.messages.note(pieces[0].span, message, "comments start with `//`");
        }
        let mark = pieces.iter().position(|it| matches!(it.kind, Kind::Bar | Kind::Arrow));
        match mark {
            Some(mark) if mark == 0 || (self.numbered && is_label(&pieces[..mark])) => {
                pieces.drain(..mark);
                self.continue_rule(pieces);
            }
            Some(arrow) if pieces[arrow].kind == Kind::Arrow => self.start_rule(pieces, arrow, doc),
            _ if self.is_open() => {
                if is_foreign_rule(&pieces)
                    || self.last_piece().is_some_and(|it| it.kind == Kind::Arrow)
                {
                    let message = "read this line as part of the rule above";
                    self.messages.note(
                        cover(&pieces),
                        message,
                        "end that rule with `ε` if it is not",
                    );
                }
                self.extend(pieces);
            }
            _ if is_foreign_rule(&pieces) => self.refuse_foreign_rule(&pieces),
            _ if matches!(&pieces[..], [mark] if mark.is(";") || mark.is(".")) => {
                self.continue_rule(pieces);
            }
            _ if self.last == Last::Refused && pieces[0].is(":") => {}
            _ => {
                let help = "a rule reads `A -> b C`, its further lines start with `|`, \
                            and a comment starts with `//`";
                self.refuse(Code::Syntax, cover(&pieces), "this line has no arrow", help);
            }
        }
    }

    fn refuse(&mut self, code: Code, span: Span, message: &str, help: &str) {
        self.messages.error(code, span, message, help);
        self.last = Last::Refused;
    }

    fn refuse_foreign_rule(&mut self, pieces: &[Piece]) {
        let head = pieces[0].text.trim_end_matches(':');
        let help = format!("the first rule has an arrow, so write `{head} -> ...` here too");
        let message = match pieces.get(1) {
            Some(sign) if sign.is("=") => "a rule with `=` in a grammar with arrows",
            _ => "a yacc-style rule in a grammar with arrows",
        };
        self.refuse(Code::WrongNotation, cover(&pieces[..pieces.len().min(2)]), message, &help);
    }

    fn start_rule(&mut self, mut pieces: Vec<Piece>, arrow: usize, doc: Vec<String>) {
        let (label, head) = (&pieces[..arrow - 1], pieces[arrow - 1].clone());
        if !is_head(&head) || !(label.is_empty() || is_label(label)) {
            let help = "a context-free rule has one name before its arrow; \
                        a name of several words takes angle brackets: `<if stmt>`";
            let span = cover(&pieces[..arrow]);
            return self.refuse(Code::Syntax, span, "expected one name before the arrow", help);
        }
        self.numbered = !label.is_empty();
        self.last = Last::Rule;
        let body = pieces.split_off(arrow + 1);
        pieces.drain(..arrow);
        let span = head.span.join(cover(&pieces));
        self.layout.rules.push(RawRule { head, doc, pieces, span });
        self.extend(body);
    }

    fn continue_rule(&mut self, mut pieces: Vec<Piece>) {
        match self.last {
            Last::Refused => {}
            Last::Nothing => {
                let message = "this line continues no rule";
                self.refuse(Code::Syntax, pieces[0].span, message, "start with a head: `A -> ...`");
            }
            Last::Rule => {
                if pieces[0].kind == Kind::Bar && self.is_open() {
                    let message = "read an empty alternative before this `|`";
                    let help = "write `ε` if it is meant, or take the `|` away";
                    self.messages.note(pieces[0].span, message, help);
                }
                if pieces[0].kind == Kind::Arrow {
                    pieces[0].kind = Kind::Bar;
                }
                self.extend(pieces);
            }
        }
    }

    /// Adds to the last rule, and starts another at `; A ->`.
    fn extend(&mut self, pieces: Vec<Piece>) {
        for piece in pieces {
            let Some(rule) = self.layout.rules.last_mut() else { return };
            if piece.kind == Kind::Arrow
                && let [arrow, .., mark, head] = &rule.pieces[..]
                && arrow.text == piece.text
                && is_head(head)
                && (mark.is(";") || mark.is(",") || mark.is("."))
            {
                let message = format!("read `{}` before a head as the end of a rule", mark.text);
                self.messages.note(mark.span, message, "for a terminal, put it in quotes");
                let (head, span) = (head.clone(), head.span.join(piece.span));
                rule.span.end = mark.span.end;
                rule.pieces.pop();
                // Emptied, it stays as a mark that this rule has been ended.
                rule.pieces.last_mut().into_iter().for_each(|mark| mark.text.clear());
                self.layout.rules.push(RawRule {
                    head,
                    doc: Vec::new(),
                    pieces: vec![piece],
                    span,
                });
            } else {
                rule.span.end = piece.span.end;
                rule.pieces.push(piece);
            }
        }
    }
}

/// `name = ...`, `name : ...` or `name: ...`.
fn is_foreign_rule(pieces: &[Piece]) -> bool {
    match pieces {
        [head, sign, ..] if is_head(head) => sign.is("=") || sign.is(":"),
        [head, ..] => head.kind == Kind::Word && head.text.strip_suffix(':').is_some_and(is_name),
        [] => false,
    }
}

/// Takes off a `;` or `.` that ends every rule, or the commas of a set of rules.
fn strip_end_marks(rules: &mut [RawRule], messages: &mut Messages) {
    let mut open: Vec<&mut RawRule> = Vec::new();
    for rule in rules {
        let is_emptied = |it: &mut Piece| it.text.is_empty() && it.kind != Kind::Quoted;
        if rule.pieces.pop_if(is_emptied).is_none() {
            open.push(rule);
        }
    }
    let total = open.len();
    for mark in [';', '.', ','] {
        let has_mark = |rule: &RawRule| {
            let last = rule.pieces.last().filter(|it| matches!(it.kind, Kind::Word | Kind::Single));
            last.is_some_and(|it| it.text.ends_with(mark) && !it.text.ends_with(".."))
        };
        let count = open.iter().filter(|rule| has_mark(rule)).count();
        let Some(first) = open.iter().find(|rule| has_mark(rule)) else { continue };
        let end = cover(&first.pieces).end;
        let place = Span::new(end - 1, end);
        let is_set = mark == ',' && total > 2 && open[..total - 1].iter().all(|it| has_mark(it));
        if is_set || (count == total && mark != ',') {
            let message = format!("read the `{mark}` after each rule as its end");
            messages.note(place, message, "for a terminal, put it in quotes");
            for rule in open.iter_mut().filter(|rule| has_mark(rule)) {
                rule.pieces.pop_if(|last| {
                    last.text.pop();
                    last.span.end -= 1;
                    last.text.is_empty()
                });
            }
            return;
        }
        if count > 1 && 2 * count > total {
            let message = format!("read `{mark}` as a terminal, since it does not end every rule");
            messages.note(place, message, "end every rule with it or none, or put it in quotes");
        }
    }
}
