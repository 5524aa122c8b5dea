//! Follows the open brackets, so that an error can point to one that is never closed.

use super::alloc::vec::Vec;
use super::lex::kind::EOF;
use super::tables::code::Tables;
use super::text::span::Span;
use super::window::{Edit, Slot, Window};

#[derive(Clone, Copy)]
struct OpenBracket {
    closer: u16,
    /// `None` if recovery invented it.
    span: Option<Span>,
    depth: usize,
}

/// The brackets that are open, innermost last.
#[derive(Clone, Default)]
pub(crate) struct Brackets(Vec<OpenBracket>);

impl Brackets {
    /// Follows a token that was read by a rule with `depth` callers.
    pub(crate) fn read(&mut self, tables: &Tables<'_>, slot: &Slot, depth: usize) {
        if self.0.last().is_some_and(|open| open.closer == slot.sight.kind) {
            self.0.pop();
        } else if let Some(closer) = tables.token(slot.sight.kind).closer {
            let span = slot.repair.is_none().then(|| slot.real.span());
            self.0.push(OpenBracket { closer, span, depth });
        }
    }

    /// The closers of the brackets that [`Self::unwind`] would forget, innermost first.
    pub(crate) fn closers(&self, depth: usize) -> impl Iterator<Item = u16> + '_ {
        self.0.iter().rev().take_while(move |open| open.depth >= depth).map(|open| open.closer)
    }

    /// Forgets the brackets of rules with `depth` callers or more.
    pub(crate) fn unwind(&mut self, depth: usize) {
        self.0.retain(|open| open.depth < depth);
    }

    /// The bracket to blame for the error at `at`: the innermost, if the input ends, if another
    /// kind closes, or if its closer is what mends the error.
    pub(crate) fn unclosed(
        &self,
        tables: &Tables<'_>,
        window: &Window<'_>,
        at: usize,
        repair: Option<Edit>,
    ) -> Option<Span> {
        let mut brackets = self.clone();
        (0..at).for_each(|index| brackets.read(tables, window.slot(index), 0));
        let (open, found) = (brackets.0.last()?, window.sight(at).kind);
        let closes_another =
            found != open.closer && tables.tokens.iter().any(|token| token.closer == Some(found));
        let is_blamed = match repair {
            _ if found == EOF => true,
            Some(edit) => edit.inserted == Some(open.closer),
            None => closes_another,
        };
        open.span.filter(|_| is_blamed)
    }
}
