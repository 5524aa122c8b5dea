//! Takes the recursion out of patterns: as a repeat, as a `nested` token, or to a fixed depth.

use std::collections::{HashMap, HashSet};

use super::inline::Inliner;
use crate::analysis::cycles;
use crate::index::Id;
use crate::model::{Closer, Comment, Count, Definition, Expr, Facts, Grammar, Kind, Role};

/// How many levels of a cycle are written out, at first, if each uses it once. If one uses it more
/// often, half as many are.
pub const LEVELS: usize = 6;

pub fn remove(grammar: &mut Grammar, levels: usize) {
    for definition in grammar.definitions.iter_mut().filter(|it| !it.is_rule()) {
        if let Some(body) = as_repeat(definition) {
            definition.body = body;
        }
    }
    nest(grammar);
    unroll(grammar, levels);
}

/// The body of a definition that uses itself only first, or only last: `a = x a | y` is `x* y`.
pub fn as_repeat(Definition { name, body, .. }: &Definition) -> Option<Expr> {
    let (span, is_own) = (body.span, |part: &Expr| part.name() == Some(name));
    body.has(&is_own).then_some(())?;
    let (mut before, mut bases, mut after) = (Vec::new(), Vec::new(), Vec::new());
    for alternative in body.alternatives() {
        let joined =
            |parts: &[&Expr]| Expr::sequence(parts.iter().copied().cloned().collect(), span);
        let is_optional = |part: &Expr| matches!(&part.kind, Kind::Repeat(item, Count::OPTIONAL) if is_own(item.bare()));
        match &alternative.parts()[..] {
            [first, rest @ ..] if is_own(first) => after.push(joined(rest)),
            [rest @ .., last] if is_own(last) => before.push(joined(rest)),
            [rest @ .., last] if is_optional(last) => {
                before.push(joined(rest));
                bases.push(joined(rest));
            }
            _ => bases.push(alternative.clone()),
        }
    }
    let rounds = |all: Vec<Expr>| {
        (!all.is_empty()).then(|| Expr::choice(all, span).repeated(Count::ANY, span))
    };
    let parts = rounds(before).into_iter().chain([Expr::choice(bases, span)]).chain(rounds(after));
    Some(Expr::sequence(parts.collect(), span)).filter(|it| !it.has(&is_own))
}

/// Makes `nested` tokens of those that are, or only name, such a pattern.
fn nest(grammar: &mut Grammar) {
    let inliner = Inliner::new(grammar.patterns());
    let delimited =
        grammar.patterns().filter_map(|it| Some((it.name.clone(), delimiters(it, &inliner)?)));
    let delimited: HashMap<_, _> = delimited.collect();
    let mut is_part = HashSet::new();
    for user in
        grammar.patterns().filter(|it| it.token().is_none() || it.body.bare().name().is_none())
    {
        is_part.extend(
            user.body.references().into_iter().filter(|it| *it != user.name).map(str::to_owned),
        );
    }
    for definition in grammar.definitions.iter_mut().filter(|it| !is_part.contains(&it.name)) {
        let name = definition.body.bare().name().unwrap_or(&definition.name);
        if let (Some((opener, closer)), Role::Token(token)) =
            (delimited.get(name), &mut definition.role)
        {
            token.closer = Some(Closer { text: closer.clone(), is_nested: true });
            definition.body = opener.clone();
        }
    }
    let used = grammar.reached(|it| it.token().is_some());
    grammar.remove(|it| delimited.contains_key(&it.name) && !used.contains(&it.name), |_| None);
}

/// The opener and the closer, if between them stand only characters and the pattern itself.
fn delimiters(
    Definition { name, body, .. }: &Definition,
    inliner: &Inliner,
) -> Option<(Expr, String)> {
    let mut body = body.references().contains(&name.as_str()).then(|| body.clone())?;
    body.rewrite(&mut |part| {
        if let Some(whole) = part.name().and_then(|_| inliner.inline(part).ok()) {
            *part = whole;
        }
    });
    let [opener, middle @ .., closer] = &body.bare().parts()[..] else { return None };
    let closer = match closer.alternatives() {
        [only] => only,
        [first, end] if matches!(end.bare().kind, Kind::End) => first,
        _ => return None,
    };
    let (own, closer) = (opener.as_literal()?, closer.as_literal().filter(|it| !it.ignore_case)?);
    let has = |is_wanted: &dyn Fn(&Expr) -> bool| middle.iter().any(|part| part.has(is_wanted));
    let is_foreign = |part: &Expr| match &part.kind {
        Kind::Name(other) => other != name,
        Kind::Text(literal) => {
            !own.text.contains(&literal.text) && !closer.text.contains(&literal.text)
        }
        _ => false,
    };
    let has_any = has(&|part| matches!(&part.kind, Kind::Chars(chars) if chars.is_negated));
    (has(&|part| part.name().is_some()) && has_any && !has(&is_foreign))
        .then(|| (opener.bare().clone(), closer.text))
}

fn unroll(grammar: &mut Grammar, levels: usize) {
    let (mut names, mut copies) = (grammar.names(), Vec::new());
    for cycle in cycles(&grammar.uses()) {
        let originals =
            Vec::from_iter(cycle.iter().map(|id| grammar.definitions[id.index()].clone()));
        if originals.iter().any(Definition::is_rule) {
            continue;
        }
        let members: HashSet<&str> = originals.iter().map(|it| it.name.as_str()).collect();
        let uses = |it: &Definition| {
            it.body.references().iter().filter(|it| members.contains(*it)).count()
        };
        let count = if originals.iter().any(|it| uses(it) > 1) { levels / 2 } else { levels };
        let mut deeper = HashMap::new();
        for level in (0..=count).rev() {
            let mut own = HashMap::new();
            for (original, id) in originals.iter().zip(&cycle) {
                let mut body = original.body.clone();
                body.rewrite(&mut |part| {
                    if let Some(name) = part.name().filter(|it| members.contains(it)) {
                        let inner =
                            deeper.get(name).map(|it: &String| Expr::reference(it, part.span));
                        *part = inner.unwrap_or(Expr::never(part.span));
                    }
                });
                if level == 0 {
                    grammar.definitions[id.index()].body = body;
                } else {
                    let name = names.claim(&format!("{}_{level}", original.name));
                    copies.push((
                        id.index(),
                        Definition::new(&name, original.span, Role::Fragment, body),
                    ));
                    own.insert(original.name.as_str(), name);
                }
            }
            deeper = own;
        }
        let Definition { name, span, .. } = &originals[0];
        let message = format!(
            "`{name}` uses itself, which a pattern cannot: it is written out {count} levels deep"
        );
        grammar.definitions[cycle[0].index()].above.push(Comment::line(&message));
        grammar.warn(*span, message);
        grammar.is_unrolled = true;
    }
    copies.sort_by_key(|copy| std::cmp::Reverse(copy.0));
    copies.into_iter().for_each(|(at, copy)| grammar.definitions.insert(at + 1, copy));
}
