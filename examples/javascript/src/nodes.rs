//! Questions about a node that do not depend on its kind.

use crate::syntax::{Child, Lexeme, Node, Rule};

/// What is wrong with a node, if anything.
pub type Verdict = Result<(), &'static str>;

pub fn refuse_if(wrong: bool, message: &'static str) -> Verdict {
    if wrong { Err(message) } else { Ok(()) }
}

pub fn child(node: Node<'_>, kind: Rule) -> Option<Node<'_>> {
    node.children().find(|it| it.kind() == kind)
}

/// The tokens directly inside a node.
pub fn tokens(node: Node<'_>) -> impl Iterator<Item = Lexeme<'_>> {
    node.elements().filter_map(Child::as_token)
}

/// Whether a token with this text is directly inside a node.
pub fn has(node: Node<'_>, text: &str) -> bool {
    tokens(node).any(|it| it.text() == text)
}

pub fn is_async(node: Node<'_>) -> bool {
    tokens(node).next().is_some_and(|it| it.text().starts_with("async"))
}

pub fn is_function(node: Node<'_>) -> bool {
    matches!(node.kind(), Rule::FunctionDeclaration | Rule::FunctionExpression)
        || node.kind() == Rule::MethodDefinition
        || is_arrow(node)
}

pub fn is_arrow(node: Node<'_>) -> bool {
    matches!(node.kind(), Rule::ArrowFunction | Rule::AsyncArrowFunction)
}

/// Whether the name of a method or a property is `name`, with or without quotes.
pub fn is_named(node: Node<'_>, name: &str) -> bool {
    child(node, Rule::PropertyName).is_some_and(|it| it.text().trim_matches(['"', '\'']) == name)
}

/// Whether a method is the constructor of a class.
pub fn is_constructor(method: Node<'_>) -> bool {
    is_named(method, "constructor")
        && method.parent().is_some_and(|it| it.kind() == Rule::ClassElement && !has(it, "static"))
}
