//! What the rules tell the lexer, in the tables and in the rule functions.

use std::collections::HashMap;

use ll1_runtime::v1::Op;

use super::allowed::{Address, Allowed, Call, Routine, Sights, Universe};
use super::{Plan, Program, SiteId, kind};
use crate::analysis::Worklist;
use crate::grammar::{Grammar, TokenId};
use crate::index::{Id, IdVec};
use crate::lexer::Lexer;
use crate::ordered::Set;

#[derive(Clone, Debug)]
pub struct Steering {
    /// The first allows nothing.
    pub sets: Vec<Allow>,
    /// An index into `sets` for each address at which a token is lexed or a call returns.
    pub places: Vec<u16>,
    /// Whether lookahead meets steered tokens, so that the parser has to know all its callers.
    pub is_guided: bool,
    /// How many tokens may be looked at to break a tie.
    pub lookahead: usize,
    hints: IdVec<SiteId, Option<Hint>>,
}

/// The steered tokens that can come next at some place, as the runtime's words.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Allow {
    pub own: Vec<u64>,
    /// Those that can if they can follow the rule. Empty if there are none.
    pub inherited: Vec<u64>,
    /// The tokens of both, whatever their gaps.
    pub tokens: [Set<TokenId>; 2],
}

/// What a rule function says as it takes a token or makes a call.
#[derive(Clone, Copy, Debug)]
pub struct Hint {
    pub set: usize,
    /// The place in the tables, if lookahead may have to go on from there.
    pub address: Option<usize>,
}

/// What is allowed at an address, with the callers' share settled as far as it can be.
struct Settled {
    own: Sights,
    inherited: Sights,
}

impl Steering {
    /// `None` if no token depends on what was parsed before it.
    pub fn new(grammar: &Grammar, lexer: &Lexer, plan: &Plan, program: &Program) -> Option<Self> {
        let steered =
            Vec::from_iter(lexer.steered.ids().filter(|&id| lexer.steered[id]).map(Id::index));
        let universe = Universe { tokens: grammar.tokens.len(), gaps: plan.lowered.gaps().count() };
        let nothing = Settled { own: universe.none(), inherited: universe.none() };
        let mut steering = Self {
            sets: vec![Allow::new(&nothing, universe)],
            places: Vec::new(),
            is_guided: false,
            lookahead: grammar.lookahead.map_or(1, |it| it.0),
            hints: program.sites.map(|_| None),
        };
        if steered.is_empty() {
            return grammar.layout.map(|_| steering);
        }
        let allowed = Allowed::new(program, universe);
        let survey = Survey { lexer, program, universe, allowed, steered: universe.of(steered) };
        let (lexed, returns) = survey.places();
        steering.places = vec![0; program.code.len()];
        let mut numbers = HashMap::from([(steering.sets[0].clone(), 0)]);
        for &address in lexed.iter().chain(&returns) {
            let allow = Allow::new(&survey.settled(address), universe);
            steering.places[address.index()] = *numbers.entry(allow).or_insert_with_key(|allow| {
                steering.sets.push(allow.clone());
                steering.sets.len() as u16 - 1
            });
        }
        steering.is_guided = !program.has_forks
            && (plan.lookahead > 1 || lexed.iter().any(|&address| survey.has_tie(address)));

        let needs = survey.needs(&lexed);
        for (site, &start) in program.sites.entries() {
            let after = Address::new(start as usize + 1);
            let (is_said, has_address) = match program.code.get(start as usize) {
                Some(Op::Expect(_)) => (steering.places[after.index()] != 0, survey.has_tie(after)),
                Some(&Op::Call(callee)) => {
                    let callee = survey.allowed.routine_of[Address::new(callee as usize)];
                    (survey.changes(after, &needs[callee]), steering.is_guided)
                }
                _ => continue,
            };
            let (set, address) =
                (steering.places[after.index()].into(), has_address.then_some(after.index()));
            steering.hints[site] = (is_said || has_address).then_some(Hint { set, address });
        }
        Some(steering)
    }

    /// For a part that is a token or a call.
    pub fn hint(&self, site: SiteId) -> Option<Hint> {
        self.hints[site]
    }
}

