//! Expands rules with parameters: one instance for each list of arguments that is used.

use std::collections::HashMap;

use super::{Expr, ExprKind, Fatal, Meaning, Name, Resolver, RuleId, Spelling, duplicate};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::index::{Id, IdVec, id_type};
use crate::syntax::{self, MAX_NESTING};

/// All instances together may have this many parts, counting each byte of their names and actions
/// as a small share of one.
const MAX_PARTS: usize = 200_000;
const BYTES_PER_PART: usize = 16;
/// An instance may be needed by an instance of the same rule, and so on, this many times.
const MAX_GENERATIONS: usize = 8;

id_type!(TemplateId);

pub(super) struct Template<'a> {
    pub written: &'a syntax::Rule,
    span: Span,
    pub instances: Vec<RuleId>,
}

#[derive(Default)]
pub(super) struct Instances<'a> {
    pub templates: IdVec<TemplateId, Template<'a>>,
    known: HashMap<(TemplateId, Vec<Shape>), RuleId>,
    /// For each instance, its template and the rule that first needed it.
    origins: HashMap<RuleId, (TemplateId, RuleId)>,
    spent: usize,
}

/// A part without its places, in prefix order: arguments that are written alike are equal.
type Shape = Vec<(Option<String>, bool, bool, Node)>;

#[derive(PartialEq, Eq, Hash)]
enum Node {
    Token(super::TokenId),
    Rule(RuleId),
    Guard(super::GuardId),
    Except(Vec<super::Operand>),
    /// The length of each alternative.
    Group(Vec<usize>),
    Repeat(super::Repeat),
    List {
        may_be_empty: bool,
        trailing: bool,
    },
}

pub(super) struct Argument {
    part: Expr,
    size: usize,
    height: usize,
}

/// The rule being resolved, and what its parameters stand for.
pub(super) struct Scope<'s> {
    pub rule: RuleId,
    pub parameters: &'s [Name],
    pub arguments: &'s [Argument],
}

impl Scope<'_> {
    pub fn argument(&self, name: &str) -> Option<&Argument> {
        self.arguments.get(self.parameters.iter().position(|it| it.text == name)?)
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn declare_template(&mut self, written: &'a syntax::Rule, span: Span) {
        let mut seen = HashMap::new();
        for parameter in &written.parameters {
            if let Some(first) = seen.insert(&parameter.text, parameter.span) {
                self.report(duplicate(
                    format!("two parameters are called `{}`", parameter.text),
                    first,
                    parameter.span,
                ));
            }
        }
        if self.declare(
            &written.name,
            Meaning::Template(TemplateId::new(self.instances.templates.len())),
        ) {
            self.instances.templates.push(Template { written, span, instances: Vec::new() });
        }
    }

    /// The instance for these arguments. Its body is resolved later, by `expand_instances`.
    pub(super) fn instance(
        &mut self,
        template: TemplateId,
        name: &'a Name,
        arguments: &'a [syntax::Expr],
        scope: &Scope,
        depth: usize,
    ) -> Result<ExprKind, Fatal> {
        let Template { written, span, .. } = self.instances.templates[template];
        let parts = arguments.iter().map(|it| self.expr(it, scope, depth + 1));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        if parts.len() != written.parameters.len() {
            self.report(wrong_count(written, name, parts.len()));
            return Ok(ExprKind::Token(self.placeholder(name)));
        }
        // A parameter's use is never bare, so `pair<"a">` and a `pair<T>` with that `T` are one.
        parts.iter_mut().for_each(|part| part.bare = false);
        let key = (template, parts.iter().map(shape).collect());
        if let Some(&rule) = self.instances.known.get(&key) {
            return Ok(ExprKind::Rule(rule));
        }

        let shown: Vec<String> = parts.iter().map(|part| self.grammar.show(part)).collect();
        let full_name = format!("{}<{}>", name.text, shown.join(", "));
        self.check_lineage(template, scope.rule, name, &full_name)?;
        self.spend((full_name.len() + span.len()) / BYTES_PER_PART + 4, name.span)?;
        let rule = self.add_rule(full_name, written, span);
        let parameters = written.parameters.iter().map(|it| it.text.clone());
        self.grammar.rules[rule].arguments = parameters.zip(parts).collect();
        self.instances.known.insert(key, rule);
        self.instances.origins.insert(rule, (template, scope.rule));
        self.instances.templates[template].instances.push(rule);
        Ok(ExprKind::Rule(rule))
    }

    /// Refuses a rule that keeps needing itself with larger arguments.
    fn check_lineage(
        &mut self,
        template: TemplateId,
        user: RuleId,
        name: &Name,
        full_name: &str,
    ) -> Result<(), Fatal> {
        let origins = &self.instances.origins;
        let lineage = std::iter::successors(Some(user), |rule| Some(origins.get(rule)?.1));
        let is_same = |rule: &RuleId| origins.get(rule).is_some_and(|origin| origin.0 == template);
        let mut names: Vec<&str> = lineage
            .take(1024)
            .filter(is_same)
            .map(|rule| self.grammar.rules[rule].name.as_str())
            .collect();
        names.reverse();
        // Arguments that only change places come round again; then names do not grow for good.
        let is_growing = names.iter().all(|it| it.len() < full_name.len());
        let records = names.iter().scan(0, |longest, it| {
            Some(it.len() > std::mem::replace(longest, it.len().max(*longest)))
        });
        let parameters = self.instances.templates[template].written.parameters.len();
        if !is_growing
            || records.filter(|&is_record| is_record).count() < MAX_GENERATIONS + parameters
        {
            return Ok(());
        }
        let error = Diagnostic::new(
            Code::EndlessExpansion,
            name.span,
            format!("the expansion of `{}` never ends", name.text),
        )
        .note(format!("`{}` needs `{}`, which needs `{}`, and so on", names[0], names[1], names[2]))
        .help("where a rule uses itself, pass its parameters on unchanged");
        Err(self.fatal(error))
    }

    pub(super) fn expand_instances(&mut self) -> Result<(), Fatal> {
        let mut next = self.grammar.rules.len() - self.instances.origins.len();
        while let Some(rule) = self.grammar.rules.get(next) {
            let id = RuleId::new(next);
            let argument = |(_, part): &(String, Expr)| Argument {
                part: part.clone(),
                size: shape(part).len(),
                height: height(part),
            };
            let arguments: Vec<Argument> = rule.arguments.iter().map(argument).collect();
            let written = self.instances.templates[self.instances.origins[&id].0].written;
            self.define(id, written, &arguments)?;
            next += 1;
        }
        Ok(())
    }

    /// The part that a parameter stands for.
    pub(super) fn substitute(
        &mut self,
        argument: &Argument,
        name: &Name,
        arguments: &[syntax::Expr],
        scope: &Scope,
        depth: usize,
    ) -> Result<Expr, Fatal> {
        self.refuse_arguments(name, arguments);
        self.pay(scope, argument.size, name.span)?;
        if depth + argument.height > MAX_NESTING {
            let message = format!(
                "with its argument in place of `{}`, parts nest more than {MAX_NESTING} deep",
                name.text
            );
            let error = Diagnostic::new(Code::EndlessExpansion, name.span, message);
            return Err(self.fatal(error.help("give the argument a rule of its own")));
        }
        Ok(argument.part.clone())
    }

    pub(super) fn refuse_arguments(&mut self, name: &Name, arguments: &[syntax::Expr]) {
        if !arguments.is_empty() {
            let error = Diagnostic::new(
                Code::BadArguments,
                name.span,
                format!("`{}` takes no arguments", name.text),
            );
            self.report(error.note("only a rule that is defined like `name<T> = ... ;` does"));
        }
    }

    /// Counts the parts that are made for an instance.
    pub(super) fn pay(&mut self, scope: &Scope, parts: usize, span: Span) -> Result<(), Fatal> {
        if scope.arguments.is_empty() { Ok(()) } else { self.spend(parts, span) }
    }

    fn spend(&mut self, parts: usize, span: Span) -> Result<(), Fatal> {
        self.instances.spent += parts;
        if self.instances.spent <= MAX_PARTS {
            return Ok(());
        }
        let message = format!("the rules with parameters expand to more than {MAX_PARTS} parts");
        let error = Diagnostic::new(Code::EndlessExpansion, span, message);
        Err(self.fatal(error.note("each different list of arguments makes a copy of the rule")))
    }
}

