//! Warns where a precedence line does not decide how its operators group.

use super::{MAX_WARNINGS, Subject};
use crate::analysis::{NonterminalId, ProductionId, Symbol, Use};
use crate::diagnostic::{Code, Diagnostic, list};
use crate::grammar::{Binding, RuleId, TokenId};
use crate::ordered::Set;
use crate::plan::{Construct, Operator, Role, nonterminal_of};

/// An operator as a precedence line has it.
#[derive(Clone, Copy)]
struct Declared {
    token: TokenId,
    /// The index of its line, from the loosest.
    level: usize,
}

/// In an input where `first` comes before `second`, the rules group the two against their lines.
struct Override {
    /// Where the operand between them stands.
    operand: Use,
    first: Declared,
    second: Declared,
    /// The production that `second` starts.
    continuation: ProductionId,
    reason: &'static str,
}

impl Subject<'_> {
    pub(super) fn warn_of_precedence(&self, diags: &mut Vec<Diagnostic>) {
        if self.grammar.levels.is_empty() {
            return;
        }
        let mut warned = Set::new();
        for (production, _) in self.lowered.cfg.productions.entries() {
            if let Some(found) = self.overridden(production)
                && warned.len() < MAX_WARNINGS
                && warned.insert(self.lowered.rule_of(production))
            {
                diags.extend(self.misgrouped(&found));
            }
        }
        let help = "an operator stands next to a use of its own rule, as in `e = e \"+\" e`";
        for (level, number) in self.grammar.levels.iter().zip(1..=u8::MAX) {
            let role = Role::of(level.binding);
            let is_own = move |it: &&Operator| it.level.is_some_and(|own| own.number == number);
            let operators = || self.plan.operators.iter();
            let is_operator = |token| {
                operators().any(|it| {
                    it.token == token && (it.role == role && it.level.is_none() || is_own(&it))
                })
            };
            if let Some(&(node, span)) = level.nodes.first()
                && !operators().any(|it| is_own(&it))
            {
                let message =
                    format!("no `#{}` is an operator of this kind", self.grammar.nodes[node]);
                diags.push(Diagnostic::new(Code::NeedlessDeclaration, span, message).help(help));
            }
            let idle = level.tokens.iter().filter(|&&token| !is_operator(token));
            let message = match idle.clone().count() {
                0 => continue,
                count if count == level.tokens.len() && level.nodes.is_empty() => {
                    "this precedence line applies to no rule".to_owned()
                }
                _ => format!(
                    "this precedence line has no effect on {}",
                    list(idle.map(|&token| self.name(token)), "and")
                ),
            };
            diags.push(Diagnostic::new(Code::NeedlessDeclaration, level.span, message).help(help));
        }
    }

    /// Looks at a production that ends in an operator and its operand.
    fn overridden(&self, production: ProductionId) -> Option<Override> {
        let lowered = self.lowered;
        let &[.., before, last] = lowered.own_symbols(production) else { return None };
        let operand = (production, lowered.own_symbols(production).len() - 1);
        let finish = lowered.places[production].finish;
        let is_prefix = finish.is_some_and(|it| it.role == Role::Prefix)
            || operand.1 == 1 && lowered.is_rule(lowered.head(production));
        let role = if is_prefix { Role::Prefix } else { Role::Infix };
        let firsts = self.lone_tokens(before).into_iter().filter_map(|it| self.declared(it, role));
        let firsts: Vec<Declared> = firsts.collect();
        firsts.first()?;

        let rule = lowered.rule_of(production);
        let is_by_lines = finish.is_some_and(|it| it.role.has_right_operand());
        let is_loop = |id| lowered.origins[id].construct == Construct::Operator;
        // Operators that the operand takes before this production can end.
        for ended in self.endings(&[last]) {
            let is_greedy = |token| {
                lowered
                    .greedy_concessions()
                    .any(|it| it.token == token && lowered.head(it.production) == ended)
            };
            let inner = lowered.origins[ended].rule;
            let is_layer =
                is_by_lines && inner != rule && is_loop(ended) && self.is_operand_of(inner, rule);
            for (continuation, second) in self.continuations(ended) {
                let reason = match () {
                    () if !is_by_lines && is_greedy(second.token) => {
                        "this operand is not a use of its own rule, \
                         so `%greedy` decides how far it reaches"
                    }
                    () if is_layer => {
                        "the two are operators of different rules, \
                         and the inner rule always binds tighter"
                    }
                    () => continue,
                };
                let goes_first = |first: &&Declared| {
                    first.level > second.level
                        || first.level == second.level
                            && self.grammar.levels[first.level].binding == Binding::Left
                };
                if let Some(&first) = firsts.iter().find(goes_first) {
                    return Some(Override { operand, first, second, continuation, reason });
                }
            }
        }
        // Operators that wait until it has ended, in a rule whose left recursion is a plain loop.
        let head = lowered.head(production);
        let is_plain_loop = is_loop(head)
            && !self.has_operators(rule)
            && last != Symbol::Nonterminal(nonterminal_of(rule));
        self.continuations(head).into_iter().filter(|_| is_plain_loop).find_map(
            |(continuation, second)| {
                let first = *firsts.iter().find(|first| first.level < second.level)?;
                let reason =
                    "this operand is not a use of its own rule, so the rule groups to the left";
                Some(Override { operand, first, second, continuation, reason })
            },
        )
    }

    /// The productions of a nonterminal that start with an infix or a postfix operator.
    fn continuations(&self, id: NonterminalId) -> Vec<(ProductionId, Declared)> {
        let mut found = Vec::new();
        for &production in &self.lowered.cfg.nonterminals[id] {
            let first = self.lowered.sets.first_of(self.lowered.own_symbols(production)).0;
            let declared =
                |token| self.declared(token, Role::Infix).or(self.declared(token, Role::Postfix));
            found.extend(first.iter().filter_map(declared).map(|it| (production, it)));
        }
        found
    }

    fn has_operators(&self, rule: RuleId) -> bool {
        self.plan.operators.iter().any(|operator| operator.rule == rule)
    }

    /// Whether `inner` goes by the lines too, and an alternative of `outer` only calls it.
    fn is_operand_of(&self, inner: RuleId, outer: RuleId) -> bool {
        let call = [Symbol::Nonterminal(nonterminal_of(inner))];
        let productions = &self.lowered.cfg.nonterminals[nonterminal_of(outer)];
        self.has_operators(inner)
            && productions.iter().any(|&it| self.lowered.own_symbols(it) == call)
    }

    /// The tokens that a symbol matches by themselves, as `("+" | "-")` does.
    fn lone_tokens(&self, symbol: Symbol) -> Vec<TokenId> {
        let cfg = &self.lowered.cfg;
        let lone = |&production: &ProductionId| match cfg.productions[production].body[..] {
            [Symbol::Terminal(token)] => Some(token),
            _ => None,
        };
        match symbol {
            Symbol::Terminal(token) => vec![token],
            Symbol::Nonterminal(id) => cfg.nonterminals[id].iter().filter_map(lone).collect(),
        }
    }

    fn declared(&self, token: TokenId, role: Role) -> Option<Declared> {
        let mut levels = self.grammar.levels.iter();
        let level =
            levels.position(|it| Role::of(it.binding) == role && it.tokens.contains(&token))?;
        Some(Declared { token, level })
    }

    fn misgrouped(&self, found: &Override) -> Option<Diagnostic> {
        let Override { operand, first, second, continuation, reason } = *found;
        let rest = self.sentences().starting_symbols((continuation, 0), second.token)?;
        let form = self.sentences().at(operand)?.continued(&rest);
        let mut sentence = self.sentences().varied_inside(&form, 1).pop()?;
        sentence.tokens[sentence.mark.checked_sub(1)?] = first.token;

        let span = self.lowered.span_of(operand);
        let operators = Set::from([first.token, second.token]).into_iter().map(|it| self.name(it));
        let message =
            format!("the precedence lines have no effect on {} here", list(operators, "and"));
        let mut warning =
            Diagnostic::new(Code::NeedlessDeclaration, span, message).label(span, reason);
        if self.recognizer.accepts(sentence.start, &sentence.tokens) {
            let input = self.show(&sentence.tokens);
            warning =
                warning.note(format!("the parser groups this input against the lines: {input}"));
        }
        let help = "the lines order the operators of one rule, each beside a use of that rule, \
                    as in `e = e \"+\" e`";
        Some(warning.help(help))
    }
}
