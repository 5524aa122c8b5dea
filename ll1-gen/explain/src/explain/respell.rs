//! Patches that say the same in other words: lists, needless `?` and `*`, and rules moved in.

use super::Case;
use super::trial::{Edits, combine};
use crate::diagnostic::{Fix, Span};
use crate::grammar::{Alternative, Expr, ExprKind, Form, Repeat, RuleId};
use crate::plan::{Construct, Origin, visit_first};

/// A separated list, written the long way.
struct LongList<'g> {
    span: Span,
    item: &'g Expr,
    separator: &'g Expr,
    may_be_empty: bool,
    trailing: bool,
}

impl<'a> Case<'a> {
    fn written(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// Calls `visit` on every sequence in a rule, with the part that holds nothing else, if any.
    fn visit_sequences(&self, rule: RuleId, mut visit: impl FnMut(&'a [Expr], Option<&'a Expr>)) {
        for alternative in &self.grammar.rules[rule].alternatives {
            visit(&alternative.parts, None);
            for part in &alternative.parts {
                part.walk(&mut |part| match (&part.kind, repeated(part, Repeat::Optional)) {
                    (_, Some(parts)) => visit(parts, Some(part)),
                    (ExprKind::Group(all), _) => all.iter().for_each(|it| visit(&it.parts, None)),
                    _ => {}
                });
            }
        }
    }

    /// `a ("," a)* ","?` and its like as `a ++ ","?`.
    pub(super) fn as_list(&self, origin: Origin) -> Option<Fix> {
        let mut found = None;
        self.visit_sequences(origin.rule, |parts, option| {
            let Some(at) =
                parts.iter().position(|part| part.span == origin.span).filter(|_| found.is_none())
            else {
                return;
            };
            found = self.long_list(parts, at).map(|list| match option {
                Some(option) if list.span == parts[0].span.join(parts[parts.len() - 1].span) => {
                    LongList { span: option.span, may_be_empty: true, ..list }
                }
                _ => list,
            });
        });
        // `("," a)* ","?` has the shape of a list of commas.
        let list = found.filter(|list| !list.item.bare || list.separator.bare)?;
        let (item, separator) = (self.written(list.item.span), self.written(list.separator.span));
        let operator = if list.may_be_empty { "**" } else { "++" };
        let text = format!("{item} {operator} {separator}{}", if list.trailing { "?" } else { "" });
        Some(Fix { title: format!("write the list as `{text}`"), edits: vec![(list.span, text)] })
    }

    /// The list whose loop is `parts[at]`.
    fn long_list(&self, parts: &'a [Expr], at: usize) -> Option<LongList<'a>> {
        let same = Expr::reads_as;
        let (looping, next) = (&parts[at], parts.get(at + 1)?);
        let next_is_optional =
            |part| matches!(repeated(next, Repeat::Optional), Some([only]) if same(only, part));
        let list = |start: &Expr, item, separator, may_be_empty, trailing| {
            let span = start.span.join(next.span);
            Some(LongList { span, item, separator, may_be_empty, trailing })
        };
        match (&looping.kind, repeated(looping, Repeat::ZeroOrMore), parts[..at].last()) {
            (ExprKind::List(it), ..) if !it.trailing && next_is_optional(&it.separator) => {
                list(&it.item, &it.item, &it.separator, it.may_be_empty, true)
            }
            (_, Some([separator, item]), Some(first))
                if same(first, item) && next_is_optional(separator) =>
            {
                list(first, first, separator, false, true)
            }
            (_, Some([item, separator]), _) if next_is_optional(item) => {
                list(looping, item, separator, true, true)
            }
            (_, Some([item, separator]), _) if same(next, item) => {
                list(looping, item, separator, false, false)
            }
            _ => None,
        }
    }

    /// Takes away one of two ways to match nothing.
    pub(super) fn without_second_empty(&self, origin: Origin) -> Option<Fix> {
        let rule = &self.grammar.rules[origin.rule];
        let mut whole = None;
        let parts = rule.alternatives.iter().flat_map(|it| &it.parts);
        parts.for_each(|part| {
            part.walk(&mut |part| whole = whole.or((part.span == origin.span).then_some(part)))
        });
        let (title, edits) = match (origin.construct, whole.map(|part| &part.kind)) {
            (Construct::Choice, None) => {
                ("remove the empty alternative", self.drop_empty(&rule.alternatives)?)
            }
            (Construct::Choice, Some(ExprKind::Group(all))) => {
                ("remove the empty alternative", self.drop_empty(all)?)
            }
            (Construct::Optional, Some(ExprKind::Repeat(item, _))) => {
                ("remove the `?`", vec![(Span::new(item.span.end, origin.span.end), String::new())])
            }
            (Construct::Repeat, Some(ExprKind::Repeat(item, _))) => {
                let text = match &self.choices(item, 0)?[..] {
                    [] => return None,
                    [only] => format!("{only}*"),
                    several => format!("({})*", several.join(" | ")),
                };
                (
                    "repeat only what reads a token",
                    vec![(Span::new(item.span.start, origin.span.end), text)],
                )
            }
            _ => return None,
        };
        Some(Fix { title: title.to_owned(), edits })
    }

    fn drop_empty(&self, alternatives: &[Alternative]) -> Option<Edits> {
        let at = alternatives.iter().rposition(|it| it.parts.is_empty() && it.action.is_none())?;
        let empty = alternatives[at].span;
        let before = at.checked_sub(1).map(|it| Span::new(alternatives[it].span.end, empty.end));
        let after = alternatives.get(at + 1).map(|next| Span::new(empty.start, next.span.start));
        // An action, a `#name` or a repeated head may stand in between.
        let is_only_bar = |span: &Span| {
            let rest = [Span::new(span.start, empty.start), Span::new(empty.end, span.end)];
            rest.iter().filter_map(|it| self.text.get(it.range())).collect::<String>().trim() == "|"
        };
        let space = if at == 0 && empty.is_empty() { " " } else { "" };
        Some(vec![(before.into_iter().chain(after).find(is_only_bar)?, space.to_owned())])
    }

    /// Parts that are not empty and whose repeat matches what a repeat of `part` does.
    fn choices(&self, part: &Expr, rules_entered: usize) -> Option<Vec<String>> {
        let alternatives = match &part.kind {
            _ if !self.is_nullable(part) => {
                return Some(vec![self.grammar.show(&Expr { label: None, ..part.clone() })]);
            }
            ExprKind::Repeat(item, _) => return self.choices(item, rules_entered),
            ExprKind::Group(alternatives) => alternatives,
            ExprKind::Rule(rule) if rules_entered == 0 => &self.grammar.rules[*rule].alternatives,
            _ => return None,
        };
        let rules_entered = rules_entered + usize::from(matches!(part.kind, ExprKind::Rule(_)));
        let mut choices = Vec::new();
        for alternative in alternatives {
            match &alternative.parts[..] {
                parts if parts.len() == 1 || parts.iter().all(|it| self.is_nullable(it)) => {
                    for part in parts {
                        choices.extend(self.choices(part, rules_entered)?);
                    }
                }
                _ => choices.push(format!("({})", self.grammar.show_parts(alternative))),
            }
        }
        Some(choices)
    }

    fn is_nullable(&self, part: &Expr) -> bool {
        visit_first(&self.lowered.sets, std::slice::from_ref(part), &mut |_| {})
    }

    /// Moves into `rule` the rules that hide its operators, and gives those a precedence.
    pub(super) fn move_operators_in(&self, rule: RuleId) -> Option<Fix> {
        let (mut edits, mut names, mut operators) =
            (Edits::new(), Vec::new(), self.operators(rule));
        let is_full = self.grammar.form == Form::Full;
        for alternative in
            self.grammar.rules[rule].alternatives.iter().filter(|it| it.action.is_none())
        {
            let [Expr { kind: ExprKind::Rule(inner), span, .. }] = alternative.parts[..] else {
                continue;
            };
            let (hidden, held) = (self.operators_in(inner, rule), &self.grammar.rules[inner]);
            if hidden.is_empty() || inner == rule || !held.arguments.is_empty() {
                continue;
            }
            let moved = |it: &Alternative| {
                let end = it.action.as_ref().map_or(it.span.end, |action| action.block.span.end);
                let node = it.node.filter(|_| {
                    is_full
                        && !self.grammar.has_values()
                        && alternative.node == self.grammar.rules[rule].node
                });
                let name =
                    node.map(|node| format!(" #{}", self.grammar.nodes[node])).unwrap_or_default();
                format!("{}{name}", self.written(Span::new(it.span.start, end)))
            };
            let line_end = usize::from(self.text[held.span.end..].starts_with('\n'));
            let definition = Span::new(held.span.start, held.span.end + line_end);
            let alternatives: Vec<String> = held.alternatives.iter().map(moved).collect();
            edits.extend([(span, alternatives.join(" | ")), (definition, String::new())]);
            names.push(self.rule_name(inner));
            operators.extend(hidden);
        }
        let names = Some(crate::diagnostic::list(names, "and")).filter(|it| !it.is_empty())?;
        let title = format!(
            "move {names} into {}, with a precedence for each operator",
            self.rule_name(rule)
        );
        Some(Fix { title, edits: combine(&edits, &self.add_precedence(&operators)) })
    }
}

/// The sequence that a part repeats in this way.
fn repeated(part: &Expr, how: Repeat) -> Option<&[Expr]> {
    let ExprKind::Repeat(item, repeat) = &part.kind else { return None };
    let parts = match &item.kind {
        ExprKind::Group(alternatives) if alternatives.len() == 1 => &alternatives[0].parts,
        _ => std::slice::from_ref(&**item),
    };
    (*repeat == how).then_some(parts)
}
