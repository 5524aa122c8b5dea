//! Warns where `%greedy` or `%soft` keeps a token from a part that the rules give it to.
//!
//! Losing inputs is not enough: every language that needs `%greedy "("` gives up some. The token
//! must be unable to start the part at all, and an input must be lost by that.

use super::reach::{self, Filter, INITIAL, Reach, State};
use super::{Form, MAX_WARNINGS, Sentence, Subject};
use crate::analysis::{ProductionId, Use};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::grammar::{Greedy, TokenId};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};
use crate::plan::{Concession, Outcome, Tiebreak};

/// Steps for all tokens together, in `Reach` and in the recognizer: about a second in a debug build.
const MAX_REACHING: usize = 20_000_000;
const MAX_RECOGNIZING: usize = 1_500_000;

/// What the next token must lead to: the rest of a decision, and the branch that was taken.
#[derive(Clone, PartialEq)]
enum Condition {
    /// It holds only if the next token is the one that the filter is about.
    OnToken(Outcome, usize),
    Pending(Outcome, usize),
}

/// The concessions on one token.
struct Conceded<'a> {
    token: TokenId,
    concessions: &'a [&'a Concession],
    soft: &'a IdVec<TokenId, Option<TokenId>>,
    states: Vec<Vec<Condition>>,
}

impl Conceded<'_> {
    /// The state after the lexer has given `token`, unless the parser went another way before it.
    fn after(&mut self, state: State, token: TokenId) -> Option<State> {
        let mut pending = Vec::new();
        for condition in &self.states[state] {
            let (outcome, branch) = match condition {
                Condition::OnToken(..) if token != self.token => continue,
                Condition::OnToken(outcome, branch) => (outcome.clone(), *branch),
                Condition::Pending(Outcome::Look(switch), branch) => {
                    (switch.outcome(token)?, *branch)
                }
                Condition::Pending(..) => continue,
            };
            match outcome {
                Outcome::Branch(taken) => (taken == branch).then_some(())?,
                Outcome::Gap(..) | Outcome::Scout(_) => outcome.leads_to(branch).then_some(())?,
                Outcome::Look(_) => pending.push(Condition::Pending(outcome, branch)),
            }
        }
        Some(reach::number(&mut self.states, pending))
    }
}

impl Filter for Conceded<'_> {
    fn choose(&mut self, state: State, production: ProductionId) -> State {
        let Some(concession) = self.concessions.iter().find(|it| it.production == production)
        else {
            return state;
        };
        // Every outright refusal of the token is the same condition, which keeps the states few.
        let condition = match &concession.outcome {
            Outcome::Branch(_) => Condition::OnToken(Outcome::Branch(0), 1),
            look => Condition::OnToken(look.clone(), concession.branch),
        };
        let mut conditions = self.states[state].clone();
        conditions.extend((!conditions.contains(&condition)).then_some(condition));
        reach::number(&mut self.states, conditions)
    }

    fn read(&mut self, state: State, terminal: TokenId) -> Vec<State> {
        if state == INITIAL {
            return vec![INITIAL];
        }
        let soft = self.soft;
        let readings = soft.ids().filter(|&it| it == terminal || soft[it] == Some(terminal));
        readings.filter_map(|token| self.after(state, token)).collect()
    }
}

/// A token that the rules allow at a place, and that the parser never reads there.
struct Cut<'a> {
    place: Use,
    token: TokenId,
    /// As the rules have it: the token, or the name that it spells.
    terminal: TokenId,
    concession: &'a Concession,
}

impl<'a> Subject<'a> {
    pub(super) fn warn_of_tiebreaks(&self, diags: &mut Vec<Diagnostic>) {
        let mut by_token: Map<TokenId, Vec<&Concession>> = Map::new();
        self.lowered
            .concessions
            .iter()
            .for_each(|it| by_token.entry(it.token).or_default().push(it));
        self.warn_of_needless_greed(diags);

        let (mut cuts, mut work) = (Vec::new(), 0);
        for (&token, concessions) in by_token.iter() {
            if work < MAX_REACHING {
                work += self.find_cuts(token, concessions, &mut cuts).unwrap_or(MAX_REACHING / 2);
            }
        }
        // A rule that is cut off wherever it is called is cut off at its own start too.
        cuts.order_by_key(|cut| (cut.place.1 == 0, self.lowered.span_of(cut.place)));
        let (mut tried, mut warned): (Set<(Span, TokenId)>, Set<Span>) = (Set::new(), Set::new());
        for cut in &cuts {
            let path = self.lowered.sets.inwards(&self.lowered.cfg, cut.place, cut.terminal);
            let Some(written) = path.and_then(|path| Some(self.lowered.span_of(*path.last()?)))
            else {
                continue;
            };
            let is_affordable =
                warned.len() < MAX_WARNINGS && self.recognizer.work() < MAX_RECOGNIZING;
            if is_affordable
                && !warned.contains(&self.lowered.span_of(cut.place))
                && !tried.contains(&(written, cut.token))
                && let Some(lost) = self.lost_input(cut)
            {
                tried.insert((written, cut.token));
                warned.insert(self.lowered.span_of(cut.place));
                diags.push(self.cut_off(cut, &lost));
            }
        }
    }

