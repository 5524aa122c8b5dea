//! Turns the ranks of alternatives into precedence lines.
//!
//! A line lists an operator's first tokens where those tell it from all others, and else its
//! `#name`, which is made up if need be.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::first::{First, Terminal};
use crate::grammar::MAX_LEVELS;
use crate::model::{Definition, Expr, Grammar, Level, Names};
use crate::syntax::Binding;

/// An operator that can start with more tokens than this is listed by its name.
const MAX_TOKENS: usize = 40;

/// A token in one of the three places where an operator can stand.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key(Place, Terminal);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Infix,
    Prefix,
    Postfix,
}

/// Each with a part that names it.
type Tokens = Vec<(Key, Expr)>;

/// An alternative with a rank, by its indices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Operator {
    rule: usize,
    alternative: usize,
}

impl Operator {
    fn of(self, definitions: &[Definition]) -> &Expr {
        &definitions[self.rule].body.children()[self.alternative]
    }
}

/// Operators of one rule that share a level.
struct Tier {
    binding: Binding,
    /// Each with its first tokens, if a line could list them.
    operators: Vec<(Operator, Option<Tokens>)>,
}

/// Rules with other operators get lines of their own, unless that makes too many.
pub fn declare(grammar: &mut Grammar) {
    let definitions = grammar.definitions.clone();
    make_lines(grammar, false);
    if grammar.levels.len() > MAX_LEVELS {
        grammar.definitions = definitions;
        make_lines(grammar, true);
    }
}

fn make_lines(grammar: &mut Grammar, are_shared: bool) {
    let (index, first) = (grammar.index(), First::new(grammar));
    let mut families: BTreeMap<usize, Vec<Operator>> = BTreeMap::new();
    for (rule, definition) in grammar.definitions.iter().enumerate() {
        let operand = grammar
            .operands
            .get(&definition.name)
            .and_then(|it| index.get(it))
            .map_or(rule, |&at| at);
        let ranked = definition.body.children().iter().enumerate().filter(|it| it.1.rank.is_some());
        families
            .entry(operand)
            .or_default()
            .extend(ranked.map(|(alternative, _)| Operator { rule, alternative }));
    }
    let ranked =
        families.into_values().map(|all| tiers(all, grammar, &first)).filter(|it| !it.is_empty());
    // Suffixes alone need no lines, unless those of another rule name some of them.
    let has_only_suffixes = |it: &Vec<Tier>| it.iter().all(|tier| tier.binding == Binding::Postfix);
    let (suffixed, others): (Vec<_>, Vec<_>) = ranked.partition(has_only_suffixes);
    let mut uses: HashMap<String, usize> = HashMap::new();
    for rule in grammar.rules() {
        uses.insert(rule.name.clone(), usize::MAX);
    }
    for node in grammar.rules().flat_map(|it| it.body.children()).filter_map(|it| it.node.clone()) {
        let count = uses.entry(node).or_default();
        *count = count.saturating_add(1);
    }
    let mut lines = Lines {
        are_shared,
        levels: Vec::new(),
        order: Vec::new(),
        claims: HashMap::new(),
        uses,
        names: grammar.names(),
    };
    for tiers in others {
        lines.add(&mut grammar.definitions, tiers);
    }
    for tiers in suffixed {
        if lines.names_any(&tiers) {
            lines.add(&mut grammar.definitions, tiers);
        }
    }
    let mut levels = Vec::from_iter(lines.levels.into_iter().map(Some));
    grammar.levels = lines.order.iter().filter_map(|&line| levels[line].take()).collect();
}

