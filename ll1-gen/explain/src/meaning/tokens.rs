//! Warns where the lexer never gives the token that a rule needs: it belongs to another mode, or
//! a longer match takes its text.

use std::collections::HashMap;

use super::reach::{self, Filter, Reach, State};
use super::{MAX_WARNINGS, Sentence, Subject, show_text, words};
use crate::analysis::{Symbol, Use};
use crate::diagnostic::{Code, Diagnostic, Span, list};
use crate::grammar::{Grammar, ModeId, Switch, TokenId};
use crate::index::IdVec;
use crate::interpret;
use crate::lexer::Neighbours;
use crate::ordered::{Set, Sort};

/// How many of the modes that are open are told apart.
const KNOWN_MODES: usize = 3;

/// The innermost modes, the current one last.
#[derive(Clone, PartialEq)]
struct Stack {
    modes: Vec<ModeId>,
    /// Whether there may be more below them.
    is_deeper: bool,
}

/// Follows the stack of modes.
struct Modes<'a> {
    grammar: &'a Grammar,
    /// The skipped tokens that switch modes.
    detours: Vec<TokenId>,
    states: Vec<Stack>,
}

impl Modes<'_> {
    fn current(&self, state: State) -> ModeId {
        self.states[state].modes.last().copied().unwrap_or(ModeId::MAIN)
    }

    fn after(&mut self, state: State, token: TokenId) -> Vec<State> {
        let token = &self.grammar.tokens[token];
        let mut stack = self.states[state].clone();
        if token.mode != self.current(state) {
            return Vec::new();
        }
        match token.switch {
            Some(Switch::Push(mode)) => stack.modes.push(mode),
            Some(Switch::Pop) => _ = stack.modes.pop(),
            None => {}
        }
        if stack.modes.len() > KNOWN_MODES {
            stack.modes.remove(0);
            stack.is_deeper = true;
        }
        let mut stacks = vec![stack.clone()];
        if stack.modes.is_empty() && stack.is_deeper {
            stacks =
                self.grammar.modes.ids().map(|it| Stack { modes: vec![it], ..stack }).collect();
        }
        stacks.into_iter().map(|stack| reach::number(&mut self.states, stack)).collect()
    }
}

impl Filter for Modes<'_> {
    fn read(&mut self, state: State, terminal: TokenId) -> Vec<State> {
        let (mut before, mut after) = (vec![state], Vec::new());
        let mut next = 0;
        while let Some(&state) = before.get(next) {
            next += 1;
            after.extend(self.after(state, terminal));
            for index in 0..self.detours.len() {
                for skipped in self.after(state, self.detours[index]) {
                    reach::number(&mut before, skipped);
                }
            }
        }
        after
    }
}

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

/// An input that the rules derive, as the lexer reads it.
struct Misread {
    text: String,
    /// The first token that the lexer does not give, and what it gives instead, with its text.
    meant: TokenId,
    found: TokenId,
    taken: Span,
}

