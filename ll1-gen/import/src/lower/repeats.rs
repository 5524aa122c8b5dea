//! Writes the repeats of rules with `?`, `*` and `+` alone, and of items that cannot be empty.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use super::prune::those_without;
use crate::diagnostic::{Code, Span};
use crate::model::{Comment, Count, Expr, Fallible, Grammar, Kind, left_out, refuse};

/// A count is written out up to here. Each optional copy lies inside the one before it.
const MAX_REQUIRED: u32 = 256;
const MAX_OPTIONAL: u32 = 16;
/// The parts that counts may add to a grammar, and those that taking out an empty match may.
const MAX_ADDED: usize = 200_000;

/// Which names can match the empty text.
pub struct Nullable {
    bodies: HashMap<String, Expr>,
    /// Whether `$` counts as empty.
    passes_end: bool,
    parts_left: Cell<usize>,
}

impl Nullable {
    pub fn new(grammar: &Grammar) -> Self {
        Self::with_end(grammar, true)
    }

    fn with_end(grammar: &Grammar, passes_end: bool) -> Self {
        let index = grammar.index();
        let holds = |body: &Expr, solid: &HashSet<String>| {
            can_be_empty(body, passes_end, &|name| {
                index.contains_key(name) && !solid.contains(name)
            })
        };
        let solid = those_without(grammar, |_| true, holds);
        let nullable = grammar.definitions.iter().filter(|it| !solid.contains(&it.name));
        let bodies = nullable.map(|it| (it.name.clone(), it.body.clone())).collect();
        Self { bodies, passes_end, parts_left: Cell::new(MAX_ADDED) }
    }

    pub fn can_be_empty(&self, part: &Expr) -> bool {
        can_be_empty(part, self.passes_end, &|name| self.bodies.contains_key(name))
    }

    /// What matches all that `part` does, but for the empty text: `a? b?` gives `a b? | b`.
    pub fn without_empty(&self, part: &Expr) -> Expr {
        self.solid(part, 0).unwrap_or(Expr::never(part.span))
    }

    /// `None` if it matches nothing else. Past the limits a part stays as it is, and is refused later.
    fn solid(&self, part: &Expr, depth: usize) -> Option<Expr> {
        const MAX_DEPTH: usize = 24;
        let left = self.parts_left.get().checked_sub(part.size());
        let Some(left) = left.filter(|_| depth < MAX_DEPTH && self.can_be_empty(part)) else {
            return Some(part.clone());
        };
        self.parts_left.set(left);
        let solid = |it: &Expr| self.solid(it, depth + 1);
        let ways = match &part.kind {
            Kind::Name(name) => Vec::from_iter(solid(&self.bodies[name])),
            Kind::Choice(all) => all.iter().filter_map(solid).collect(),
            Kind::Sequence(all) => {
                let from = |at: usize| {
                    let parts = [solid(&all[at])?].into_iter().chain(all[at + 1..].iter().cloned());
                    Some(Expr::sequence(parts.collect(), part.span))
                };
                // Each way copies the parts after it.
                self.parts_left.set(left.saturating_sub(all.len() * part.size()));
                (0..all.len()).filter_map(from).collect()
            }
            Kind::Repeat(_, Count { max: Some(0), .. }) => Vec::new(),
            Kind::Repeat(item, Count { max: Some(1), .. }) => Vec::from_iter(solid(item)),
            Kind::Repeat(item, count) => Vec::from_iter(
                solid(item).map(|it| it.repeated(Count { min: 1, ..*count }, part.span)),
            ),
            _ => Vec::new(),
        };
        (!ways.is_empty()).then(|| Expr { node: None, rank: None, ..Expr::choice(ways, part.span) })
    }
}