/// The loosest first. Between prefix operators in a row, or postfix ones, the order does not matter.
fn tiers(all: Vec<Operator>, grammar: &Grammar, first: &First<'_>) -> Vec<Tier> {
    let alternatives = all.into_iter().map(|it| (it, it.of(&grammar.definitions)));
    let mut ranked = Vec::from_iter(alternatives.filter_map(|(at, it)| Some((it.rank?, at, it))));
    ranked.sort_by_key(|it| it.0.level);
    let (mut tiers, mut last) = (Vec::<Tier>::new(), None);
    if ranked.iter().all(|it| it.0.binding == Binding::Prefix) {
        return tiers;
    }
    for (rank, at, alternative) in ranked {
        let place = match rank.binding {
            Binding::Prefix => Place::Prefix,
            Binding::Postfix => Place::Postfix,
            _ => Place::Infix,
        };
        let parts = alternative.parts();
        let parts = parts.get(usize::from(place != Place::Prefix)..).unwrap_or_default();
        let tokens = first.tokens(parts);
        let is_known =
            !first.can_be_empty(parts) && tokens.iter().all(|it| it.0 != Terminal::Unlisted);
        let keyed = tokens.into_iter().map(|(terminal, token)| (Key(place, terminal), token));
        let operator =
            (at, Some(Vec::from_iter(keyed)).filter(|it| is_known && it.len() <= MAX_TOKENS));
        match tiers.last_mut().filter(|it| {
            it.binding == rank.binding && (place != Place::Infix || last == Some(rank))
        }) {
            Some(tier) => tier.operators.push(operator),
            None => tiers.push(Tier { binding: rank.binding, operators: vec![operator] }),
        }
        last = Some(rank);
    }
    tiers.iter_mut().for_each(|tier| tier.operators.sort_by_key(|it| it.0));
    tiers
}

struct Lines {
    /// Whether a rule may use any line of the right kind.
    are_shared: bool,
    levels: Vec<Level>,
    /// Indices into `levels`, the loosest first.
    order: Vec<usize>,
    /// The line that lists each token.
    claims: HashMap<Key, usize>,
    /// How many alternatives make each kind of node.
    uses: HashMap<String, usize>,
    names: Names,
}

impl Tier {
    fn keys(&self) -> impl Iterator<Item = &Key> {
        self.operators.iter().flat_map(|it| it.1.iter().flatten()).map(|it| &it.0)
    }
}

impl Lines {
    fn names_any(&self, tiers: &[Tier]) -> bool {
        tiers.iter().flat_map(Tier::keys).any(|key| self.claims.contains_key(key))
    }

    /// Fits the tiers of a rule in among the lines so far, and reuses those that it can.
    fn add(&mut self, definitions: &mut [Definition], tiers: Vec<Tier>) {
        let mut next = if self.are_shared || self.names_any(&tiers) { 0 } else { self.order.len() };
        for (at, tier) in tiers.iter().enumerate() {
            let claimed: HashSet<usize> =
                tier.keys().filter_map(|key| self.claims.get(key).copied()).collect();
            let fits = |line: &usize| {
                (self.are_shared || claimed.contains(line))
                    && self.levels[*line].binding == tier.binding
            };
            match self.order[next..].iter().position(fits) {
                Some(offset) => next += offset,
                None => {
                    self.order.insert(next, self.levels.len());
                    self.levels.push(Level {
                        binding: tier.binding,
                        tokens: Vec::new(),
                        nodes: Vec::new(),
                    });
                }
            }
            let (line, later) = (
                self.order[next],
                HashSet::<&Key>::from_iter(tiers[at + 1..].iter().flat_map(Tier::keys)),
            );
            next += 1;
            for (operator, tokens) in &tier.operators {
                let is_free =
                    |it: &(Key, Expr)| self.claims.get(&it.0).is_none_or(|&other| other == line);
                let has_own_name = self.has_own_name(operator.of(definitions));
                let gives_way = |tokens: &[(Key, Expr)]| {
                    has_own_name && tokens.iter().any(|it| later.contains(&it.0))
                };
                match tokens
                    .as_ref()
                    .filter(|tokens| tokens.iter().all(is_free) && !gives_way(tokens))
                {
                    Some(tokens) => {
                        let new = tokens
                            .iter()
                            .filter(|it| self.claims.insert(it.0.clone(), line).is_none());
                        self.levels[line].tokens.extend(new.map(|it| it.1.clone()));
                    }
                    None => {
                        let node = self.name(&mut definitions[operator.rule], operator.alternative);
                        self.levels[line].nodes.push(node);
                    }
                }
            }
        }
    }

    fn has_own_name(&self, alternative: &Expr) -> bool {
        alternative.node.as_ref().is_some_and(|node| self.uses[node] == 1)
    }

    /// A name that no other alternative has.
    fn name(&mut self, rule: &mut Definition, index: usize) -> String {
        let alternative = &mut rule.body.children_mut()[index];
        if !self.has_own_name(alternative) {
            let stem = alternative.node.as_ref().unwrap_or(&rule.name);
            alternative.node = Some(self.names.claim(&format!("{stem}_{}", index + 1)));
        }
        alternative.node.clone().unwrap_or_default()
    }
}
