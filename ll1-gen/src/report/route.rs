//! Finds the derivation to step through where the LL(1) table alone cannot choose.
//!
//! The search backtracks among the productions of a cell. Left recursion is a loop that wraps what
//! has been read, so precedence can decide as it does in the generated parser.

use crate::analysis::{NonterminalId, ProductionId, Sets, Symbol, cycles};
use crate::grammar::{Binding, Grammar, TokenId};
use crate::index::IdVec;
use crate::textbook::bnf::Bnf;
use crate::textbook::input::Lexeme;
use crate::textbook::run::{Stack, Stacks};
use crate::textbook::table::Table;

const MOVE_LIMIT: usize = 300_000;

#[derive(Clone, Copy)]
enum Goal {
    /// With the loosest level of operator that the symbol may take.
    Symbol(Symbol, usize),
    /// Go round a left-recursive production, or leave.
    Loop(Operand),
}

#[derive(Clone, Copy)]
struct Operand {
    /// What it is so far, and what it has to become. They differ only in a cycle of several rules.
    rule: NonterminalId,
    wanted: NonterminalId,
    loosest: usize,
    /// The `%nonassoc` level that it has just used.
    closed: Option<usize>,
    /// Where its innermost production is in the trail.
    base: usize,
}

/// A production, and for a left-recursive one the `base` of what it wraps.
type Applied = (ProductionId, Option<usize>);

/// A way on that is yet to be tried.
struct Branch {
    stack: Stack,
    position: usize,
    trail_length: usize,
    applies: Option<Applied>,
}

struct Search<'a> {
    grammar: &'a Grammar,
    bnf: &'a Bnf,
    table: &'a Table,
    sets: Sets,
    /// For each rule, those that it is left-recursive with, itself among them.
    cycles: IdVec<NonterminalId, Vec<NonterminalId>>,
    stacks: Stacks<Goal>,
}

/// The leftmost derivation of the input, or of as much of it as can be read. Empty if the search
/// gives up.
pub(super) fn find(
    grammar: &Grammar,
    bnf: &Bnf,
    table: &Table,
    lexemes: &[Lexeme],
) -> Vec<ProductionId> {
    let (mut stacks, bottom) = Stacks::new(Goal::Symbol(Symbol::Terminal(TokenId::EOF), 0));
    let stack = stacks.push(bottom, &[Goal::Symbol(Symbol::Nonterminal(bnf.cfg.starts[0]), 0)]);
    let mut search =
        Search { grammar, bnf, table, sets: Sets::new(&bnf.cfg), cycles: left_cycles(bnf), stacks };
    let mut branches = vec![Branch { stack, position: 0, trail_length: 0, applies: None }];
    let (mut trail, mut best, mut furthest) = (Vec::new(), Vec::new(), None);
    for _ in 0..MOVE_LIMIT {
        let Some(branch) = branches.pop() else { return in_preorder(&best) };
        trail.truncate(branch.trail_length);
        trail.extend(branch.applies);
        let (mut position, trail_length) = (branch.position, trail.len());
        let (goal, below) = search.stacks.pop(branch.stack);
        let ways = match goal {
            Goal::Symbol(Symbol::Terminal(token), _) if !lexemes[position].is(token) => Vec::new(),
            Goal::Symbol(Symbol::Terminal(TokenId::EOF), _) => return in_preorder(&trail),
            Goal::Symbol(Symbol::Terminal(_), _) => {
                position += 1;
                vec![(below, None)]
            }
            Goal::Symbol(Symbol::Nonterminal(rule), loosest) => {
                let operand =
                    Operand { rule, wanted: rule, loosest, closed: None, base: trail_length };
                search.expansions(operand, below, &lexemes[position..])
            }
            Goal::Loop(operand) => search.continuations(operand, below, lexemes[position]),
        };
        if ways.is_empty() && furthest < Some(position) {
            furthest = Some(position);
            best.clone_from(&trail);
        }
        let ways = ways.into_iter().rev();
        branches.extend(ways.map(|(stack, applies)| Branch {
            stack,
            position,
            trail_length,
            applies,
        }));
    }
    Vec::new()
}

