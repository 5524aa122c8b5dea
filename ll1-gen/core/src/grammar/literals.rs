//! Makes each literal of a rule a token of the mode that is current where it stands.
//!
//! In `string = "\"" TEXT* "\""` the first quote may be a token of `main` that enters a mode, and the
//! second one a token of that mode which leaves it. To tell, the rules are followed with the stack
//! of modes. Each rule is summed up once for each stack that it is entered with.

use std::collections::HashMap;

use super::{
    Alternative, Expr, ExprKind, Grammar, Literal, Matcher, ModeId, Repeat, Resolver, RuleId,
    Spelling, Switch, TokenId, TokenSource,
};
use crate::diagnostic::Span;
use crate::ordered::{Map, Set, Sort};

/// How many of the open modes a rule is told of, and how many it keeps track of.
const TOLD: usize = 2;
const TRACKED: usize = 6;
/// Parts that are visited, once for each stack. Beyond it the other literals stay where they are.
const MAX_WORK: usize = 2_000_000;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Stack {
    /// The current mode last. Empty if that is not known.
    modes: Vec<ModeId>,
    below: Below,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Below {
    Nothing,
    /// The modes that the caller kept to itself.
    Caller,
    Unknown,
}

type Stacks = Set<Stack>;

impl Stack {
    fn after(mut self, switches: &[Switch<ModeId>]) -> Self {
        for &switch in switches {
            let is_last = self.below == Below::Nothing && self.modes.len() == 1;
            let leaves = matches!(switch, Switch::Goto(_)) || switch == Switch::Pop && !is_last;
            if leaves && self.modes.pop().is_none() {
                self.below = Below::Unknown;
            }
            self.modes.extend(switch.target());
            self = self.trimmed();
        }
        self
    }

    fn trimmed(self) -> Self {
        match self.modes.len() > TRACKED {
            true => Self { below: Below::Unknown, ..self.told() },
            false => self,
        }
    }

    /// What a rule that is called here gets to see.
    fn told(&self) -> Self {
        let hidden = self.modes.len().saturating_sub(TOLD);
        let is_whole = hidden == 0 && self.below == Below::Nothing;
        let below = if is_whole { Below::Nothing } else { Below::Caller };
        Self { modes: self.modes[hidden..].to_vec(), below }
    }

    /// This stack after a call that ended with `exit`.
    fn resumed(&self, exit: &Self) -> Self {
        if exit.below != Below::Caller {
            return exit.clone();
        }
        let hidden = &self.modes[..self.modes.len().saturating_sub(TOLD)];
        Self { modes: [hidden, &exit.modes].concat(), below: self.below }.trimmed()
    }
}

/// What a literal is in a mode.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reading {
    Token(TokenId, ModeId),
    /// A token of its own, with no name.
    Unnamed(ModeId),
    /// The mode is not known, so it stays as it was resolved.
    Unchanged,
}

#[derive(Default)]
struct Summary {
    exits: Stacks,
    callers: Set<usize>,
}

struct Flow<'a> {
    grammar: &'a Grammar,
    literals: &'a HashMap<Literal, Vec<TokenId>>,
    /// The skipped tokens that switch modes.
    detours: Vec<TokenId>,
    calls: Vec<(RuleId, Stack, Summary)>,
    numbers: HashMap<(RuleId, Stack), usize>,
    /// The calls to go through again, and the one that is being gone through.
    pending: Set<usize>,
    current: usize,
    readings: HashMap<(RuleId, Span), Set<Reading>>,
    work: usize,
}

