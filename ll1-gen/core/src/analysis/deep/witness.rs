//! The derivation that puts a terminal into a FIRST or FOLLOW set.

use std::collections::VecDeque;

use crate::analysis::{Cfg, NonterminalId, ProductionId, Sets, Symbol};
use crate::grammar::TokenId;
use crate::index::IdVec;

/// A production, and the symbol of its body that the argument goes on with.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub production: ProductionId,
    pub place: usize,
}

/// Why a terminal follows a nonterminal.
#[derive(Clone, Debug)]
pub struct Witness {
    pub start: NonterminalId,
    /// From the start symbol down to the head of `meeting`.
    pub context: Vec<Link>,
    /// The symbol that ends in the nonterminal, and the later place in that body whose symbol
    /// starts with the terminal. `None` for the end of input, which follows the start symbol.
    pub meeting: Option<(Link, usize)>,
    /// From that first symbol down to the nonterminal; what comes after each link is nullable.
    pub ends: Vec<Link>,
    /// From the later symbol down to the terminal, as [`why_first`] gives it.
    pub starts: Vec<Link>,
}

/// A shortest chain from `symbol` down to `token`; what comes before each link is nullable.
pub fn why_first(cfg: &Cfg, sets: &Sets, symbol: Symbol, token: TokenId) -> Option<Vec<Link>> {
    let goal = Symbol::Terminal(token);
    let Symbol::Nonterminal(rule) = symbol else { return (symbol == goal).then(Vec::new) };
    let leading = |body: &[Symbol]| {
        0..body.iter().position(|&it| !sets.is_nullable(it)).map_or(body.len(), |solid| solid + 1)
    };
    descend(cfg, &[rule], leading, goal)
}

pub fn why_follow(cfg: &Cfg, sets: &Sets, rule: NonterminalId, token: TokenId) -> Option<Witness> {
    let (uses, reachable) = (cfg.uses(), cfg.reachable());
    let mut down: IdVec<NonterminalId, Option<Link>> = cfg.nonterminals.map(|_| None);
    let mut queue = VecDeque::from([rule]);
    while let Some(outer) = queue.pop_front() {
        let ends = |down: &IdVec<_, Option<Link>>| -> Vec<Link> {
            std::iter::successors(down[outer], |it| down[it.symbol(cfg).nonterminal()?]).collect()
        };
        if token == TokenId::EOF && cfg.starts.contains(&outer) {
            let (context, starts) = (Vec::new(), Vec::new());
            return Some(Witness {
                start: outer,
                context,
                meeting: None,
                ends: ends(&down),
                starts,
            });
        }
        for &(production, place) in &uses[outer] {
            let (head, body) =
                (cfg.productions[production].head, &cfg.productions[production].body);
            if !reachable[head] {
                continue;
            }
            let link = Link { production, place };
            let (after, at_end) = sets.first_of(&body[place + 1..]);
            if after.contains(token) {
                let later = (place + 1..body.len())
                    .find(|&later| sets.can_start(&body[later..=later], token))?;
                let context = match cfg.starts.contains(&head) {
                    true => Vec::new(),
                    false => {
                        descend(cfg, &cfg.starts, |it| 0..it.len(), Symbol::Nonterminal(head))?
                    }
                };
                return Some(Witness {
                    start: context.first().map_or(head, |it| cfg.productions[it.production].head),
                    context,
                    meeting: Some((link, later)),
                    ends: ends(&down),
                    starts: why_first(cfg, sets, body[later], token)?,
                });
            }
            if at_end && head != rule && down[head].is_none() {
                down[head] = Some(link);
                queue.push_back(head);
            }
        }
    }
    None
}

impl Link {
    pub fn symbol(self, cfg: &Cfg) -> Symbol {
        cfg.productions[self.production].body[self.place]
    }
}

/// A shortest chain from one of `roots` to `goal` through the allowed places of each body.
fn descend(
    cfg: &Cfg,
    roots: &[NonterminalId],
    places: impl Fn(&[Symbol]) -> std::ops::Range<usize>,
    goal: Symbol,
) -> Option<Vec<Link>> {
    let mut up: IdVec<NonterminalId, Option<Link>> = cfg.nonterminals.map(|_| None);
    let mut queue: VecDeque<_> = roots.iter().copied().collect();
    while let Some(rule) = queue.pop_front() {
        for &production in &cfg.nonterminals[rule] {
            for place in places(&cfg.productions[production].body) {
                let link = Link { production, place };
                if link.symbol(cfg) == goal {
                    let above = |it: &Link| up[cfg.productions[it.production].head];
                    let mut chain: Vec<_> = std::iter::successors(Some(link), above).collect();
                    chain.reverse();
                    return Some(chain);
                }
                if let Symbol::Nonterminal(inner) = link.symbol(cfg)
                    && up[inner].is_none()
                    && !roots.contains(&inner)
                {
                    up[inner] = Some(link);
                    queue.push_back(inner);
                }
            }
        }
    }
    None
}

/// Productions that erase `rule`: its own, then one for each nonterminal that they need.
pub fn why_nullable(cfg: &Cfg, rule: NonterminalId) -> Option<Vec<ProductionId>> {
    let uses = cfg.uses();
    let mut open = cfg.productions.map(|production| production.body.len());
    let mut ready: VecDeque<_> = open.ids().filter(|&id| open[id] == 0).collect();
    let mut erasers = cfg.nonterminals.map(|_| None);
    while let Some(id) = ready.pop_front() {
        let head = cfg.productions[id].head;
        if erasers[head].is_none() {
            erasers[head] = Some(id);
            for &(user, _) in &uses[head] {
                open[user] -= 1;
                ready.extend((open[user] == 0).then_some(user));
            }
        }
    }
    let mut needed = vec![erasers[rule].take()?];
    let mut next = 0;
    while let Some(&id) = needed.get(next) {
        let body = cfg.productions[id].body.iter();
        needed.extend(body.filter_map(|symbol| erasers[symbol.nonterminal()?].take()));
        next += 1;
    }
    Some(needed)
}
