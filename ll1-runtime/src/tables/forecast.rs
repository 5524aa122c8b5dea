//! Remembers which branch the tokens after a fork lead to, so that most forks need no scout.
//!
//! It is a deterministic automaton that is built as texts need it, as in ALL(*). A state is an
//! [`Outlook`], and a move is one look-up in a [`Shelf`]. It gives a branch only where a scout would
//! give the same one, or find a mistake.

use super::alloc::vec::Vec;
use super::code::Tables;
use super::lex::token::Sight;
use super::outlook::{Outlook, Unknown, Way};
use super::pairs::Pair;
use super::shelf::{EntryId, Key, Shelf, Writer};

/// The top bits of a key's first number, and of a value, tell what the others mean.
const TAG_SHIFT: u32 = 28;
const PAYLOAD: u32 = (1 << TAG_SHIFT) - 1;
/// The end of a list.
const NIL: EntryId = 0;

/// An outlook on the shelf.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State(EntryId);

/// What a parser tells the automaton.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sign {
    /// It stands at the fork with this address.
    Fork(u32),
    Token(State, Sight),
    /// Where the next outer rule goes on.
    Caller(State, u32),
    /// It would like to pass over the bracket that the last token has opened.
    Bracket(State, Pair),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Forecast {
    Open(State),
    /// The place of the branch among those of the fork.
    Branch(u16),
    /// It has to know the next outer rule, and then the token again.
    NeedsCaller,
    /// It takes a scout. For a bracket: that has to be read token by token.
    Unknown,
}

#[derive(Clone, Copy)]
pub(crate) struct Forecaster<'a> {
    pub(crate) tables: &'a Tables<'a>,
    pub(crate) shelf: &'a Shelf,
}

impl Forecaster<'_> {
    #[inline(always)]
    pub(crate) fn next(self, sign: Sign) -> Forecast {
        match self.shelf.get(sign.key()) {
            Some(value) => Forecast::decode(value),
            None => self.learn(sign).unwrap_or(Forecast::Unknown),
        }
    }

    /// Works out a move, and shelves it.
    #[cold]
    #[inline(never)]
    fn learn(self, sign: Sign) -> Option<Forecast> {
        let (tables, mut writer) = (self.tables, self.shelf.writer()?);
        let outlook = match sign {
            Sign::Fork(address) => Ok(Outlook::at(tables, address)),
            Sign::Token(state, sight) => self.load(state).after(tables, sight),
            Sign::Caller(state, address) => Ok(self.load(state).within(address)),
            Sign::Bracket(state, pair) if self.is_balanced(pair, &mut writer) => {
                Ok(self.load(state).past(tables, pair))
            }
            Sign::Bracket(..) => Err(Unknown::Hopeless),
        };
        let forecast = match outlook.and_then(|outlook| outlook.tidied(tables)) {
            Ok(outlook) => match outlook.rank() {
                Some(rank) => Forecast::Branch(rank),
                None => Forecast::Open(store(&outlook, &mut writer)?),
            },
            Err(Unknown::Caller) => Forecast::NeedsCaller,
            Err(Unknown::Hopeless) => Forecast::Unknown,
        };
        writer.insert(sign.key(), forecast.encode());
        Some(forecast)
    }

    fn is_balanced(self, pair: Pair, writer: &mut Writer<'_>) -> bool {
        let key = Tag::Balance.key(pair.opener.into(), 0);
        let known = self.shelf.get(key).unwrap_or_else(|| pair.is_balanced(self.tables).into());
        writer.insert(key, known);
        known != 0
    }

    fn load(self, State(id): State) -> Outlook {
        let mut items = self.list(id);
        let is_exact = items.pop() == Some(1);
        let way = |id| {
            let mut stack = self.list(id);
            let rank = stack.pop().unwrap_or_default() as u16;
            Way { stack, rank }
        };
        Outlook { ways: items.into_iter().map(way).collect(), is_exact }
    }

    fn list(self, mut id: EntryId) -> Vec<u32> {
        let mut items = Vec::new();
        while id != NIL {
            let [last, others] = self.shelf.key(id);
            items.push(last & PAYLOAD);
            id = others;
        }
        items.reverse();
        items
    }
}

/// An outlook is a list of ways and a flag, and a way a list of addresses and a rank.
fn store(outlook: &Outlook, writer: &mut Writer<'_>) -> Option<State> {
    // Equal lists are one entry, since the key of a list is its last item and the list before that.
    let mut push = |list, item| writer.insert(Tag::List.key(item, list), 0);
    let mut ways = NIL;
    for Way { stack, rank } in &outlook.ways {
        let stack = stack.iter().try_fold(NIL, |list, &address| push(list, address))?;
        let way = push(stack, u32::from(*rank))?;
        ways = push(ways, way)?;
    }
    push(ways, outlook.is_exact.into()).map(State)
}

/// The kinds of entry.
#[derive(Clone, Copy)]
enum Tag {
    List = 1,
    Balance,
    Fork,
    Token,
    Caller,
    Bracket,
}

impl Tag {
    #[inline(always)]
    fn key(self, first: u32, second: u32) -> Key {
        [(self as u32) << TAG_SHIFT | first, second]
    }
}

impl Sign {
    #[inline(always)]
    fn key(self) -> Key {
        match self {
            Self::Fork(address) => Tag::Fork.key(address, 0),
            Self::Token(State(id), Sight { kind, gap, .. }) => {
                Tag::Token.key(u32::from(gap) << 16 | u32::from(kind), id)
            }
            Self::Caller(State(id), address) => Tag::Caller.key(address, id),
            Self::Bracket(State(id), pair) => Tag::Bracket.key(pair.opener.into(), id),
        }
    }
}

impl Forecast {
    #[inline(always)]
    pub(crate) fn rank(self) -> Option<u16> {
        if let Self::Branch(rank) = self { Some(rank) } else { None }
    }

    fn encode(self) -> u32 {
        match self {
            Self::Open(State(id)) => id,
            Self::Branch(rank) => 1 << TAG_SHIFT | u32::from(rank),
            Self::NeedsCaller => 2 << TAG_SHIFT,
            Self::Unknown => 3 << TAG_SHIFT,
        }
    }

    #[inline(always)]
    fn decode(value: u32) -> Self {
        match value >> TAG_SHIFT {
            0 => Self::Open(State(value)),
            1 => Self::Branch(value as u16),
            2 => Self::NeedsCaller,
            _ => Self::Unknown,
        }
    }
}
