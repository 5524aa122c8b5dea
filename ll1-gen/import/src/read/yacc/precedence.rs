//! Ranks the operators as yacc settles their conflicts, and lets it shift where nothing is declared.

use std::collections::{HashMap, HashSet};

use crate::analysis::cycles;
use crate::diagnostic::Span;
use crate::index::Id;
use crate::model::{Comment, Definition, Expr, Grammar, Kind, Rank};
use crate::syntax::Binding;

/// `%left`, `%right`, `%nonassoc`, or `%precedence`, which has no binding.
pub struct Line {
    pub binding: Option<Binding>,
    pub tokens: Vec<Expr>,
    pub span: Span,
    pub written: String,
}

/// `marks` has the operand of each `%prec`, by the start of its alternative.
pub fn apply(grammar: &mut Grammar, lines: &[Line], marks: &HashMap<usize, Expr>) {
    let key = |token: &Expr| (token.name().map(str::to_owned), token.literal().cloned());
    let listed = lines
        .iter()
        .enumerate()
        .flat_map(|(at, line)| line.tokens.iter().map(move |it| (key(it), at)));
    let listed: HashMap<_, _> = listed.collect();
    grammar.operands = operands(grammar);
    let (mut is_used, mut ranked) = (vec![false; lines.len()], HashSet::new());
    for rule in grammar.definitions.iter_mut() {
        let operand = grammar.operands.get(&rule.name).unwrap_or(&rule.name);
        for alternative in rule.body.children_mut() {
            let [starts, ends] = alternative.operands(operand);
            let line_of = |token: &Expr| listed.get(&key(token)).copied();
            let (parts, mark) =
                (alternative.parts(), marks.get(&alternative.span.start).and_then(line_of));
            let line = match (starts, ends) {
                (false, false) => continue,
                (true, false) => line_of(parts[1]),
                (true, true) => mark.or_else(|| parts.iter().find_map(|it| line_of(it))),
                (false, true) => mark.or_else(|| parts.iter().rev().find_map(|it| line_of(it))),
            };
            if let Some(line) = line {
                is_used[line] = true;
                ranked.insert(operand.clone());
            }
            alternative.rank =
                Some(rank(line.map(|at| (at as i32, lines[at].binding)), starts, ends));
        }
    }
    for rule in &mut grammar.definitions {
        if !ranked.contains(grammar.operands.get(&rule.name).unwrap_or(&rule.name)) {
            rule.body.children_mut().iter_mut().for_each(|it| it.rank = None);
        }
    }
    for (line, _) in lines.iter().zip(is_used).filter(|it| !it.1) {
        grammar.warn(
            line.span,
            "this line is left out: it ranks no operator, and elsewhere the longer reading wins",
        );
        grammar.header.push(Comment::left_out(&line.written));
    }
    put_shorter_first(grammar);
}

/// Each line is three levels: on a tie, `%left` reduces and `%right` shifts, which puts a prefix or a
/// postfix operator just above or below the infix ones of its line.
fn rank(line: Option<(i32, Option<Binding>)>, starts: bool, ends: bool) -> Rank {
    let shifts = line.is_none_or(|it| it.1 == Some(Binding::Right));
    let (offset, binding) = match (starts, ends) {
        (true, true) => (1, line.and_then(|it| it.1).unwrap_or(Binding::Right)),
        (true, false) => (if shifts { 2 } else { 0 }, Binding::Postfix),
        _ => (if shifts { 0 } else { 2 }, Binding::Prefix),
    };
    let undeclared = if binding == Binding::Postfix { i32::MAX } else { offset - 3 };
    Rank { level: line.map_or(undeclared, |it| 3 * it.0 + offset), binding }
}

/// For `sum: e '+' e` beside `e: sum`, the rule `e` whose operators `sum` holds.
fn operands(grammar: &Grammar) -> HashMap<String, String> {
    let (index, mut operands) = (grammar.index(), HashMap::new());
    for rule in grammar.rules() {
        for name in rule
            .body
            .children()
            .iter()
            .filter_map(|it| it.bare().name())
            .filter(|it| *it != rule.name)
        {
            let is_operator = |it: &Expr| it.operands(&rule.name) != [false; 2];
            if index
                .get(name)
                .is_some_and(|&at| grammar.definitions[at].body.children().iter().any(is_operator))
            {
                operands.insert(name.to_owned(), rule.name.clone());
            }
        }
    }
    operands
}

/// yacc gives an `else` to the nearest `if`. The full form takes the first alternative that fits the
/// outer one, so the alternative with no `else` has to come first.
fn put_shorter_first(grammar: &mut Grammar) {
    for cycle in cycles(&grammar.uses()) {
        let members = Vec::from_iter(cycle.iter().map(|id| id.index()));
        let names: HashSet<String> =
            members.iter().map(|&at| grammar.definitions[at].name.clone()).collect();
        for at in members {
            let Definition { body: Expr { kind: Kind::Choice(all), .. }, .. } =
                &mut grammar.definitions[at]
            else {
                continue;
            };
            for short in 1..all.len() {
                let own = all[short].parts();
                let is_open =
                    own.len() > 1 && own[own.len() - 1].name().is_some_and(|it| names.contains(it));
                let goes_on = |long: &Expr| {
                    let parts = long.parts();
                    parts.len() > own.len()
                        && own
                            .iter()
                            .zip(parts)
                            .all(|(a, b)| (a.name(), a.literal()) == (b.name(), b.literal()))
                };
                if let Some(long) = all[..short].iter().position(goes_on).filter(|_| is_open) {
                    all[long..=short].rotate_right(1);
                }
            }
        }
    }
}
