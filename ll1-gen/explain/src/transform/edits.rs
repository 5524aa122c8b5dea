//! Patches the source so that it holds a draft's rules, keeping all else as it was written.

use std::collections::{HashMap, HashSet};

use super::draft::{Draft, RuleId};
use super::spell::{Spelled, spell};
use crate::diagnostic::Span;
use crate::ordered::{Map, Sort};
use crate::syntax::print::{self, Quoting, Textbook};
use crate::syntax::{Alternative, Expr, ExprKind, File, Form, Item, ItemKind, Rule};

type Edits = Vec<(Span, String)>;

/// `None` if no spelling reads back as the draft.
pub(super) fn edits(source: &str, draft: &Draft) -> Option<Edits> {
    let spelled = spell(draft);
    let ids =
        draft.rules.entries().filter_map(|(id, it)| Some((it.written()?.name.text.as_str(), id)));
    let patcher = Patcher { source, draft, ids: ids.collect(), spelled: &spelled };
    if draft.file.form == Form::Full {
        return Some(patcher.patch(false, &print::full_rule).0);
    }

    let rules = spelled.values().flat_map(|it| it.new.iter().chain([&it.rule]));
    let names: HashSet<&str> = rules.map(|rule| rule.name.text.as_str()).collect();
    let is_rule = |name: &str| names.contains(name);
    let habits = habits(source, draft, &is_rule);
    // The notation of the untouched rules may not go with that of new ones: `S -> aSb`.
    for (every_rule, any_note) in [(false, false), (true, false), (true, true)] {
        for quoting in Quoting::LEVELS.into_iter().filter(|&it| it >= habits.quoting) {
            let style = Textbook { quoting, ..habits };
            let (edits, rules) = patcher.patch(every_rule, &|rule, tall| style.rule(rule, tall));
            let text = apply(source, &edits);
            if print::reads_back(&text, &rules, if any_note { &text } else { source }) {
                return Some(edits);
            }
        }
    }
    None
}

/// The source with sorted, disjoint edits made.
pub fn apply(source: &str, edits: &[(Span, String)]) -> String {
    let mut text = String::new();
    let mut copied = 0;
    for (span, replacement) in edits {
        text.extend([&source[copied..span.start], replacement]);
        copied = span.end;
    }
    text + &source[copied..]
}

fn habits<'s>(source: &str, draft: &Draft, is_rule: &'s dyn Fn(&str) -> bool) -> Textbook<'s> {
    let head =
        draft.rules.iter().find_map(|it| it.written()).map(|it| it.name.span).unwrap_or_default();
    let after_head = source[head.end..].trim_start();
    let arrow = print::ARROWS.iter().find(|&arrow| after_head.starts_with(arrow));
    let is_quoted = |it: &Expr| source[it.span.range()].starts_with(['"', '\'']);
    let all_quoted = draft.terminals.iter().filter_map(|it| it.by_text).all(is_quoted);
    Textbook {
        arrow: arrow.unwrap_or(&"->"),
        angled: source[head.range()].starts_with('<'),
        quoting: if all_quoted { Quoting::All } else { Quoting::Needed },
        is_rule,
    }
}

struct Patcher<'p> {
    source: &'p str,
    draft: &'p Draft<'p>,
    ids: HashMap<&'p str, RuleId>,
    spelled: &'p Map<RuleId, Spelled>,
}

impl<'p> Patcher<'p> {
    /// The edits, and the rules that the patched text should hold.
    fn patch(
        &self,
        every_rule: bool,
        print: &dyn Fn(&Rule, bool) -> String,
    ) -> (Edits, Vec<&'p Rule>) {
        let items = &self.draft.file.items;
        let (mut edits, mut rules) = (Edits::new(), Vec::new());
        let mut done = HashSet::new();
        for (place, item) in items.iter().enumerate() {
            let free = Span::new(
                place.checked_sub(1).map_or(0, |before| items[before].span.end),
                items.get(place + 1).map_or(self.source.len(), |next| next.span.start),
            );
            let (name, old) = match &item.kind {
                ItemKind::Rule(rule) => (&rule.name, Some(rule)),
                ItemKind::DisplayName(Expr { kind: ExprKind::Name(name, _), .. }, _) => {
                    (name, None)
                }
                _ => continue,
            };
            let Some(id) = self.ids.get(name.text.as_str()) else { continue };
            let is_first = old.is_some() && done.insert(id);
            let (spelled, old) = match (self.spelled.get(id), old) {
                (Some(_), None) => continue,
                (Some(it), Some(old)) if is_first || !(it.changed || every_rule) => (it, old),
                _ => {
                    let whole = self.with_its_lines(item, free);
                    let start = whole.start.max(edits.last().map_or(0, |edit| edit.0.end));
                    edits.push((Span::new(start, whole.end), String::new()));
                    continue;
                }
            };
            let indent = self.indent(item.span.start);
            let line_break = format!("\n{indent}");
            let print =
                |rule: &Rule, tall| match rule.alternatives.iter().any(|it| it.action.is_some()) {
                    true => print(rule, tall),
                    false => print(rule, tall).replace('\n', &line_break),
                };
            let mut after = Vec::new();
            if spelled.changed || every_rule {
                edits.push((
                    item.span,
                    print(&spelled.rule, self.source[item.span.range()].contains('\n')),
                ));
                after.extend(self.comments(item, old));
            }
            rules.push(if spelled.changed || every_rule { &spelled.rule } else { old });
            if is_first {
                after.extend(spelled.new.iter().map(|rule| print(rule, false)));
                rules.extend(&spelled.new);
            }
            if !after.is_empty() {
                let mut text = format!("{line_break}{}", after.join(&line_break));
                let end = self.line_end(item.span.end, free).unwrap_or_else(|| {
                    text.push('\n');
                    item.span.end
                });
                match edits.last_mut().filter(|edit| edit.0.end == end) {
                    Some(edit) => edit.1 += &text,
                    None => edits.push((Span::new(end, end), text)),
                }
            }
        }
        (edits, rules)
    }

