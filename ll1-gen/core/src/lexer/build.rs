//! Builds each mode's automata from the grammar's tokens.

use regex_syntax::hir::Hir;

use super::budget::{Budget, advise_on_counts, too_large};
use super::fragments::Fragments;
use super::hiding::{Field, start_alike};
use super::members::{Member, Members};
use super::minimize::{Start, minimize};
use super::nfa::Greed;
use super::pattern::{Pattern, has_blanks};
use super::subset::{Culprit, Entry, Subsets, determinize};
use super::ties::{Ties, never_wins, rank};
use super::trailing::Trailings;
use super::{Delimited, Dfa, Lexer, Mode, Rival, subject};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::grammar::{Grammar, ModeId, TokenId};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};

pub fn build(grammar: &Grammar, diags: &mut Vec<Diagnostic>) -> Option<Lexer> {
    let earlier = diags.len();
    let (mut budget, mut trailings) = (Budget::new(), Trailings::default());
    let fragments = Fragments::read(grammar, &mut budget, diags);
    if budget.is_exhausted() {
        return None;
    }
    let members = Members::read(grammar, &fragments, &mut trailings, &mut budget, diags);
    let lexer = members.and_then(|members| {
        let steered = grammar.tokens.map(|token| token.is_named_skip);
        let (members, alone, alike) = (&members, Map::new(), Vec::new());
        Builder { grammar, members, diags, budget, trailings, steered, alone, alike }.lexer()
    });
    let lexer = lexer.map_err(|Culprit(token)| {
        let token = &grammar.tokens[token];
        let refusal =
            too_large(&subject(token), token.matcher().map_or(token.span, |it| it.span()));
        diags.push(match token.literal() {
            Some(_) => refusal.help("have fewer or shorter literals: look names up after parsing"),
            None => advise_on_counts(refusal),
        });
    });
    lexer.ok().filter(|_| !diags[earlier..].iter().any(Diagnostic::is_error))
}

/// The minimal automaton of one pattern, which may match the empty string or nothing. Unlike a
/// lexer's, it may have edges back to its start. Spans are offsets in `pattern`.
pub fn regex_dfa(pattern: &str, diags: &mut Vec<Diagnostic>) -> Option<Dfa> {
    let (subject, span) = ("the pattern", Span::new(0, pattern.len()));
    let (budget, trailings) = (&mut Budget::new(), &mut Trailings::default());
    let read = Pattern::read(pattern, span, subject, &Fragments::default(), trailings, budget);
    let read = read.map_err(|it| diags.extend(it)).ok()?;
    if read.has_conditions {
        let message = "bad pattern: only a token can look at what follows it";
        diags.push(Diagnostic::new(Code::BadPattern, span, message));
        return None;
    }
    let entry = Entry {
        token: TokenId::EOF,
        hir: &read.hir,
        greed: Greed::Longest,
        written: pattern.len(),
    };
    determinize(&[entry], budget)
        .and_then(|subsets| minimize(&subsets, Start::Shared, budget))
        .map_err(|_| diags.push(advise_on_counts(too_large(subject, span))))
        .ok()
}

pub(super) struct Builder<'a> {
    pub grammar: &'a Grammar,
    pub members: &'a Members,
    diags: &'a mut Vec<Diagnostic>,
    pub budget: Budget,
    pub trailings: Trailings,
    pub steered: IdVec<TokenId, bool>,
    /// The automaton of a pattern by itself, once it has been needed.
    pub alone: Map<TokenId, Dfa>,
    /// Each delimited token with each that starts as it does, in a mode with contextual tokens.
    alike: Vec<[TokenId; 2]>,
}

/// A mode before its tokens are shared out among automata.
struct Draft<'a> {
    /// The winner of a tie first.
    plain: Vec<&'a Member>,
    /// Of all of `plain`, with no regard to what follows a token.
    whole: Subsets,
    delimited: Vec<Delimited>,
}

impl<'a> Builder<'a> {
    fn lexer(mut self) -> Result<Lexer, Culprit> {
        let grammar = self.grammar;
        let mut by_mode = grammar.modes.map(|_| Vec::new());
        for member in &self.members.all {
            grammar.tokens[member.token].modes.iter().for_each(|&mode| by_mode[mode].push(member));
        }
        // A token is steered in all its modes, if it has to be in one.
        let drafts = by_mode.iter().map(|members| self.draft(members));
        let drafts: IdVec<ModeId, Draft> = drafts.collect::<Result<_, _>>()?;
        let ties = drafts.entries().map(|(_, draft)| Ties::new(grammar, &draft.whole)).collect();
        let (mut soft, mut outranked) = (grammar.tokens.map(|_| None), Set::new());
        if self.members.are_all_sound {
            soft = self.soft_hosts(&ties);
            outranked = self.warn_of_losers(&ties, &soft);
        }
        let modes = drafts.entries().map(|(id, draft)| self.mode(draft, &ties[id]));
        let modes = modes.collect::<Result<_, _>>()?;
        let ties = grammar.tokens.ids().map(|token| self.beaten_by(token, &ties)).collect();
        Ok(Lexer {
            modes,
            soft,
            steered: self.steered,
            ties,
            outranked,
            trailings: self.trailings.all,
        })
    }