impl Allow {
    fn new(Settled { own, inherited }: &Settled, universe: Universe) -> Self {
        let words = |sights: &Sights| {
            let mut words = vec![0; sights.len() / 64];
            sights.ones().for_each(|bit| words[bit / 64] |= 1 << (bit % 64));
            words
        };
        let tokens = |sights: &Sights| {
            sights.ones().map(|bit| TokenId::new(universe.split(bit).0)).collect()
        };
        Self {
            own: words(own),
            inherited: if inherited.is_clear() { Vec::new() } else { words(inherited) },
            tokens: [own, inherited].map(tokens),
        }
    }
}

struct Survey<'a> {
    lexer: &'a Lexer,
    program: &'a Program,
    universe: Universe,
    allowed: Allowed,
    steered: Sights,
}

impl Survey<'_> {
    /// The addresses at which a token is lexed, and the others at which recovery may go on.
    fn places(&self) -> (Vec<Address>, Vec<Address>) {
        let code = &self.program.code;
        let (mut lexed, mut others) = (Vec::new(), Vec::new());
        for entry in &self.program.entries {
            lexed.push(Address::new(entry.address as usize));
            if let Op::Call(start) = code[entry.address as usize] {
                let is_opening =
                    |&at: &usize| matches!(code[at], Op::Label(_) | Op::Open(_) | Op::Mark);
                others.extend(
                    (start as usize..code.len()).find(|at| !is_opening(at)).map(Address::new),
                );
            }
        }
        for (address, &op) in code.iter().enumerate() {
            match op {
                Op::Expect(token) if token != kind(TokenId::EOF) => {
                    lexed.push(Address::new(address + 1))
                }
                Op::Call(_) => others.push(Address::new(address + 1)),
                _ => {}
            }
        }
        (lexed, others)
    }

    fn settled(&self, address: Address) -> Settled {
        let Allowed { next, routine_of, may_follow, must_follow, .. } = &self.allowed;
        let (next, routine) = (&next[address], routine_of[address]);
        let own = &next.before(&must_follow[routine]) & &self.steered;
        let mut inherited = &next.before(&may_follow[routine]) & &self.steered;
        inherited.difference_with(&own);
        Settled { own, inherited }
    }

    /// Whether two tokens that can match the same text may both be allowed.
    fn has_tie(&self, address: Address) -> bool {
        let Allowed { next, routine_of, may_follow, .. } = &self.allowed;
        let possible = next[address].before(&may_follow[routine_of[address]]);
        let is_possible =
            |token: TokenId| self.universe.bits(token.index()).any(|bit| possible[bit]);
        let mut ties = self.lexer.ties.entries().filter(|it| !it.1.is_empty());
        ties.any(|(winner, losers)| is_possible(winner) && losers.iter().any(|&it| is_possible(it)))
    }

    /// For each rule, what its function has to be told: for its own tokens, or to pass on.
    fn needs(&self, lexed: &[Address]) -> IdVec<Routine, Sights> {
        let Allowed { routine_of, calls, .. } = &self.allowed;
        let mut needs = calls.map(|_| self.universe.none());
        lexed
            .iter()
            .for_each(|&address| needs[routine_of[address]] |= self.settled(address).inherited);
        let mut callers = calls.map(|_| Vec::new());
        for (caller, calls) in calls.entries() {
            for &Call { callee, resumes } in calls {
                let passed =
                    resumes.map_or_else(|| self.steered.clone(), |it| self.settled(it).inherited);
                callers[callee].push((caller, passed));
            }
        }
        let mut pending = Worklist::of(calls.map(|_| true));
        while let Some(callee) = pending.pop() {
            for (caller, passed) in &callers[callee] {
                let needed = passed & &needs[callee];
                if !needed.is_subset(&needs[*caller]) {
                    needs[*caller] |= needed;
                    pending.push(*caller);
                }
            }
        }
        needs
    }

    /// Whether a call that returns to `address` has other news about `needed` than its caller got.
    fn changes(&self, address: Address, needed: &Sights) -> bool {
        !needed.is_subset(&self.settled(address).inherited)
    }
}
