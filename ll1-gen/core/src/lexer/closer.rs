//! Reads the closer of an `until` or `nested` token, and cuts the opener at the groups it repeats.

use regex_syntax::hir::{Hir, HirKind};

use super::CloserPart;
use super::pattern::Pattern;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Closer, Literal, Matcher};

/// The parts of a closer in quotes, and the pieces of the opener that they refer to.
pub(super) fn read(
    closer: &Closer,
    matcher: &Matcher,
    opener: &Pattern,
) -> Result<(Vec<CloserPart>, Vec<Hir>), Box<Diagnostic>> {
    let refuse = |message: &str| Diagnostic::new(Code::BadPattern, closer.matcher.span(), message);
    let text = closer.matcher.text();
    if text.is_empty() {
        return Err(refuse("a closer cannot be empty").into());
    }
    let mut parts = match matcher {
        Matcher::Literal(..) => vec![CloserPart::Text(text.to_owned())],
        Matcher::Pattern(..) => split(text),
    };
    if closer.nested {
        let [CloserPart::Text(text)] = &parts[..] else {
            let refusal = refuse("the closer of a `nested` token cannot repeat a group");
            return Err(refusal.help("use `until`, or write `$$` for a dollar sign").into());
        };
        let is_opener = match matcher {
            Matcher::Literal(Literal { text: opener, ignore_case: true }, _) => {
                opener.to_lowercase() == text.to_lowercase()
            }
            _ => opener.hir == Hir::literal(text.as_bytes()),
        };
        if is_opener {
            let refusal = refuse("the closer of a `nested` token must differ from its opener");
            return Err(refusal.help("pairs of equal marks cannot nest: use `until`").into());
        }
    }

    let items = match opener.hir.kind() {
        HirKind::Concat(items) => &items[..],
        _ => std::slice::from_ref(&opener.hir),
    };
    let is_repeated = |item: &Hir| {
        let is_item = |part: &_| matches!(part, CloserPart::Piece(it) if Some(*it) == group(item));
        parts.iter().any(is_item)
    };
    let pieces: Vec<&[Hir]> = items.chunk_by(|a, b| !is_repeated(a) && !is_repeated(b)).collect();
    let mut repeats_a_group = false;
    for part in &mut parts {
        let CloserPart::Piece(number) = part else { continue };
        let Some(&place) = opener.groups.get(*number - 1) else {
            let refusal = refuse(&format!("the opener has no group for `${number}` to repeat"));
            return Err(refusal.help("write `$$` for a dollar sign").into());
        };
        *number = pieces.iter().position(|it| group(&it[0]) == Some(*number)).ok_or_else(|| {
            refuse(&format!("`${number}` repeats a group that is not at the opener's top level"))
                .label(place, "this is inside a repeat, a choice or another group")
                .help("put the repeat or choice inside the group: `(=*)`, not `(=)*`")
        })?;
        repeats_a_group = true;
    }
    let pieces = pieces.iter().filter(|_| repeats_a_group).map(|it| Hir::concat(it.to_vec()));
    Ok((parts, pieces.collect()))
}

fn group(item: &Hir) -> Option<usize> {
    match item.kind() {
        HirKind::Capture(group) => Some(group.index as usize),
        _ => None,
    }
}

/// Here a `Piece` still holds the number of a group.
fn split(closer: &str) -> Vec<CloserPart> {
    let mut parts = Vec::new();
    let mut characters = closer.chars().peekable();
    while let Some(character) = characters.next() {
        let escaped =
            characters.next_if(|next| character == '$' && matches!(next, '1'..='9' | '$'));
        match (escaped.and_then(|it| it.to_digit(10)), parts.last_mut()) {
            (Some(number), _) => parts.push(CloserPart::Piece(number as usize)),
            (None, Some(CloserPart::Text(text))) => text.push(character),
            (None, _) => parts.push(CloserPart::Text(character.into())),
        }
    }
    parts
}
