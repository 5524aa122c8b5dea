//! Prints a lowered grammar in the full form.

mod pattern;
mod rule;
mod writer;

use std::collections::BTreeMap;

pub use pattern::pattern;
pub use writer::Writer;

use crate::lines::Lines;
use crate::model::{Closer, Count, Definition, Expr, Grammar, Kind, Level, Role, Token};
use crate::syntax::print::quoted;
use crate::syntax::{Binding, Switch};

/// The names of neighbouring tokens are padded to one length, up to this one.
const MAX_PADDED: usize = 32;

pub fn print(grammar: &Grammar, lines: Lines) -> Writer {
    let mut writer = Writer::default();
    for comment in &grammar.header {
        comment.has_gap.then(|| writer.gap(0));
        writer.comment(comment, false);
    }
    writer.gap(0);
    declarations(&mut writer, grammar, lines);
    writer.gap(0);
    // A mode's block holds only tokens, so the fragments among them come after it.
    let (mut waiting, mut rest) = (Vec::new(), &grammar.definitions[..]);
    while let Some(first) = rest.first() {
        let mode = mode_of(first);
        let belongs = |it: &Definition| {
            mode_of(it) == mode || mode.is_some() && matches!(it.role, Role::Fragment)
        };
        let (run, later) =
            rest.split_at(rest.iter().position(|it| !belongs(it)).unwrap_or(rest.len()));
        let (own, fragments): (Vec<_>, Vec<_>) = run.iter().partition(|it| mode_of(it) == mode);
        waiting.extend(fragments);
        if let Some(mode) = mode {
            writer.gap(0);
            writer.linked(first.span, |writer| writer.write(&format!("%mode {mode} {{")));
            writer.break_line(4);
            definitions(&mut writer, &own, 4);
            writer.text.truncate(writer.text.trim_end().len());
            writer.break_line(0);
            writer.write("}");
            writer.break_line(0);
            writer.gap(0);
        } else {
            definitions(&mut writer, &own, 0);
        }
        definitions(&mut writer, &std::mem::take(&mut waiting), 0);
        rest = later;
    }
    shares(&mut writer, grammar);
    closing_lines(&mut writer, grammar);
    writer.text.truncate(writer.text.trim_end().len());
    writer.text.push('\n');
    writer
}

fn mode_of(definition: &Definition) -> Option<&str> {
    definition.token()?.mode.as_deref()
}

fn declarations(writer: &mut Writer, grammar: &Grammar, lines: Lines) {
    let first = grammar.rules().next().map(|it| std::slice::from_ref(&it.name));
    let start =
        (first != Some(&grammar.starts)).then(|| format!("%start {};", grammar.starts.join(" ")));
    for line in start.into_iter().chain(lines.spelled()) {
        writer.write(&line);
        writer.break_line(0);
    }
    writer.gap(0);
    for Level { binding, tokens, nodes } in &grammar.levels {
        let keyword = match binding {
            Binding::Left => "%left",
            Binding::Right => "%right",
            Binding::Nonassoc => "%nonassoc",
            Binding::Prefix => "%prefix",
            Binding::Postfix => "%postfix",
        };
        let names =
            nodes.iter().map(|node| Expr::reference(format!("#{node}"), Default::default()));
        declaration(writer, keyword, tokens.iter().cloned().chain(names));
    }
}

fn shares(writer: &mut Writer, grammar: &Grammar) {
    let mut shared: BTreeMap<&str, Vec<Expr>> = BTreeMap::new();
    for definition in &grammar.definitions {
        for mode in definition.token().iter().flat_map(|it| &it.shared_with) {
            shared
                .entry(mode)
                .or_default()
                .push(Expr::reference(&definition.name, definition.span));
        }
    }
    for (mode, tokens) in shared {
        writer.gap(0);
        writer.write(&format!("%mode {mode} {{"));
        writer.break_line(4);
        declaration(writer, "%share", tokens);
        writer.write("}");
        writer.break_line(0);
    }
}

/// Writes a keyword and its operands, on as many lines as they need.
fn declaration(writer: &mut Writer, keyword: &str, operands: impl IntoIterator<Item = Expr>) {
    let indent = writer.column() + 3;
    writer.write(keyword);
    for operand in operands {
        if writer.column() > writer::WIDTH - MAX_PADDED / 2 {
            writer.break_line(indent);
        }
        writer.write(" ");
        rule::part(writer, &operand, None);
    }
    writer.write(";");
    writer.break_line(0);
}