    fn warn_of_needless_greed(&self, diags: &mut Vec<Diagnostic>) {
        let lowered = self.lowered;
        let conceded =
            lowered.greedy_concessions().map(|it| (it.production, std::slice::from_ref(&it.token)));
        let ordered = lowered.undecided.iter().filter(|it| it.is_greedy).map(|it| &it.conflict);
        let uses =
            Vec::from_iter(conceded.chain(ordered.map(|it| (it.productions[0], &it.tokens[..]))));
        for Greedy { token, span, rules } in &self.grammar.greedy {
            let (&token, &span) = (token, span);
            let is_use = |&(production, tokens): &(ProductionId, &[TokenId])| {
                let name = self.grammar.rules[lowered.rule_of(production)].written_name();
                (rules.is_empty() || rules.iter().any(|it| it == name))
                    && tokens.iter().any(|&it| self.is_read_as(it, token))
            };
            if !uses.iter().any(is_use) {
                let name = self.grammar.tokens[token].spelling();
                let message = format!("`%greedy` resolves nothing for `{name}`");
                let help = "no conflict is left in which it could both continue a part and follow it; \
                            take it off this line";
                diags.push(Diagnostic::new(Code::NeedlessDeclaration, span, message).help(help));
            }
        }
    }

    fn is_read_as(&self, token: TokenId, terminal: TokenId) -> bool {
        token == terminal || self.lexer.soft[token] == Some(terminal)
    }

    /// Gives the work that it took.
    fn find_cuts(
        &self,
        token: TokenId,
        concessions: &[&'a Concession],
        cuts: &mut Vec<Cut<'a>>,
    ) -> Option<usize> {
        let (cfg, sets, soft) = (&self.lowered.cfg, &self.lowered.sets, &self.lexer.soft);
        let mut filter = Conceded { token, concessions, soft, states: vec![Vec::new()] };
        let reach = Reach::new(cfg, &mut filter)?;
        for (place, states) in reach.places().into_iter().filter(|it| !it.1.contains(&INITIAL)) {
            let symbol = &cfg.productions[place.0].body[place.1..=place.1];
            let looks_on = |&state: &State| {
                filter.states[state].iter().any(|it| matches!(it, Condition::Pending(..)))
            };
            let suspects =
                if states.iter().any(looks_on) { soft.ids().collect() } else { vec![token] };
            for token in suspects {
                let mut readings = [Some(token), soft[token]].into_iter().flatten();
                let Some(terminal) = readings.find(|&it| sets.can_start(symbol, it)) else {
                    continue;
                };
                if states.iter().all(|&state| filter.after(state, token).is_none()) {
                    let concession = self.culprit(place, concessions);
                    cuts.push(Cut { place, token, terminal, concession });
                }
            }
        }
        Some(reach.work)
    }

    /// The concession that is made last before a place.
    fn culprit(&self, (production, place): Use, concessions: &[&'a Concession]) -> &'a Concession {
        let own = concessions.iter().find(|it| it.production == production);
        let before = &self.lowered.cfg.productions[production].body[..place];
        let nearest = self.endings(before).into_iter().find_map(|ended| {
            concessions.iter().find(|it| self.lowered.head(it.production) == ended)
        });
        own.or(nearest).unwrap_or(&concessions[0])
    }

    fn lost_input(&self, cut: &Cut) -> Option<Sentence> {
        let form = self.sentences().starting(cut.place, cut.terminal)?.starting_with(cut.token);
        let is_lost = |it: &&Sentence| {
            self.recognizer.first_error(it.start, &it.tokens).is_some_and(|at| at >= it.mark)
                && self.is_derived(it)
        };
        let sentences = self.sentences().assorted(&form, 64);
        let lost = sentences.iter().find(is_lost)?;
        let is_meant = cut.concession.tiebreak == Tiebreak::Soft && self.settles_ambiguity(&form);
        (!is_meant).then(|| lost.clone())
    }

    /// Whether the name together with what follows its part can also be read as the keyword's part,
    /// as GraphQL's `... on T { a }` can. `%soft` then chooses as it does for a dangling `else`.
    fn settles_ambiguity(&self, form: &Form) -> bool {
        let is_accepted = |it: &Sentence| self.recognizer.accepts(it.start, &it.tokens);
        !self.sentences().varied_inside(form, 16).iter().any(is_accepted)
            && self.sentences().varied_after(form, 200).iter().any(is_accepted)
    }

    fn cut_off(&self, cut: &Cut, lost: &Sentence) -> Diagnostic {
        let (span, token) = (self.lowered.span_of(cut.place), self.name(cut.token));
        let conceded = self.name(cut.concession.token);
        let head = self.lowered.head(cut.concession.production);
        let (message, taken, help) = match cut.concession.tiebreak {
            Tiebreak::Greedy => (
                format!("`%greedy` makes a part unreachable: {token} can never start it"),
                format!("this always takes the {conceded}"),
                "`%greedy` applies only to what `%lookahead` and `%rewrite` leave: \
                 try those, or join the two parts in one rule",
            ),
            Tiebreak::Soft => (
                format!(
                    "`%soft` makes a part unreachable: {token} can never be {} here",
                    if cut.terminal == cut.token {
                        "read".to_owned()
                    } else {
                        format!("read as {}", self.name(cut.terminal))
                    }
                ),
                "here the keyword always wins".to_owned(),
                "where a keyword and a name are both allowed the keyword wins, unless `%lookahead` \
                 shows that only the name can be meant: allow one more token",
            ),
        };
        let winner = match cut.concession.outcome {
            Outcome::Branch(branch) => {
                self.lowered.places[self.lowered.cfg.nonterminals[head][branch]].span
            }
            _ => self.lowered.origins[head].span,
        };
        let warning = Diagnostic::new(Code::UnreachablePart, span, message)
            .label(span, format!("the rules allow {token} here"));
        let warning = if winner == span { warning } else { warning.label(winner, taken) };
        self.refusing(warning, self.show(&lost.tokens)).help(help)
    }
}
