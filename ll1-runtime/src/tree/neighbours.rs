//! The ways from a node or a token to those around it.

use super::lex::kind::{Kinds, SKIPPED};
use super::node::{Child, Lexeme, Node};
use super::text::lines::is_break;
use super::whole::{Syntax, Tokens};

impl<'t, K: Kinds> Node<'t, K> {
    /// Itself and the nodes around it, out to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        core::iter::successors(Some(self), |node| node.parent())
    }

    /// The next node in its parent.
    pub fn next_sibling(self) -> Option<Self> {
        let later = core::iter::successors(Some(Child::Node(self)), |it| it.next_sibling());
        later.skip(1).find_map(Child::as_node)
    }

    /// The node before it in its parent.
    pub fn previous_sibling(self) -> Option<Self> {
        let earlier = core::iter::successors(Some(Child::Node(self)), |it| it.previous_sibling());
        earlier.skip(1).find_map(Child::as_node)
    }

    /// The first token inside it. Logarithmic.
    pub fn first_token(self) -> Option<Lexeme<'t, K>> {
        let store = &self.tree.store;
        self.tree.token(store.first_token(self.index..store.after(self.index)))
    }

    /// The last token inside it. Logarithmic.
    pub fn last_token(self) -> Option<Lexeme<'t, K>> {
        let store = &self.tree.store;
        self.tree.token(store.last_token(self.index..store.after(self.index)))
    }

    /// The [comments before](Lexeme::comments_before) its first token that is not white space.
    pub fn comments_before(self) -> impl Iterator<Item = Lexeme<'t, K>> + Clone {
        let first = visible(self.first_token(), Lexeme::next_token);
        first
            .filter(|it| it.span.end <= self.span().end)
            .into_iter()
            .flat_map(Lexeme::comments_before)
    }

    /// The [comments after](Lexeme::comments_after) its last token that is not white space.
    pub fn comments_after(self) -> impl Iterator<Item = Lexeme<'t, K>> + Clone {
        let last = visible(self.last_token(), Lexeme::previous_token);
        last.filter(|it| it.span.start >= self.span().start)
            .into_iter()
            .flat_map(Lexeme::comments_after)
    }
}

impl<'t, K: Kinds> Child<'t, K> {
    /// The next node or token in its parent. A skipped token has none.
    pub fn next_sibling(self) -> Option<Self> {
        let (tree, index) = self.place()?;
        let next = tree.store.after(index);
        (next < tree.store.after(tree.store.parent(index)?)).then(|| Self::new(tree, next))
    }

    /// The node or token before it in its parent. It climbs from the last thing inside that one.
    pub fn previous_sibling(self) -> Option<Self> {
        let (tree, index) = self.place()?;
        let parent = tree.store.parent(index).filter(|&parent| parent + 1 < index)?;
        let outwards = core::iter::successors(Some(index - 1), |&inner| tree.store.parent(inner));
        outwards.take_while(|&it| it > parent).last().map(|index| Self::new(tree, index))
    }

    fn place(self) -> Option<(&'t Syntax<'t, K>, usize)> {
        match self {
            Self::Node(node) => Some((node.tree, node.index)),
            Self::Token(token) => Some((token.tree, token.index?)),
        }
    }
}

impl<'t, K: Kinds> Lexeme<'t, K> {
    /// The next token that is not skipped. Logarithmic.
    pub fn next_token(self) -> Option<Self> {
        let store = &self.tree.store;
        self.tree.token(store.first_token(self.elements_after()..store.elements.len()))
    }

    /// The last token before it that is not skipped. Logarithmic.
    pub fn previous_token(self) -> Option<Self> {
        let end = self.index.unwrap_or_else(|| self.elements_after());
        self.tree.token(self.tree.store.last_token(0..end))
    }

    /// Whether it is skipped, and more than white space.
    pub fn is_comment(self) -> bool {
        self.is_skipped() && self.kind != SKIPPED && !self.text().trim().is_empty()
    }

    /// The comments since the token before, but for those that come after that one. A token of white
    /// space, such as those of `%layout`, has no comments and does not count.
    pub fn comments_before(self) -> impl Iterator<Item = Self> + Clone {
        let earlier =
            self.is_visible().then(|| match visible(self.previous_token(), Self::previous_token) {
                Some(previous) => (previous.following(), previous.end_of_comments()),
                None => (self.tree.tokens_from(0, 0), 0),
            });
        earlier.into_iter().flat_map(move |(tokens, from)| {
            let gap = tokens.take_while(move |it| it.span.start < self.span.start);
            gap.filter(move |it| it.span.start >= from && it.is_comment())
        })
    }

    /// The comments that start on its line before the next token; after the last token, all that
    /// are left. So each comment comes before or after exactly one token.
    pub fn comments_after(self) -> impl Iterator<Item = Self> + Clone {
        let end = if self.is_visible() { self.end_of_comments() } else { 0 };
        self.following().take_while(move |it| it.span.start < end).filter(|it| it.is_comment())
    }

    fn is_visible(self) -> bool {
        !self.is_skipped() && !self.text().trim_start().is_empty()
    }

    /// The offset before which the comments start that come after it.
    fn end_of_comments(self) -> usize {
        let text = self.tree.text.as_bytes();
        let Some(next) = visible(self.next_token(), Self::next_token) else { return text.len() };
        // Its own last byte may be the line's end.
        (self.span.end - 1..next.span.start)
            .find(|&at| is_break(text[at]))
            .unwrap_or(next.span.start)
    }

    fn following(self) -> Tokens<'t, K> {
        self.tree.tokens_from(self.span.end, self.elements_after())
    }

    /// An index from which on the elements lie after it.
    fn elements_after(self) -> usize {
        let elements = &self.tree.store.elements;
        self.index.map_or_else(
            || elements.partition_point(|it| it.start() <= self.span.start),
            |index| index + 1,
        )
    }
}

/// The first token from `start` on, going by `step`, that is more than white space.
fn visible<'t, K: Kinds>(
    start: Option<Lexeme<'t, K>>,
    step: fn(Lexeme<'t, K>) -> Option<Lexeme<'t, K>>,
) -> Option<Lexeme<'t, K>> {
    core::iter::successors(start, |&token| step(token)).find(|token| token.is_visible())
}

impl<'t, K: Kinds> Syntax<'t, K> {
    fn token(&'t self, index: Option<usize>) -> Option<Lexeme<'t, K>> {
        Child::new(self, index?).as_token()
    }
}
