//! A grammar as data: the form that error recovery and the interpreter run.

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
    Fail,
    /// A rule with this display name begins.
    Label(u16),
    /// Begins a node, of this kind if recovery has to abandon it.
    Open(u16),
    Mark,
    Close(u16),
    /// Leaves the node open while its last child is read, in a loop instead of a call.
    Defer(Option<u16>),
    /// The next token is an operator in this position.
    Prefix,
    Infix,
    Postfix,
}

/// How tightly an operator binds.
#[derive(Clone, Copy, Debug)]
pub struct Power {
    /// From 1, the loosest, to 64.
    pub(crate) level: u8,
    /// The least level of waiting operators that take their operand before this one.
    pub(crate) yields_to: u8,
    chains: bool,
}

impl Power {
    /// No operator: all that wait take their operands.
    pub const END: Self = Self { level: 0, yields_to: 0, chains: true };

    /// Notes this operator among the non-associative levels that wait for an operand, one bit each.
    /// False if its own level is among them.
    #[inline]
    pub(crate) fn admit(self, waiting: &mut u64) -> bool {
        let bit = 1 << self.level.saturating_sub(1);
        let clashes = *waiting & bit != 0;
        *waiting = *waiting & (bit - 1) | if self.chains { 0 } else { bit };
        !clashes
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeSwitch {
    Stay,
    Push(u16),
    Pop,
}

#[derive(Clone, Copy, Debug)]
pub struct TokenInfo<'a> {
    /// The name, or else the literal's text.
    pub(crate) spelling: &'a str,
    pub(crate) literal: Option<&'a str>,
    pub(crate) display_name: Option<&'a str>,
    pub(crate) skip: bool,
    pub(crate) switch: ModeSwitch,
    /// What a contextual keyword otherwise is.
    pub(crate) soft: Option<u16>,
    /// The token that closes this bracket.
    pub(crate) closer: Option<u16>,
    pub(crate) prefix: Power,
    pub(crate) infix: Power,
    pub(crate) postfix: Power,
}

impl<'a> TokenInfo<'a> {
    pub const fn named(name: &'a str) -> Self {
        Self {
            spelling: name,
            literal: None,
            display_name: None,
            skip: false,
            switch: ModeSwitch::Stay,
            soft: None,
            closer: None,
            prefix: Power::END,
            infix: Power::END,
            postfix: Power::END,
        }
    }

    pub const fn literal(text: &'a str) -> Self {
        Self::named(text).text(text)
    }

    pub const fn text(self, text: &'a str) -> Self {
        Self { literal: Some(text), ..self }
    }

    pub const fn shown_as(self, name: &'a str) -> Self {
        Self { display_name: Some(name), ..self }
    }

    pub const fn skip(self) -> Self {
        Self { skip: true, ..self }
    }

    pub const fn push(self, mode: u16) -> Self {
        Self { switch: ModeSwitch::Push(mode), ..self }
    }

    pub const fn pop(self) -> Self {
        Self { switch: ModeSwitch::Pop, ..self }
    }

    pub const fn soft(self, otherwise: u16) -> Self {
        Self { soft: Some(otherwise), ..self }
    }

    pub const fn closed_by(self, closer: u16) -> Self {
        Self { closer: Some(closer), ..self }
    }

    pub const fn left(self, level: u8) -> Self {
        Self { infix: Power { level, yields_to: level, chains: true }, ..self }
    }

    pub const fn right(self, level: u8) -> Self {
        Self { infix: Power { level, yields_to: level + 1, chains: true }, ..self }
    }

    pub const fn nonassoc(self, level: u8) -> Self {
        Self { infix: Power { level, yields_to: level, chains: false }, ..self }
    }

    pub const fn prefix(self, level: u8) -> Self {
        Self { prefix: Power { level, yields_to: u8::MAX, chains: true }, ..self }
    }

    pub const fn postfix(self, level: u8) -> Self {
        Self { postfix: Power { level, yields_to: level, chains: true }, ..self }
    }
}

impl<'a> Tables<'a> {
    pub(crate) fn token(&self, kind: u16) -> &'a TokenInfo<'a> {
        &self.tokens[usize::from(kind)]
    }

    /// All but the built-in ones.
    pub(crate) fn declared_tokens(&self) -> core::ops::Range<u16> {
        crate::kind::SKIPPED + 1..self.tokens.len() as u16
    }

    pub(crate) fn edges(&self, first: u32, count: u16) -> &'a [(u16, u32)] {
        &self.edges[first as usize..][..usize::from(count)]
    }
}
