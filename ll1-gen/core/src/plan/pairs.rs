//! Which tokens open and close a block, so that an error can name the opener that lost its closer.
//!
//! Brackets pair by their look, and keywords by the rules. `"while" e "do" block "end"` beside
//! `"do" block "end"` gives `while` the closer `do`, and that the closer `end`.

use crate::grammar::{Alternative, Expr, ExprKind, Grammar, Repeat, Switch, TokenId};
use crate::index::IdVec;
use crate::ordered::Set;

/// How many rules deep a closer is looked for.
const MAX_DEPTH: usize = 3;

type Closers = IdVec<TokenId, Option<TokenId>>;

/// For each opener, the token that closes it.
pub(super) fn closers(grammar: &Grammar) -> Closers {
    let mut closers = grammar.tokens.map(|_| None);
    let mut sequences = Vec::new();
    for alternative in grammar.alternatives() {
        sequences.push(alternative);
        for part in &alternative.parts {
            part.walk(&mut |inner| {
                if let ExprKind::Group(alternatives) = &inner.kind {
                    sequences.extend(alternatives);
                }
            });
        }
    }
    pair_brackets(grammar, &sequences, &mut closers);
    pair_keywords(grammar, &sequences, &mut closers);
    closers
}

fn pair_brackets(grammar: &Grammar, sequences: &[&Alternative], closers: &mut Closers) {
    for sequence in sequences {
        let mut open = Vec::new();
        for part in &sequence.parts {
            let ExprKind::Token(token) = part.kind else { continue };
            match open.iter().rposition(|&opener| closes(grammar, opener, token)) {
                Some(at) => {
                    closers[open[at]].get_or_insert(token);
                    open.truncate(at);
                }
                None if mate(grammar, token).is_some() || pushes(grammar, token) => {
                    open.push(token)
                }
                None => {}
            }
        }
    }
    // Plain BNF often closes a bracket in another rule than the one that opens it.
    for opener in grammar.tokens.ids() {
        if let (None, Some(mate)) = (closers[opener], mate(grammar, opener)) {
            let is_mate =
                |&id: &TokenId| grammar.tokens[id].literal().is_some_and(|it| it.text == mate);
            closers[opener] = grammar.tokens.ids().find(is_mate);
        }
    }
}

fn closes(grammar: &Grammar, opener: TokenId, closer: TokenId) -> bool {
    let closer = &grammar.tokens[closer];
    let spells = |mate| closer.literal().is_some_and(|literal| literal.text.contains(mate));
    mate(grammar, opener).is_some_and(spells)
        || pushes(grammar, opener) && closer.switches == [Switch::Pop]
}

fn pushes(grammar: &Grammar, token: TokenId) -> bool {
    matches!(grammar.tokens[token].switches[..], [Switch::Push(_)])
}

/// The bracket that a literal such as `(` or `${` leaves open.
fn mate(grammar: &Grammar, token: TokenId) -> Option<&'static str> {
    let text = &grammar.tokens[token].literal()?.text;
    let pairs = [("(", ")"), ("[", "]"), ("{", "}")];
    let pair = pairs.into_iter().find(|pair| text.contains(pair.0) && !text.contains(pair.1));
    pair.map(|pair| pair.1)
}

/// A sequence that has keywords, then something else, then a last keyword.
struct Block<'a> {
    /// The keywords before the closer. A choice of them is one entry.
    words: Vec<Vec<TokenId>>,
    closer: TokenId,
    /// The part before the closer.
    body: &'a Expr,
    ends_sequence: bool,
}

