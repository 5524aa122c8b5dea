//! What may come at an offset of a tree's text, and inside which rules.
//!
//! The text is read again with a marker at the offset, which no token matches. The machine is then
//! blocked there, in the state that the text before has left, earlier mistakes mended. A comment or
//! a string swallows the marker, and so has no completion.

use alloc::vec::Vec;

use super::descend::language::Language;
use super::entry::{recover_tree, with_job};
use super::lex::input::Input;
use super::lex::kind::{ERROR_NODE, INVALID, Kind, Kinds};
use super::lex::token::RawToken;
use super::lex::tokens::is_in_word;
use super::options::Options;
use super::recover::driver::Job;
use super::tables::code::Entry;
use super::text::span::Span;
use super::tree::node::Lexeme;
use super::tree::whole::{Origin, OwnedTree, Syntax, Tree};

const MARKER: &str = "\u{10FFFF}";

/// What may come at an offset. It has no tokens inside a comment or a string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion<K: Kinds> {
    span: Span,
    tokens: Vec<K::Token>,
    literals: Vec<&'static str>,
    rules: Vec<K::Rule>,
}

impl<K: Kinds> Completion<K> {
    /// The word that is being typed, which a choice would replace; or else the offset itself.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Exactly the tokens that can come at the start of the span, the end of input among them.
    pub fn tokens(&self) -> &[K::Token] {
        &self.tokens
    }

    /// The texts of those that have but one: the keywords and signs.
    pub fn literals(&self) -> &[&'static str] {
        &self.literals
    }

    /// The kinds of the nodes that have begun there and can go on, innermost first. Where the text
    /// so far has several readings, they are those of the shortest or the first.
    pub fn rules(&self) -> &[K::Rule] {
        &self.rules
    }
}

impl<L: Language> Tree<'_, L> {
    /// What may come at `offset`, going by the text before it. It reads that text again.
    pub fn completion(&self, offset: usize) -> Completion<L> {
        complete(&self.syntax, offset)
    }
}

impl<L: Language> OwnedTree<L> {
    /// What may come at `offset`, going by the text before it. It reads that text again.
    pub fn completion(&self, offset: usize) -> Completion<L> {
        complete(&self.syntax, offset)
    }
}

fn complete<L: Language>(tree: &Syntax<'_, L>, offset: usize) -> Completion<L> {
    let text = &*tree.text;
    let offset = (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let before = offset.checked_sub(1).and_then(|last| tree.lexeme_at(last));
    let word = before.filter(|&token| is_word(token) && text[..offset].ends_with(is_in_word));
    let span = word.map_or(Span::new(offset, offset), Lexeme::span);
    let nothing = Completion { span, tokens: Vec::new(), literals: Vec::new(), rules: Vec::new() };
    let is_inside =
        |token: Lexeme<'_, L>| token.span().end > offset && !token.text().trim().is_empty();
    let is_token = |token: &Lexeme<'_, L>| token.kind().index() != INVALID;
    if word.is_none() && before.filter(is_token).is_some_and(is_inside) {
        return nothing;
    }

    let (stop, Origin { address, root, max_depth, is_supplied }) = (span.start, tree.origin);
    let marked = [&text[..stop], MARKER, &text[stop..]].concat();
    let supplied = is_supplied.then(|| {
        let earlier = tree.tokens_from(0, 0).take_while(|token| token.span().end <= stop);
        let earlier = earlier.filter(|token| !token.is_skipped() || token.is_comment());
        let raw =
            |token: Lexeme<'_, L>| RawToken::new(token.kind, token.span.start, token.span.end);
        earlier.map(raw).chain([RawToken::new(INVALID, stop, stop + MARKER.len())]).collect()
    });
    let (input, options) =
        (Input { text: &marked, tokens: supplied }, Options::new().max_depth(max_depth));
    let (store, outcome) = with_job::<L, _>(&input, Entry { address, root }, options, |job| {
        let mut job = Job { ..*job };
        job.lexing.stop = Some(stop);
        recover_tree(&job)
    });
    let partial = Tree::<L>::new(&marked, store, Vec::new(), tree.origin);
    let marker = partial.root().last_token().filter(|token| token.span().start == stop);
    let Some(innermost) = marker.and_then(Lexeme::parent).filter(|_| !outcome.expected.is_empty())
    else {
        return nothing;
    };
    let literal = |&kind: &u16| L::TABLES.token(kind).literal;
    let rules = innermost.ancestors().map(|node| node.kind());
    Completion {
        span,
        tokens: outcome.expected.iter().copied().map(Kind::from_index).collect(),
        literals: outcome.expected.iter().filter_map(literal).collect(),
        rules: rules.filter(|kind| kind.index() != ERROR_NODE).collect(),
    }
}

/// Whether a token is a name, a keyword or a number, or the start of one.
fn is_word<K: Kinds>(token: Lexeme<'_, K>) -> bool {
    !token.is_skipped()
        && !token.text().contains(|it: char| it.is_whitespace() || "\"'`".contains(it))
}
