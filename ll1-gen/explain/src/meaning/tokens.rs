//! Warns where the lexer never gives the token that a rule needs: it belongs to another mode, or
//! a longer match takes its text.

use std::collections::HashMap;

use super::misread::Misread;
use super::modes::Modes;
use super::reach::{self, Filter, Reach, State};
use super::{MAX_WARNINGS, Subject, contextual_line, show_text};
use crate::analysis::{Symbol, Use};
use crate::diagnostic::{Code, Diagnostic, Span, list};
use crate::grammar::{ExprKind, ModeId, Spelling, TokenId};
use crate::index::IdVec;
use crate::lexer::Neighbours;
use crate::ordered::{Set, Sort};
use crate::transform::add_line;

/// How many places of outranked tokens are tried.
const MAX_TRIED_PLACES: usize = 64;

/// Remembers the last token, if something cannot follow it.
struct Adjacent<'a> {
    neighbours: Neighbours<'a>,
    /// Whether each token needs remembering.
    is_sticky: IdVec<TokenId, bool>,
    /// The names that a `%soft` keyword can stand for, whose text is then another.
    hosts: Set<TokenId>,
    states: Vec<Option<TokenId>>,
    known: HashMap<[TokenId; 2], bool>,
}

impl Filter for Adjacent<'_> {
    fn read(&mut self, state: State, terminal: TokenId) -> Vec<State> {
        let Self { neighbours, known, .. } = self;
        let follows = |left| {
            *known.entry([left, terminal]).or_insert_with(|| neighbours.can_follow(left, terminal))
        };
        let is_readable = match neighbours.can_win(terminal) {
            true => self.states[state].is_none_or(follows),
            false => self.hosts.contains(&terminal),
        };
        if !is_readable {
            return Vec::new();
        }
        vec![reach::number(&mut self.states, Some(terminal).filter(|&it| self.is_sticky[it]))]
    }
}

