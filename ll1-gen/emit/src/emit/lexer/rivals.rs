//! Prints the tokens that have automata of their own, and the contest in which they take part.

use ll1_runtime::v1::Trailing;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::automaton::{Automaton, Use};
use super::bytes::CharSet;
use super::{Printer, parameters};
use crate::emit::layout::number;
use crate::grammar::TokenId;
use crate::index::Id;
use crate::lexer::{CloserPart, Delimited, Dfa, Mode, Rival, TrailingId};

#[derive(Clone)]
pub(super) struct Contender<'a> {
    token: TokenId,
    dfa: &'a Dfa,
    /// What it can start with.
    pub first: CharSet,
    entry: Entry,
}

#[derive(Clone)]
enum Entry {
    /// The call of a `Contest` that enters it.
    Rival(TokenStream),
    /// Its constant.
    Delimited(Ident),
}

impl<'a> Printer<'a> {
    pub(super) fn contenders(&mut self, mode: &'a Mode) -> Vec<Contender<'a>> {
        let mut all = Vec::new();
        for rival in &mode.rivals {
            all.push(self.contender(rival.token, &rival.dfa, |it| Entry::Rival(it.rival(rival))));
        }
        for own in &mode.delimited {
            all.push(
                self.contender(own.token, &own.opener, |it| Entry::Delimited(it.delimited(own))),
            );
        }
        all
    }

    /// Calls `print` unless another mode has the same.
    fn contender(
        &mut self,
        token: TokenId,
        dfa: &'a Dfa,
        print: impl FnOnce(&mut Self) -> Entry,
    ) -> Contender<'a> {
        if let Some(known) = self.contenders.iter().find(|it| it.token == token && it.dfa == dfa) {
            return known.clone();
        }
        let contender =
            Contender { token, dfa, first: CharSet::of(dfa.first_edges()), entry: print(self) };
        self.contenders.push(contender.clone());
        contender
    }

    /// The winner among what `plain` finds and the contenders.
    pub(super) fn contest(&self, plain: &TokenStream, contenders: Vec<&Contender>) -> TokenStream {
        let constant = |contender: &&Contender| match &contender.entry {
            Entry::Delimited(name) if !self.lexer.steered[contender.token] => Some(name.clone()),
            _ => None,
        };
        let constants: Option<Vec<Ident>> = contenders.iter().map(constant).collect();
        match constants.as_deref() {
            Some([]) => plain.clone(),
            Some([earlier @ .., last]) if self.steered.is_none() => quote!({
                let found = #plain;
                #(let found = #earlier.or(found, TABLES.tokens, text, start, memo);)*
                #last.or(found, TABLES.tokens, text, start, memo)
            }),
            _ => {
                let entries = contenders.iter().map(|contender| match &contender.entry {
                    Entry::Rival(call) => call.clone(),
                    Entry::Delimited(name) => quote!(delimited(&#name, text, start)),
                });
                let allowed = self.steered.map_or(quote!(Allowed::NONE), |_| quote!(allowed));
                quote!({
                    let found = #plain;
                    Contest::new(found, TABLES.tokens, #allowed, memo) #(.#entries)* .winner()
                })
            }
        }
    }

    fn rival(&mut self, Rival { token, dfa, is_always_tried }: &Rival) -> TokenStream {
        let call = self.function(&self.word(*token), &Automaton::new(dfa, Use::Contested), None);
        let ([memo], token) = (parameters(&call, ["memo"]), self.token(*token));
        match is_always_tried {
            true => quote!(always(|#memo| #call)),
            false => quote!(if_allowed(#token, |#memo| #call)),
        }
    }

    /// Prints a delimited token's constant, and gives its name.
    fn delimited(&mut self, delimited: &Delimited) -> Ident {
        let Delimited { token: id, opener, pieces, closer, nested } = delimited;
        let word = self.word(*id);
        let mut matcher = |dfa: &Dfa, role: Use, suffix: &str| {
            let automaton = Automaton::new(dfa, role);
            let call = self.function(&format!("{word}_{suffix}"), &automaton, Some(*id));
            let memo = if automaton.takes_memo() { quote!(memo) } else { quote!(_) };
            quote!(|text, start, #memo| #call.found())
        };
        let opener = matcher(opener, Use::Contested, "opener");
        let (role, suffix) = match closer[..] {
            [CloserPart::Pattern] => (Use::Contested, "closer"),
            _ => (Use::Piece, "piece"),
        };
        let pieces: Vec<_> = pieces.iter().map(|piece| matcher(piece, role, suffix)).collect();
        let closer = closer.iter().map(|part| match part {
            CloserPart::Text(text) => quote!(Closer::Text(#text)),
            CloserPart::Piece(piece) => {
                let piece = number(*piece);
                quote!(Closer::Piece(#piece))
            }
            CloserPart::Pattern => quote!(Closer::Pattern),
        });
        let token = self.token(*id);
        let value = quote! {
            Delimited { token: #token, opener: #opener, pieces: &[#(#pieces),*], closer: &[#(#closer),*], nested: #nested }
        };
        self.constant(&word, quote!(Delimited<'static, Token>), value)
    }

    /// Prints the constant for what may follow a place in the token `word`, and gives its name.
    pub(super) fn trailing(&mut self, id: TrailingId, word: &str) -> Ident {
        let trailings = &self.lexer.trailings;
        let first_state = number(trailings.iter().take(id.index()).map(|it| it.states.len()).sum());
        let states = trailings[id].states.iter().map(|edges| {
            let edges = edges.iter().map(|&(first, last, target)| {
                let [first, last] = [first, last].map(code_point);
                let target = match target {
                    Trailing::MATCH => quote!(Trailing::MATCH),
                    _ => number(target as usize).to_token_stream(),
                };
                quote!((#first, #last, #target))
            });
            quote!(&[#(#edges),*])
        });
        let value = quote!(&Trailing::new(#first_state, &[#(#states),*]));
        self.constant(&format!("after_{word}"), quote!(&Trailing<'static>), value)
    }
}

fn code_point(code: u32) -> TokenStream {
    match char::from_u32(code).filter(|it| it.is_ascii()) {
        _ if code == Trailing::END => quote!(Trailing::END),
        Some(character) => quote!(#character as u32),
        None => Literal::u32_unsuffixed(code).to_token_stream(),
    }
}
