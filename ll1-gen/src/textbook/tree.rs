//! The parse tree of a leftmost derivation.

use crate::analysis::{Cfg, NonterminalId, ProductionId, Symbol};
use crate::grammar::TokenId;

/// A tree is its nodes in preorder, so that no depth can overflow the stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub depth: usize,
    /// `None` is the ε under an empty production.
    pub symbol: Option<Symbol>,
}

/// Nonterminals that the derivation does not get to are leaves.
pub(crate) fn tree(cfg: &Cfg, start: NonterminalId, derivation: &[ProductionId]) -> Vec<Node> {
    let mut productions = derivation.iter();
    let mut nodes = Vec::new();
    let mut pending = vec![Node { depth: 0, symbol: Some(Symbol::Nonterminal(start)) }];
    while let Some(node) = pending.pop() {
        nodes.push(node);
        if let Some(Symbol::Nonterminal(_)) = node.symbol
            && let Some(&id) = productions.next()
        {
            let (body, depth) = (&cfg.productions[id].body, node.depth + 1);
            pending.extend(body.iter().rev().map(|&it| Node { depth, symbol: Some(it) }));
            pending.extend(body.is_empty().then_some(Node { depth, symbol: None }));
        }
    }
    nodes
}

pub(crate) fn sentence(nodes: &[Node]) -> Vec<TokenId> {
    let terminal = |node: &Node| match node.symbol? {
        Symbol::Terminal(token) => Some(token),
        Symbol::Nonterminal(_) => None,
    };
    nodes.iter().filter_map(terminal).collect()
}