    fn indent(&self, at: usize) -> &'p str {
        let before = &self.source[..at];
        let line = before.trim_end_matches([' ', '\t']);
        if line.is_empty() || line.ends_with('\n') { &before[line.len()..] } else { "" }
    }

    /// The end of the line, if at most a `//` comment stands between it and `at`.
    fn line_end(&self, at: usize, free: Span) -> Option<usize> {
        let rest = &self.source[at..free.end];
        let length = rest.find('\n').or((free.end == self.source.len()).then_some(rest.len()))?;
        let rest = rest[..length].trim();
        (rest.is_empty() || rest.starts_with("//")).then_some(at + length)
    }

    /// The item with its doc comment, and with its number and line end if it has lines of its own.
    fn with_its_lines(&self, item: &Item, free: Span) -> Span {
        let before = &self.source[free.start..item.span.start];
        let Some(line_break) =
            before.rfind('\n').map(|it| it + 1).or((free.start == 0).then_some(0))
        else {
            return item.span;
        };
        let (above, label) = before.split_at(line_break);
        if label.contains("*/") {
            return item.span;
        }
        let docs =
            above.split_inclusive('\n').rev().take_while(|it| it.trim_start().starts_with("///"));
        let start = free.start + line_break - docs.map(str::len).sum::<usize>();
        let end = self
            .line_end(item.span.end, free)
            .map_or(item.span.end, |end| self.source.len().min(end + 1));
        Span::new(start, end)
    }

    /// The comments inside a rule, which reprinting it would lose.
    fn comments(&self, item: &Item, rule: &Rule) -> Vec<String> {
        let mut opaque = vec![rule.name.span];
        opaque.extend(rule.value_type.iter().map(|it| it.span));
        leaves(&rule.alternatives, &mut opaque);
        opaque.order();
        let mut comments = Vec::new();
        let mut at = item.span.start;
        for span in opaque.into_iter().chain([Span::new(item.span.end, item.span.end)]) {
            let mut gap = self.source.get(at..span.start).unwrap_or_default();
            while let Some(start) = gap.find('/') {
                let rest = &gap[start..];
                let length = match rest.starts_with("/*") {
                    true => rest.rfind("*/").map_or(rest.len(), |end| end + 2),
                    false => rest.find('\n').unwrap_or(rest.len()),
                };
                let comment = &rest[..length];
                // As `///` it would document the next rule.
                comments.push(
                    comment.strip_prefix("///").map_or(comment.into(), |it| format!("// {it}")),
                );
                gap = &rest[length..];
            }
            at = at.max(span.end);
        }
        comments
    }
}

/// The places where a slash is not the start of a comment.
fn leaves(alternatives: &[Alternative], spans: &mut Vec<Span>) {
    for alternative in alternatives {
        spans.extend(alternative.action.iter().map(|action| action.block.span));
        alternative.parts.iter().for_each(|part| leaves_of(part, spans));
    }
}

fn leaves_of(part: &Expr, spans: &mut Vec<Span>) {
    match &part.kind {
        ExprKind::Name(..) | ExprKind::Literal(_) | ExprKind::End => spans.push(part.span),
        ExprKind::Group(alternatives) => leaves(alternatives, spans),
        ExprKind::Repeat(item, _) | ExprKind::Signed(_, item) => leaves_of(item, spans),
        ExprKind::List(list) => {
            [&list.item, &list.separator].into_iter().for_each(|it| leaves_of(it, spans))
        }
    }
}

/// Puts a line above the first rule and its comments.
pub fn add_line(text: &str, file: &File, line: &str) -> Vec<(Span, String)> {
    let line_start = |offset: usize| text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let first = file.items.iter().find(|item| matches!(item.kind, ItemKind::Rule(_)));
    let rule = first.map_or(0, |item| item.span.start);
    let mut start = line_start(rule);
    if file.form == Form::Full && !text[start..rule].trim().is_empty() {
        return vec![(Span::new(rule, rule), format!("{line} "))];
    }
    while start > 0 && text[line_start(start - 1)..start].trim_start().starts_with("///") {
        start = line_start(start - 1);
    }
    vec![(Span::new(start, start), format!("{line}\n"))]
}