impl Resolver<'_> {
    pub(super) fn place_literals(&mut self) {
        if self.grammar.modes.len() == 1 {
            return;
        }
        let readings = Flow::run(&self.grammar, &self.literals);
        let mut rules = std::mem::take(&mut self.grammar.rules);
        // The tokens with no name start out in `main`, and stay there only if they are read there.
        let mut is_in_main = Map::new();
        for id in rules.ids() {
            for part in rules[id].alternatives.iter_mut().flat_map(|it| &mut it.parts) {
                part.walk_mut(&mut |part| {
                    let unknown = Set::from([Reading::Unchanged]);
                    self.place(
                        part,
                        readings.get(&(id, part.span)).unwrap_or(&unknown),
                        &mut is_in_main,
                    );
                });
            }
        }
        self.grammar.rules = rules;
        for (token, _) in is_in_main.into_iter().filter(|it| !it.1) {
            if self.grammar.tokens[token].name.is_none() {
                self.grammar.tokens[token].modes.retain(|&mode| mode != ModeId::MAIN);
            }
        }
    }

    fn place(
        &mut self,
        part: &mut Expr,
        readings: &[Reading],
        is_in_main: &mut Map<TokenId, bool>,
    ) {
        let (&ExprKind::Token(resolved), Spelling::Literal(literal)) = (&part.kind, &part.spelling)
        else {
            return;
        };
        is_in_main.entry(resolved).or_default();
        let mut tokens = Vec::new();
        for &reading in readings {
            let (token, mode) = match reading {
                Reading::Token(token, mode) => (token, mode),
                Reading::Unnamed(mode) => (self.unnamed(literal, part.span), mode),
                Reading::Unchanged => (resolved, self.grammar.tokens[resolved].home()),
            };
            self.add_to_mode(token, mode);
            *is_in_main.entry(token).or_default() |= mode == ModeId::MAIN;
            tokens.push(token);
        }
        tokens.order();
        tokens.dedup();
        part.kind = ExprKind::one_of(&tokens, part);
    }

    fn unnamed(&mut self, literal: &Literal, span: Span) -> TokenId {
        let mut same_text = self.literals[literal].iter().copied();
        same_text.find(|&id| self.grammar.tokens[id].name.is_none()).unwrap_or_else(|| {
            let source = TokenSource::Plain(Matcher::Literal(literal.clone(), span));
            let id = self.add_token(None, source, span);
            self.grammar.tokens[id].modes.clear();
            self.literals.entry(literal.clone()).or_default().push(id);
            id
        })
    }
}

impl<'a> Flow<'a> {
    fn run(
        grammar: &'a Grammar,
        literals: &'a HashMap<Literal, Vec<TokenId>>,
    ) -> HashMap<(RuleId, Span), Set<Reading>> {
        let switches =
            |&id: &TokenId| grammar.tokens[id].skip && !grammar.tokens[id].switches.is_empty();
        let detours = grammar.tokens.ids().filter(switches).collect();
        let (calls, numbers, pending, readings) = Default::default();
        let mut flow = Self {
            grammar,
            literals,
            detours,
            calls,
            numbers,
            pending,
            current: 0,
            readings,
            work: 0,
        };
        for &start in &grammar.starts {
            flow.number(start, Stack { modes: vec![ModeId::MAIN], below: Below::Nothing });
        }
        while let Some(&call) = flow.pending.last().filter(|_| flow.work < MAX_WORK) {
            flow.pending.remove(&call);
            flow.current = call;
            let (rule, entry) = (flow.calls[call].0, Set::from([flow.calls[call].1.clone()]));
            let exits = flow.choice(&grammar.rules[rule].alternatives, &entry);
            let summary = &mut flow.calls[call].2;
            if std::mem::replace(&mut summary.exits, exits) != summary.exits {
                flow.pending.extend(&summary.callers);
            }
        }
        flow.readings
    }

    fn number(&mut self, rule: RuleId, entry: Stack) -> usize {
        *self.numbers.entry((rule, entry.clone())).or_insert_with(|| {
            self.pending.insert(self.calls.len());
            self.calls.push((rule, entry, Summary::default()));
            self.calls.len() - 1
        })
    }

    fn choice(&mut self, alternatives: &[Alternative], before: &Stacks) -> Stacks {
        let mut after = Stacks::new();
        for Alternative { parts, .. } in alternatives {
            after
                .extend(parts.iter().fold(before.clone(), |stacks, part| self.part(part, &stacks)));
        }
        after
    }

