//! Prints the implementation of the runtime's `Language`.

use proc_macro2::TokenStream;
use quote::quote;

use super::dispatch::{Foretold, PrintedMode};
use super::{Printer, family, parameters};
use crate::emit::identifier::snake;
use crate::emit::layout::number;
use crate::grammar::{ModeId, TokenId};
use crate::index::{Id, IdVec};
use crate::plan::{Fact, token_facts};

/// A berth has 12 bytes, which take no room in the program's file, nor in memory until they are used.
const BERTHS_PER_OP: usize = 32;
const MAX_BERTHS: usize = 1 << 18;

type Modes = IdVec<ModeId, PrintedMode>;

impl Printer<'_> {
    pub(super) fn language(&mut self, mut modes: Modes) -> TokenStream {
        let blank = self.settle_foretold(&mut modes);
        let (first, finish) = (self.first_bytes(&modes[ModeId::MAIN], blank), self.finish(&modes));
        let [token, text, start] = parameters(&finish, ["token", "text", "start"]);
        let (steering, state, scan) =
            (self.steering(), self.state(&modes, blank), self.scan(&modes));

        let skips = self.grammar.tokens.entries().filter(|it| it.1.skip).map(|it| self.token(it.0));
        let blank = blank.map(|id| self.token(id)).map_or(quote!(None), |it| quote!(Some(#it)));
        let (is_buffered, is_inline) = (self.grammar.has_external_tokens(), self.is_inline);
        let shelf = self.shelf();
        let has_soft = self.lexer.soft.iter().any(Option::is_some);
        quote! {
            impl Language for Grammar {
                const TABLES: &'static Tables<'static> = &TABLES;
                const BUFFERED: bool = #is_buffered;
                const INLINE: bool = #is_inline;
                const SOFT: bool = #has_soft;
                const BLANK: Option<Token> = #blank;
                const FIRST: &'static [Token; 256] = #first;
                #steering

                #[inline]
                fn is_skipped(token: Token) -> bool {
                    matches!(token, #(#skips)|*)
                }

                #shelf
                #state
                #scan

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn finish(#token: Token, #text: &str, #start: usize, scanned: usize) -> Option<usize> {
                    #finish
                }
            }
        }
    }

    /// Keeps the tokens that the parser can take without the token source's help, and gives the
    /// skipped one among them.
    fn settle_foretold(&self, modes: &mut Modes) -> Option<TokenId> {
        let grammar = self.grammar;
        let blank = self.lexer.modes.iter().find_map(|mode| family::blank(grammar, mode));
        let families = modes.map(|mode| Vec::from_iter(mode.foretold.iter().map(|it| it.family)));
        let is_kept = |it: &Foretold| {
            let token = &grammar.tokens[it.token];
            let is_break =
                grammar.layout.is_some() && b"\r\n".iter().any(|&byte| it.bytes.has_byte(byte));
            // `finish` does not know the mode.
            let is_same_everywhere = token.modes.len() == 1
                || token.modes.iter().all(|&mode| families[mode].contains(&it.family));
            !grammar.has_external_tokens()
                && (!token.skip || Some(it.token) == blank)
                && !is_break
                && is_same_everywhere
        };
        modes.iter_mut().for_each(|mode| mode.foretold.retain(is_kept));
        blank.filter(|&id| modes.iter().flat_map(|mode| &mode.foretold).any(|it| it.token == id))
    }

    fn first_bytes(&self, mode: &PrintedMode, blank: Option<TokenId>) -> TokenStream {
        let mut ranges = Vec::new();
        for Foretold { token, bytes, .. } in
            mode.foretold.iter().filter(|it| Some(it.token) != blank)
        {
            let token = self.token(*token);
            ranges.extend(bytes.ascii_ranges().map(|(low, high)| quote!((#low, #high, #token))));
        }
        quote!(&first_bytes(Token::Invalid, &[#(#ranges),*]))
    }

    fn finish(&self, modes: &Modes) -> TokenStream {
        let (mut single, mut longer) = (Vec::new(), Vec::new());
        for (mode, printed) in modes.entries() {
            for own in
                printed.foretold.iter().filter(|it| self.grammar.tokens[it.token].home() == mode)
            {
                let token = self.token(own.token);
                match &own.end {
                    Some(end) => longer.push(quote!(#token => #end,)),
                    None => single.push(token),
                }
            }
        }
        let single = (!single.is_empty()).then(|| quote!(#(#single)|* => Some(start + 1),));
        match single.is_none() && longer.is_empty() {
            true => quote!(Some(scanned)),
            false => quote!(match token { #single #(#longer)* _ => Some(scanned) }),
        }
    }

    fn scan(&self, modes: &Modes) -> TokenStream {
        let scan = by_mode(modes.iter().map(|mode| mode.scan.clone()).collect());
        let [mode, allowed, memo] = parameters(&scan, ["mode", "allowed", "memo"]);
        let (name, allowed) = match self.steered {
            Some(_) => (quote!(scan_among), Some(quote!(#allowed: Allowed<'_>,))),
            None => (quote!(scan), None),
        };
        quote! {
            #[inline(always)]
            fn #name(#mode: u16, text: &str, start: usize, #allowed #memo: &mut Memo) -> Match<Token> {
                #scan
            }
        }
    }

    /// The constants of a grammar whose rules see more than the tokens, or choose among them.
    fn steering(&self) -> TokenStream {
        let mut items = TokenStream::new();
        if let Some(steered) = self.steered {
            items.extend(
                quote! { const STEERING: Option<&'static Steering<'static>> = Some(&STEERING); },
            );
            items.extend(steered.steering.is_guided.then(|| quote! { const GUIDED: bool = true; }));
        }
        items.extend(self.program.has_forks.then(|| quote! { const FORKS: bool = true; }));
        if self.grammar.tokens.iter().any(|token| token.is_named_skip || token.gap != 0) {
            items.extend(quote! { const WATCHES_SKIPPED: bool = true; });
        }
        if let Some(tokens) = self.grammar.layout {
            let tokens = tokens.map(|id| self.token(id));
            items.extend(
                quote! { const LAYOUT: Option<Layout> = Some(Layout::new(#(#tokens as u16),*)); },
            );
        }
        items
    }

    /// The room in which the outcomes of forks are remembered.
    fn shelf(&self) -> Option<TokenStream> {
        let berths = (BERTHS_PER_OP * self.program.code.len()).next_power_of_two();
        let berths = number(berths.min(MAX_BERTHS));
        (!self.program.forks.is_empty()).then(|| {
            quote! {
                #[inline(always)]
                fn shelf() -> Option<&'static Shelf> {
                    static SHELF: Shelf<[Berth; #berths]> = Shelf::empty();
                    Some(&SHELF)
                }
            }
        })
    }

    /// The functions of a grammar whose tokens change the lexer's state.
    fn state(&mut self, modes: &Modes, blank: Option<TokenId>) -> TokenStream {
        let mut items = TokenStream::new();
        let facts = token_facts(self.grammar, self.lexer);
        let changes = |&id: &TokenId| {
            facts[id].iter().any(|it| matches!(it, Fact::Switch(_) | Fact::Brackets(_)))
        };
        let changing = Vec::from_iter(facts.ids().filter(changes).map(|id| self.token(id)));
        if !changing.is_empty() {
            items.extend(quote! {
                #[inline(always)]
                fn changes_state(token: Token) -> bool {
                    matches!(token, #(#changing)|*)
                }
            });
        }
        if modes.len() == 1 {
            return items;
        }
        let mut tables = vec![quote!(Self::FIRST)];
        for (id, mode) in modes.entries().skip(1) {
            let (wish, table) = (
                format!("first_in_{}", snake(&self.grammar.modes[id])),
                self.first_bytes(mode, blank),
            );
            let name = self.constant(&wish, quote!(&[Token; 256]), table);
            tables.push(quote!(#name));
        }
        let tables = by_mode(tables);
        items.extend(quote! {
            #[inline(always)]
            fn first(mode: u16) -> &'static [Token; 256] {
                #tables
            }
        });
        if let Some(blank) =
            blank.map(|id| &self.grammar.tokens[id]).filter(|it| it.modes.len() < modes.len())
        {
            let numbers =
                modes.ids().filter(|&mode| blank.is_in(mode)).map(|mode| number(mode.index()));
            items.extend(quote! {
                #[inline(always)]
                fn has_blank(mode: u16) -> bool {
                    matches!(mode, #(#numbers)|*)
                }
            });
        }
        items
    }
}

/// One of `values`, by the variable `mode`.
fn by_mode(mut values: Vec<TokenStream>) -> TokenStream {
    let (last, numbers) = (values.pop(), (0..).map(number));
    let arms = values.iter().zip(numbers).map(|(value, number)| quote!(#number => #value,));
    if values.is_empty() { quote!(#last) } else { quote!(match mode { #(#arms)* _ => #last }) }
}
