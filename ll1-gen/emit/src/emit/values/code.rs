//! Reads and adjusts the author's Rust. It is read as tokens or as `syn`'s tree, and changed by
//! edits at their places, so that its layout and comments survive.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::ordered::{Set, Sort};

pub(super) type Edit = (Range<usize>, String);

/// A token with its neighbours.
struct Place<'t> {
    before: &'t [TokenTree],
    tree: &'t TokenTree,
    after: &'t [TokenTree],
    /// How many `mod name { }` are around it.
    modules: usize,
}

impl Place<'_> {
    /// The name, unless it is a field, a method, a lifetime or a later part of a path.
    fn free_name(&self) -> Option<String> {
        let is_member = match self.before {
            [.., first, second] if is_mark(first, '.') && is_mark(second, '.') => false,
            [.., first, second] if is_path_mark(first, second) => true,
            [.., last] => is_mark(last, '.') || is_mark(last, '\''),
            [] => false,
        };
        let TokenTree::Ident(name) = self.tree else { return None };
        (!is_member).then(|| name.to_string().trim_start_matches("r#").to_owned())
    }
}

/// Visits every token, those in macros too. The reader has already checked the code.
fn scan(code: &str, visit: &mut dyn FnMut(Place)) {
    let mut pending: Vec<(TokenStream, usize)> =
        code.parse().into_iter().map(|it| (it, 0)).collect();
    while let Some((stream, modules)) = pending.pop() {
        let trees: Vec<TokenTree> = stream.into_iter().collect();
        for (index, tree) in trees.iter().enumerate() {
            let (before, after) = (&trees[..index], &trees[index + 1..]);
            visit(Place { before, tree, after, modules });
            if let TokenTree::Group(group) = tree {
                let is_module = group.delimiter() == Delimiter::Brace
                    && matches!(before, [.., TokenTree::Ident(word), TokenTree::Ident(_)] if word == "mod");
                pending.push((group.stream(), modules + usize::from(is_module)));
            }
        }
    }
}

fn is_mark(tree: &TokenTree, mark: char) -> bool {
    matches!(tree, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn is_path_mark(first: &TokenTree, second: &TokenTree) -> bool {
    matches!(first, TokenTree::Punct(it) if it.as_char() == ':' && it.spacing() == proc_macro2::Spacing::Joint)
        && is_mark(second, ':')
}

/// The names that the code may look up in the scope around it, those that a format string
/// captures included.
pub(super) fn free_names(code: &str) -> Set<String> {
    let mut names = Vec::new();
    scan(code, &mut |place| {
        names.extend(place.free_name());
        if let TokenTree::Literal(literal) = place.tree {
            for inside in
                literal.to_string().split('{').skip(1).filter_map(|it| it.split('}').next())
            {
                names.extend(
                    inside.split(|it| !unicode_ident::is_xid_continue(it)).map(str::to_owned),
                );
            }
        }
    });
    names.into_iter().collect()
}

/// The place of each free use of `name`.
pub(super) fn uses_of(code: &str, name: &str) -> Vec<Range<usize>> {
    let mut places = Vec::new();
    scan(code, &mut |place| {
        places.extend(
            place.free_name().is_some_and(|it| it == name).then(|| place.tree.span().byte_range()),
        );
    });
    places
}

/// The names of the macros that the code calls, and whether it has a `?`.
pub(super) fn macros_and_try(code: &str) -> (Vec<String>, bool) {
    let (mut macros, mut has_try) = (Vec::new(), false);
    scan(code, &mut |place| match (place.tree, place.after) {
        (TokenTree::Ident(name), [bang, TokenTree::Group(_), ..]) if is_mark(bang, '!') => {
            let name = name.to_string();
            macros.extend((!crate::emit::identifier::is_keyword(&name)).then_some(name));
        }
        (tree, _) => has_try |= is_mark(tree, '?'),
    });
    (macros, has_try)
}

/// The author's paths start at the generated module, but the code stands in a module inside it.
/// These edits make up for that.
fn one_level_down(code: &str) -> Vec<Edit> {
    let mut edits = Vec::new();
    scan(code, &mut |place| {
        let Some(name) = place.free_name().filter(|it| it == "self" || it == "super") else {
            return;
        };
        let is_step = |it: &&[TokenTree]| match it {
            [a, b, TokenTree::Ident(word)] => is_path_mark(a, b) && word == "super",
            _ => false,
        };
        let climbs =
            usize::from(name == "super") + place.after.chunks(3).take_while(is_step).count();
        let is_path = matches!(place.after, [first, second, ..] if is_path_mark(first, second));
        // In a module of the author's own, a path leaves it only after so many steps.
        if is_path && climbs >= place.modules {
            let replacement = if name == "self" { "super" } else { "super::super" };
            edits.push((place.tree.span().byte_range(), replacement.to_owned()));
        }
    });
    edits
}

/// The code with its paths moved one level down, and with `edits`, which overlap none of those.
pub(super) fn placed(code: &str, mut edits: Vec<Edit>) -> String {
    edits.extend(one_level_down(code));
    edits.order_by_key(|edit| (edit.0.start, edit.0.end));
    let (mut edited, mut copied) = (String::new(), 0);
    for (range, replacement) in &edits {
        edited.extend([&code[copied..range.start], replacement]);
        copied = range.end;
    }
    edited + &code[copied..]
}

/// The offsets of the line breaks that are inside a literal, where nothing may be added.
pub(super) fn breaks_in_literals(code: &str) -> Set<usize> {
    let mut breaks = Set::new();
    scan(code, &mut |place| {
        let range = place.tree.span().byte_range();
        if let (TokenTree::Literal(_), Some(literal)) = (place.tree, code.get(range.clone())) {
            breaks.extend(literal.match_indices('\n').map(|found| range.start + found.0));
        }
    });
    breaks
}
