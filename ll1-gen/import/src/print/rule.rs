//! Lays a rule out: on one line if it fits, and else with a line for each alternative.

use super::writer::{WIDTH, Writer};
use crate::model::{Comment, Count, Definition, Expr, Kind};

/// The rule that stands for `*?`.
pub const LAZY: &str = "_fewest";
/// After a longer name the alternatives start on the next line.
const MAX_NAME: usize = 24;
/// More single names and literals than this are filled into lines.
const MAX_LISTED: usize = 8;

pub fn rule(writer: &mut Writer, rule: &Definition) {
    writer.linked(rule.span, |writer| writer.write(&rule.name));
    let alternatives = Vec::from_iter(rule.body.children().iter().map(Alternative::new));
    let is_plain = |it: &Alternative<'_>| {
        it.above.is_empty() && it.beside.is_empty() && it.whole.node.is_none()
    };
    let is_short =
        writer.column() + " = ;".len() + width(|it| choice(it, &rule.body, None)) <= WIDTH;
    let is_flat = is_short
        && alternatives.iter().all(is_plain)
        && !rule.body.has(&has_commented_alternatives);
    match is_flat || writer.column() <= MAX_NAME {
        true => writer.write(" "),
        false => writer.break_line(4),
    }
    let indent = writer.column();
    writer.write("= ");
    let (mut beside, mut comments_at) = (Vec::new(), 0);
    writer.linked(rule.body.span, |writer| match is_flat {
        true => choice(writer, &rule.body, None),
        false => (beside, comments_at) = tall(writer, &alternatives, indent),
    });
    writer.write(";");
    beside.extend(&rule.beside);
    writer.beside(&beside, comments_at);
}

/// An alternative with the comments at its ends taken off.
struct Alternative<'a> {
    whole: &'a Expr,
    above: Vec<&'a Comment>,
    parts: &'a [Expr],
    beside: Vec<&'a Comment>,
}

impl<'a> Alternative<'a> {
    fn new(whole: &'a Expr) -> Self {
        let all = match &whole.kind {
            Kind::Sequence(all) if whole.label.is_none() => &all[..],
            _ => std::slice::from_ref(whole),
        };
        let comment =
            |it: &'a Expr| if let Kind::Comment(comment) = &it.kind { Some(comment) } else { None };
        let end = all.iter().rposition(|it| !it.is_comment()).map_or(0, |last| last + 1);
        let above = Vec::from_iter(all[..end].iter().map_while(comment));
        Self {
            whole,
            parts: &all[above.len()..end],
            above,
            beside: all[end..].iter().filter_map(comment).collect(),
        }
    }

    fn is_one_word(&self) -> bool {
        let has_extras =
            !self.above.is_empty() || !self.beside.is_empty() || self.whole.node.is_some();
        !has_extras && matches!(self.parts, [only] if only.children().is_empty())
    }
}

fn width(write: impl FnOnce(&mut Writer)) -> usize {
    let mut writer = Writer::default();
    write(&mut writer);
    writer.column()
}

/// Writes alternatives below one another, with their bars at `indent`. Gives the comments that are
/// to end the last line, and their column.
fn tall<'a>(
    writer: &mut Writer,
    alternatives: &[Alternative<'a>],
    indent: usize,
) -> (Vec<&'a Comment>, usize) {
    let end = |it: &Alternative<'_>| indent + 2 + width(|writer| sequence(writer, it.parts, None));
    let named = alternatives.iter().filter(|it| it.whole.node.is_some());
    let names_at = named.map(end).filter(|&end| end < WIDTH * 3 / 4).max().unwrap_or(0);
    let with_name = |it: &Alternative<'_>| {
        it.whole.node.as_ref().map_or(end(it), |node| end(it).max(names_at) + 2 + node.len())
    };
    let commented = alternatives.iter().filter(|it| !it.beside.is_empty());
    let comments_at =
        commented.map(with_name).filter(|&end| end < WIDTH / 2).max().map_or(0, |end| end + 1);
    let is_filled =
        alternatives.len() > MAX_LISTED && alternatives.iter().all(Alternative::is_one_word);
    let mut beside = Vec::new();
    for (index, alternative) in alternatives.iter().enumerate() {
        if index > 0 {
            writer.beside(&beside, comments_at);
            match is_filled && writer.column() + 2 + end(alternative) - indent <= WIDTH {
                true => writer.write(" "),
                false => writer.break_line(indent),
            }
        }
        alternative.above.iter().for_each(|comment| writer.comment(comment, false));
        writer.write(if index > 0 { "| " } else { "" });
        writer.linked(alternative.whole.span, |writer| {
            sequence(writer, alternative.parts, Some(indent + 2))
        });
        if let Some(node) = &alternative.whole.node {
            writer.pad_to(names_at);
            writer.write(&format!(" #{node}"));
        }
        beside.clone_from(&alternative.beside);
    }
    (beside, comments_at)
}