/// A keyword opens a block only if it does so wherever it stands.
fn pair_keywords(grammar: &Grammar, sequences: &[&Alternative], closers: &mut Closers) {
    let mut blocks = Vec::from_iter(sequences.iter().filter_map(|it| Block::new(grammar, it)));
    // A closer with more after it, as `until` has, needs a body that is known to be one.
    let plain = blocks.iter().filter(|block| block.ends_sequence);
    let known: Set<TokenId> = plain.clone().map(|block| block.closer).collect();
    let bodies = Vec::from_iter(plain.map(|block| block.body));
    let ends_blocks = |block: &Block<'_>| {
        let is_list =
            matches!(block.body.kind, ExprKind::Repeat(_, repeat) if repeat != Repeat::Optional);
        known.contains(&block.closer) || is_list || bodies.iter().any(|it| it.reads_as(block.body))
    };
    blocks.retain(ends_blocks);

    let mut other_uses = grammar.tokens.map(|_| 0_isize);
    for part in grammar.alternatives().flat_map(|it| &it.parts) {
        part.walk(&mut |inner| {
            if let ExprKind::Token(token) = inner.kind {
                other_uses[token] += 1;
            }
        });
    }
    blocks.iter().flat_map(|it| it.words.iter().flatten()).for_each(|&word| other_uses[word] -= 1);
    let always_opens = |words: &&Vec<TokenId>| words.iter().all(|&word| other_uses[word] == 0);
    let openers = blocks.iter().filter_map(|block| block.words.iter().find(always_opens));
    let openers: Set<TokenId> = openers.flatten().copied().collect();

    let mut clashing = Vec::new();
    for block in &blocks {
        let mut next = block.closer;
        for words in block.words.iter().rev().filter(|it| it.iter().all(|it| openers.contains(it)))
        {
            let clashes = |&word: &TokenId| *closers[word].get_or_insert(next) != next;
            clashing.extend(words.iter().copied().filter(clashes));
            next = words[0];
        }
    }
    clashing.into_iter().for_each(|word| closers[word] = None);
}

impl<'a> Block<'a> {
    fn new(grammar: &Grammar, sequence: &'a Alternative) -> Option<Self> {
        let parts = Vec::from_iter(sequence.taking_parts());
        let mut from_end = parts.iter().enumerate().rev();
        let (at, closer) =
            from_end.find_map(|(at, part)| Some((at, last_word(grammar, part, MAX_DEPTH)?)))?;
        let words =
            Vec::from_iter(parts[..at].iter().filter_map(|part| first_words(grammar, part)));
        let body =
            if word(grammar, parts[at]).is_some() { parts[at.checked_sub(1)?] } else { parts[at] };
        let has_body =
            !matches!(body.kind, ExprKind::Token(_)) && first_words(grammar, body).is_none();
        let is_block =
            has_body && !words.is_empty() && !words.iter().flatten().any(|&it| it == closer);
        is_block.then_some(Self { words, closer, body, ends_sequence: at + 1 == parts.len() })
    }
}

/// The keyword that a part is. A single letter, as textbooks have them, is none.
fn word(grammar: &Grammar, part: &Expr) -> Option<TokenId> {
    let ExprKind::Token(id) = part.kind else { return None };
    let token = &grammar.tokens[id];
    let letters = token.literal()?.text.chars().filter(|it| it.is_alphabetic()).count();
    (letters > 1 && token.soft.is_none() && mate(grammar, id).is_none()).then_some(id)
}

/// The keyword that a part is, or those with which the alternatives of a group start.
fn first_words(grammar: &Grammar, part: &Expr) -> Option<Vec<TokenId>> {
    let ExprKind::Group(alternatives) = &part.kind else { return Some(vec![word(grammar, part)?]) };
    alternatives.iter().map(|it| word(grammar, it.taking_parts().next()?)).collect()
}

/// The keyword with which a part always ends, unless the part has the opener too.
fn last_word(grammar: &Grammar, part: &Expr, depth: usize) -> Option<TokenId> {
    let alternatives = match &part.kind {
        ExprKind::Rule(rule) if depth > 0 => &grammar.rules[*rule].alternatives,
        ExprKind::Group(alternatives) if depth > 0 => alternatives,
        _ => return word(grammar, part),
    };
    let mut lasts =
        alternatives.iter().map(|it| last_word(grammar, it.taking_parts().last()?, depth - 1));
    let last = lasts.next()??;
    let has_no_opener = |alternative: &Alternative| {
        let mut words = alternative.taking_parts().filter_map(|part| first_words(grammar, part));
        words.all(|words| words == [last])
    };
    (lasts.all(|other| other == Some(last)) && alternatives.iter().any(has_no_opener))
        .then_some(last)
}
