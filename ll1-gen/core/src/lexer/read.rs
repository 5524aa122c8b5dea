//! Reads the text of a pattern, and refuses what a token cannot mean.

use regex_syntax::ast::{self, AssertionKind, Ast, ClassSetItem, Flag};
use regex_syntax::ast::{RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::budget::{Budget, Exhausted, too_large};
use super::fragments::Fragments;
use super::notation::{Disguised, Extension, height};
use crate::diagnostic::{Code, Diagnostic, Span};

/// Later steps recurse over a pattern, so its depth is bounded.
const MAX_DEPTH: u32 = 200;

/// A pattern with its fragments in their places, and its lookaheads marked.
pub(super) struct Tree {
    pub ast: Ast,
    pub hir: Hir,
    pub groups: Vec<Span>,
    pub empty_stars: Option<Vec<Span>>,
    pub survey: Survey,
}

/// What a pattern has in it, its fragments included.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    pub is_lazy: bool,
    pub has_lookahead: bool,
    /// What it costs to translate, and how much more under an `i` flag.
    steps: usize,
    folding_steps: usize,
}

impl Tree {
    /// `span` is the place of `text`, and `subject` what messages call its owner.
    pub fn read(
        text: &str,
        span: Span,
        subject: &str,
        fragments: &Fragments,
        keeps_groups: bool,
        budget: &mut Budget,
    ) -> Result<Self, Vec<Diagnostic>> {
        let exhausted = |Exhausted| vec![too_large(subject, span)];
        budget.spend(text.len() * 40).map_err(exhausted)?;
        let disguised = &Disguised::new(text);
        let source = Source { text, span, disguised, fragments };
        let ast =
            ast::parse::ParserBuilder::new().nest_limit(MAX_DEPTH).build().parse(&disguised.text);
        let mut ast = ast.map_err(|error| vec![source.syntax_error(&error, subject)])?;
        disguised.mark(&mut ast, keeps_groups);

        let surveyor = Surveyor {
            source,
            budget,
            survey: Survey { steps: text.len() * 10, ..Survey::default() },
            groups: Vec::new(),
            refusals: Vec::new(),
            is_whole: true,
            folds_case: false,
            lookaheads: 0,
            class_ranges: 0,
        };
        let Surveyor { survey, groups, mut refusals, is_whole, .. } =
            ast::visit(&ast, surveyor).map_err(exhausted)?;
        let hir = Translator::new().translate(text, &ast);
        let hir = hir.map_err(|error| refusals.push(source.bad(error.span(), error.kind())));
        let (Ok(mut hir), true, []) = (hir, is_whole, &refusals[..]) else { return Err(refusals) };
        let empty_stars = source.empty_stars(&ast);

        let refuse = |reason: &dyn std::fmt::Display| {
            Diagnostic::new(Code::BadPattern, span, format!("bad pattern: {reason}"))
        };
        if disguised.fragments().next().is_some() {
            disguised.splice(&mut ast, &|name| Some(&fragments.get(name)?.ast));
            if height(&ast) > MAX_DEPTH {
                return Err(vec![source.too_deep(subject)]);
            }
            hir = Translator::new().translate(text, &ast).map_err(|it| vec![refuse(it.kind())])?;
        }
        if !hir.properties().look_set().remove(Look::End).is_empty() {
            let refusal = refuse(&"`$` is the end of input, and cannot have the flag `m`");
            return Err(vec![refusal.help("for the end of a line, write `(?=\\n|$)`")]);
        }
        Ok(Self { ast, hir, groups, empty_stars, survey })
    }
}

#[derive(Clone, Copy)]
struct Source<'a> {
    text: &'a str,
    span: Span,
    disguised: &'a Disguised<'a>,
    fragments: &'a Fragments<'a>,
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

    fn too_deep(self, subject: &str) -> Diagnostic {
        let message = format!("{subject} nests more than {MAX_DEPTH} levels deep");
        Diagnostic::new(Code::TooLarge, self.span, message)
    }

    fn syntax_error(self, error: &ast::Error, subject: &str) -> Diagnostic {
        use ast::ErrorKind::*;
        let bad = self.bad(error.span(), error.kind());
        if let Some(first) = error.auxiliary_span() {
            return bad.label(self.place(first), "first here");
        }
        let at_error = self.text[error.span().start.offset..].chars().next();
        match (error.kind(), at_error) {
            (NestLimitExceeded(_), _) => self.too_deep(subject),
            (UnsupportedBackreference, _) => bad.help(
                "to end a token with text from its start, use `until`: \
                 `/\\[(=*)\\[/ until \"]$1]\"`",
            ),
            (UnsupportedLookAround, _) => self
                .bad(error.span(), "a token cannot look at the text before it")
                .help("to have a token only where the rules allow it, list it in `%contextual`"),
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
            Ast::Group(group) => match self.disguised.extension(group) {
                Some(Extension::Fragment(name)) => {
                    (!self.fragments.get(name)?.can_be_empty).then(Vec::new)
                }
                Some(Extension::Lookahead(_)) => None,
                None => self.empty_stars(&group.ast),
            },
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
                RepetitionKind::ZeroOrMore => {
                    let start = self.place(&repeat.op.span).start;
                    Some(
                        [self.empty_stars(&repeat.ast)?, vec![Span::new(start, start + 1)]]
                            .concat(),
                    )
                }
                _ => self.empty_stars(&repeat.ast),
            },
            _ => Some(Vec::new()),
        }
    }
}

