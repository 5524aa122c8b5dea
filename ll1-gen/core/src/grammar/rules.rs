//! Declares rules and resolves their bodies.

use super::instances::{Argument, Scope};
use super::{
    Alternative, Expr, ExprKind, Fatal, Form, List, Meaning, Name, NodeId, Resolver, Rule, RuleId,
    Spelling, written_rules,
};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::index::Id;
use crate::syntax::{self, File, ItemKind, MAX_NESTING};

impl<'a> Resolver<'a> {
    /// Gives every rule its name, and returns the definitions of those without parameters.
    pub(super) fn declare_rules(&mut self, file: &'a File) -> Vec<(RuleId, &'a syntax::Rule)> {
        let mut definitions = Vec::new();
        for (written, span) in written_rules(file) {
            if !written.parameters.is_empty() {
                self.declare_template(written, span);
            } else if let (Form::Textbook, Some(Meaning::Rule(id))) =
                (file.form, self.names.get(&written.name.text))
            {
                self.grammar.rules[id].doc.extend_from_slice(&written.doc);
                definitions.push((id, written));
            } else if self
                .declare(&written.name, Meaning::Rule(RuleId::new(self.grammar.rules.len())))
            {
                definitions
                    .push((self.add_rule(written.name.text.clone(), written, span), written));
            }
        }
        definitions
    }

    pub(super) fn add_rule(
        &mut self,
        name: String,
        written: &'a syntax::Rule,
        span: Span,
    ) -> RuleId {
        let hidden = self.grammar.form == Form::Full && written.name.text.starts_with('_');
        let node = (!hidden).then(|| self.node(&written.name.text));
        self.grammar.rules.push(Rule {
            name,
            doc: written.doc.clone(),
            display_name: None,
            node,
            hidden,
            value_type: written.value_type.clone(),
            arguments: Vec::new(),
            alternatives: Vec::new(),
            name_span: written.name.span,
            span,
        })
    }

    /// A user's `error` is a kind of its own, not the one that recovery makes.
    fn node(&mut self, name: &'a str) -> NodeId {
        *self.nodes.entry(name).or_insert_with(|| self.grammar.nodes.push(name.to_owned()))
    }

