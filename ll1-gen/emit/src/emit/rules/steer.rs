//! Prints what a rule function tells the lexer, and what it asks about skipped tokens.

use proc_macro2::TokenStream;
use quote::quote;

use super::Walker;
use crate::emit::layout::number;
use crate::grammar::{Gap, GuardId, RuleId};
use crate::plan::{DecisionId, Hint, Part};

impl Walker<'_, '_> {
    /// The parser, once it has been told what may follow the token of `part`.
    pub(super) fn steered_parser(&self, part: &Part) -> TokenStream {
        let scouting = self.scouting_parser();
        match self.hint(part) {
            Some((set, None)) => quote!(p.allowing(#set)),
            Some((set, Some(address))) => quote!(#scouting.allowing_at(#set, #address)),
            None => quote!(p),
        }
    }

    /// The call of a `part`, given as an expression and as a function of the parser.
    pub(super) fn steered_call(
        &self,
        part: &Part,
        callee: RuleId,
        call: TokenStream,
        function: TokenStream,
    ) -> TokenStream {
        let (set, address) = self.hint(part).unzip();
        let resumes = number(self.program.sites[part.site] as usize + 1);
        let address = address.flatten().or(self.program.scouting[callee].then_some(resumes));
        let scouting = self.scouting_parser();
        match (set, address) {
            (Some(set), None) => quote!(p.passing(#set, #function)),
            (Some(set), Some(address)) => quote!(#scouting.passing_at(#set, #address, #function)),
            (None, Some(address)) => quote!(#scouting.calling(#address, #function)),
            (None, None) => call,
        }
    }

    /// Whether the token after the next may depend on readings that only a scout knows.
    pub(super) fn may_be_unsure(&self) -> bool {
        self.program.has_forks && self.steered.is_some_and(|it| !it.steering.places.is_empty())
    }

    /// The token `ahead` places after the next.
    pub(super) fn peek(&self, decision: DecisionId, ahead: usize) -> TokenStream {
        let count = number(ahead);
        let address = number(self.program.decisions[decision] as usize);
        match self.steered.is_some_and(|it| it.steering.is_guided) {
            _ if ahead == 0 => quote!(p.peek()),
            true => quote!(p.peek_steered(#address, #count)),
            false if self.may_be_unsure() => quote!(p.peek_unsteered(#count)),
            false => quote!(p.peek_ahead(#count)),
        }
    }

    /// For each bit of `gap`, whether it is in the gap before the token `ahead` of the next.
    pub(super) fn skipped(&self, gap: Gap, ahead: usize) -> Vec<TokenStream> {
        let (mut left, mut tests, count) = (gap, Vec::new(), number(ahead));
        for (id, token) in self.grammar.tokens.entries() {
            if left & token.gap != 0 {
                left &= !token.gap;
                let token = self.token(id);
                tests.push(if ahead == 0 {
                    quote!(p.skipped(#token))
                } else {
                    quote!(p.skipped_ahead(#count, #token))
                });
            }
        }
        tests
    }

    /// Whether a guard holds.
    pub(super) fn guard(&self, guard: GuardId) -> TokenStream {
        let gate = &self.plan.lowered.gates[guard];
        let mut tests = self.skipped(gate.gap, 0);
        tests.extend((!gate.tokens.is_empty()).then(|| self.is_at(&gate.tokens)));
        if gate.is_negated { quote!(#(!#tests)&&*) } else { quote!(#(#tests)||*) }
    }

    fn hint(&self, part: &Part) -> Option<(TokenStream, Option<proc_macro2::Literal>)> {
        let steered = self.steered?;
        let Hint { set, address } = steered.steering.hint(part.site)?;
        // Beside the author's imports, only a whole path is sure to mean ours.
        let (module, name) =
            (self.values.as_ref().map(|_| quote!(super::tables::)), &steered.names[set]);
        Some((quote!(#module allowed::#name), address.map(number)))
    }
}
