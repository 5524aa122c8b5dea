//! A grammar as data: the form that error recovery and the interpreter run.

use super::lex::info::{Power, TokenInfo};
use super::lex::kind::SKIPPED;

/// The same decisions as the rule functions make, in the same order.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    pub tokens: &'a [TokenInfo<'a>],
    pub code: &'a [Op],
    /// Tokens with the address each leads to, sorted by token within one [`Op::Switch`].
    pub edges: &'a [(u16, u32)],
    /// The display names of rules.
    pub labels: &'a [&'a str],
    /// The most tokens that any decision looks at.
    pub lookahead: usize,
}

/// One start rule.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// Of code that calls the rule and expects the end of input.
    pub address: u32,
    /// The kind of the root, if the rule itself makes no node.
    pub root: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Expect(u16),
    Call(u32),
    /// Also closes what the rule has deferred.
    Return,
    Jump(u32),
    /// How far to look ahead, the first edge and the number of edges. With no edge for the token,
    /// goes on to the next op.
    Switch(u8, u32, u16),
    /// How far to look ahead, bits of the gap before that token, and where to go if it has one of them.
    Gap(u8, u8, u32),
    /// The first edge and the number of edges, each a branch with its address, the preferred one
    /// first. A scout finds out which to take.
    Fork(u32, u16),
    Fail,
    /// A rule with this display name begins.
    Label(u16),
    /// Begins a node, of this kind if recovery has to abandon it.
    Open(u16),
    Mark,
    Close(u16),
    /// Notes, under a number, where the node of a rule may begin whose parts this rule reads itself.
    Note(u16),
    /// Ends such a node: the number of its note, and its kind.
    Wrap(u16, u16),
    /// Leaves the node open while its last child is read, in a loop instead of a call.
    Defer(Option<u16>),
    /// The next token is an operator in this position.
    Prefix,
    Infix,
    Postfix,
    /// An operator begins whose level is that of its alternative.
    Operator(Power),
}

impl Op {
    /// How tightly the operator binds that this op begins before a token.
    #[inline]
    pub(crate) fn power(self, next: &TokenInfo<'_>) -> Option<Power> {
        match self {
            Self::Prefix => Some(next.prefix),
            Self::Infix => Some(next.infix),
            Self::Postfix => Some(next.postfix),
            Self::Operator(power) => Some(power),
            _ => None,
        }
    }
}

impl<'a> Tables<'a> {
    #[inline]
    pub(crate) fn token(&self, kind: u16) -> &'a TokenInfo<'a> {
        &self.tokens[usize::from(kind)]
    }

    pub(crate) fn is_closer(&self, kind: u16) -> bool {
        self.tokens.iter().any(|token| token.closer == Some(kind))
    }

    /// All but the built-in ones.
    pub(crate) fn declared_tokens(&self) -> core::ops::Range<u16> {
        SKIPPED + 1..self.tokens.len() as u16
    }

    /// Where the decision at `address` can go on.
    pub(crate) fn targets(&self, address: u32) -> impl Iterator<Item = u32> + use<'a> {
        let (edges, target) = match self.code[address as usize] {
            Op::Switch(_, first, count) | Op::Fork(first, count) => {
                (self.edges(first, count), None)
            }
            Op::Gap(_, _, target) => (&[][..], Some(target)),
            _ => (&[][..], None),
        };
        let next = (!matches!(self.code[address as usize], Op::Fork(..))).then_some(address + 1);
        edges.iter().map(|edge| edge.1).chain(target).chain(next)
    }

    /// Where the rule can go on after the op at `address`. A place may come more than once.
    pub(crate) fn successors(&self, address: u32, mut visit: impl FnMut(u32)) {
        let mut last = u32::MAX;
        match self.code[address as usize] {
            Op::Return | Op::Fail => {}
            Op::Jump(target) => visit(target),
            _ => self.targets(address).for_each(|next| {
                if core::mem::replace(&mut last, next) != next {
                    visit(next);
                }
            }),
        }
    }

    /// The first op from `address` on that does more than jump or end a node.
    pub(crate) fn past_node_ends(&self, mut address: u32) -> u32 {
        loop {
            match self.code[address as usize] {
                Op::Jump(target) => address = target,
                Op::Close(_) | Op::Wrap(..) | Op::Defer(_) => address += 1,
                _ => return address,
            }
        }
    }

    /// Where the edges of a switch lead a token.
    #[inline]
    pub(crate) fn edge(&self, first: u32, count: u16, kind: u16) -> Option<u32> {
        let edges = self.edges(first, count);
        edges.binary_search_by_key(&kind, |edge| edge.0).ok().map(|found| edges[found].1)
    }

    #[inline]
    pub(crate) fn edges(&self, first: u32, count: u16) -> &'a [(u16, u32)] {
        &self.edges[first as usize..][..usize::from(count)]
    }
}