fn can_be_empty(part: &Expr, passes_end: bool, is_nullable: &dyn Fn(&str) -> bool) -> bool {
    let inner = |it: &Expr| can_be_empty(it, passes_end, is_nullable);
    match &part.kind {
        Kind::Name(name) => is_nullable(name),
        Kind::Text(_) | Kind::Chars(_) | Kind::AnyTokenBut(_) | Kind::Except(_) => false,
        Kind::End => passes_end,
        Kind::NotBefore(_) | Kind::Comment(_) => true,
        Kind::Sequence(all) => all.iter().all(inner),
        Kind::Choice(all) => all.iter().any(inner),
        Kind::Repeat(item, count) => count.min == 0 || inner(item),
    }
}

pub fn spell_out(grammar: &mut Grammar) -> Fallible<()> {
    let (nullable, freely) = (Nullable::new(grammar), Nullable::with_end(grammar, false));
    let (mut added, mut excess, mut warnings) = (0, None, Vec::new());
    for rule in grammar.rules_mut() {
        rule.body.rewrite(&mut |part| {
            let Kind::Repeat(item, count) = &part.kind else { return };
            let (item, mut count, span) = ((**item).clone(), *count, part.span);
            let mut parts = Vec::new();
            if let Some(max) = count.max.filter(|max| max.saturating_sub(count.min) > MAX_OPTIONAL)
            {
                warnings.push(left_out(span, format!("the limit of {max} rounds is left out")));
                parts.push(Expr::comment(Comment::left_out(&format!("at most {max}")), span));
                count.max = None;
            }
            added += item.size() * (count.max.unwrap_or(count.min).max(1) as usize - 1);
            if count.min > MAX_REQUIRED || added > MAX_ADDED {
                return excess = excess.or(Some(span));
            }
            parts.insert(
                0,
                match count.max {
                    None if nullable.can_be_empty(&item) => {
                        let solid = nullable.without_empty(&item);
                        match (solid.is_never(), count.min == 0 || freely.can_be_empty(&item)) {
                            (true, _) => item,
                            (false, true) => spelled(solid, Count { min: 0, ..count }, span),
                            (false, false) => {
                                Expr::choice(vec![spelled(solid, count, span), item], span)
                            }
                        }
                    }
                    Some(1)
                        if count.min == 0
                            && matches!(
                                item.bare().kind,
                                Kind::Repeat(_, Count::OPTIONAL | Count::ANY)
                            ) =>
                    {
                        item
                    }
                    _ => spelled(item, count, span),
                },
            );
            let whole =
                if parts.len() == 1 { parts.remove(0) } else { Expr::sequence(parts, span) };
            *part = Expr { label: part.label.take().or(whole.label), span, ..whole };
        });
    }
    grammar.warnings.append(&mut warnings);
    excess.map_or(Ok(()), |span| {
        refuse(Code::TooLarge, span, "written out, this count makes too many parts")
    })
}

/// `2*4x` is `x x (x x?)?`. The one lazy repeat that stays is `*?`.
fn spelled(item: Expr, count: Count, span: Span) -> Expr {
    let Count { min, max, is_lazy } = count;
    let (copies, rest) = match max {
        None if min == 0 || is_lazy => {
            (min, Some(item.clone().repeated(Count { min: 0, ..count }, span)))
        }
        None => (min - 1, Some(item.clone().repeated(Count::SOME, span))),
        Some(max) => {
            let optional = |inner: Option<Expr>, _| {
                let taken = match inner {
                    Some(inner) => Expr::sequence(vec![item.clone(), inner], span),
                    None => item.clone(),
                };
                Some(match is_lazy {
                    true => Expr::choice(vec![Expr::sequence(Vec::new(), span), taken], span),
                    false => taken.repeated(Count::OPTIONAL, span),
                })
            };
            (min, (min..max).fold(None, optional))
        }
    };
    match rest {
        Some(rest) if copies == 0 => rest,
        _ => Expr::sequence(std::iter::repeat_n(item, copies as usize).chain(rest).collect(), span),
    }
}