fn closing_lines(writer: &mut Writer, grammar: &Grammar) {
    writer.gap(0);
    for definition in &grammar.definitions {
        if let Some(Token { display_name: Some(name), .. }) = definition.token() {
            writer.linked(definition.span, |it| {
                it.write(&format!("%name {} {};", definition.name, quoted(name)))
            });
            writer.break_line(0);
        }
    }
    writer.gap(0);
    let is_lazy = |part: &Expr| matches!(part.kind, Kind::Repeat(_, Count { is_lazy: true, .. }));
    if grammar.rules().any(|it| it.body.has(&is_lazy)) {
        writer.write("// A repeat that takes as few rounds as it can.");
        writer.break_line(0);
        writer.write(&format!("{0}<Item> = | Item {0}<Item>;", rule::LAZY));
        writer.break_line(0);
    }
    writer.gap(0);
    for comment in &grammar.footer {
        comment.has_gap.then(|| writer.gap(0));
        writer.comment(comment, false);
    }
}

/// Rules and tokens that take one line each stand close together, unless a comment parts them.
fn definitions(writer: &mut Writer, all: &[&Definition], indent: usize) {
    let is_spaced_out = is_spaced_out(all);
    let is_close = |a: &&Definition, b: &&Definition| {
        !a.is_rule() && !b.is_rule() && b.above.is_empty() && (!b.has_gap || is_spaced_out)
    };
    let (mut was_tall, mut was_rule) = (false, None);
    for run in all.chunk_by(is_close) {
        let padded = run
            .iter()
            .map(|it| keyword(it).len() + it.name.len())
            .filter(|&it| it <= MAX_PADDED)
            .max();
        for (index, definition) in run.iter().enumerate() {
            let is_tall = definition.is_rule() && is_tall(definition);
            let starts_part = was_rule.replace(definition.is_rule()) == Some(!definition.is_rule());
            let has_gap = definition
                .above
                .first()
                .map_or(definition.has_gap && index == 0, |it| it.has_gap || it.is_doc);
            if has_gap || starts_part || is_tall || was_tall {
                writer.gap(indent);
            }
            was_tall = is_tall;
            comments_above(writer, definition);
            match definition.is_rule() {
                true => rule::rule(writer, definition),
                false => token(writer, definition, indent + padded.unwrap_or(0)),
            }
            writer.break_line(indent);
        }
    }
}

/// Whether nearly all of the definitions have an empty line before them, which then says nothing.
fn is_spaced_out(all: &[&Definition]) -> bool {
    const SAMPLE: usize = 40;
    let tokens = all.iter().rev().filter(|it| !it.is_rule() && it.above.is_empty()).take(SAMPLE);
    4 * tokens.clone().filter(|it| it.has_gap).count() > 3 * tokens.count()
}

fn is_tall(rule: &Definition) -> bool {
    let mut writer = Writer::default();
    rule::rule(&mut writer, rule);
    writer.text.contains('\n')
}

/// A pattern has no room for comments, so those inside one go above it too.
fn comments_above(writer: &mut Writer, definition: &Definition) {
    let indent = writer.column();
    for (index, comment) in definition.above.iter().enumerate() {
        (index > 0 && comment.has_gap).then(|| writer.gap(indent));
        writer.comment(comment, true);
    }
    if definition.has_gap && definition.above.last().is_some_and(|it| !it.is_doc) {
        writer.gap(indent);
    }
    definition.body.walk(&mut |part| match &part.kind {
        Kind::Comment(comment) if !definition.is_rule() => writer.comment(comment, false),
        _ => {}
    });
}

fn keyword(definition: &Definition) -> &'static str {
    match definition.token() {
        Some(Token { is_skipped: true, .. }) => "%skip  ",
        Some(_) => "%token ",
        None => "%fragment ",
    }
}

fn token(writer: &mut Writer, definition: &Definition, equals_at: usize) {
    writer.write(keyword(definition));
    writer.linked(definition.span, |writer| writer.write(&definition.name));
    writer.pad_to(equals_at);
    writer.write(" = ");
    writer.linked(definition.body.span, |writer| match definition.body.literal() {
        Some(literal) => writer.write(&literal.quoted()),
        None => writer.write(&format!("/{}/", pattern(&definition.body))),
    });
    if let Some(Token { closer, switches, .. }) = definition.token() {
        if let Some(Closer { text, is_nested }) = closer {
            writer.write(&format!(
                " {} {}",
                if *is_nested { "nested" } else { "until" },
                quoted(text)
            ));
        }
        for switch in switches {
            writer.linked(definition.span, |writer| match switch {
                Switch::Push(mode) => writer.write(&format!(" push {mode}")),
                Switch::Goto(mode) => writer.write(&format!(" goto {mode}")),
                Switch::Pop => writer.write(" pop"),
            });
        }
    }
    writer.write(";");
    writer.beside(&Vec::from_iter(&definition.beside), 0);
}
