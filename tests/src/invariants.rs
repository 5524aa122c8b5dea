//! What holds for every tree, whatever the grammar and the input.

use ll1_runtime::{Child, Errors, Kind, Kinds, Lexeme, Node, Tree, Visit};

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
    check_tokens(tree);
    check_walk(tree);
    for repair in tree.errors().iter().filter_map(|error| error.repair()) {
        assert!(
            text.get(repair.span().range()).is_some_and(|old| old != repair.text()),
            "{text:?}"
        );
    }
}

/// The ways from a token to its neighbours agree with the list of all tokens.
fn check_tokens<K: Kinds>(tree: &Tree<'_, K>) {
    let (text, all) = (tree.text(), Vec::from_iter(tree.tokens()));
    let is_read = |token: &&Lexeme<'_, K>| !token.is_skipped();
    for (index, &token) in all.iter().enumerate() {
        assert_eq!(token.next_token().as_ref(), all[index + 1..].iter().find(is_read), "{text:?}");
        assert_eq!(token.previous_token().as_ref(), all[..index].iter().rfind(is_read), "{text:?}");
        assert!(
            token.span().range().all(|at| tree.lexeme_at(at) == Some(token)),
            "{token:?} of {text:?}"
        );
    }
    let attached =
        all.iter().filter(is_read).flat_map(|it| it.comments_before().chain(it.comments_after()));
    let comments = all.iter().copied().filter(|token| token.is_comment());
    assert!(
        attached.eq(comments) || !all.iter().any(|it| is_read(&it) && !it.text().trim().is_empty()),
        "{text:?}"
    );
}

fn check_walk<K: Kinds>(tree: &Tree<'_, K>) {
    let (root, mut open) = (tree.root(), Vec::new());
    let mut nodes = root.descendants();
    let mut tokens = tree.tokens().filter(|token| !token.is_skipped());
    for visit in root.walk() {
        match visit {
            Visit::Enter(node) => {
                assert_eq!((Some(node), node.parent()), (nodes.next(), open.last().copied()));
                open.push(node);
            }
            Visit::Token(token) => {
                assert_eq!((Some(token), token.parent()), (tokens.next(), open.last().copied()))
            }
            Visit::Leave(node) => assert_eq!(Some(node), open.pop()),
        }
    }
    assert!(open.is_empty() && nodes.next().is_none() && tokens.next().is_none());
    assert_eq!(root.fold(|_, inner| 1 + inner.sum::<usize>()), root.descendants().count());
}

fn check_children<K: Kinds>(node: Node<'_, K>) {
    let mut at = node.span().start;
    let children = Vec::from_iter(node.elements());
    for (index, &child) in children.iter().enumerate() {
        assert_eq!(child.previous_sibling(), children[..index].last().copied(), "{node:#?}");
        assert_eq!(child.next_sibling(), children.get(index + 1).copied(), "{node:#?}");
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