/// One walk over what was written. It also pays in advance for translating the classes, which
/// cannot be interrupted.
struct Surveyor<'a> {
    source: Source<'a>,
    budget: &'a mut Budget,
    survey: Survey,
    groups: Vec<Span>,
    refusals: Vec<Diagnostic>,
    /// Whether all the fragments that it uses are sound.
    is_whole: bool,
    /// Whether an `i` flag has been seen.
    folds_case: bool,
    /// How many are open.
    lookaheads: usize,
    /// At most this many ranges are in the class so far.
    class_ranges: usize,
}

impl Surveyor<'_> {
    fn flags(&mut self, flags: &ast::Flags) {
        self.folds_case |= flags.flag_state(Flag::CaseInsensitive) == Some(true);
        self.survey.is_lazy |= flags.flag_state(Flag::SwapGreed) == Some(true);
    }

    fn group(&mut self, group: &ast::Group) -> Result<(), Exhausted> {
        let Source { disguised, fragments, .. } = self.source;
        let place = self.source.place(&group.span);
        match (disguised.extension(group), group.flags()) {
            (Some(Extension::Lookahead(_)), _) => {
                self.note_lookahead(group);
                self.lookaheads += 1;
            }
            (Some(Extension::Fragment(name)), _) => {
                let Some(fragment) = fragments.get(name) else {
                    self.refusals.extend(fragments.undefined(name, place));
                    self.is_whole = false;
                    return Ok(());
                };
                let Survey { is_lazy, has_lookahead, steps, folding_steps } = fragment.survey;
                self.survey.is_lazy |= is_lazy;
                if has_lookahead {
                    self.note_lookahead(group);
                }
                self.pay(steps, folding_steps)?;
            }
            (None, Some(flags)) => self.flags(flags),
            (None, None) => self.groups.push(place),
        }
        Ok(())
    }

    fn note_lookahead(&mut self, group: &ast::Group) {
        self.survey.has_lookahead = true;
        if self.lookaheads > 0 {
            self.refusals
                .push(self.source.bad(&group.span, "a lookahead cannot stand inside another"));
        }
    }

    fn refuse_assertion(&mut self, assertion: &ast::Assertion) {
        use AssertionKind::*;
        let written = self.source.slice(&assertion.span);
        let (what, reason) = match assertion.kind {
            StartLine | StartText => ("an anchor", "a token starts where the one before it ended"),
            EndLine | EndText if self.lookaheads > 0 => return,
            EndLine | EndText => (
                "an anchor",
                "it may stand in a lookahead: `(?=\\n|$)` holds at the end of the line",
            ),
            _ => (
                "a word boundary",
                "the longest match never cuts a keyword out of a name; `(?!\\w)` ends any word",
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
        self.pay(ranges * 4 + self.class_ranges, characters / 3)
    }

    fn pay(&mut self, steps: usize, folding_steps: usize) -> Result<(), Exhausted> {
        let (now, later) =
            if self.folds_case { (steps + folding_steps, 0) } else { (steps, folding_steps) };
        self.survey.steps += now;
        self.survey.folding_steps =
            self.survey.folding_steps.saturating_add(later).min(u32::MAX as usize / 2);
        self.budget.spend(now)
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

impl ast::Visitor for Surveyor<'_> {
    type Output = Self;
    type Err = Exhausted;

    fn finish(self) -> Result<Self, Exhausted> {
        Ok(self)
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), Exhausted> {
        self.class_ranges = 0;
        match ast {
            Ast::Assertion(assertion) => self.refuse_assertion(assertion),
            Ast::Repetition(repeat) if !repeat.greedy => self.survey.is_lazy = true,
            // A choice of classes is joined into one class, a branch at a time.
            Ast::Alternation(choice)
                if !choice.asts.iter().any(|it| matches!(it, Ast::Concat(_))) =>
            {
                let classes = choice.asts.iter().filter(|it| !matches!(it, Ast::Literal(_)));
                self.budget.spend(classes.count().saturating_mul(choice.asts.len() * 2))?;
            }
            Ast::Flags(set) => self.flags(&set.flags),
            Ast::Group(group) => self.group(group)?,
            Ast::ClassUnicode(_) | Ast::ClassPerl(_) => self.pay_for_named_class(ast.span())?,
            _ => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, ast: &Ast) -> Result<(), Exhausted> {
        if let Ast::Group(group) = ast
            && let Some(Extension::Lookahead(_)) = self.source.disguised.extension(group)
        {
            self.lookaheads -= 1;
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