    pub(super) fn choose_starts(&mut self, file: &'a File) -> Result<(), Fatal> {
        let mut starts: Vec<(RuleId, &'a Name)> = Vec::new();
        let mut named_at = self.grammar.rules.map(|_| None);
        for item in &file.items {
            let ItemKind::Start(names) = &item.kind else { continue };
            for name in names {
                let Some(rule) = self.start(name) else { continue };
                match named_at[rule].replace(name.span) {
                    Some(first) => self.report(super::duplicate(
                        format!("`{}` is a start rule twice", name.text),
                        first,
                        name.span,
                    )),
                    None => starts.push((rule, name)),
                }
            }
        }
        self.grammar.named_starts = !starts.is_empty();
        if starts.is_empty() {
            let Some((first, _)) = written_rules(file).find(|it| it.0.parameters.is_empty()) else {
                let (span, message) = match written_rules(file).next() {
                    Some((rule, _)) => {
                        (rule.name.span, "every rule has parameters, so none can be the start")
                    }
                    None => (Span::default(), "the grammar has no rules"),
                };
                let help = "a rule is `name = ... ;`, or in plain BNF `name -> ...`";
                return Err(self.fatal(Diagnostic::new(Code::Syntax, span, message).help(help)));
            };
            // Its name may be taken, which has been reported.
            let Some(Meaning::Rule(rule)) = self.names.get(&first.name.text) else {
                return Err(Fatal);
            };
            starts.push((rule, &first.name));
        }
        for (rule, name) in starts {
            self.grammar.rules[rule].node = Some(self.node(&name.text));
            self.grammar.starts.push(rule);
        }
        Ok(())
    }

    fn start(&mut self, name: &'a Name) -> Option<RuleId> {
        let (reason, help) = match self.meaning(name, &[])? {
            Meaning::Rule(rule) => return Some(rule),
            Meaning::Token(_) => ("is a token", ""),
            Meaning::Template(_) => ("has parameters", "<...>"),
        };
        let message = format!("`{}` {reason}, so it cannot be a start rule", name.text);
        let help = format!("start at a rule that uses it: `start = {}{help};`", name.text);
        self.report(Diagnostic::new(Code::BadDeclaration, name.span, message).help(help));
        None
    }

    /// Adds the alternatives of one definition to a rule.
    pub(super) fn define(
        &mut self,
        id: RuleId,
        written: &'a syntax::Rule,
        arguments: &[Argument],
    ) -> Result<(), Fatal> {
        let scope = Scope { rule: id, parameters: &written.parameters, arguments };
        let own_node = self.grammar.rules[id].node.filter(|_| !self.grammar.rules[id].hidden);
        for alternative in &written.alternatives {
            let parts = self.parts(&alternative.parts, &scope, 0)?;
            let node = alternative.node.as_ref().map(|name| self.node(&name.text)).or(own_node);
            let (action, span) = (alternative.action.clone(), alternative.span);
            self.grammar.rules[id].alternatives.push(Alternative { parts, node, action, span });
        }
        Ok(())
    }

    fn parts(
        &mut self,
        parts: &'a [syntax::Expr],
        scope: &Scope,
        depth: usize,
    ) -> Result<Vec<Expr>, Fatal> {
        parts.iter().map(|part| self.expr(part, scope, depth)).collect()
    }

    /// `depth` counts the parts around this one.
    pub(super) fn expr(
        &mut self,
        written: &'a syntax::Expr,
        scope: &Scope,
        depth: usize,
    ) -> Result<Expr, Fatal> {
        let span = written.span;
        if depth > MAX_NESTING {
            let error = Diagnostic::new(
                Code::TooLarge,
                span,
                format!("parts nest more than {MAX_NESTING} deep"),
            );
            return Err(self.fatal(error.help("give the inner part a rule of its own")));
        }
        self.pay(scope, 1, span)?;
        let (mut label, mut spanned) = (written.label.clone(), written.spanned);
        let mut spelling = Spelling::Plain;
        let kind = match &written.kind {
            syntax::ExprKind::Name(name, arguments) => match scope.argument(&name.text) {
                Some(argument) => {
                    let part = self.substitute(argument, name, arguments, scope, depth)?;
                    (label, spanned) = (label.or(part.label), spanned || part.spanned);
                    spelling = part.spelling;
                    part.kind
                }
                None => self.reference(name, arguments, scope, depth)?,
            },
            syntax::ExprKind::Literal(literal) => {
                // The lexer's messages point at the literal, not at its label.
                let after_label = label.as_ref().map_or(span.start, |it| it.span.end + 1);
                spelling = Spelling::Literal(literal.clone());
                ExprKind::Token(self.literal_token(literal, Span::new(after_label, span.end)))
            }
            syntax::ExprKind::End => self.end_of_input(),
            syntax::ExprKind::Signed(sign, operand) => {
                let kind;
                (kind, spelling) = self.signed(*sign, operand, scope, depth)?;
                kind
            }
            syntax::ExprKind::Group(alternatives) => {
                let resolve = |it: &'a syntax::Alternative| {
                    let parts = self.parts(&it.parts, scope, depth + 1)?;
                    Ok(Alternative { parts, node: None, action: None, span: it.span })
                };
                let mut resolved: Vec<_> =
                    alternatives.iter().map(resolve).collect::<Result<_, _>>()?;
                mark_lone_literals(&mut resolved);
                ExprKind::Group(resolved)
            }
            syntax::ExprKind::Repeat(item, repeat) => {
                ExprKind::Repeat(Box::new(self.expr(item, scope, depth + 1)?), *repeat)
            }
            syntax::ExprKind::List(list) => ExprKind::List(Box::new(List {
                item: self.expr(&list.item, scope, depth + 1)?,
                separator: self.expr(&list.separator, scope, depth + 1)?,
                may_be_empty: list.may_be_empty,
                trailing: list.trailing,
            })),
        };
        let is_guard = matches!(written.kind, syntax::ExprKind::End | syntax::ExprKind::Signed(..))
            && matches!(kind, ExprKind::Guard(_));
        let is_mute = is_guard || matches!(written.kind, syntax::ExprKind::Literal(_));
        let (bare, mutable) = (is_mute && label.is_none() && !spanned, written.mutable);
        Ok(Expr { kind, label, mutable, spanned, bare, gives_text: false, spelling, span })
    }

    fn reference(
        &mut self,
        name: &'a Name,
        arguments: &'a [syntax::Expr],
        scope: &Scope,
        depth: usize,
    ) -> Result<ExprKind, Fatal> {
        let kind = match self.meaning(name, scope.parameters) {
            Some(Meaning::Template(template)) => {
                return self.instance(template, name, arguments, scope, depth);
            }
            Some(Meaning::Rule(rule)) => ExprKind::Rule(rule),
            Some(Meaning::Token(token)) => ExprKind::Token(token),
            None => return Ok(ExprKind::Token(self.placeholder(name))),
        };
        self.refuse_arguments(name, arguments);
        Ok(kind)
    }
}

/// A lone literal gives its text, which `op:("+" | "-")` needs, unless another alternative gives
/// nothing: all must have one type.
fn mark_lone_literals(group: &mut [Alternative]) {
    let is_lone = |it: &Alternative| it.taking_parts().count() == 1;
    if group.iter().all(|it| is_lone(it) || it.parts.iter().any(|part| !part.bare)) {
        let parts = group.iter_mut().filter(|it| is_lone(it)).flat_map(|it| &mut it.parts);
        parts.filter(|part| !part.is_guard()).for_each(|part| part.gives_text = true);
    }
}
