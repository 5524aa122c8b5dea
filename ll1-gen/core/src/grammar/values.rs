//! Checks where actions and `#names` stand, and the names that actions get.

use std::collections::{HashMap, HashSet};

use super::{Action, Name, Resolver, written_rules};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::{self, Alternative, Expr, ExprKind, File};

/// Rust has no raw form of these.
const RESERVED: [&str; 4] = ["self", "Self", "super", "crate"];
/// A pattern with one of these names is the prelude's variant, and binds nothing.
pub const VARIANTS: [&str; 4] = ["None", "Some", "Ok", "Err"];

impl Resolver<'_> {
    pub(super) fn check_values(&mut self, file: &File) {
        let has_values = self.grammar.has_values();
        let params: HashMap<&str, Span> =
            self.grammar.params.iter().map(|(name, _)| (name.text.as_str(), name.span)).collect();
        let mut errors = Vec::new();
        for (name, _) in &self.grammar.params {
            errors.extend(unusable(name, "a `%param`"));
            if !has_values {
                let warning = Diagnostic::new(
                    Code::NeedlessDeclaration,
                    name.span,
                    "only actions can use a `%param`",
                );
                errors.push(
                    warning.note("no rule has a type or an action, so the parser builds a tree"),
                );
            }
        }
        let can_fail = self.grammar.alternatives().flat_map(|it| &it.action).any(|it| it.fallible);
        if let Some(kind) = self.grammar.error_type.as_ref().filter(|_| !can_fail) {
            let message = "only `=>?` actions have an `%error`, and the grammar has none";
            errors.push(Diagnostic::new(Code::NeedlessDeclaration, kind.span, message));
        }
        for alternative in written_rules(file).flat_map(|(rule, _)| &rule.alternatives) {
            let mut nested = Vec::new();
            alternative.parts.iter().for_each(|part| inspect(part, part, &mut nested, &mut errors));
            if has_values {
                let bound = check_labels(alternative, &params, &mut errors);
                if let Some(action) = &alternative.action {
                    nested.retain(|(label, _)| {
                        !bound.contains_key(label.text.as_str())
                            && !params.contains_key(label.text.as_str())
                    });
                    check_nested(action, &nested, &mut errors);
                }
            }
        }
        errors.into_iter().for_each(|error| self.report(error));
    }
}

fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::BadValue, span, message)
}

/// Collects the labels inside `part`, each with the outermost part, and refuses inner actions.
fn inspect<'a>(
    part: &'a Expr,
    outer: &'a Expr,
    nested: &mut Vec<(&'a Name, &'a Expr)>,
    errors: &mut Vec<Diagnostic>,
) {
    let inner: Vec<&Expr> = match &part.kind {
        ExprKind::Literal(_) | ExprKind::End => Vec::new(),
        ExprKind::Name(_, arguments) => arguments.iter().collect(),
        ExprKind::Repeat(item, _) | ExprKind::Signed(_, item) => vec![item],
        ExprKind::List(list) => vec![&list.item, &list.separator],
        ExprKind::Group(alternatives) => {
            for alternative in alternatives {
                let action = alternative.action.as_ref().map(|it| (it.block.span, "an action"));
                let node = alternative.node.as_ref().map(|it| (it.span, "a `#name`"));
                errors.extend(action.or(node).map(|(span, what)| {
                    error(span, format!("{what} cannot stand inside a group"))
                        .help("give the group a rule of its own")
                }));
            }
            alternatives.iter().flat_map(|it| &it.parts).collect()
        }
    };
    for part in inner {
        nested.extend(part.label.as_ref().map(|label| (label, outer)));
        inspect(part, outer, nested, errors);
    }
}

/// Returns the names that the alternative gives to its action.
fn check_labels<'a>(
    alternative: &'a Alternative,
    params: &HashMap<&str, Span>,
    errors: &mut Vec<Diagnostic>,
) -> HashMap<&'a str, Span> {
    let labels = alternative.parts.iter().filter_map(|part| part.label.as_ref());
    let span_name = alternative.action.as_ref().and_then(|action| action.span_name.as_ref());
    let mut bound = HashMap::new();
    for name in labels.chain(span_name).filter(|name| name.text != "_") {
        let text = name.text.as_str();
        if let Some(first) = bound.insert(text, name.span) {
            let error = error(name.span, format!("`{text}` names two values in one alternative"));
            errors.push(error.label(first, "first here").help("rename one of them"));
        } else if let Some(&param) = params.get(text) {
            let error = error(name.span, format!("`{text}` is already the name of a `%param`"));
            errors.push(error.label(param, "declared here").help("rename one of them"));
        } else if alternative.action.is_some() {
            errors.extend(unusable(name, "a value"));
        }
    }
    bound
}

/// The message for a name that no Rust variable can have.
fn unusable(name: &Name, what: &str) -> Option<Diagnostic> {
    let text = name.text.as_str();
    if VARIANTS.contains(&text) {
        let message =
            format!("`{text}` cannot name {what}: in an action it is Rust's own `{text}`");
        let help = format!("rename it, to `{}` for example", text.to_lowercase());
        return Some(Diagnostic::new(Code::UnusableLabel, name.span, message).help(help));
    }
    (RESERVED.contains(&text) || text.contains('\'')).then(|| {
        error(name.span, format!("`{text}` cannot name {what}: no Rust variable can be called so"))
            .help(format!("rename it, to `{}_` for example", text.replace('\'', "")))
    })
}

/// Refuses the use of a label that has no one value: it may match many times, or not at all.
fn check_nested(action: &Action, nested: &[(&Name, &Expr)], errors: &mut Vec<Diagnostic>) {
    if nested.is_empty() {
        return;
    }
    let variables = syntax::variables(&action.block.text);
    let bound: HashSet<&str> =
        variables.iter().filter(|it| it.is_bound).map(|it| it.name).collect();
    let mut free: HashMap<&str, Span> = variables
        .iter()
        .rev()
        .filter(|it| !bound.contains(it.name))
        .map(|it| (it.name, it.span))
        .collect();
    for (label, outer) in nested {
        let Some(used) = free.remove(label.text.as_str()) else { continue };
        let start = action.block.span.start;
        let help = match &outer.label {
            Some(whole) => format!("take it from `{}`, the value of the whole part", whole.text),
            None => format!(
                "label the whole part, as in `{}:( ... )`: an option gives an `Option`, a repeat a `Vec`",
                label.text
            ),
        };
        let message =
            format!("the action cannot see `{}`, which is inside another part", label.text);
        let error = error(label.span, message)
            .label(Span::new(start + used.start, start + used.end), "used here");
        errors.push(error.help(help));
    }
}
