//! What patterns have beyond the `regex` crate's syntax: `{FRAGMENT}`, `(?=...)` and `(?!...)`.
//!
//! Each is disguised as a group of the same length, so that the crate's parser reads the text and
//! its places hold: `{DIGIT}(?!x)` is read as `(DIGIT)(?:x)`. The groups are then marked in its tree.

use regex_syntax::ast::{self, Ast, Flags, GroupKind};
use unicode_ident::is_xid_continue;

/// A lookahead is a capture group with this number, or with the next if it is negated.
const LOOKAHEAD: u32 = 1 << 30;

#[derive(Clone, Copy)]
pub(super) struct Lookahead {
    pub is_negated: bool,
}

impl Lookahead {
    pub fn of(group: u32) -> Option<Self> {
        (group & !1 == LOOKAHEAD).then_some(Self { is_negated: group & 1 == 1 })
    }
}

#[derive(Clone, Copy)]
pub(super) enum Extension<'a> {
    Fragment(&'a str),
    Lookahead(Lookahead),
}

/// A pattern that the `regex` crate's parser can read.
pub(super) struct Disguised<'a> {
    pub text: String,
    /// By the offsets of their groups, in order.
    pub extensions: Vec<(usize, Extension<'a>)>,
}

impl<'a> Disguised<'a> {
    pub fn new(written: &'a str) -> Self {
        let (mut text, mut extensions) = (written.to_owned(), Vec::new());
        let flags = written.trim_start().strip_prefix("(?").unwrap_or_default();
        let has_comments = flags.chars().take_while(char::is_ascii_alphabetic).any(|it| it == 'x');
        let (mut at, mut classes) = (0, 0);
        while let Some(first) = written[at..].chars().next() {
            let rest = &written[at + first.len_utf8()..];
            let mut passed = 0;
            match (first, rest.as_bytes()) {
                ('\\', [b'p' | b'P' | b'x' | b'u' | b'U' | b'b', b'{', ..]) => passed = 2,
                ('\\', _) => passed = rest.chars().next().map_or(0, char::len_utf8),
                ('#', _) if has_comments => passed = rest.find('\n').unwrap_or(rest.len()),
                // A bracket that stands first in a class is a member of it.
                ('[', [b'^', b']', ..]) => (classes, passed) = (classes + 1, 2),
                ('[', [b']', ..]) => (classes, passed) = (classes + 1, 1),
                ('[', _) => classes += 1,
                (']', _) if classes > 0 => classes -= 1,
                _ if classes > 0 => {}
                ('(', [b'?', sign @ (b'=' | b'!'), ..]) => {
                    text.replace_range(at + 2..at + 3, ":");
                    extensions
                        .push((at, Extension::Lookahead(Lookahead { is_negated: *sign == b'!' })));
                }
                ('{', _) => {
                    if let Some(name) = fragment_name(rest) {
                        text.replace_range(at..at + name.len() + 2, &format!("({name})"));
                        extensions.push((at, Extension::Fragment(name)));
                    }
                }
                _ => {}
            }
            at += first.len_utf8() + passed;
        }
        Self { text, extensions }
    }

    /// The name of each fragment that it uses, with the offset of its `{`.
    pub fn fragments(&self) -> impl Iterator<Item = (usize, &'a str)> {
        self.extensions.iter().filter_map(|&(at, extension)| match extension {
            Extension::Fragment(name) => Some((at, name)),
            Extension::Lookahead(_) => None,
        })
    }

    pub fn extension(&self, group: &ast::Group) -> Option<Extension<'a>> {
        let found = self.extensions.binary_search_by_key(&group.span.start.offset, |it| it.0);
        found.ok().map(|index| self.extensions[index].1)
    }

    /// Marks the lookaheads in the tree of this text, and numbers only the groups that were
    /// written as such. Without `keeps_groups` none is left to capture.
    pub fn mark(&self, ast: &mut Ast, keeps_groups: bool) {
        let mut count = 0;
        each_group(ast, &mut |group| {
            let plain = GroupKind::NonCapturing(Flags { span: group.span, items: Vec::new() });
            group.kind = match self.extension(group) {
                Some(Extension::Lookahead(it)) => {
                    GroupKind::CaptureIndex(LOOKAHEAD + u32::from(it.is_negated))
                }
                None if !group.is_capturing() => return true,
                None if keeps_groups => {
                    count += 1;
                    GroupKind::CaptureIndex(count)
                }
                _ => plain,
            };
            true
        });
    }

    /// Puts the tree of each fragment into the group that stands for it.
    pub fn splice<'f>(&self, ast: &mut Ast, fragment: &dyn Fn(&str) -> Option<&'f Ast>) {
        each_group(ast, &mut |group| {
            let Some(Extension::Fragment(name)) = self.extension(group) else { return true };
            fragment(name).into_iter().for_each(|inner| *group.ast = inner.clone());
            false
        });
    }
}

/// The name that `text` starts with, if a `}` follows it.
fn fragment_name(text: &str) -> Option<&str> {
    let name = &text[..text.find(|it| !is_xid_continue(it) && it != '\'')?];
    let is_name =
        name.starts_with(|it: char| !it.is_ascii_digit()) && text[name.len()..].starts_with('}');
    is_name.then_some(name)
}

/// Visits groups in the order written, and goes into those for which `visit` says so.
fn each_group(ast: &mut Ast, visit: &mut dyn FnMut(&mut ast::Group) -> bool) {
    match ast {
        Ast::Group(group) => {
            let goes_in = visit(group);
            goes_in.then(|| each_group(&mut group.ast, visit));
        }
        Ast::Repetition(repeat) => each_group(&mut repeat.ast, visit),
        Ast::Concat(concat) => concat.asts.iter_mut().for_each(|it| each_group(it, visit)),
        Ast::Alternation(choice) => choice.asts.iter_mut().for_each(|it| each_group(it, visit)),
        _ => {}
    }
}

/// How deep groups, repeats, sequences and choices nest.
pub(super) fn height(ast: &Ast) -> u32 {
    let tallest = |all: &[Ast]| all.iter().map(height).max().unwrap_or(0);
    match ast {
        Ast::Group(group) => 1 + height(&group.ast),
        Ast::Repetition(repeat) => 1 + height(&repeat.ast),
        Ast::Concat(concat) => 1 + tallest(&concat.asts),
        Ast::Alternation(choice) => 1 + tallest(&choice.asts),
        _ => 0,
    }
}
