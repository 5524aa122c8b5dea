//! Checks what is assigned to. The grammar reads `[a, b] = c` as an array literal, `=` and a name.

use std::iter;

use crate::nodes::{Verdict, has, refuse_if};
use crate::syntax::{Node, Rule};

/// How an expression is used.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Value,
    /// It must be a name or a property, as in `a += 1`.
    Simple,
    /// It may also be an array or an object to take apart, as in `[a] = b`.
    Pattern,
    /// It is a part of a pattern, so it may also have a default value.
    Element,
}

impl Role {
    /// The role of the child at `index`, where `self` is that of `node`.
    pub fn of_part(self, node: Node<'_>, index: usize) -> Self {
        match (node.kind(), index) {
            (Rule::Assignment, 0) if has(node, "=") => Self::Pattern,
            (Rule::Assignment | Rule::UpdateExpression, 0) => Self::Simple,
            (Rule::ForInStatement | Rule::ForOfStatement, 0) => Self::Pattern,
            _ if self == Self::Value => Self::Value,
            (Rule::ArrayLiteral | Rule::ObjectLiteral, _) => Self::Element,
            (Rule::PropertyDefinition, 1) => Self::Element,
            (Rule::SpreadElement, _) if is_in_array(node) => Self::Pattern,
            (Rule::SpreadElement | Rule::ParenthesizedExpression, _)
            | (Rule::CoverInitializedName, 0) => Self::Simple,
            _ => Self::Value,
        }
    }

    pub fn check(self, node: Node<'_>) -> Verdict {
        let fits = match node.kind() {
            Rule::CoverInitializedName => {
                return refuse_if(self == Self::Value, "only a pattern can have `=` here");
            }
            _ if self == Self::Value => true,
            Rule::IdentifierReference | Rule::SuperProperty => true,
            Rule::ParenthesizedExpression | Rule::ForDeclaration => true,
            Rule::MemberExpression => !is_optional_chain(node),
            Rule::ArrayLiteral | Rule::ObjectLiteral => {
                refuse_if(goes_on_after_rest(node), "a pattern must end after its `...`")?;
                self != Self::Simple
            }
            Rule::Assignment => self == Self::Element && has(node, "="),
            Rule::PropertyDefinition | Rule::SpreadElement => true,
            _ => false,
        };
        refuse_if(!fits, "this cannot be assigned to")
    }
}

fn is_in_array(node: Node<'_>) -> bool {
    node.parent().is_some_and(|it| it.kind() == Rule::ArrayLiteral)
}

fn goes_on_after_rest(pattern: Node<'_>) -> bool {
    let elements = pattern.elements().map(|it| it.as_node().map(Node::kind));
    // The rest itself and the closing bracket are two.
    elements.skip_while(|kind| *kind != Some(Rule::SpreadElement)).count() > 2
}

/// Whether a chain of properties and calls has a `?.` in it.
pub fn is_optional_chain(node: Node<'_>) -> bool {
    let mut links = iter::successors(Some(node), |it| it.children().next()).map(Node::kind);
    links.find(|kind| !matches!(kind, Rule::MemberExpression | Rule::CallExpression))
        == Some(Rule::OptionalExpression)
}