impl Subject<'_> {
    pub(super) fn warn_of_tokens(&self, diags: &mut Vec<Diagnostic>) {
        let earlier = diags.len();
        if self.grammar.modes.len() > 1 {
            let mut modes = Modes::new(self.grammar);
            for Blocked { place, token, states } in self.blocked(&mut modes) {
                let current = states.iter().map(|&state| modes.current(state)).collect();
                diags.extend(self.in_wrong_mode(place, token, &current));
            }
        }
        if diags.len() == earlier {
            self.warn_of_hidden(diags);
            self.warn_of_outranked(diags);
        }
        self.warn_of_lost_skips(diags);
    }

    /// Of tokens that lose to one which is always tried.
    fn warn_of_hidden(&self, diags: &mut Vec<Diagnostic>) {
        let (grammar, neighbours) = (self.grammar, Neighbours::new(self.grammar, self.lexer));
        let sticks = |it| neighbours.can_win(it) && !neighbours.ends_freely(it);
        let is_sticky: IdVec<TokenId, bool> = grammar.tokens.ids().map(sticks).collect();
        let is_plain_sailing = |it| {
            let token = &grammar.tokens[it];
            token.skip && !token.is_named_skip || neighbours.can_win(it) && !is_sticky[it]
        };
        if grammar.tokens.ids().all(is_plain_sailing) {
            return;
        }
        let hosts = self.lexer.soft.iter().flatten().copied().collect();
        let mut adjacent =
            Adjacent { neighbours, is_sticky, hosts, states: vec![None], known: HashMap::new() };
        // Each with the index of its warning.
        let mut witnesses = Vec::new();
        for Blocked { place, token, .. } in self.blocked(&mut adjacent) {
            let Some(misread) = self.misreads(place, token).find(|it| it.is_refused) else {
                continue;
            };
            let is_about_token = |it: &Diagnostic| {
                it.code == Code::ShadowedToken && it.span == grammar.tokens[token].span
            };
            let index = diags.iter().position(is_about_token).unwrap_or(diags.len());
            match diags.get_mut(index) {
                Some(known) if known.notes.len() > 1 => {}
                Some(known) => *known = self.refusing(known.clone(), show_text(&misread.text)),
                None => diags.push(self.swallowed(place, token, &misread)),
            }
            witnesses.push((index, misread));
        }
        self.offer_contextual(&witnesses, diags);
    }

    /// Gives each warning whose inputs it mends the one line that does so for them all.
    fn offer_contextual(&self, witnesses: &[(usize, Misread)], diags: &mut [Diagnostic]) {
        let texts = Vec::from_iter(witnesses.iter().map(|it| (it.1.text.as_str(), it.1.start)));
        let found = (!texts.is_empty()).then(|| contextual_line(self.grammar, self.plan, &texts));
        let Some((line, reach)) = found.flatten() else { return };
        for index in Set::from_iter(witnesses.iter().map(|it| it.0)) {
            let mut own = witnesses.iter().zip(&reach).filter(|it| it.0.0 == index);
            if own.all(|it| *it.1 == usize::MAX) {
                let title = format!("try a token only where the rules allow it, with `{line}`");
                diags[index] =
                    diags[index].clone().fix(title, add_line(self.text, self.file, &line));
            }
        }
    }

    /// Of tokens that lose to a steered one, at the places where that is allowed too.
    fn warn_of_outranked(&self, diags: &mut Vec<Diagnostic>) {
        let mut places = Vec::new();
        for (id, production) in self.lowered.cfg.productions.entries() {
            for (index, symbol) in production.body.iter().enumerate() {
                if let &Symbol::Terminal(token) = symbol
                    && self.lexer.outranked.contains(&token)
                {
                    places.push(((id, index), token));
                }
            }
        }
        let (mut seen, count) = (self.wildcards(), diags.len());
        places.retain(|it| seen.insert(self.lowered.span_of(it.0)));
        for (place, token) in places.into_iter().take(MAX_TRIED_PLACES) {
            if diags.len() < count + MAX_WARNINGS
                && !self.is_ever_read(place, token)
                && let Some(misread) = self.misreads(place, token).find(|it| it.meant == token)
                && self.lexer.steered[misread.found]
                && misread.found != token
            {
                let (name, winner) = (self.name(token), self.name(misread.found));
                let help = match self.grammar.tokens[misread.found].literal() {
                    Some(_) => "if the next tokens tell them apart, add `%lookahead 2;`".to_owned(),
                    None => format!("if {name} is the special case, declare it before {winner}"),
                };
                let warning = self.swallowed(place, token, &misread);
                diags.push(
                    warning.note("both are allowed here, so the usual order holds").help(help),
                );
            }
        }
    }

    /// Of white space that rules or guards look out for, and that another skipped token takes in.
    fn warn_of_lost_skips(&self, diags: &mut Vec<Diagnostic>) {
        let tokens = &self.grammar.tokens;
        for (id, token) in tokens.entries().filter(|it| it.1.is_named_skip || it.1.gap != 0) {
            let Some(text) = self.lexer.spell(self.grammar, id).filter(|it| it.trim().is_empty())
            else {
                continue;
            };
            let mut padded = token
                .modes
                .iter()
                .flat_map(|&it| [(it, format!(" {text}")), (it, format!("{text} "))]);
            let takes_in = |(mode, text): (ModeId, String)| {
                let other =
                    self.lexer.winner(mode, &text).filter(|&it| it != id && tokens[it].skip)?;
                (token.is_named_skip || tokens[other].gap != token.gap).then_some((other, text))
            };
            if let Some((other, text)) = padded.find_map(takes_in) {
                let (name, winner) = (self.name(id), self.name(other));
                let message =
                    format!("{winner} can take the text of {name}, which the rules then miss");
                let warning = Diagnostic::new(Code::UnreadableToken, tokens[other].span, message)
                    .label(token.span, "the rules look out for this")
                    .note(format!("the longest match reads `{}` as {winner}", show_text(&text)))
                    .help(format!("leave what {name} matches out of {winner}, as in `/[ \\t]+/`"));
                diags.push(warning);
            }
        }
    }

    /// The parts that stand for several tokens, of which not all need be possible: each `~`, and
    /// each literal that differs from mode to mode.
    fn wildcards(&self) -> Set<Span> {
        let mut spans = Set::new();
        for part in self.grammar.alternatives().flat_map(|it| &it.parts) {
            part.walk(&mut |it| {
                spans.extend(
                    (it.spelling != Spelling::Plain && matches!(it.kind, ExprKind::Group(_)))
                        .then_some(it.span),
                )
            });
        }
        spans
    }

    /// The terminals that a parse gets to and can never read, in the order written.
    fn blocked(&self, filter: &mut dyn Filter) -> Vec<Blocked> {
        let cfg = &self.lowered.cfg;
        let mut blocked = Vec::new();
        for (place, states) in Reach::new(cfg, filter).iter().flat_map(Reach::places) {
            if let Symbol::Terminal(token) = cfg.productions[place.0].body[place.1]
                && states.iter().all(|&state| filter.read(state, token).is_empty())
            {
                blocked.push(Blocked { place, token, states });
            }
        }
        let wildcards = self.wildcards();
        blocked.retain(|it| !wildcards.contains(&self.lowered.span_of(it.place)));
        blocked.order_by_key(|it| self.lowered.span_of(it.place));
        blocked.dedup_by_key(|it| self.lowered.span_of(it.place));
        blocked.truncate(MAX_WARNINGS);
        blocked
    }

    fn in_wrong_mode(&self, place: Use, id: TokenId, current: &Set<ModeId>) -> Option<Diagnostic> {
        let (grammar, misread) = (self.grammar, self.misreads(place, id).find(|it| it.is_refused)?);
        let (token, span) = (&grammar.tokens[id], self.lowered.span_of(place));
        let modes = list(current.iter().map(|&mode| format!("`{}`", grammar.modes[mode])), "or");
        let message = format!(
            "{} can never be read here: it belongs to the mode `{}`, and the lexer is in {modes}",
            self.name(id),
            grammar.modes[token.home()]
        );
        let help = format!(
            "a mode knows only the tokens that it declares or shares: write `%share {};` in {modes}",
            grammar.show_token(id)
        );
        let warning = Diagnostic::new(Code::UnreadableToken, span, message);
        Some(self.refusing(warning, show_text(&misread.text)).help(help))
    }

    fn swallowed(&self, place: Use, token: TokenId, misread: &Misread) -> Diagnostic {
        let Misread { text, meant, found, taken, is_refused, .. } = misread;
        let (name, winner) = (self.name(*meant), self.name(*found));
        let (message, help) = if *meant == token && meant != found {
            (format!("{name} can never win here: {winner} takes its text"), "")
        } else if meant == found {
            let message =
                format!("{} can never follow {name} here, which takes its text", self.name(token));
            (message, "let something stand between them, such as white space that `%skip` declares")
        } else {
            let message =
                format!("{name} can never win before {}: {winner} is longer", self.name(token));
            (
                message,
                "narrow the longer token, or give it a `%mode` that is entered only where it is wanted",
            )
        };
        let mut warning =
            Diagnostic::new(Code::UnreadableToken, self.lowered.span_of(place), message);
        if *is_refused {
            warning = self.refusing(warning, show_text(text));
        }
        warning = warning.note(format!(
            "the longest match reads `{}` as {winner}",
            show_text(&text[taken.range()])
        ));
        warning.helps.extend((!help.is_empty()).then(|| help.to_owned()));
        warning
    }
}

/// A terminal that cannot be read in any of the states in which a parse gets to it.
struct Blocked {
    place: Use,
    token: TokenId,
    states: Vec<State>,
}