/// Here and below, with no `indent` all goes on one line.
fn choice(writer: &mut Writer, choice: &Expr, indent: Option<usize>) {
    for (index, alternative) in choice.children().iter().enumerate() {
        writer.write(match (index, writer.text.ends_with(' ')) {
            (0, _) => "",
            (_, true) => "| ",
            (_, false) => " | ",
        });
        part(writer, alternative, indent);
    }
}

fn sequence(writer: &mut Writer, parts: &[Expr], indent: Option<usize>) {
    let is_nothing = |it: &&Expr| matches!(&it.kind, Kind::Sequence(inner) if inner.is_empty());
    for (index, next) in parts.iter().filter(|it| !is_nothing(it)).enumerate() {
        match indent.filter(|_| index > 0) {
            Some(indent) if writer.column() + 2 + width(|it| part(it, next, None)) > WIDTH => {
                writer.break_line(indent)
            }
            _ => writer.write(if index > 0 { " " } else { "" }),
        }
        part(writer, next, indent);
    }
}

pub fn part(writer: &mut Writer, own: &Expr, indent: Option<usize>) {
    writer.linked(own.span, |writer| {
        own.label.iter().for_each(|label| writer.write(&format!("{label}:")));
        match &own.kind {
            Kind::Name(name) => writer.write(name),
            Kind::Text(literal) => writer.write(&literal.quoted()),
            Kind::End => writer.write("$"),
            Kind::Sequence(all) if own.label.is_some() => in_parentheses(writer, all, indent),
            Kind::Sequence(all) => sequence(writer, all, indent),
            Kind::Choice(_) => group(writer, own, indent),
            Kind::AnyTokenBut(all) => {
                writer.write("~");
                let end = || Expr::new(Kind::End, own.span);
                part(
                    writer,
                    &if all.is_empty() { end() } else { Expr::choice(all.clone(), own.span) },
                    indent,
                );
            }
            Kind::Repeat(item, Count { is_lazy: true, .. }) => {
                writer.write(&format!("{LAZY}<"));
                operand(writer, item, indent);
                writer.write(">");
            }
            Kind::Repeat(item, count) => {
                operand(writer, item, indent);
                writer.write(match *count {
                    Count::OPTIONAL => "?",
                    Count::ANY => "*",
                    _ => "+",
                });
            }
            Kind::Comment(comment) => {
                let words = Vec::from_iter(comment.text.split_whitespace()).join(" ");
                writer.write(&format!("/* {} */", words.replace("*/", "* /").replace("/*", "/ *")));
            }
            // Lowering has left none of these in a rule.
            Kind::Chars(_) | Kind::Except(_) | Kind::NotBefore(_) => {}
        }
    });
}

fn operand(writer: &mut Writer, item: &Expr, indent: Option<usize>) {
    match &item.kind {
        Kind::Sequence(all) | Kind::Choice(all) if item.label.is_none() && all.len() == 1 => {
            operand(writer, &all[0], indent)
        }
        Kind::Name(_) | Kind::Text(_) | Kind::Choice(_) | Kind::AnyTokenBut(_)
            if item.label.is_none() =>
        {
            part(writer, item, indent);
        }
        _ => in_parentheses(writer, std::slice::from_ref(item), indent),
    }
}

fn in_parentheses(writer: &mut Writer, parts: &[Expr], indent: Option<usize>) {
    writer.write("(");
    sequence(writer, parts, indent.map(|it| it + 1));
    writer.write(")");
}

fn has_commented_alternatives(part: &Expr) -> bool {
    let ends_in_comment = |it: &Expr| it.children().last().is_some_and(Expr::is_comment);
    matches!(&part.kind, Kind::Choice(all) if all.len() > 1 && all.iter().any(ends_in_comment))
}

fn group(writer: &mut Writer, group: &Expr, indent: Option<usize>) {
    let is_long = || writer.column() + "()*;".len() + width(|it| choice(it, group, None)) > WIDTH;
    if indent.filter(|_| is_long() || has_commented_alternatives(group)).is_none()
        || group.children().len() < 2
    {
        writer.write("(");
        choice(writer, group, indent.map(|it| it + 1));
        return writer.write(")");
    }
    let indent = writer.column().min(WIDTH / 2);
    writer.write("( ");
    let (beside, comments_at) =
        tall(writer, &Vec::from_iter(group.children().iter().map(Alternative::new)), indent);
    writer.beside(&beside, comments_at);
    writer.break_line(indent);
    writer.write(")");
}
