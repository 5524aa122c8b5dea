//! What the runtime knows about each kind of token.

/// How tightly an operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Power {
    /// From 1, the loosest, to 64.
    pub(crate) level: u8,
    /// The least level of waiting operators that take their operand before this one.
    pub(crate) yields_to: u8,
    /// False if it is non-associative.
    pub(crate) chains: bool,
}

impl Power {
    /// No operator: all that wait take their operands.
    pub const END: Self = Self { level: 0, yields_to: 0, chains: true };

    pub const fn left(level: u8) -> Self {
        Self { level, yields_to: level, chains: true }
    }

    pub const fn right(level: u8) -> Self {
        Self { level, yields_to: level + 1, chains: true }
    }

    pub const fn nonassoc(level: u8) -> Self {
        Self { level, yields_to: level, chains: false }
    }

    pub const fn prefix(level: u8) -> Self {
        Self { level, yields_to: u8::MAX, chains: true }
    }

    pub const fn postfix(level: u8) -> Self {
        Self::left(level)
    }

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

/// How often one token can switch modes.
const MAX_SWITCHES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeSwitch {
    Stay,
    Push(u16),
    Pop,
    Goto(u16),
}

#[derive(Clone, Copy, Debug)]
pub struct TokenInfo<'a> {
    /// The name, or else the literal's text.
    pub(crate) spelling: &'a str,
    pub(crate) literal: Option<&'a str>,
    pub(crate) display_name: Option<&'a str>,
    pub(crate) skip: bool,
    pub(crate) ignores_case: bool,
    /// Whether the rules decide where it is a token.
    pub(crate) is_steered: bool,
    /// Whether another allowed token can match the same text, so that lookahead has to choose.
    pub(crate) may_tie: bool,
    /// Its bit in the gap before a token, if it is skipped and a guard asks about it.
    pub(crate) gap: u8,
    /// How many brackets it opens, less those that it closes, for `%layout`.
    pub(crate) brackets: i8,
    /// In order, and filled up with `Stay`.
    pub(crate) switches: [ModeSwitch; MAX_SWITCHES],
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
            ignores_case: false,
            is_steered: false,
            may_tie: false,
            gap: 0,
            brackets: 0,
            switches: [ModeSwitch::Stay; MAX_SWITCHES],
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
        self.then(ModeSwitch::Push(mode))
    }

    pub const fn pop(self) -> Self {
        self.then(ModeSwitch::Pop)
    }

    pub const fn goto(self, mode: u16) -> Self {
        self.then(ModeSwitch::Goto(mode))
    }

    const fn then(mut self, switch: ModeSwitch) -> Self {
        let mut at = 0;
        while at + 1 < MAX_SWITCHES && !matches!(self.switches[at], ModeSwitch::Stay) {
            at += 1;
        }
        self.switches[at] = switch;
        self
    }

    pub(crate) fn switches_modes(&self) -> bool {
        self.switches[0] != ModeSwitch::Stay
    }

    pub const fn any_case(self) -> Self {
        Self { ignores_case: true, ..self }
    }

    pub const fn steered(self) -> Self {
        Self { is_steered: true, ..self }
    }

    pub const fn may_tie(self) -> Self {
        Self { may_tie: true, ..self }
    }

    pub const fn gap(self, bit: u8) -> Self {
        Self { gap: bit, ..self }
    }

    pub const fn brackets(self, count: i8) -> Self {
        Self { brackets: count, ..self }
    }

    pub const fn soft(self, otherwise: u16) -> Self {
        Self { soft: Some(otherwise), ..self }
    }

    pub const fn closed_by(self, closer: u16) -> Self {
        Self { closer: Some(closer), ..self }
    }

    pub const fn left(self, level: u8) -> Self {
        Self { infix: Power::left(level), ..self }
    }

    pub const fn right(self, level: u8) -> Self {
        Self { infix: Power::right(level), ..self }
    }

    pub const fn nonassoc(self, level: u8) -> Self {
        Self { infix: Power::nonassoc(level), ..self }
    }

    pub const fn prefix(self, level: u8) -> Self {
        Self { prefix: Power::prefix(level), ..self }
    }

    pub const fn postfix(self, level: u8) -> Self {
        Self { postfix: Power::postfix(level), ..self }
    }
}
