//! The edits of several tokens, for a block or a line that lost its start or its end.

use super::alloc::vec::Vec;
use super::blocks::Block;
use super::edit::{Edit, Phrase};
use super::extensions::Extensions;
use super::indentation::Fault;
use super::lex::kind::EOF;
use super::lex::tokens::is_in_word;
use super::search::{LOOK_BACK, MAX_PHRASES, Reason, Rival, Rivals, Search};
use super::trial::CONFIRMING;

/// How many phrases of one place may become rivals.
const MAX_RIVALS: usize = 6;
/// How many headers are looked through for those that are like an earlier one.
const MAX_HEADERS: usize = 256;

impl<'m, 'w> Search<'_, 'm, 'w> {
    /// Closes or opens a block where the indentation asks for it. Gives a closer that only improves
    /// the indentation, for a text that has lost more than one.
    pub(super) fn add_suspects(&mut self, rivals: &mut Rivals<'m, 'w>) -> Option<Edit> {
        let mut partial = None;
        for (at, suspect) in self.suspects.clone() {
            match suspect.fault {
                Fault::ExtraCloser => _ = self.propose(rivals, Edit::remove(at, 1), Reason::Other),
                Fault::LostOpener => self.add_openers(rivals, at),
                Fault::LostCloser(_) => self.add_closers(rivals, at, &mut partial),
            }
            if rivals.first().is_some_and(|best| best.misfit < self.unedited) {
                break;
            }
        }
        partial
    }

    fn add_closers(&mut self, rivals: &mut Rivals<'m, 'w>, at: usize, partial: &mut Option<Edit>) {
        let (tables, blocks) = (self.tables, self.survey_at(at).blocks);
        // A comma that the block cannot end with may be the one that follows it.
        let closer = blocks.innermost().map(|block| block.closer);
        let is_after_comma = at > self.floor && self.window.text(at - 1) == ",";
        let earlier = closer.filter(|_| is_after_comma && self.owed(at) != closer);
        let earlier = earlier.map(|closer| Edit::insert(at - 1, Phrase::of(closer)));
        let only_closes = |edit: &Edit| {
            let effect = blocks.effect(tables, &edit.inserted);
            effect.closed > 0 && effect.opened == 0
        };
        let edits = self.extensions(Edit::remove(at, 0)).filter(only_closes).take(MAX_PHRASES);
        let (next, mut mending) = (*self.window.slot(at), 0);
        for edit in earlier.into_iter().chain(edits) {
            let mut trial = self.trial(edit);
            if self.mends(&mut trial) {
                Rival { trial, reason: Reason::Other, misfit: self.misfit(&edit) }.join(rivals);
                mending += 1;
                // The line may have left the next block too.
                let outer = blocks.0.iter().nth_back(blocks.effect(tables, &edit.inserted).closed);
                let is_left =
                    |it: &Block| Some(it.indent) >= next.indent() && it.closer != next.sight.kind;
                if mending == MAX_RIVALS || !outer.is_some_and(is_left) {
                    return;
                }
                continue;
            }
            let does_no_harm = at < self.error && trial.has_reached(self.window, self.error);
            if partial.is_none() && does_no_harm && self.misfit(&edit) < self.unedited {
                *partial = Some(edit);
            }
        }
    }

    fn add_openers(&mut self, rivals: &mut Rivals<'m, 'w>, at: usize) {
        let (tables, blocks) = (self.tables, self.survey_at(at).blocks);
        let edits = self.extensions(Edit::remove(at, 0));
        let is_after_item = self.owed(at) == blocks.innermost().map(|block| block.closer);
        let opens = |edit: &Edit| blocks.effect(tables, &edit.inserted).opened > 0;
        let headers = self.headers(self.example(at).filter(|_| is_after_item), edits, &opens);
        // Near the error, the rest of the block has yet to tell which opener it was.
        let count = if at + LOOK_BACK < self.error { 1 } else { MAX_RIVALS };
        let mending = headers.into_iter().filter(|&edit| self.propose(rivals, edit, Reason::Other));
        mending.take(count).for_each(drop);
    }

    /// The first keyword of the last header whose block is as deep as the token at `at`. A function's
    /// neighbour is most often a function.
    fn example(&self, at: usize) -> Option<u16> {
        let (depth, mut body) = (self.window.slot(at).indent(), None);
        let mut lines =
            self.window.slots(0..at).iter().rev().filter(|slot| slot.indent().is_some());
        let header = lines.find(|slot| {
            let is_header =
                core::mem::replace(&mut body, slot.indent()) == depth && slot.indent() < depth;
            is_header && self.is_keyword(slot.sight.kind)
        });
        header.map(|slot| slot.sight.kind)
    }

    /// The edits that `open` a block, the likeliest first: those that start with `example`, those
    /// that do not end as a shorter one does, and the others that start with a keyword.
    fn headers(
        &self,
        example: Option<u16>,
        mut edits: Extensions<'_>,
        opens: &dyn Fn(&Edit) -> bool,
    ) -> Vec<Edit> {
        edits.phrases.find_headers();
        let mut sorts: [Vec<Edit>; 3] = Default::default();
        for edit in edits.filter(opens).take(MAX_HEADERS) {
            let sort = match edit.inserted[0] {
                first if Some(first) == example => 0,
                _ if !sorts[1].iter().any(|other| edit.inserted.ends_with(&other.inserted)) => 1,
                first if self.is_keyword(first) => 2,
                _ => continue,
            };
            sorts[sort].push(edit);
        }
        sorts.into_iter().flat_map(|sort| sort.into_iter().take(MAX_PHRASES / 2)).collect()
    }

    fn is_keyword(&self, kind: u16) -> bool {
        self.tables.token(kind).literal.is_some_and(|it| it.starts_with(is_in_word))
    }

    /// Finishes the line before that of the error, which may have run on into it.
    pub(super) fn add_unfinished_line(&mut self, rivals: &mut Rivals<'m, 'w>) {
        let starts_line = |&at: &usize| self.window.slot(at).indent().is_some();
        let Some(at) = self.back_from(self.error, LOOK_BACK).find(starts_line) else { return };
        // After a comma, what is left open is a suspect.
        if at > 0 && self.window.text(at - 1) == "," {
            return;
        }
        let (Some(owed), blocks) = (self.owed(at), self.survey_at(at).blocks) else { return };
        let indent = self.window.slot(at).indent();
        let may_go_on = |block: &&Block| Some(block.indent) < indent || at < self.error;
        if blocks.innermost().filter(may_go_on).is_some_and(|block| block.closer == owed)
            || self.propose(rivals, Edit::insert(at, Phrase::of(owed)), Reason::Other)
        {
            return;
        }
        let tables = self.tables;
        let finishes = |edit: &Edit| {
            edit.inserted[0] == owed && blocks.effect(tables, &edit.inserted).opened == 0
        };
        let mut edits = self.extensions(Edit::remove(at, 0)).filter(finishes).take(MAX_RIVALS * 2);
        let _ = edits.any(|edit| self.propose(rivals, edit, Reason::Other));
    }

    /// Inserts several tokens at the error, or if nothing else mends it, removes a few.
    pub(super) fn add_several_tokens(&mut self, rivals: &mut Rivals<'m, 'w>) {
        let at = self.error;
        if at < self.floor {
            return;
        }
        for count in 2..=if rivals.is_empty() { CONFIRMING } else { 0 } {
            let last = at + count - 1;
            if self.window.sight(last).kind != EOF && !self.window.is_stop(last) {
                if let Some(mut rival) = self.rival(Edit::remove(at, count), Reason::Other) {
                    rivals.extend(
                        rival.trial.run(self.window, at + count + CONFIRMING).then_some(rival),
                    );
                }
            }
        }
        let base = Edit::insert(at, self.mode_closer(at).map(Phrase::of).unwrap_or_default());
        let (edits, is_long) = (self.extensions(base), |edit: &Edit| edit.inserted.len() > 1);
        let edits = match self.window.text(at).is_empty() && self.window.sight(at).kind != EOF {
            true => self.headers(self.example(at + 1), edits, &is_long),
            false => Vec::from_iter(edits.filter(is_long).take(MAX_PHRASES)),
        };
        rivals.extend(
            edits.into_iter().filter_map(|edit| self.rival(edit, Reason::Other)).take(MAX_RIVALS),
        );
    }
}