impl Search<'_> {
    fn expansions(
        &mut self,
        operand: Operand,
        below: Stack,
        rest: &[Lexeme],
    ) -> Vec<(Stack, Option<Applied>)> {
        let mut ways = Vec::new();
        for rule in self.cycles[operand.wanted].clone() {
            for (word, cell) in self.table.cells(rule, rest) {
                for &id in cell.greedy.as_ref().map_or(&cell.productions[..], std::slice::from_ref)
                {
                    if self.left_operand(id).is_none() {
                        let level = self.level(word[0], |binding| binding == Binding::Prefix);
                        ways.push((
                            self.push(below, id, level.unwrap_or(0), operand),
                            Some((id, None)),
                        ));
                    }
                }
            }
        }
        ways
    }

    fn continuations(
        &mut self,
        operand: Operand,
        below: Stack,
        next: Lexeme,
    ) -> Vec<(Stack, Option<Applied>)> {
        let Bnf { cfg, greedy, .. } = self.bnf;
        let (mut ways, mut may_leave) = (Vec::new(), operand.rule == operand.wanted);
        let all =
            self.cycles[operand.rule].iter().flat_map(|&rule| &cfg.nonterminals[rule]).copied();
        for id in Vec::from_iter(all.filter(|&id| self.left_operand(id) == Some(operand.rule))) {
            let body = &cfg.productions[id].body;
            let (first, is_nullable) = self.sets.first_of(&body[1..]);
            let Some(token) = next.readings().find(|&token| first.contains(token)) else {
                if is_nullable && cfg.productions[id].head != operand.rule {
                    ways.push((self.push(below, id, 0, operand), Some((id, Some(operand.base)))));
                }
                continue;
            };
            let is_infix = body.last() == body.first();
            let level = self
                .level(token, |it| it != Binding::Prefix && (it != Binding::Postfix) == is_infix);
            if level.is_some_and(|level| level < operand.loosest) {
                continue;
            }
            may_leave &= level.is_none() && !greedy.contains(&token);
            if level.is_some() && level == operand.closed {
                continue;
            }
            let binds =
                |binding| level.is_some_and(|it| self.grammar.levels[it].binding == binding);
            let right = level.map_or(0, |level| level + usize::from(!binds(Binding::Right)));
            let operand = Operand { closed: level.filter(|_| binds(Binding::Nonassoc)), ..operand };
            ways.push((self.push(below, id, right, operand), Some((id, Some(operand.base)))));
        }
        ways.extend(may_leave.then_some((below, None)));
        ways
    }

    /// The rule of its own cycle that a production starts with.
    fn left_operand(&self, id: ProductionId) -> Option<NonterminalId> {
        let production = &self.bnf.cfg.productions[id];
        let &Symbol::Nonterminal(first) = production.body.first()? else { return None };
        self.cycles[production.head].contains(&first).then_some(first)
    }

    fn level(&self, token: TokenId, fits: impl Fn(Binding) -> bool) -> Option<usize> {
        self.grammar.levels.iter().position(|it| fits(it.binding) && it.tokens.contains(&token))
    }

    /// What is left of a body, then the loop. An operand at its end takes levels from `right` on.
    fn push(&mut self, below: Stack, id: ProductionId, right: usize, operand: Operand) -> Stack {
        let production = &self.bnf.cfg.productions[id];
        let body = &production.body[usize::from(self.left_operand(id).is_some())..];
        let operand = Operand { rule: production.head, ..operand };
        let mut goals: Vec<_> = body.iter().map(|&symbol| Goal::Symbol(symbol, 0)).collect();
        if let Some(Goal::Symbol(last, loosest)) = goals.last_mut()
            && *last == Symbol::Nonterminal(operand.rule)
        {
            *loosest = right;
        }
        goals.push(Goal::Loop(operand));
        self.stacks.push(below, &goals)
    }
}

fn left_cycles(bnf: &Bnf) -> IdVec<NonterminalId, Vec<NonterminalId>> {
    let first = |&id: &ProductionId| match bnf.cfg.productions[id].body.first() {
        Some(&Symbol::Nonterminal(first)) => Some(first),
        _ => None,
    };
    let firsts = bnf.cfg.nonterminals.map(|all| Vec::from_iter(all.iter().filter_map(first)));
    let mut own: IdVec<_, _> = firsts.ids().map(|rule| vec![rule]).collect();
    for cycle in cycles(&firsts) {
        cycle.iter().for_each(|&rule| own[rule].clone_from(&cycle));
    }
    own
}

/// Moves each left-recursive production in front of what it wraps.
fn in_preorder(trail: &[Applied]) -> Vec<ProductionId> {
    let mut entries: Vec<_> = trail.iter().enumerate().rev().collect();
    entries.sort_by_key(|&(index, applied)| applied.1.unwrap_or(index));
    entries.iter().map(|entry| entry.1.0).collect()
}
