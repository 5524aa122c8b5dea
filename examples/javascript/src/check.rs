//! The early errors of the specification that one walk down the tree can find.

use std::iter;

use crate::context::{Context, is_loop, says_strict};
use crate::nodes::{
    Verdict, child, has, is_async, is_constructor, is_function, is_named, refuse_if, tokens,
};
use crate::syntax::{Error, Lexeme, Node, Rule, Tree};
use crate::targets::{Role, is_optional_chain};
use crate::words::{check_escapes, check_literal, check_name, is_html_comment, is_name};

const MAX_ERRORS: usize = 100;

/// The tree's syntax errors or, if it has none, its early errors.
///
/// Names that are declared twice, and the patterns of regular expressions, are not checked.
pub fn check(tree: &Tree) -> Vec<Error> {
    if !tree.errors().is_empty() {
        return tree.errors().to_vec();
    }
    let (root, lines) = (tree.root(), tree.lines());
    let module = root.kind() == Rule::Module;
    let context = Context { module, strict: module || says_strict(root), ..Context::default() };

    let comments = tree.tokens().take_while(|_| module).filter(|&it| is_html_comment(it));
    let refuse = |it: Lexeme<'_>| lines.error(it.span(), "a module has no HTML comments");
    let mut errors = Vec::from_iter(comments.take(MAX_ERRORS).map(refuse));
    let mut pending = vec![(root, Role::Value, context)];
    while errors.len() < MAX_ERRORS
        && let Some((node, role, context)) = pending.pop()
    {
        if let Err(message) = check_node(node, role, context) {
            errors.push(lines.error(node.span(), message));
        }
        let first = pending.len();
        for (index, part) in node.children().enumerate() {
            pending.push((part, role.of_part(node, index), context.of_part(node, part)));
        }
        pending[first..].reverse();
    }
    errors.sort_by_key(Error::span);
    errors
}

fn check_node(node: Node<'_>, role: Role, context: Context) -> Verdict {
    if node.kind() == Rule::YieldExpression && node.text() == "yield" && !context.can_yield {
        return check_name("yield", role != Role::Value, context);
    }
    role.check(node)?;
    match node.kind() {
        Rule::IdentifierReference => check_name(node.text(), role != Role::Value, context),
        Rule::BindingIdentifier => check_name(node.text(), true, context),
        Rule::LabelIdentifier => check_name(node.text(), false, context),
        Rule::Literal | Rule::PropertyName => {
            tokens(node).try_for_each(|it| check_literal(it, context.strict))
        }
        Rule::TemplateLiteral if !is_tagged(node) => {
            tokens(node).try_for_each(|it| check_escapes(it.text()))
        }
        Rule::ClassDeclaration | Rule::ClassExpression => check_class(node),
        Rule::ExportDeclaration if child(node, Rule::ModuleSpecifier).is_none() => {
            let specifiers = child(node, Rule::NamedExports).into_iter().flat_map(Node::children);
            let mut names = specifiers.filter_map(|it| tokens(it).next());
            refuse_if(!names.all(|it| is_name(it.text())), "a reserved word is no variable")
        }
        _ if is_function(node) => check_function(node),
        _ => check_expression(node, context).and_then(|()| check_statement(node, context)),
    }
}

fn is_tagged(template: Node<'_>) -> bool {
    let parent = template.parent().filter(|it| it.kind() == Rule::TaggedTemplate);
    parent.is_some_and(|it| it.children().next() != Some(template))
}

fn check_class(class: Node<'_>) -> Verdict {
    let elements = class.children().filter(|it| it.kind() == Rule::ClassElement);
    let mut constructors = 0;
    for (element, method) in elements.filter_map(|it| Some((it, it.children().next()?))) {
        let hides_prototype = has(element, "static") && is_named(method, "prototype");
        refuse_if(hides_prototype, "a static method cannot be called `prototype`")?;
        if is_constructor(method) {
            constructors += 1;
            refuse_if(tokens(method).next().is_some(), "a constructor must be a plain method")?;
        }
    }
    refuse_if(constructors > 1, "this class has two constructors")
}

fn check_function(function: Node<'_>) -> Verdict {
    let parameters = child(function, Rule::FormalParameters);
    let is_plain = |parameter: Node<'_>| {
        parameter.kind() == Rule::BindingElement
            && parameter.children().all(|it| it.kind() == Rule::BindingIdentifier)
    };
    refuse_if(
        child(function, Rule::FunctionBody).is_some_and(says_strict)
            && parameters.is_some_and(|it| !it.children().all(is_plain)),
        "`\"use strict\"` needs parameters that are plain names",
    )
}

fn check_expression(node: Node<'_>, context: Context) -> Verdict {
    let first = || node.children().next();
    match node.kind() {
        Rule::YieldExpression => check_keyword(node, "yield", context.can_yield, context),
        Rule::AwaitExpression => check_keyword(node, "await", context.can_await, context),
        Rule::NewTarget => refuse_if(!context.new_target, "`new.target` is outside a function"),
        Rule::ImportMeta => refuse_if(!context.module, "`import.meta` is outside a module"),
        Rule::SuperProperty => refuse_if(!context.super_property, "`super` is outside a method"),
        Rule::SuperCall => {
            refuse_if(!context.super_call, "`super()` is outside the constructor of a subclass")
        }
        Rule::TaggedTemplate => {
            refuse_if(first().is_some_and(is_optional_chain), "a tag cannot have `?.` in it")
        }
        Rule::OptionalExpression => refuse_if(
            first().is_some_and(|it| {
                it.kind() == Rule::NewExpression && child(it, Rule::Arguments).is_none()
            }),
            "`new` needs its arguments before `?.`",
        ),
        Rule::ExponentiationExpression => refuse_if(
            matches!(first().map(Node::kind), Some(Rule::UnaryExpression | Rule::AwaitExpression)),
            "a unary operator before `**` needs parentheses",
        ),
        Rule::CoalesceExpression => refuse_if(
            node.children().any(|it| {
                matches!(it.kind(), Rule::LogicalOrExpression | Rule::LogicalAndExpression)
            }),
            "`??` beside `||` or `&&` needs parentheses",
        ),
        Rule::UnaryExpression if context.strict && has(node, "delete") => refuse_if(
            innermost(node, Rule::ParenthesizedExpression) == Some(Rule::IdentifierReference),
            "strict code cannot delete a variable",
        ),
        _ => Ok(()),
    }
}

