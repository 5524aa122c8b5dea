//! The store is held to a tree with a pointer for everything, at sizes on both sides of each limit.

use super::alloc::vec::Vec;
use super::builder::Builder;
use super::sink::Sink;
use super::store::{LARGE, MAX_EXTENT, Store};

const NODE: u16 = 1;
const TOKEN: u16 = 3;

/// What the store has to say of an element.
#[derive(Debug, PartialEq)]
struct Facts {
    parent: Option<usize>,
    after: usize,
}

#[track_caller]
fn assert_holds(store: &Store, expected: &[Facts]) {
    assert_eq!(store.elements.len(), expected.len());
    for (index, expected) in expected.iter().enumerate() {
        let found = Facts { parent: store.parent(index), after: store.after(index) };
        assert_eq!(&found, expected, "element {index}");
    }
}

#[test]
fn nodes_of_any_size_know_their_ends_and_their_children() {
    let sizes = [0, 1, LARGE - 1, LARGE, LARGE + 1, MAX_EXTENT - 1, MAX_EXTENT, MAX_EXTENT + 1];
    let length: usize = sizes.iter().sum();
    let (mut builder, mut at) = (Builder::new(length, 0), 0);
    let mut expected = Vec::from([Facts { parent: None, after: 1 + sizes.len() + length }]);
    for size in sizes {
        let (mut mark, node) = (builder.open(at), expected.len());
        expected.push(Facts { parent: Some(0), after: node + 1 + size });
        for _ in 0..size {
            builder.token(TOKEN, at, at + 1);
            expected.push(Facts { parent: Some(node), after: expected.len() + 1 });
            at += 1;
        }
        builder.close(&mut mark, NODE, at);
    }
    assert_holds(&builder.finish(Some(NODE), at), &expected);
}

#[test]
fn a_long_chain_of_left_operands_nests_to_the_left() {
    let count = 3000;
    let mut builder = Builder::new(count, 0);
    let mut mark = builder.open(0);
    for at in 0..count {
        builder.token(TOKEN, at, at + 1);
        builder.close(&mut mark, NODE, at + 1);
    }
    let store = builder.finish(None, count);
    let nodes = (0..count).map(|it| Facts { parent: it.checked_sub(1), after: 2 * count - it });
    let tokens = (0..count).map(|it| Facts { parent: Some(count - 1 - it), after: count + it + 1 });
    assert_holds(&store, &Vec::from_iter(nodes.chain(tokens)));
    for node in 0..count {
        assert_eq!(store.node_span(node).range(), 0..count - node);
        assert_eq!(store.first_token(node..store.after(node)), Some(count));
    }
}

#[test]
fn a_token_of_any_length_is_found_from_each_of_its_ends() {
    let mut builder = Builder::new(0, 0);
    let (mut spans, mut at) = (Vec::new(), 0);
    for length in [1, MAX_EXTENT - 1, MAX_EXTENT, 2, 3 * MAX_EXTENT] {
        builder.token(TOKEN, at, at + length);
        spans.push(at..at + length);
        at += length + 1;
    }
    let store = builder.finish(Some(NODE), at);
    for (span, index) in spans.into_iter().zip(1..) {
        assert_eq!([span.start, span.end - 1].map(|at| store.find(at)), [Ok(index); 2]);
        assert_eq!(store.find(span.end), Err(index + 1));
        assert_eq!(store.token_span(store.elements[index]).range(), span);
    }
}
