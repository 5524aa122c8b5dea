//! Reads the `%` lines, in which quotes and the final `;` are optional.

use super::scan::{Kind, Piece};
use super::symbols::{Role, Vocabulary};
use super::{Messages, expr};
use crate::diagnostic::Code;
use crate::syntax::{Binding, Item, ItemKind, Name};

const USAGES: &[(&str, &str)] = &[
    ("%left", "%left + -"),
    ("%right", "%right ^"),
    ("%nonassoc", "%nonassoc <"),
    ("%prefix", "%prefix -"),
    ("%postfix", "%postfix !"),
    ("%greedy", "%greedy else"),
    ("%lookahead", "%lookahead 2"),
    ("%rewrite", "%rewrite"),
    ("%start", "%start S"),
    ("%name", "%name E \"an expression\""),
];
const FULL_FORM_ONLY: &[&str] = &["%token", "%skip", "%soft", "%mode", "%extern", "%use", "%param"];
/// Also of the full form. Unlike those, each may be a terminal in plain BNF.
const NEWER_FULL_FORM: &[&str] = &["%contextual", "%fragment", "%layout"];
const YACC_ONLY: &[&str] = &["%%", "%prec", "%type", "%union"];

pub(super) fn is_known(word: &str) -> bool {
    USAGES.iter().any(|it| it.0 == word)
        || FULL_FORM_ONLY.contains(&word)
        || YACC_ONLY.contains(&word)
}

pub(super) fn read(pieces: &[Piece], words: &Vocabulary, messages: &mut Messages) -> Option<Item> {
    let (keyword, mut operands) = pieces.split_first()?;
    let span = keyword.span.join(pieces.last()?.span);
    let word = keyword.text.as_str();
    let Some((_, usage)) = USAGES.iter().find(|it| it.0 == word) else {
        refuse_keyword(keyword, messages);
        return None;
    };
    // In `%greedy ;` the semicolon is the token.
    if let [before @ .., last] = operands
        && last.is(";")
        && (!before.is_empty() || word == "%rewrite")
    {
        operands = before;
    }
    let symbols = || operands.iter().map(|piece| words.symbol(piece));
    let tokens = || symbols().map(|symbol| expr(&symbol)).collect();
    let level = |binding| Some(ItemKind::Precedence(binding, tokens(), Vec::new()));
    let kind = match (word, operands) {
        ("%rewrite", []) => Some(ItemKind::Rewrite),
        (_, []) => None,
        _ if operands.iter().any(|piece| piece.text.is_empty()) => None,
        ("%left", _) => level(Binding::Left),
        ("%right", _) => level(Binding::Right),
        ("%nonassoc", _) => level(Binding::Nonassoc),
        ("%prefix", _) => level(Binding::Prefix),
        ("%postfix", _) => level(Binding::Postfix),
        ("%greedy", _) => Some(ItemKind::Greedy(tokens())),
        ("%lookahead", [count]) if count.text == "*" => Some(ItemKind::Lookahead(None)),
        ("%lookahead", [count]) => count.text.parse().ok().map(Some).map(ItemKind::Lookahead),
        ("%start", _) if symbols().all(|symbol| symbol.role != Role::Quoted) => Some(
            ItemKind::Start(symbols().map(|it| Name { text: it.text, span: it.span }).collect()),
        ),
        ("%name", [named, name @ ..]) if !name.is_empty() => {
            let name: Vec<&str> = name.iter().map(|piece| piece.text.as_str()).collect();
            Some(ItemKind::DisplayName(expr(&words.symbol(named)), name.join(" ")))
        }
        _ => None,
    };
    let has_rule = operands.windows(3).any(|it| it[0].is(";") && it[2].kind == Kind::Arrow);
    if kind.is_none() || has_rule {
        let help = format!("write it on a line of its own, like `{usage}`");
        messages.error(Code::Syntax, span, format!("cannot read this `{word}` line"), &help);
    }
    Some(Item { kind: kind?, span })
}

fn refuse_keyword(keyword: &Piece, messages: &mut Messages) {
    let word = keyword.text.as_str();
    if FULL_FORM_ONLY.contains(&word) || NEWER_FULL_FORM.contains(&word) {
        let message = format!("`{word}` needs the full form, but the first rule has an arrow");
        let help = "write the rules like `sum = NUMBER (\"+\" NUMBER)*;`; \
                    with arrows, every terminal matches its own spelling";
        messages.error(Code::WrongNotation, keyword.span, message, help);
    } else if YACC_ONLY.contains(&word) {
        let message = format!("`{word}` is yacc's notation");
        messages.error(Code::WrongNotation, keyword.span, message, "take it away");
    } else {
        let known: Vec<&str> = USAGES.iter().map(|it| it.0).collect();
        let help = format!("the textbook form has {}", known.join(", "));
        messages.error(Code::Syntax, keyword.span, format!("unknown declaration `{word}`"), &help);
    }
}
