//! Keeps a keyword from being cut out of a longer word.
//!
//! The longest match does that by itself while the pattern for names is tried. Where that is steered,
//! the keyword gets a condition: `"select"` beside `/[a-z]+/` becomes `select(?![a-z])`.

use regex_syntax::hir::Hir;

use super::build::Builder;
use super::hiding::is_word;
use super::members::Member;
use super::pattern::has_blanks;
use super::subset::Culprit;
use super::ties::Ties;
use super::trailing::Condition;
use super::{Edge, StateId, Trailing};
use crate::grammar::TokenId;
use crate::ordered::Set;

/// What goes on with a word, for a pattern that also runs over white space.
const WORD_CHARACTERS: [(char, char); 4] = [('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')];

impl Builder<'_> {
    /// The literal with its conditions, if it needs any.
    pub(super) fn whole_word(
        &mut self,
        keyword: &Member,
        ties: &Ties,
    ) -> Result<Option<Hir>, Culprit> {
        let tokens = &self.grammar.tokens;
        let token = &tokens[keyword.token];
        let Some(literal) = token.literal().filter(|_| is_word(token)) else { return Ok(None) };
        let tied = ties.of(keyword.token).iter().flat_map(|tie| tie.iter().copied());
        let patterns: Set<TokenId> = tied.filter(|&it| tokens[it].literal().is_none()).collect();
        let is_steered = |it: &Member| self.steered[it.token] && !tokens[it.token].skip;
        let (steered, tried): (Vec<_>, Vec<_>) =
            patterns.iter().filter_map(|&it| self.members.get(it)).partition(|it| is_steered(it));
        if steered.is_empty() {
            return Ok(None);
        }

        let mut known = Vec::new();
        for pattern in tried.into_iter().filter(|it| !it.pattern.has_conditions) {
            known.extend(self.longer(pattern, &literal.text, false)?);
        }
        let mut parts = vec![keyword.pattern.hir.clone()];
        for pattern in steered {
            let longer = self.longer(pattern, &literal.text, has_blanks(&pattern.pattern.hir))?;
            if let Some(longer) = longer.filter(|it| !known.iter().any(|other| it.implies(other))) {
                let trailing = self.trailings.add(longer.clone());
                parts.push(Condition { trailing, is_negated: true }.into_hir());
                known.push(longer);
            }
        }
        Ok((parts.len() > 1).then(|| Hir::concat(parts)))
    }

    /// What makes a longer match of `pattern` out of `word`, if anything does.
    fn longer(
        &mut self,
        pattern: &Member,
        word: &str,
        only_words: bool,
    ) -> Result<Option<Trailing>, Culprit> {
        if !self.alone.contains_key(&pattern.token) {
            let dfa = self.automaton(&[pattern.loose_entry()])?;
            self.alone.insert(pattern.token, dfa);
        }
        let dfa = &self.alone[&pattern.token];
        let spellings = [word.to_owned(), word.to_lowercase(), word.to_uppercase()];
        let ends = spellings.iter().filter_map(|it| dfa.run(StateId::START, it));
        let Some(end) = ends.map(|it| &dfa.states[it]).find(|it| it.accept.is_some()) else {
            return Ok(None);
        };
        let ranges = if only_words { &WORD_CHARACTERS[..] } else { &[('\0', char::MAX)] };
        let mut edges = Vec::new();
        for edge in &end.edges {
            let within = |&(first, last): &(char, char)| Edge {
                first: edge.first.max(first),
                last: edge.last.min(last),
                ..*edge
            };
            edges.extend(ranges.iter().map(within).filter(|it| it.first <= it.last));
        }
        Ok((!edges.is_empty()).then(|| Trailing::of_rest(dfa, &edges)))
    }
}
