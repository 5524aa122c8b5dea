//! What the code around a node allows in it.

use crate::nodes::{child, has, is_arrow, is_async, is_constructor, is_function};
use crate::syntax::{Node, Rule};

/// Handed down the tree. The default is the top level of a script.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub module: bool,
    pub strict: bool,
    pub in_function: bool,
    pub in_parameters: bool,
    pub in_loop: bool,
    pub in_switch: bool,
    /// The specification's parameter `[Yield]`.
    pub can_yield: bool,
    /// The specification's parameter `[Await]`.
    pub can_await: bool,
    pub new_target: bool,
    pub super_property: bool,
    pub super_call: bool,
}

impl Context {
    /// The context of `part`, which is a child of `node`, where `self` is that of `node`.
    pub fn of_part(mut self, node: Node<'_>, part: Node<'_>) -> Self {
        match node.kind() {
            Rule::ClassDeclaration | Rule::ClassExpression => self.strict = true,
            Rule::SwitchStatement => self.in_switch = true,
            _ if is_loop(node) => self.in_loop = true,
            _ if is_function(node) && part.kind() != Rule::PropertyName => {
                return self.in_function(node, part);
            }
            _ => {}
        }
        self
    }

    fn in_function(mut self, function: Node<'_>, part: Node<'_>) -> Self {
        self.strict = self.strict || child(function, Rule::FunctionBody).is_some_and(says_strict);
        let is_name = part.kind() == Rule::BindingIdentifier;
        if is_name && function.kind() == Rule::FunctionDeclaration {
            return self;
        }
        self.in_parameters =
            is_name || matches!(part.kind(), Rule::FormalParameters | Rule::BindingElement);
        (self.in_function, self.in_loop, self.in_switch) = (true, false, false);

        // The parameters of an arrow also reserve the words that the code around it reserves.
        let inherits = is_arrow(function) && self.in_parameters;
        self.can_yield = has(function, "*") || inherits && self.can_yield;
        self.can_await = is_async(function) || inherits && self.can_await;
        if !is_arrow(function) {
            self.new_target = true;
            self.super_property = function.kind() == Rule::MethodDefinition;
            self.super_call = is_constructor(function) && is_in_subclass(function);
        }
        self
    }
}

fn is_in_subclass(method: Node<'_>) -> bool {
    let class = method.parent().and_then(Node::parent);
    class.is_some_and(|it| it.children().take(2).any(|it| it.kind() == Rule::ClassHeritage))
}

pub fn is_loop(node: Node<'_>) -> bool {
    use Rule::{DoWhileStatement, ForInStatement, ForOfStatement, ForStatement, WhileStatement};
    matches!(
        node.kind(),
        DoWhileStatement | WhileStatement | ForStatement | ForInStatement | ForOfStatement
    )
}

/// Whether `"use strict"` is among the strings that start a script or the body of a function.
pub fn says_strict(body: Node<'_>) -> bool {
    let mut directives = body.children().map_while(|statement| {
        let value = statement.children().next().filter(|it| it.kind() == Rule::Literal)?;
        let is_string = value.text().starts_with(['"', '\'']);
        (statement.kind() == Rule::ExpressionStatement && is_string).then(|| value.text())
    });
    directives.any(|text| matches!(text, "\"use strict\"" | "'use strict'"))
}
