//! Resolves `&`, `!`, `$` and `~`.

use super::instances::Scope;
use super::{
    Expr, ExprKind, Fatal, Guard, GuardId, MAX_GAP_BITS, Operand, Resolver, Spelling, TokenId,
    TokenSource,
};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ordered::Set;
use crate::syntax::{self, Sign};

/// All `~` together may stand for this many tokens.
const MAX_EXPANSION: usize = 500_000;

impl<'a> Resolver<'a> {
    pub(super) fn end_of_input(&mut self) -> ExprKind {
        self.guard(false, vec![Operand { token: TokenId::EOF, is_literal: false }])
    }

    pub(super) fn signed(
        &mut self,
        sign: Sign,
        written: &'a syntax::Expr,
        scope: &Scope,
        depth: usize,
    ) -> Result<(ExprKind, Spelling), Fatal> {
        let (part, mut operands) = (self.expr(written, scope, depth + 1)?, Vec::new());
        if let Err(span) = self.operands(&part, &mut operands) {
            let message = format!("`{}` takes a token, `$`, or a choice of those", sign.text());
            let note = match sign {
                Sign::Except => "it stands for one token, and not for what a rule reads",
                _ => "a guard looks at one token; to look further, there is `%lookahead`",
            };
            self.report(Diagnostic::new(Code::BadDeclaration, span, message).note(note));
            // A guard that always holds causes no more errors.
            return Ok((self.guard(true, Vec::new()), Spelling::Plain));
        }
        Ok(match sign {
            Sign::Except => (ExprKind::Group(Vec::new()), Spelling::Except(operands)),
            _ => (self.guard(sign == Sign::IsNot, operands), Spelling::Plain),
        })
    }

    /// Collects the tokens of a choice, or gives the place of something else in it.
    fn operands(&self, part: &Expr, found: &mut Vec<Operand>) -> Result<(), Span> {
        let is_literal = matches!(part.spelling, Spelling::Literal(_));
        match &part.kind {
            _ if part.label.is_some() || part.spanned => return Err(part.span),
            &ExprKind::Token(token) => found.push(Operand { token, is_literal }),
            &ExprKind::Guard(id) if self.grammar.is_end_of_input(id) => {
                found.extend(&self.grammar.guards[id].operands);
            }
            ExprKind::Group(alternatives) if !alternatives.is_empty() => {
                for alternative in alternatives {
                    let [only] = &alternative.parts[..] else { return Err(alternative.span) };
                    self.operands(only, found)?;
                }
            }
            _ => return Err(part.span),
        }
        Ok(())
    }

    fn guard(&mut self, is_negated: bool, operands: Vec<Operand>) -> ExprKind {
        let guards = &mut self.grammar.guards;
        let id = self.guards.entry((is_negated, operands.clone())).or_insert_with(|| {
            guards.push(Guard { is_negated, operands, tokens: Set::new(), gap: 0 })
        });
        ExprKind::Guard(*id)
    }

    /// Does what has to wait until all tokens are known.
    pub(super) fn complete_signs(&mut self) -> Result<(), Fatal> {
        let mut rules = std::mem::take(&mut self.grammar.rules);
        for part in rules.iter().flat_map(|rule| &rule.alternatives).flat_map(|it| &it.parts) {
            part.walk(&mut |part| {
                if let ExprKind::Token(token) = part.kind {
                    let token = &mut self.grammar.tokens[token];
                    token.is_named_skip = token.skip;
                }
            });
        }
        let (mut expanded, mut excess) = (0, None);
        for rule in rules.iter_mut() {
            let arguments = rule.arguments.iter_mut().map(|argument| &mut argument.1);
            for part in rule.alternatives.iter_mut().flat_map(|it| &mut it.parts).chain(arguments) {
                part.walk_mut(&mut |part| match &part.spelling {
                    Spelling::Except(_) if expanded > MAX_EXPANSION => excess = Some(part.span),
                    Spelling::Except(operands) => {
                        let tokens = self.tokens_except(operands, part.span);
                        expanded += tokens.len();
                        part.kind = ExprKind::one_of(&tokens, part);
                    }
                    _ => {}
                });
            }
        }
        self.grammar.rules = rules;
        if let Some(span) = excess {
            let message = format!("the uses of `~` stand for more than {MAX_EXPANSION} tokens");
            let error = Diagnostic::new(Code::TooLarge, span, message);
            return Err(self.fatal(error.help("write it once, in a rule of its own")));
        }
        for id in self.grammar.guards.ids() {
            let operands = &self.grammar.guards[id].operands;
            let is_meant =
                |&token: &TokenId| operands.iter().any(|&it| self.grammar.is_meant_by(token, it));
            self.grammar.guards[id].tokens = self.grammar.tokens.ids().filter(is_meant).collect();
        }
        self.number_gaps();
        Ok(())
    }

    fn tokens_except(&mut self, operands: &[Operand], span: Span) -> Vec<TokenId> {
        let grammar = &self.grammar;
        let is_left = |&id: &TokenId| {
            let token = &grammar.tokens[id];
            !token.skip
                && !token.modes.is_empty()
                && !matches!(token.source, TokenSource::BuiltIn)
                && operands.iter().all(|&operand| !grammar.is_meant_by(id, operand))
        };
        let tokens: Vec<TokenId> = grammar.tokens.ids().filter(is_left).collect();
        if !tokens.is_empty() {
            return tokens;
        }
        let error = Diagnostic::new(Code::BadDeclaration, span, "this `~` leaves no token");
        self.report(
            error.note("it stands for any other token of the grammar, not for any character"),
        );
        vec![TokenId::INVALID]
    }

    /// Gives the skipped tokens their bits. Those that every guard treats alike share one.
    fn number_gaps(&mut self) {
        let mut sorts: Vec<Vec<GuardId>> = Vec::new();
        for id in self.grammar.tokens.ids() {
            let (guards, token) = (&mut self.grammar.guards, &mut self.grammar.tokens[id]);
            let asks = |&guard: &GuardId| token.skip && guards[guard].tokens.contains(&id);
            let askers: Vec<GuardId> = guards.ids().filter(asks).collect();
            if askers.is_empty() {
                continue;
            }
            let sort = sorts.iter().position(|sort| *sort == askers).unwrap_or(sorts.len());
            if sort == MAX_GAP_BITS {
                let message =
                    format!("guards tell more than {MAX_GAP_BITS} sorts of skipped token apart");
                let error = Diagnostic::new(Code::TooLarge, token.span, message);
                return self.report(
                    error.note("tokens that always stand in the same guards are one sort"),
                );
            }
            token.gap = 1 << sort;
            askers.iter().for_each(|&guard| guards[guard].gap |= token.gap);
            sorts.extend((sort == sorts.len()).then_some(askers));
        }
    }
}