impl Subject<'_> {
    pub(super) fn warn_of_tokens(&self, diags: &mut Vec<Diagnostic>) {
        let (grammar, earlier) = (self.grammar, diags.len());
        if grammar.modes.len() > 1 {
            let switches =
                |&id: &TokenId| grammar.tokens[id].skip && grammar.tokens[id].switch.is_some();
            let detours = grammar.tokens.ids().filter(switches).collect();
            let states = vec![Stack { modes: Vec::new(), is_deeper: false }];
            let mut modes = Modes { grammar, detours, states };
            for Blocked { place, token, states } in self.blocked(&mut modes) {
                let current = states.iter().map(|&state| modes.current(state)).collect();
                diags.extend(self.in_wrong_mode(place, token, &current));
            }
        }

        let neighbours = Neighbours::new(grammar, self.lexer);
        let is_sticky: IdVec<TokenId, bool> = grammar
            .tokens
            .ids()
            .map(|it| neighbours.can_win(it) && !neighbours.ends_freely(it))
            .collect();
        let is_plain_sailing =
            |it| grammar.tokens[it].skip || neighbours.can_win(it) && !is_sticky[it];
        if diags.len() > earlier || grammar.tokens.ids().all(is_plain_sailing) {
            return;
        }
        let hosts = self.lexer.soft.iter().flatten().copied().collect();
        let mut adjacent =
            Adjacent { neighbours, is_sticky, hosts, states: vec![None], known: HashMap::new() };
        for Blocked { place, token, .. } in self.blocked(&mut adjacent) {
            let Some(misread) = self.misread(place, token) else { continue };
            let is_about_token = |it: &&mut Diagnostic| {
                it.code == Code::ShadowedToken && it.span == grammar.tokens[token].span
            };
            match diags.iter_mut().find(is_about_token) {
                Some(known) if known.notes.len() > 1 => {}
                Some(known) => *known = self.refusing(known.clone(), show_text(&misread.text)),
                None => diags.push(self.swallowed(place, token, &misread)),
            }
        }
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
        blocked.order_by_key(|it| self.lowered.span_of(it.place));
        blocked.dedup_by_key(|it| self.lowered.span_of(it.place));
        blocked.truncate(MAX_WARNINGS);
        blocked
    }

    /// A refused input that uses the token at `place`, and that the lexer reads as meant up to it.
    fn misread(&self, place: Use, token: TokenId) -> Option<Misread> {
        let form = self.sentences().starting(place, token)?;
        self.sentences().assorted(&form, 24).iter().find_map(|sentence| self.misread_in(sentence))
    }

    fn misread_in(&self, sentence: &Sentence) -> Option<Misread> {
        let mut words = words(self.grammar, Some(self.lexer), &sentence.tokens);
        loop {
            let text = words.as_flattened().concat();
            let all = interpret::tokens(self.grammar, self.lexer, &text);
            let read: Vec<_> = all.iter().filter(|it| !self.grammar.tokens[it.0].skip).collect();
            let mut start = 0;
            let wrong = words.iter().zip(&sentence.tokens).enumerate().position(
                |(at, (word, &meant))| {
                    let span = Span::new(start, start + word[0].len());
                    let is_right = read.get(at).is_some_and(|it| **it == (meant, span));
                    start += if is_right { word[0].len() + word[1].len() } else { 0 };
                    !is_right
                },
            )?;
            // A token that takes the rest of its line needs a break after it.
            if wrong + 1 < sentence.mark {
                (words[wrong][1] != "\n").then_some(())?;
                words[wrong][1] = "\n".to_owned();
                continue;
            }
            let kinds: Vec<TokenId> = read.iter().map(|it| it.0).collect();
            let &(found, taken) = all.iter().find(|it| it.1.end > start)?;
            let is_refused =
                wrong <= sentence.mark && !self.recognizer.accepts(sentence.start, &kinds);
            return is_refused.then(|| Misread {
                text,
                meant: sentence.tokens[wrong],
                found,
                taken,
            });
        }
    }

    fn in_wrong_mode(&self, place: Use, id: TokenId, current: &Set<ModeId>) -> Option<Diagnostic> {
        let (grammar, misread) = (self.grammar, self.misread(place, id)?);
        let (token, span) = (&grammar.tokens[id], self.lowered.span_of(place));
        let modes = list(current.iter().map(|&mode| format!("`{}`", grammar.modes[mode])), "or");
        let message = format!(
            "{} can never be read here: it belongs to the mode `{}`, and the lexer is in {modes}",
            self.name(id),
            grammar.modes[token.mode]
        );
        let help = match token.name {
            None => format!(
                "a literal is in `main` unless only one other mode declares it: \
                 write `%token NAME = {};` in {modes}",
                grammar.show_token(id)
            ),
            Some(_) => format!(
                "a mode knows only its own tokens: declare one like it in {modes}, and use that here"
            ),
        };
        let warning = Diagnostic::new(Code::UnreadableToken, span, message);
        Some(self.refusing(warning, show_text(&misread.text)).help(help))
    }

    fn swallowed(&self, place: Use, token: TokenId, misread: &Misread) -> Diagnostic {
        let Misread { text, meant, found, taken } = misread;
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
        warning = self.refusing(warning, show_text(text));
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
