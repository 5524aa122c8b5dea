//! Operators and left recursion in a grammar with a tree: a loop, with waiting operators on the heap.

use super::language::{Language, info};
use super::lex::info::Power;
use super::lex::kind::Kind;
use super::parser::{Parsed, Parser};
use super::tree::sink::{Mark, Sink};

/// The state of one call of a rule with operators.
#[derive(Clone, Copy, Debug)]
pub struct Chain {
    /// The deferred nodes that belong to callers.
    base: usize,
    operand: Mark,
    /// Of the operator being read.
    level: u8,
    nonassoc: u64,
}

impl Chain {
    /// The non-associative levels that wait for an operand.
    #[inline]
    pub fn nonassoc(&self) -> u64 {
        self.nonassoc
    }
}

impl<L: Language, S: Sink> Parser<'_, L, S> {
    /// Begins a rule with operators.
    #[inline]
    pub fn chain(&mut self) -> Parsed<Chain> {
        self.enter()?;
        Ok(Chain { base: self.sink.deferred(), operand: Mark::default(), level: 0, nonassoc: 0 })
    }

    /// Begins the node of an operand or of a prefix operator.
    #[inline]
    pub fn open_operand(&mut self, chain: &mut Chain) {
        chain.operand = self.sink.open(self.start);
    }

    /// Begins an operand that may make no node.
    #[inline]
    pub fn mark_operand(&mut self, chain: &mut Chain) {
        chain.operand = self.sink.mark();
    }

    /// Ends an operand, or a postfix operator that makes a new operand of the old one.
    #[inline]
    pub fn close_operand(&mut self, chain: &mut Chain, kind: L::Rule) {
        self.sink.close(&mut chain.operand, kind.index(), self.start);
    }

    /// The next token is a prefix operator.
    #[inline]
    pub fn prefix(&mut self, chain: &mut Chain) {
        let power = info::<L>(self.peek()).prefix;
        power.admit(&mut chain.nonassoc);
        chain.level = power.level;
    }

    /// The next token is an infix operator: those that bind tighter take the operand first.
    #[inline]
    pub fn infix(&mut self, chain: &mut Chain) -> Parsed {
        self.operator(chain, info::<L>(self.peek()).infix)
    }

    /// The next token is a postfix operator: those that bind tighter take the operand first.
    #[inline]
    pub fn postfix(&mut self, chain: &mut Chain) -> Parsed {
        self.operator(chain, info::<L>(self.peek()).postfix)
    }

    /// Leaves the operator's node open until its right operand has been read.
    #[inline]
    pub fn defer(&mut self, chain: &Chain, kind: impl Into<Option<L::Rule>>) {
        self.sink.defer(chain.operand, kind.into().map(Kind::index), chain.level);
    }

    /// Ends a rule with operators.
    #[inline]
    pub fn end_chain(&mut self, mut chain: Chain) -> Parsed {
        if self.sink.deferred() > chain.base {
            self.sink.reduce(chain.base, 0, &mut chain.operand, self.start);
        }
        self.leave()
    }

    /// An operator of this power begins: those that bind tighter take the operand first.
    #[inline]
    pub fn operator(&mut self, chain: &mut Chain, power: Power) -> Parsed {
        if !power.admit(&mut chain.nonassoc) {
            return self.fail();
        }
        chain.level = power.level;
        if self.sink.deferred() > chain.base {
            self.sink.reduce(chain.base, power.yields_to, &mut chain.operand, self.start);
        }
        Ok(())
    }
}
