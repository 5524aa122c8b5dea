//! A rule as a railroad diagram.

use railroad::{
    Choice, Diagram, Empty, Link, Node, NonTerminal, Optional, Repeat as Loop, Sequence, SimpleEnd,
    SimpleStart, Stack, Terminal,
};

use crate::analysis::NonterminalId;
use crate::grammar::{Alternative, Expr, ExprKind, Repeat, Rule};
use crate::index::Id;
use crate::textbook::spelling::Spelling;

/// A longer sequence goes on in a new line. In pixels.
const LINE_WIDTH: i64 = 880;

type Track = Box<dyn Node>;

pub(super) fn svg(rule: &Rule, spelling: &Spelling) -> String {
    let ends: Vec<Track> =
        vec![Box::new(SimpleStart), choice(&rule.alternatives, spelling), Box::new(SimpleEnd)];
    let mut diagram = Diagram::new(Sequence::new(ends));
    let width = diagram.compute_geometry().width;
    diagram.attr("style".to_owned()).or_insert(format!("--width:{width}px"));
    diagram.to_string()
}

fn choice(alternatives: &[Alternative], spelling: &Spelling) -> Track {
    match alternatives {
        [only] => sequence(&only.parts, spelling),
        _ => Box::new(Choice::new(
            alternatives.iter().map(|it| sequence(&it.parts, spelling)).collect(),
        )),
    }
}

fn sequence(parts: &[Expr], spelling: &Spelling) -> Track {
    let mut lines: Vec<Sequence<Track>> = Vec::new();
    let mut used = 0;
    for track in parts.iter().map(|it| part(it, spelling)) {
        let width = track.compute_geometry().width;
        used += width;
        match lines.last_mut() {
            Some(line) if used <= LINE_WIDTH => drop(line.push(track)),
            _ => {
                lines.push(Sequence::new(vec![track]));
                used = width;
            }
        }
    }
    match lines.len() {
        0 => Box::new(Empty),
        1 => Box::new(lines.remove(0)),
        _ => Box::new(Stack::new(lines)),
    }
}

fn part(expr: &Expr, spelling: &Spelling) -> Track {
    let draw = |inner| part(inner, spelling);
    match &expr.kind {
        ExprKind::Token(token) => Box::new(Terminal::new(spelling.token(*token).to_owned())),
        ExprKind::Rule(rule) => {
            let label = spelling.rule(NonterminalId::new(rule.index())).to_owned();
            Box::new(Link::new(NonTerminal::new(label), format!("#rule-{}", rule.index())))
        }
        ExprKind::Group(alternatives) => choice(alternatives, spelling),
        ExprKind::Repeat(item, Repeat::Optional) => Box::new(Optional::new(draw(item))),
        ExprKind::Repeat(item, Repeat::OneOrMore) => Box::new(Loop::new(draw(item), Empty)),
        ExprKind::Repeat(item, Repeat::ZeroOrMore) => {
            Box::new(Optional::new(Loop::new(draw(item), Empty)))
        }
        ExprKind::List(list) => {
            let mut items: Vec<Track> =
                vec![Box::new(Loop::new(draw(&list.item), draw(&list.separator)))];
            if list.trailing {
                items.push(Box::new(Optional::new(draw(&list.separator))));
            }
            let items = Sequence::new(items);
            if list.may_be_empty { Box::new(Optional::new(items)) } else { Box::new(items) }
        }
    }
}
