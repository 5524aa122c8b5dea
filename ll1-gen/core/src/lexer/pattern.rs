//! Reads patterns and literals as regular expressions, and refuses what a token cannot mean.

use regex_syntax::ast::{self, AssertionKind, Ast, ClassSetItem, Flag};
use regex_syntax::ast::{RepetitionKind, RepetitionRange};
use regex_syntax::hir::{self, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::budget::{Budget, Exhausted, too_large};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::grammar::Literal;

/// Later steps recurse over a pattern, so its depth is bounded.
const MAX_DEPTH: u32 = 200;

pub(super) struct Pattern {
    pub hir: Hir,
    /// The places of the capture groups, in the order of their numbers.
    pub groups: Vec<Span>,
    /// The fewest `*` to turn into `+` so that the empty string does not match: none if it does
    /// not match as it is, and `None` if no such change helps.
    pub empty_stars: Option<Vec<Span>>,
}

impl Pattern {
    /// `span` is the place of `text`, and `subject` what messages call its owner.
    pub fn read(
        text: &str,
        span: Span,
        subject: &str,
        budget: &mut Budget,
    ) -> Result<Self, Vec<Diagnostic>> {
        let exhausted = |Exhausted| vec![too_large(subject, span)];
        let source = Source { text, span };
        budget.spend(text.len() * 40).map_err(exhausted)?;
        let ast = ast::parse::ParserBuilder::new().nest_limit(MAX_DEPTH).build().parse(text);
        let ast = ast.map_err(|error| vec![source.syntax_error(&error, subject)])?;
        let survey = Survey {
            source,
            budget,
            groups: Vec::new(),
            refusals: Vec::new(),
            folds_case: false,
            class_ranges: 0,
        };
        let Survey { groups, mut refusals, .. } = ast::visit(&ast, survey).map_err(exhausted)?;
        match hir::translate::Translator::new().translate(text, &ast) {
            Ok(hir) if refusals.is_empty() => {
                return Ok(Self { hir, groups, empty_stars: source.empty_stars(&ast) });
            }
            Ok(_) => {}
            Err(error) => refusals.push(source.bad(error.span(), error.kind())),
        }
        Err(refusals)
    }

    pub fn literal(literal: &Literal) -> Self {
        let hir = if literal.ignore_case {
            Hir::concat(literal.text.chars().map(either_case).collect())
        } else {
            Hir::literal(literal.text.as_bytes())
        };
        Self { hir, groups: Vec::new(), empty_stars: (!literal.text.is_empty()).then(Vec::new) }
    }
}

/// ASCII letters stay ASCII: nobody expects the Kelvin sign to spell the `k` of a keyword.
fn either_case(character: char) -> Hir {
    let cases = [character.to_ascii_uppercase(), character.to_ascii_lowercase()];
    let mut class = ClassUnicode::new(cases.map(|it| ClassUnicodeRange::new(it, it)));
    if !character.is_ascii() {
        class.case_fold_simple();
    }
    Hir::class(Class::Unicode(class))
}

pub(super) fn matches_something(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Literal(_) | HirKind::Look(_) => true,
        HirKind::Class(class) => !class.is_empty(),
        HirKind::Repetition(repeat) => repeat.min == 0 || matches_something(&repeat.sub),
        HirKind::Capture(group) => matches_something(&group.sub),
        HirKind::Concat(parts) => parts.iter().all(matches_something),
        HirKind::Alternation(choices) => choices.iter().any(matches_something),
    }
}

#[derive(Clone, Copy)]
struct Source<'a> {
    text: &'a str,
    span: Span,
}

impl<'a> Source<'a> {
    fn place(self, span: &ast::Span) -> Span {
        Span::new(self.span.start + span.start.offset, self.span.start + span.end.offset)
    }

    fn slice(self, span: &ast::Span) -> &'a str {
        &self.text[span.start.offset..span.end.offset]
    }

    fn bad(self, span: &ast::Span, reason: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::new(Code::BadPattern, self.place(span), format!("bad pattern: {reason}"))
    }

    fn syntax_error(self, error: &ast::Error, subject: &str) -> Diagnostic {
        use ast::ErrorKind::*;
        let bad = self.bad(error.span(), error.kind());
        if let Some(first) = error.auxiliary_span() {
            return bad.label(self.place(first), "first here");
        }
        let at_error = self.text[error.span().start.offset..].chars().next();
        match (error.kind(), at_error) {
            (NestLimitExceeded(_), _) => {
                let message = format!("{subject} nests more than {MAX_DEPTH} levels deep");
                Diagnostic::new(Code::TooLarge, self.span, message)
            }
            (UnsupportedBackreference, _) => bad.help(
                "to end a token with text from its start, use `until`: \
                 `/\\[(=*)\\[/ until \"]$1]\"`",
            ),
            (UnsupportedLookAround, _) => bad.help(
                "the longest match wins, so a keyword needs no look-ahead; \
                 for text up to a closer, use `until`: `\"/*\" until \"*/\"`",
            ),
            (_, Some(sign @ ('(' | ')' | '[' | '{' | '*' | '+' | '?'))) => {
                bad.help(format!("to match the character `{sign}`, write `\\{sign}`"))
            }
            _ => bad,
        }
    }

    fn empty_stars(self, ast: &Ast) -> Option<Vec<Span>> {
        use RepetitionRange::{AtLeast, Bounded, Exactly};
        match ast {
            Ast::Empty(_) | Ast::Flags(_) | Ast::Assertion(_) => None,
            Ast::Group(group) => self.empty_stars(&group.ast),
            Ast::Concat(concat) => {
                concat.asts.iter().filter_map(|it| self.empty_stars(it)).min_by_key(Vec::len)
            }
            Ast::Alternation(choice) => {
                let each = choice.asts.iter().map(|it| self.empty_stars(it));
                Some(each.collect::<Option<Vec<_>>>()?.concat())
            }
            Ast::Repetition(repeat) => match repeat.op.kind {
                RepetitionKind::ZeroOrOne
                | RepetitionKind::Range(Exactly(0) | AtLeast(0) | Bounded(0, _)) => None,
                RepetitionKind::ZeroOrMore => Some(
                    [self.empty_stars(&repeat.ast)?, vec![self.place(&repeat.op.span)]].concat(),
                ),
                _ => self.empty_stars(&repeat.ast),
            },
            _ => Some(Vec::new()),
        }
    }
}