    fn draft(&mut self, members: &[&'a Member]) -> Result<Draft<'a>, Culprit> {
        let grammar = self.grammar;
        let (enclosed, mut plain): (Vec<&Member>, Vec<_>) =
            members.iter().partition(|it| it.closer.is_some());
        plain.order_by_key(|member| rank(grammar, member.token));
        let entries = Vec::from_iter(plain.iter().map(|member| member.loose_entry()));
        let whole = determinize(&entries, &mut self.budget)?;
        let delimited = enclosed.iter().map(|member| self.delimited(member));
        let draft = Draft { plain, whole, delimited: delimited.collect::<Result<_, _>>()? };
        if let Some(first) = members.iter().find(|it| grammar.tokens[it.token].contextual.is_some())
        {
            for token in self.hiders(&draft, first.token)? {
                self.steered[token] |= grammar.tokens[token].contextual.is_some();
            }
        }
        for (index, later) in enclosed.iter().enumerate() {
            let is_twin = |it: &&&Member| it.is_twin_of(later, grammar) && !self.steered[it.token];
            let twin = enclosed[..index].iter().find(is_twin);
            self.diags.extend(twin.map(|twin| never_wins(grammar, later.token, &[twin.token])));
        }
        Ok(draft)
    }

    /// A delimited token counts as hiding, and as hidden by, each token that starts as it does.
    fn hiders(&mut self, draft: &Draft, blamed: TokenId) -> Result<Set<TokenId>, Culprit> {
        let those = |is_wanted: &dyn Fn(&Member) -> bool| {
            draft.plain.iter().filter(|it| is_wanted(it)).map(|it| it.token).collect()
        };
        let field = Field {
            grammar: self.grammar,
            subsets: &draft.whole,
            conditional: those(&|it| it.pattern.has_conditions),
            words: those(&|it| {
                let is_pattern = self.grammar.tokens[it.token].literal().is_none();
                is_pattern && !it.pattern.has_conditions && !has_blanks(&it.pattern.hir)
            }),
        };
        let mut hiders = field.hiders(&mut self.budget).map_err(|_| Culprit(blamed))?;
        let mut starts = Vec::new();
        for member in draft.plain.iter().filter(|_| !draft.delimited.is_empty()) {
            starts.push((member.token, self.automaton(&[member.loose_entry()])?));
        }
        for Delimited { token, opener, .. } in &draft.delimited {
            for (other, _) in starts.iter().filter(|it| start_alike(opener, &it.1)) {
                hiders.extend([*token, *other]);
                self.alike.push([*token, *other]);
            }
            starts.push((*token, opener.clone()));
        }
        Ok(hiders)
    }

    /// What each `%soft` token falls back to, in the first of its modes that has a pattern for it.
    fn soft_hosts(&mut self, ties: &IdVec<ModeId, Ties>) -> IdVec<TokenId, Option<TokenId>> {
        let tokens = &self.grammar.tokens;
        let mut host = |id: TokenId| {
            let hosts = tokens[id].modes.iter().map(|&mode| ties[mode].soft_host(id));
            hosts.reduce(|first, next| first.or(next))?.map_err(|it| self.diags.push(*it)).ok()
        };
        tokens.ids().map(|id| tokens[id].soft.and_then(|_| host(id))).collect()
    }

    /// Warns of each token that loses all its ties, unless a soft keyword falls back to it. Gives
    /// those that only steering can save.
    fn warn_of_losers(
        &mut self,
        ties: &IdVec<ModeId, Ties>,
        soft: &IdVec<TokenId, Option<TokenId>>,
    ) -> Set<TokenId> {
        let (tokens, hosts) =
            (&self.grammar.tokens, Set::from_iter(soft.iter().flatten().copied()));
        let is_conditional =
            |token| self.members.get(token).is_some_and(|it| it.pattern.has_conditions);
        let mut outranked = Set::new();
        for (id, token) in
            tokens.entries().filter(|it| !hosts.contains(&it.0) && !it.1.modes.is_empty())
        {
            let winners = |may_yield: &dyn Fn(TokenId) -> bool| {
                let each = token.modes.iter().map(|&mode| ties[mode].winners_over(id, may_yield));
                Some(Set::from_iter(each.collect::<Option<Vec<_>>>()?.into_iter().flatten()))
            };
            let is_steered_off =
                |other: TokenId| self.steered[if tokens[other].skip { id } else { other }];
            match winners(&|other| is_conditional(other) || is_steered_off(other)) {
                Some(winners) => self.diags.push(never_wins(self.grammar, id, &winners)),
                None => outranked.extend(winners(&is_conditional).map(|_| id)),
            }
        }
        outranked
    }

    /// The tokens of the rules that may match the same text as `token`, and lose to it.
    fn beaten_by(&self, token: TokenId, ties: &IdVec<ModeId, Ties>) -> Set<TokenId> {
        let (grammar, tokens) = (self.grammar, &self.grammar.tokens);
        let is_taken = |token: &TokenId| !tokens[*token].skip || tokens[*token].is_named_skip;
        if grammar.lookahead.is_none_or(|it| it.0 == 1) || !self.steered[token] || !is_taken(&token)
        {
            return Set::new();
        }
        let ties = tokens[token].modes.iter().flat_map(|&mode| ties[mode].of(token));
        let later = ties.flat_map(|tie| tie.iter().copied().skip_while(|&it| it != token).skip(1));
        // An opener and a closer are two characters at least.
        let is_long = |&it: &TokenId| tokens[it].literal().is_none_or(|it| it.text.len() > 1);
        let pairs =
            self.alike.iter().filter(|pair| pair.contains(&token) && pair.iter().all(is_long));
        let alike = pairs.flatten().copied().filter(|&it| rank(grammar, it) > rank(grammar, token));
        later.chain(alike).filter(is_taken).collect()
    }

    fn mode(&mut self, draft: &Draft, ties: &Ties) -> Result<Mode, Culprit> {
        let (mut shared, mut rivals) = (Vec::new(), Vec::new());
        for &member in &draft.plain {
            let token = &self.grammar.tokens[member.token];
            let is_apart = member.pattern.has_conditions
                || match (self.steered[member.token], token.skip) {
                    (false, _) => false,
                    (true, false) => token.literal().is_none(),
                    // It is always tried, but wins its ties only where it is allowed.
                    (true, true) => ties.of(member.token).iter().any(|tie| tie[0] != member.token),
                };
            match self.whole_word(member, ties)? {
                Some(hir) => rivals.push(self.rival(Entry { hir: &hir, ..member.entry() })?),
                None if is_apart => rivals.push(self.rival(member.entry())?),
                None => shared.push(member.entry()),
            }
        }

        let narrowed =
            (!rivals.is_empty()).then(|| determinize(&shared, &mut self.budget)).transpose()?;
        let subsets = narrowed.as_ref().unwrap_or(&draft.whole);
        let keywords = Ties::new(self.grammar, subsets).keywords();
        let hashed: Set<TokenId> = keywords.iter().map(|it| it.token).collect();
        let mut rest = Vec::new();
        for &entry in shared.iter().filter(|entry| !hashed.contains(&entry.token)) {
            match self.steered[entry.token] && !self.grammar.tokens[entry.token].skip {
                true => rivals.push(self.rival(entry)?),
                false => rest.push(entry),
            }
        }
        let dfa = match rest.len() == shared.len() {
            true => minimize(subsets, Start::Separate, &mut self.budget)?,
            false => self.automaton(&rest)?,
        };
        Ok(Mode { dfa, keywords, rivals, delimited: draft.delimited.clone() })
    }

    fn rival(&mut self, entry: Entry) -> Result<Rival, Culprit> {
        let is_always_tried = !self.steered[entry.token] || self.grammar.tokens[entry.token].skip;
        Ok(Rival { token: entry.token, dfa: self.automaton(&[entry])?, is_always_tried })
    }

    fn delimited(&mut self, member: &Member) -> Result<Delimited, Culprit> {
        let (token, opener) = (member.token, self.automaton(&[member.entry()])?);
        let Some(closer) = &member.closer else { return Err(Culprit(token)) };
        let mut piece =
            |hir: &Hir| self.automaton(&[Entry { hir, greed: closer.greed, ..member.entry() }]);
        let pieces = closer.pieces.iter().map(&mut piece).collect::<Result<_, _>>()?;
        Ok(Delimited { token, opener, pieces, closer: closer.parts.clone(), nested: closer.nested })
    }

    pub(super) fn automaton(&mut self, entries: &[Entry]) -> Result<Dfa, Culprit> {
        minimize(&determinize(entries, &mut self.budget)?, Start::Separate, &mut self.budget)
    }
}