fn wrong_count(written: &syntax::Rule, name: &Name, given: usize) -> Diagnostic {
    let parameters: Vec<&str> = written.parameters.iter().map(|it| it.text.as_str()).collect();
    let plural = if parameters.len() == 1 { "" } else { "s" };
    let message = format!(
        "`{}` takes {} argument{plural}, but has {given} here",
        name.text,
        parameters.len()
    );
    Diagnostic::new(Code::BadArguments, name.span, message)
        .label(written.name.span, format!("defined as `{}<{}>`", name.text, parameters.join(", ")))
}

fn shape(part: &Expr) -> Shape {
    let mut shape = Vec::new();
    part.walk(&mut |part| {
        let node = match &part.kind {
            ExprKind::Guard(guard) => Node::Guard(*guard),
            ExprKind::Token(token) => Node::Token(*token),
            ExprKind::Rule(rule) => Node::Rule(*rule),
            ExprKind::Group(alternatives) => match &part.spelling {
                Spelling::Except(operands) => Node::Except(operands.clone()),
                _ => Node::Group(alternatives.iter().map(|it| it.parts.len()).collect()),
            },
            ExprKind::Repeat(_, repeat) => Node::Repeat(*repeat),
            ExprKind::List(list) => {
                Node::List { may_be_empty: list.may_be_empty, trailing: list.trailing }
            }
        };
        shape.push((part.label.as_ref().map(|it| it.text.clone()), part.spanned, part.bare, node));
    });
    shape
}

/// How many levels of parts lie inside this one.
fn height(part: &Expr) -> usize {
    match &part.kind {
        ExprKind::Token(_) | ExprKind::Rule(_) | ExprKind::Guard(_) => 0,
        ExprKind::Group(alternatives) => {
            1 + alternatives.iter().flat_map(|it| &it.parts).map(height).max().unwrap_or(0)
        }
        ExprKind::Repeat(item, _) => 1 + height(item),
        ExprKind::List(list) => 1 + height(&list.item).max(height(&list.separator)),
    }
}