/// One walk over what was written. It also pays in advance for translating the classes, which
/// cannot be interrupted.
struct Survey<'a> {
    source: Source<'a>,
    budget: &'a mut Budget,
    groups: Vec<Span>,
    refusals: Vec<Diagnostic>,
    /// Whether an `i` flag has been seen.
    folds_case: bool,
    /// At most this many ranges are in the class so far.
    class_ranges: usize,
}

impl Survey<'_> {
    fn flags(&mut self, flags: &ast::Flags) {
        self.folds_case |= flags.flag_state(Flag::CaseInsensitive) == Some(true);
        if flags.flag_state(Flag::SwapGreed) == Some(true) {
            self.refuse_lazy(&flags.span);
        }
    }

    fn refuse_lazy(&mut self, span: &ast::Span) {
        let refusal = self.source.bad(span, "a token cannot have a lazy quantifier");
        self.refusals.push(
            refusal
                .note("the lexer always takes the longest match")
                .help("for text up to the first closer, use `until`: `\"/*\" until \"*/\"`"),
        );
    }

    fn refuse_assertion(&mut self, assertion: &ast::Assertion) {
        use AssertionKind::*;
        let written = self.source.slice(&assertion.span);
        let (what, reason) = match assertion.kind {
            StartLine | StartText => ("an anchor", "a token starts where the one before it ended"),
            EndLine | EndText => (
                "an anchor",
                "a token cannot look at the text after it; `[^\\n]*` runs to the end of the line",
            ),
            _ => (
                "a word boundary",
                "the longest match wins, so a keyword is never cut out of a longer name",
            ),
        };
        let help = match written {
            "^" | "$" => format!("remove it, or write `\\{written}` to match the character"),
            "\\<" | "\\>" => format!("to match the character, write `{}`", &written[1..]),
            _ => "remove it".to_owned(),
        };
        let refusal = self.source.bad(&assertion.span, format!("a token cannot have {what}"));
        self.refusals.push(refusal.note(reason).help(help));
    }

    /// Each addition to a class sorts it anew, and case folding visits every character.
    fn pay_for_ranges(&mut self, ranges: usize, characters: usize) -> Result<(), Exhausted> {
        self.class_ranges += ranges;
        let folding = if self.folds_case { characters / 3 } else { 0 };
        self.budget.spend(ranges * 4 + self.class_ranges + folding)
    }

    fn pay_for_named_class(&mut self, span: &ast::Span) -> Result<(), Exhausted> {
        match regex_syntax::parse(self.source.slice(span)).map(Hir::into_kind) {
            Ok(HirKind::Class(Class::Unicode(class))) => {
                self.pay_for_ranges(class.ranges().len(), class.iter().map(|it| it.len()).sum())
            }
            _ => Ok(()),
        }
    }
}

impl ast::Visitor for Survey<'_> {
    type Output = Self;
    type Err = Exhausted;

    fn finish(self) -> Result<Self, Exhausted> {
        Ok(self)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Exhausted> {
        self.class_ranges = 0;
        match ast {
            Ast::Assertion(assertion) => self.refuse_assertion(assertion),
            Ast::Repetition(repeat) if !repeat.greedy => self.refuse_lazy(&repeat.op.span),
            // A choice of classes is joined into one class, a branch at a time.
            Ast::Alternation(choice)
                if !choice.asts.iter().any(|it| matches!(it, Ast::Concat(_))) =>
            {
                let classes = choice.asts.iter().filter(|it| !matches!(it, Ast::Literal(_)));
                self.budget.spend(classes.count().saturating_mul(choice.asts.len() * 2))?;
            }
            Ast::Flags(set) => self.flags(&set.flags),
            Ast::Group(group) => match group.flags() {
                Some(flags) => self.flags(flags),
                None => self.groups.push(self.source.place(&group.span)),
            },
            Ast::ClassUnicode(_) | Ast::ClassPerl(_) => self.pay_for_named_class(ast.span())?,
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Exhausted> {
        match item {
            ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) => {
                self.pay_for_named_class(item.span())
            }
            ClassSetItem::Range(range) => {
                self.pay_for_ranges(1, range.end.c as usize - range.start.c as usize)
            }
            ClassSetItem::Bracketed(inner) if inner.negated => {
                self.pay_for_ranges(1, char::MAX as usize)
            }
            _ => self.pay_for_ranges(1, 1),
        }
    }
}