    fn part(&mut self, part: &Expr, before: &Stacks) -> Stacks {
        self.work += 1 + before.len();
        let mut after = Stacks::new();
        match &part.kind {
            _ if self.work > MAX_WORK => {}
            ExprKind::Guard(_) => after.clone_from(before),
            ExprKind::Token(token) => {
                before.iter().for_each(|stack| self.token(*token, part, stack, &mut after));
            }
            ExprKind::Rule(rule) => {
                for stack in before {
                    let call = self.number(*rule, stack.told());
                    let summary = &mut self.calls[call].2;
                    summary.callers.insert(self.current);
                    after.extend(summary.exits.iter().map(|exit| stack.resumed(exit)));
                }
            }
            // What `~` takes is not settled yet. It is taken to leave the modes as they are.
            ExprKind::Group(all) if all.is_empty() => after.clone_from(before),
            ExprKind::Group(all) => after = self.choice(all, before),
            ExprKind::Repeat(item, repeat) => {
                let separator = (*repeat != Repeat::Optional).then_some(None);
                after = self.rounds(item, separator, before).0;
                after.extend(before.iter().filter(|_| *repeat != Repeat::OneOrMore).cloned());
            }
            ExprKind::List(list) => {
                let (items, separators) =
                    self.rounds(&list.item, Some(Some(&list.separator)), before);
                after = items;
                after.extend(separators.into_iter().filter(|_| list.trailing));
                after.extend(before.iter().filter(|_| list.may_be_empty).cloned());
            }
        }
        after
    }

    /// The stacks after an item and after a separator. With no `again` there is one round.
    fn rounds(
        &mut self,
        item: &Expr,
        again: Option<Option<&Expr>>,
        before: &Stacks,
    ) -> (Stacks, Stacks) {
        let (mut items, mut separators) = (Stacks::new(), Stacks::new());
        let (mut seen, mut fresh) = (before.clone(), before.clone());
        while !fresh.is_empty() {
            fresh = self.part(item, &fresh);
            items.extend(fresh.iter().cloned());
            if let Some(Some(separator)) = again {
                fresh = self.part(separator, &fresh);
                separators.extend(fresh.iter().cloned());
            }
            fresh.retain(|stack| again.is_some() && seen.insert(stack.clone()));
        }
        (items, separators)
    }

    /// Adds the stacks that reading the token of `part` leads to.
    fn token(&mut self, id: TokenId, part: &Expr, stack: &Stack, after: &mut Stacks) {
        let tokens = &self.grammar.tokens;
        let stacks = self.detoured(stack);
        let is_readable = |token: TokenId, stack: &Stack| {
            tokens[token].matcher().is_none()
                || stack.modes.last().is_none_or(|&mode| tokens[token].is_in(mode))
        };
        let twins = match &part.spelling {
            Spelling::Literal(literal) => &self.literals[literal][..],
            _ => &[],
        };
        let mut readings = Vec::new();
        for &token in [id].iter().chain(twins) {
            for stack in stacks.iter().filter(|stack| is_readable(token, stack)) {
                let mode = stack.modes.last();
                readings.push(mode.map_or(Reading::Unchanged, |&mode| Reading::Token(token, mode)));
                after.insert(stack.clone().after(&tokens[token].switches));
            }
            if !readings.is_empty() {
                break;
            }
        }
        if let (true, false, Some(&mode)) =
            (readings.is_empty(), twins.is_empty(), stack.modes.last())
        {
            let is_plain = tokens[id].switches.is_empty() && !tokens[id].skip;
            readings.push(if is_plain { Reading::Token(id, mode) } else { Reading::Unnamed(mode) });
            after.insert(stack.clone());
        }
        let place = (self.calls[self.current].0, part.span);
        self.readings.entry(place).or_default().extend(readings);
    }

    /// `stack`, and those that skipped tokens can make of it.
    fn detoured(&mut self, stack: &Stack) -> Vec<Stack> {
        let (mut stacks, mut next) = (vec![stack.clone()], 0);
        while let Some(stack) = stacks.get(next).filter(|_| self.work < MAX_WORK).cloned() {
            for token in self.detours.iter().map(|&id| &self.grammar.tokens[id]) {
                let is_read = stack.modes.last().is_some_and(|&mode| token.is_in(mode));
                let after = stack.clone().after(&token.switches);
                // A detour that nests without end would lose track of the mode that it began in.
                let is_new = after.below == stack.below && !stacks.contains(&after);
                stacks.extend((is_read && is_new).then_some(after));
                self.work += stacks.len();
            }
            next += 1;
        }
        stacks
    }
}