/// The kind of the last child of `node`, or of what that holds if it is a `wrapper`.
fn innermost(node: Node<'_>, wrapper: Rule) -> Option<Rule> {
    let inside = iter::successors(node.children().last(), |it| it.children().last());
    inside.map(Node::kind).find(|&kind| kind != wrapper)
}

/// The grammar reads `yield` and `await` as keywords wherever it can. Where they are none, the text
/// is still valid if it can be read with a name, as `await (a)` and `yield * 2` can.
fn check_keyword(node: Node<'_>, word: &str, is_keyword: bool, context: Context) -> Verdict {
    if is_keyword {
        return refuse_if(context.in_parameters, "a parameter cannot wait or yield");
    }
    let rest = node.text().trim_start_matches(word).trim_start_matches([' ', '\t']);
    let can_be_name = rest.starts_with(|it| "([`+-*/\r\n".contains(it));
    let message = match word {
        "yield" => "`yield` is outside a generator",
        _ => "`await` is outside an async function",
    };
    refuse_if(!can_be_name || check_name(word, false, context).is_err(), message)
}

fn check_statement(node: Node<'_>, context: Context) -> Verdict {
    match node.kind() {
        Rule::ReturnStatement => refuse_if(!context.in_function, "`return` is outside a function"),
        Rule::BreakStatement | Rule::ContinueStatement => check_jump(node, context),
        Rule::LexicalDeclaration | Rule::VariableStatement | Rule::VariableDeclarationList => {
            check_declaration(node, true)
        }
        Rule::ForDeclaration => check_loop_variable(node, context),
        Rule::ExpressionStatement => refuse_if(
            node.text().strip_prefix("let").is_some_and(|it| it.trim_start().starts_with('[')),
            "only a declaration can start with `let [`",
        ),
        Rule::WithStatement if context.strict => Err("strict code has no `with`"),
        Rule::ForOfStatement if has(node, "await") && !context.can_await => {
            Err("`for await` is outside an async function")
        }
        Rule::IfStatement | Rule::LabelledStatement | Rule::WithStatement => {
            check_bodies(node, context)
        }
        _ if is_loop(node) => check_bodies(node, context),
        _ => Ok(()),
    }
}

/// Annex B lets a plain function be a branch of an `if`, or have a label, but not both.
fn check_bodies(statement: Node<'_>, context: Context) -> Verdict {
    let wrong = statement.children().any(|body| match body.kind() {
        Rule::FunctionDeclaration => context.strict || is_async(body) || has(body, "*"),
        Rule::LabelledStatement if statement.kind() != Rule::LabelledStatement => {
            innermost(body, Rule::LabelledStatement) == Some(Rule::FunctionDeclaration)
        }
        _ => false,
    });
    refuse_if(wrong, "a function that is declared here needs a block around it")
}

fn check_jump(jump: Node<'_>, context: Context) -> Verdict {
    let is_break = jump.kind() == Rule::BreakStatement;
    let Some(label) = jump.children().next() else {
        return refuse_if(!(context.in_loop || is_break && context.in_switch), "no loop is open");
    };
    let around = iter::successors(jump.parent(), |it| it.parent());
    let mut labelled = around.take_while(|&it| !is_function(it)).filter(|it| {
        it.kind() == Rule::LabelledStatement
            && it.children().next().is_some_and(|it| it.text() == label.text())
    });
    let target = labelled.next().ok_or("no statement around this has the label")?;
    let mut inside = iter::successors(Some(target), |it| it.children().last());
    let statement = inside.find(|it| it.kind() != Rule::LabelledStatement);
    refuse_if(!is_break && !statement.is_some_and(is_loop), "the label is not that of a loop")
}

fn check_declaration(declaration: Node<'_>, needs_values: bool) -> Verdict {
    let (is_var, is_const) = (has(declaration, "var"), has(declaration, "const"));
    declaration.children().try_for_each(|variable| {
        let name = child(variable, Rule::BindingIdentifier);
        let is_let = name.is_some_and(|it| it.text() == "let");
        refuse_if(is_let && !is_var, "only `var` can declare `let`")?;
        refuse_if(
            needs_values && (is_const || name.is_none()) && !has_value(variable),
            "a constant or a pattern needs a value",
        )
    })
}

fn check_loop_variable(declaration: Node<'_>, context: Context) -> Verdict {
    let kind = declaration.parent().map(Node::kind);
    // Annex B allows `for (var a = 0 in b)`.
    let is_legacy = |variable| {
        kind == Some(Rule::ForInStatement)
            && !context.strict
            && has(declaration, "var")
            && child(variable, Rule::BindingIdentifier).is_some()
    };
    let wrong = declaration.children().any(|it| has_value(it) && !is_legacy(it));
    refuse_if(wrong, "the loop gives this variable its value")?;
    check_declaration(declaration, false)
}

fn has_value(variable: Node<'_>) -> bool {
    child(variable, Rule::Initializer).is_some()
}
