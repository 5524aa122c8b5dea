//! What holds for every tree, whatever the grammar and the input.

use ll1_runtime::{Child, Errors, Kind, Kinds, Node, Tree};

/// Panics unless `tree` is whole and consistent, and agrees with the verdict of `validate`.
pub fn check<K: Kinds>(tree: &Tree<'_, K>, verdict: Result<(), Errors>) {
    let text = tree.text();
    assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
    assert_eq!(tree.errors(), verdict.as_ref().err().map_or(&[][..], |errors| errors), "{text:?}");
    assert_eq!(tree.root().has_errors(), !tree.errors().is_empty(), "{text:?}");
    assert!(tree.errors().is_sorted_by_key(|error| error.span().start), "{text:?}");
    assert_eq!(tree.root().parent(), None);
    tree.errors().iter().for_each(|error| drop(error.render("input", text).to_string()));

    // Nodes come before their children, so the last to cover a byte is the innermost.
    let mut innermost = vec![None; text.len() + 1];
    let mut read = 0;
    for node in tree.root().descendants() {
        check_children(node);
        innermost[node.span().range()].fill(Some(node));
        read += node.elements().filter_map(Child::as_token).count();
    }
    assert_eq!(read, tree.tokens().filter(|token| !token.is_skipped()).count(), "{text:?}");
    for (offset, node) in innermost.into_iter().enumerate() {
        assert_eq!(tree.node_at(offset), node, "at {offset} of {text:?}");
    }
}

fn check_children<K: Kinds>(node: Node<'_, K>) {
    let mut at = node.span().start;
    for child in node.elements() {
        assert!(at <= child.span().start, "{node:#?}");
        at = child.span().end;
        let parent = match child {
            Child::Node(inner) => inner.parent(),
            Child::Token(token) => token.parent(),
        };
        assert_eq!(parent, Some(node));
    }
    assert_eq!(at, node.span().end, "{node:#?}");
    let is_error = node.kind().index() == 0;
    assert_eq!(node.has_errors(), is_error || node.children().any(Node::has_errors));
}
