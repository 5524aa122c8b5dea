//! A rule as a railroad diagram.

use railroad::{
    Choice, Comment, Diagram, Empty, Link, MultiChoice, Node, NonTerminal, Optional,
    Repeat as Loop, Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use crate::analysis::NonterminalId;
use crate::grammar::{
    Alternative, Expr, ExprKind, Grammar, List, Repeat, Rule, Spelling as Written,
};
use crate::index::Id;
use crate::textbook::spelling::{Spelling, printable};

/// A longer sequence goes on in a new line. In pixels.
const LINE_WIDTH: i64 = 880;

type Track = Box<dyn Node>;

/// A choice among more single symbols is drawn in several columns.
const COLUMN_HEIGHT: usize = 8;
const MAX_COLUMNS: usize = 5;

#[derive(Clone, Copy)]
struct Pen<'a> {
    grammar: &'a Grammar,
    spelling: &'a Spelling,
    /// On the way back of a loop, the track is read from right to left.
    backwards: bool,
}

pub(super) fn svg(grammar: &Grammar, rule: &Rule, spelling: &Spelling) -> String {
    let track = Pen { grammar, spelling, backwards: false }.choice(&rule.alternatives);
    let ends: Vec<Track> = vec![Box::new(SimpleStart), track, Box::new(SimpleEnd)];
    let mut diagram = Diagram::new(Sequence::new(ends));
    let width = diagram.compute_geometry().width;
    diagram.attr("style".to_owned()).or_insert(format!("--width:{width}px"));
    diagram.to_string()
}

impl Pen<'_> {
    fn choice(self, alternatives: &[Alternative]) -> Track {
        let tracks =
            |some: &[Alternative]| some.iter().map(|it| self.sequence(&it.parts)).collect();
        let is_single = |it: &Alternative| {
            matches!(it.parts[..], [Expr { kind: ExprKind::Token(_) | ExprKind::Rule(_), .. }])
        };
        let columns = alternatives.len().div_ceil(COLUMN_HEIGHT).min(MAX_COLUMNS);
        match alternatives {
            [only] => self.sequence(&only.parts),
            _ if columns > 1 && alternatives.iter().all(is_single) => {
                let columns = alternatives.chunks(alternatives.len().div_ceil(columns));
                Box::new(MultiChoice::new(columns.map(tracks).collect()))
            }
            _ => Box::new(Choice::new(tracks(alternatives))),
        }
    }

    fn sequence(self, parts: &[Expr]) -> Track {
        let mut lines: Vec<Vec<Track>> = Vec::new();
        let mut used = 0;
        for track in parts.iter().map(|it| self.part(it)) {
            let width = track.compute_geometry().width;
            used += width;
            match lines.last_mut() {
                Some(line) if used <= LINE_WIDTH || self.backwards => line.push(track),
                _ => {
                    lines.push(vec![track]);
                    used = width;
                }
            }
        }
        match lines.len() {
            0 => Box::new(Empty),
            1 => self.line(lines.remove(0)),
            _ => Box::new(Stack::new(lines.into_iter().map(|it| self.line(it)).collect())),
        }
    }

    fn line(self, mut tracks: Vec<Track>) -> Track {
        if self.backwards {
            tracks.reverse();
        }
        Box::new(Sequence::new(tracks))
    }

    fn part(self, expr: &Expr) -> Track {
        match &expr.kind {
            ExprKind::Token(token) => {
                Box::new(Terminal::new(self.spelling.token(*token).to_owned()))
            }
            ExprKind::Rule(rule) => {
                let label = self.spelling.rule(NonterminalId::new(rule.index())).to_owned();
                Box::new(Link::new(NonTerminal::new(label), format!("#rule-{}", rule.index())))
            }
            ExprKind::Guard(guard) => {
                Box::new(Comment::new(printable(&self.grammar.show_guard(*guard))))
            }
            ExprKind::Group(_) if expr.spelling != Written::Plain => {
                Box::new(Terminal::new(printable(&self.grammar.show_unlabelled(expr))))
            }
            ExprKind::Group(alternatives) => self.choice(alternatives),
            ExprKind::Repeat(item, Repeat::Optional) => Box::new(Optional::new(self.part(item))),
            ExprKind::Repeat(item, Repeat::OneOrMore) => {
                Box::new(Loop::new(self.part(item), Empty))
            }
            ExprKind::Repeat(item, Repeat::ZeroOrMore) => {
                Box::new(Optional::new(Loop::new(self.part(item), Empty)))
            }
            ExprKind::List(list) => self.list(list),
        }
    }

    fn list(self, list: &List<Expr>) -> Track {
        let way_back = Self { backwards: !self.backwards, ..self }.part(&list.separator);
        let mut tracks: Vec<Track> = vec![Box::new(Loop::new(self.part(&list.item), way_back))];
        if list.trailing {
            // Drawn in full, lists in separators would double at each level.
            let mut has_list = false;
            list.separator.walk(&mut |it| has_list |= matches!(it.kind, ExprKind::List(_)));
            tracks.push(Box::new(Optional::new(match has_list {
                true => Box::new(Comment::new("the separator".to_owned())),
                false => self.part(&list.separator),
            })));
        }
        let items = self.line(tracks);
        if list.may_be_empty { Box::new(Optional::new(items)) } else { items }
    }
}
