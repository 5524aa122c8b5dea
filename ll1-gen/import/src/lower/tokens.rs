//! Gives each token the plainest definition that matches, and ranks, as the original does.

use std::collections::{HashMap, HashSet};

use super::inline::Inliner;
use super::repeats::Nullable;
use super::{laziness, prune};
use crate::model::{
    Chars, Closer, Count, Definition, Expr, Facts, Fallible, Grammar, Kind, Role, Token, left_out,
};
use crate::syntax::Literal;

pub fn settle(grammar: &mut Grammar, text: &str) -> Fallible<()> {
    let inliner = Inliner::new(grammar.patterns());
    grammar.patterns().try_for_each(|it| inliner.inline(&it.body).map(drop))?;
    forbid_empty(grammar);
    prune::patterns(grammar, text);
    find_closers(grammar);
    laziness::keep_longest_match(grammar)?;
    join_skipped_characters(grammar)?;
    find_literals(grammar)
}

/// A lexer never gives an empty token.
fn forbid_empty(grammar: &mut Grammar) {
    let nullable = Nullable::new(grammar);
    for definition in grammar.definitions.iter_mut().filter(|it| nullable.can_be_empty(&it.body)) {
        if let Some(token) = definition.token() {
            let message =
                "this token can be empty, but it switches modes only where it has some text";
            grammar
                .warnings
                .extend(token.switches.first().map(|_| left_out(definition.span, message)));
            definition.body = nullable.without_empty(&definition.body);
        }
    }
}

/// `'/*' .*? '*/'` is `"/*" until "*/"`, which has the better errors.
fn find_closers(grammar: &mut Grammar) {
    let parts: HashSet<String> =
        grammar.patterns().flat_map(|it| it.body.references()).map(str::to_owned).collect();
    for definition in grammar.definitions.iter_mut().filter(|it| !parts.contains(&it.name)) {
        if let Role::Token(token) = &mut definition.role
            && let [opener, middle, closer] = definition.body.bare().parts()[..]
            && let Kind::Repeat(item, Count { min: 0, max: None, is_lazy: true }) = &middle.kind
            && item.as_chars() == Some(Chars::any())
            && let (Some(_), Some(Literal { text, ignore_case: false })) =
                (opener.literal(), closer.literal())
        {
            token.closer = Some(Closer { text: text.clone(), is_nested: false });
            definition.body = opener.clone();
        }
    }
}

/// Skips a run of spaces as one token, which is faster, where no other token starts with one.
fn join_skipped_characters(grammar: &mut Grammar) -> Fallible<()> {
    let (inliner, mut starts) = (Inliner::new(grammar.patterns()), Vec::new());
    for (at, definition) in grammar.definitions.iter().enumerate() {
        match &definition.role {
            Role::Token(token) => {
                let first = inliner.inline(&definition.body)?.first();
                starts
                    .extend(token.modes().map(|mode| (at, mode.map(str::to_owned), first.clone())));
            }
            Role::Rule => definition.body.walk(&mut |part| {
                starts.extend(part.children().is_empty().then(|| (at, None, part.first())));
            }),
            Role::Fragment => {}
        }
    }
    let parts = grammar.definitions.iter().flat_map(|it| it.body.references());
    let parts: HashSet<String> = parts.map(str::to_owned).collect();
    for (at, Definition { name, role, body, .. }) in grammar.definitions.iter_mut().enumerate() {
        if let Role::Token(token @ Token { is_skipped: true, closer: None, .. }) = role
            && !parts.contains(name)
            && let Some(own) = body.as_chars().filter(|_| token.switches.is_empty())
            && starts.iter().all(|(other, mode, first)| {
                *other == at
                    || token.modes().all(|it| it != mode.as_deref())
                    || !first.overlaps(&own)
            })
        {
            *body = body.clone().repeated(Count::SOME, body.span);
        }
    }
    Ok(())
}

/// Writes a token that has one text as a literal, unless an earlier token matches that too. A literal
/// would win their tie.
fn find_literals(grammar: &mut Grammar) -> Fallible<()> {
    #[derive(Default)]
    struct Earlier {
        patterns: Vec<Expr>,
        /// In lower case if they ignore case.
        literals: HashSet<Literal>,
    }
    let inliner = Inliner::new(grammar.patterns());
    let mut modes: HashMap<Option<String>, Earlier> = HashMap::new();
    for definition in &mut grammar.definitions {
        let Some(token @ Token { closer: None, .. }) = definition.token() else { continue };
        let own_modes = Vec::from_iter(token.modes().map(|it| it.map(str::to_owned)));
        let whole = inliner.inline(&definition.body)?;
        let folded = |it: &Literal| Literal { text: it.text.to_lowercase(), ignore_case: true };
        let literal = whole.as_literal().filter(|literal| {
            own_modes.iter().filter_map(|mode| modes.get(mode)).all(
                |Earlier { patterns, literals }| {
                    !literals.contains(literal)
                        && !literals.contains(&folded(literal))
                        && !patterns.iter().any(|pattern| pattern.matches(literal))
                },
            )
        });
        for mode in own_modes {
            let earlier = modes.entry(mode).or_default();
            match &literal {
                Some(it) => {
                    _ = earlier.literals.insert(if it.ignore_case {
                        folded(it)
                    } else {
                        it.clone()
                    })
                }
                None => earlier.patterns.push(whole.clone()),
            }
        }
        let (body, span) = (&mut definition.body, definition.span);
        if let Some(literal) = literal {
            body.walk(&mut |part| {
                if let Kind::Comment(comment) = &part.kind {
                    definition.beside.push(comment.clone());
                }
            });
            *body = Expr::new(Kind::Text(literal), body.span);
        } else {
            // Only a bare text is printed as a literal.
            *body = Expr::sequence(vec![body.clone()], body.span.join(span));
        }
    }
    Ok(())
}

/// Lets patterns use tokens, and drops the fragments that were `used` and no longer are.
pub fn share_as_fragments(grammar: &mut Grammar, used: &HashSet<String>) {
    let is_letter = |it: &Definition| {
        it.name.len() == 1 && it.body.as_literal().is_some_and(|it| it.ignore_case)
    };
    let is_needed = |it: &Definition| {
        !matches!(it.role, Role::Fragment) || !used.contains(&it.name) && !is_letter(it)
    };
    let needed = grammar.reached(is_needed);
    grammar.remove(|it| !needed.contains(&it.name), |_| None);

    let literals =
        grammar.patterns().filter(|it| it.token().is_some_and(|token| token.closer.is_none()));
    let literals: HashMap<_, _> =
        literals.filter_map(|it| Some((it.name.clone(), it.body.literal()?.clone()))).collect();
    let mut parts = HashSet::new();
    for definition in grammar.definitions.iter_mut().filter(|it| !it.is_rule()) {
        definition.body.rewrite(
            &mut |part| match part.name().map(|name| (name, literals.get(name))) {
                Some((_, Some(literal))) => part.kind = Kind::Text(literal.clone()),
                Some((name, None)) => _ = parts.insert(name.to_owned()),
                None => {}
            },
        );
    }
    for definition in std::mem::take(&mut grammar.definitions) {
        if definition.token().is_some() && parts.contains(&definition.name) {
            let Definition { name, span, role, .. } = definition.clone();
            let token = Definition::new(&name, span, role, Expr::reference(&name, span));
            grammar.definitions.extend([Definition { role: Role::Fragment, ..definition }, token]);
        } else {
            grammar.definitions.push(definition);
        }
    }
}
