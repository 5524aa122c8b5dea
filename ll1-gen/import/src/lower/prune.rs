//! Removes what can match nothing. ANTLR and yacc let that stand, and the full form refuses it.

use std::collections::HashSet;

use crate::analysis::Worklist;
use crate::diagnostic::Code;
use crate::index::Id;
use crate::model::{Comment, Definition, Expr, Fallible, Grammar, Kind, left_out, refuse};

/// Such a part of a pattern is half of a surrogate pair, or lies beyond the depth of a recursion.
/// It needs no comment.
pub fn patterns(grammar: &mut Grammar, text: &str) {
    let pruner = Pruner {
        dead: those_without(grammar, |it| !it.is_rule(), can_match),
        text,
        leaves_comments: false,
    };
    pruner.apply(grammar, |it| !it.is_rule());
}

/// A rule that never ends is a mistake to be reported, unless the notation `allows_endless` ones.
pub fn rules(grammar: &mut Grammar, text: &str, allows_endless: bool) -> Fallible<()> {
    let is_meant =
        |it: &Definition| it.is_rule() && (allows_endless || !can_match(&it.body, &HashSet::new()));
    let pruner =
        Pruner { dead: those_without(grammar, is_meant, can_match), text, leaves_comments: true };
    if let Some(start) = grammar
        .rules()
        .find(|it| pruner.dead.contains(&it.name) && grammar.starts.contains(&it.name))
    {
        return refuse(
            Code::DerivesNothing,
            start.span,
            format!("`{}` can match no input", start.name),
        );
    }
    pruner.apply(grammar, Definition::is_rule);
    Ok(())
}

/// The names, among some definitions, of those that lack a property. `holds` is told of the names
/// that are not yet known to have it.
pub fn those_without(
    grammar: &Grammar,
    is_meant: impl Fn(&Definition) -> bool,
    holds: impl Fn(&Expr, &HashSet<String>) -> bool,
) -> HashSet<String> {
    let (uses, all) = (grammar.uses(), &grammar.definitions);
    let mut lacking: HashSet<String> =
        all.iter().filter(|it| is_meant(it)).map(|it| it.name.clone()).collect();
    let (mut users, mut pending) = (uses.map(|_| Vec::new()), Worklist::of(uses.map(|_| true)));
    uses.entries().for_each(|(user, used)| used.iter().for_each(|&it| users[it].push(user)));
    while let Some(id) = pending.pop() {
        let Definition { name, body, .. } = &all[id.index()];
        if lacking.contains(name) && holds(body, &lacking) {
            lacking.remove(name);
            users[id].iter().for_each(|&user| pending.push(user));
        }
    }
    lacking
}

fn can_match(part: &Expr, dead: &HashSet<String>) -> bool {
    match &part.kind {
        Kind::Name(name) => !dead.contains(name),
        Kind::Chars(chars) => !chars.is_empty(),
        Kind::Sequence(all) => all.iter().all(|it| can_match(it, dead)),
        Kind::Choice(all) => all.iter().any(|it| can_match(it, dead)),
        Kind::Repeat(item, count) => count.min == 0 || can_match(item, dead),
        _ => true,
    }
}

struct Pruner<'a> {
    dead: HashSet<String>,
    text: &'a str,
    leaves_comments: bool,
}

impl Pruner<'_> {
    fn apply(&self, grammar: &mut Grammar, is_meant: impl Fn(&Definition) -> bool) {
        for definition in grammar.definitions.iter_mut().filter(|it| is_meant(it)) {
            if !self.dead.contains(&definition.name) {
                self.prune(&mut definition.body);
            } else if definition.is_rule() || definition.token().is_some() {
                let message = format!("`{}` is left out: it can match nothing", definition.name);
                grammar.warnings.push(left_out(definition.span, message));
            }
        }
        let epitaph =
            |it: &Definition| Some(format!("left out, since it can match nothing: {}", it.name));
        grammar.remove(|it| self.dead.contains(&it.name), epitaph);
    }

    /// `part` itself can match.
    fn prune(&self, part: &mut Expr) {
        let is_live = |it: &Expr| can_match(it, &self.dead);
        match &mut part.kind {
            Kind::Repeat(item, _) | Kind::NotBefore(item) if !is_live(item) => {
                *part = Expr::sequence(Vec::from_iter(self.epitaph(part)), part.span);
            }
            Kind::Choice(all) => {
                let (mut live, mut notes) = (Vec::new(), Vec::new());
                for alternative in all.drain(..) {
                    match is_live(&alternative) {
                        true => live.push(alternative),
                        false => {
                            notes.extend(self.epitaph(&alternative).map(|note| (live.len(), note)))
                        }
                    }
                }
                for (place, note) in notes {
                    let at = place.saturating_sub(1);
                    if let Kind::Sequence(parts) = &mut live[at].kind {
                        parts.insert(if place == 0 { 0 } else { parts.len() }, note);
                    }
                }
                *all = live;
            }
            _ => {}
        }
        part.children_mut().iter_mut().for_each(|child| self.prune(child));
    }

    fn epitaph(&self, part: &Expr) -> Option<Expr> {
        let comment =
            || Comment { is_trailing: false, ..Comment::left_out(&self.text[part.span.range()]) };
        self.leaves_comments.then(|| Expr::comment(comment(), part.span))
    }
}
