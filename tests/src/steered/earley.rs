//! Earley's algorithm over tokens, with guards.
//!
//! A guard looks at what comes next, so a set of items is closed only once that is known. To ask
//! whether a token is allowed is to close the set as if it came next, and look for an item that
//! takes it.

use super::grammar::{Grammar, Part};
use super::{END, TokenSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    OneOf(TokenSet),
    Call(usize),
    Guard {
        tokens: TokenSet,
        is_wanted: bool,
    },
    /// The start of a node of this rule. Only a chart that reads a tree stops at it.
    Open(usize),
    /// The end of a node.
    Close,
}

/// For each nonterminal, its alternatives. The grammar's rules come first, and the goal last.
pub struct Productions(pub Vec<Vec<Vec<Symbol>>>);

impl Productions {
    pub fn new(grammar: &Grammar) -> Self {
        let mut all = Self(vec![Vec::new(); grammar.rules.len()]);
        let any = grammar.set(|token| !token.is_skipped);
        for (index, rule) in grammar.rules.iter().enumerate() {
            for parts in rule {
                let body = all.sequence(parts, any);
                all.0[index].push([&[Symbol::Open(index)], &body[..], &[Symbol::Close]].concat());
            }
        }
        all.0.push(vec![vec![Symbol::Call(0), Symbol::OneOf(END)]]);
        all
    }

    fn sequence(&mut self, parts: &[Part], any: TokenSet) -> Vec<Symbol> {
        parts.iter().map(|part| self.symbol(part, any)).collect()
    }

    fn symbol(&mut self, part: &Part, any: TokenSet) -> Symbol {
        let alternatives = match *part {
            Part::Token(token) => return Symbol::OneOf(1 << token),
            Part::Rule(rule) => return Symbol::Call(rule),
            Part::AnyBut(tokens) => return Symbol::OneOf(any & !tokens),
            Part::End => return Symbol::Guard { tokens: END, is_wanted: true },
            Part::Guard { tokens, is_wanted } => return Symbol::Guard { tokens, is_wanted },
            Part::Group(ref all) => all.iter().map(|parts| self.sequence(parts, any)).collect(),
            Part::Repeat(ref item, suffix) => {
                let item = self.symbol(item, any);
                let itself = Symbol::Call(self.0.len());
                match suffix {
                    '?' => vec![vec![item], vec![]],
                    '*' => vec![vec![itself, item], vec![]],
                    _ => vec![vec![itself, item], vec![item]],
                }
            }
        };
        self.0.push(alternatives);
        Symbol::Call(self.0.len() - 1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Item {
    head: usize,
    alternative: usize,
    dot: usize,
    origin: usize,
}

impl Item {
    fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

/// All the ways to have read some tokens.
#[derive(Clone)]
pub struct Chart<'a> {
    productions: &'a Productions,
    reads_tree: bool,
    closed: Vec<Vec<Item>>,
    kernel: Vec<Item>,
}

impl<'a> Chart<'a> {
    /// With `reads_tree`, the input has an `Open` and a `Close` around each node.
    pub fn new(productions: &'a Productions, reads_tree: bool) -> Self {
        let goal = Item { head: productions.0.len() - 1, alternative: 0, dot: 0, origin: 0 };
        Self { productions, reads_tree, closed: Vec::new(), kernel: vec![goal] }
    }

    /// Whether `token` can come next, with `skipped` before it.
    pub fn allows(&self, token: TokenSet, skipped: TokenSet) -> bool {
        self.close(token | skipped).iter().any(|&item| self.takes(item, Symbol::OneOf(token)))
    }

    /// Reads a symbol, and tells whether that fits. Guards see `ahead`: the next token, and the
    /// skipped ones before it.
    pub fn read(&mut self, symbol: Symbol, ahead: TokenSet) -> bool {
        let set = self.close(ahead);
        let takers = set.iter().filter(|&&item| self.takes(item, symbol));
        self.kernel = takers.map(|item| item.advanced()).collect();
        self.closed.push(set);
        !self.kernel.is_empty()
    }

    fn next(&self, item: Item) -> Option<Symbol> {
        self.productions.0[item.head][item.alternative].get(item.dot).copied()
    }

    fn takes(&self, item: Item, symbol: Symbol) -> bool {
        match (self.next(item), symbol) {
            (Some(Symbol::OneOf(wanted)), Symbol::OneOf(token)) => wanted & token != 0,
            (next, _) => next == Some(symbol),
        }
    }

    fn close(&self, ahead: TokenSet) -> Vec<Item> {
        let here = self.closed.len();
        let (mut set, mut pending, mut empty) = (Vec::new(), self.kernel.clone(), Vec::new());
        while let Some(item) = pending.pop() {
            if set.contains(&item) {
                continue;
            }
            set.push(item);
            match self.next(item) {
                Some(Symbol::Call(head)) => {
                    let predicted = |alternative| Item { head, alternative, dot: 0, origin: here };
                    pending.extend((0..self.productions.0[head].len()).map(predicted));
                    pending.extend(empty.contains(&head).then(|| item.advanced()));
                }
                Some(Symbol::Guard { tokens, is_wanted }) if (tokens & ahead != 0) == is_wanted => {
                    pending.push(item.advanced());
                }
                Some(Symbol::Open(_) | Symbol::Close) if !self.reads_tree => {
                    pending.push(item.advanced());
                }
                Some(_) => {}
                None => {
                    empty.extend((item.origin == here).then_some(item.head));
                    let callers = self.closed.get(item.origin).unwrap_or(&set).iter();
                    let callers = callers.filter(|&&it| self.takes(it, Symbol::Call(item.head)));
                    pending.extend(callers.map(|it| it.advanced()));
                }
            }
        }
        set
    }
}
