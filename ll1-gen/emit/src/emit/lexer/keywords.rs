//! Prints the hash tables that tell keywords from the names that they look like.

use ll1_runtime::v1::{dictionary_bucket, keyword_slot};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Printer;
use crate::emit::layout::number;
use crate::grammar::TokenId;
use crate::lexer::Keyword;
use crate::ordered::{Map, Set, Sort};

/// How many words are hashed in the search for a table without collisions, for each size.
const SEARCH: usize = 20_000;
/// rustc builds a `Keywords` table, and gives up if that takes long. Beyond this many words, or this
/// many with one hash, they go into a `Dictionary`.
const MAX_WORDS: usize = 1000;
const MAX_ALIKE: usize = 4;
/// The fractional part of the golden ratio, whose odd multiples are well spread.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

impl Printer<'_> {
    /// Prints a function that looks up what `call` finds, and gives a call of that.
    pub(super) fn with_keywords(
        &mut self,
        word: &str,
        call: &TokenStream,
        keywords: &[&Keyword],
        needs_memo: bool,
    ) -> TokenStream {
        // An exact spelling beats one that ignores case, so its table is applied last.
        let mut tables: Map<TokenId, [Map<String, TokenId>; 2]> = Map::new();
        for Keyword { token, host, literal } in keywords {
            let text = if literal.ignore_case {
                literal.text.to_ascii_lowercase()
            } else {
                literal.text.clone()
            };
            tables.entry(*host).or_default()[usize::from(!literal.ignore_case)]
                .entry(text)
                .or_insert(*token);
        }
        let is_steered = keywords.iter().any(|keyword| self.lexer.steered[keyword.token]);
        let mut arms = Vec::new();
        for (&host, both) in tables.iter() {
            let mut found = quote!(found);
            for (words, folds) in both.iter().zip([true, false]).filter(|it| !it.0.is_empty()) {
                let table = self.table(host, words, folds);
                let keyword = quote!(#table.apply(text, start, #found));
                found = match is_steered {
                    true => quote!(allowed.keyword(#keyword, #found, TABLES.tokens)),
                    false => keyword,
                };
            }
            let host = self.token(host);
            arms.push(quote!(#host => #found,));
        }
        let name = self.scope.claim(&format!("{word}_or_keyword"));
        let (parameter, memo) = needs_memo.then(|| (quote!(memo: &mut Memo), quote!(memo))).unzip();
        let (steering, allowed) =
            is_steered.then(|| (quote!(allowed: Allowed<'_>,), quote!(allowed,))).unzip();
        self.functions.push(quote! {
            #[inline(always)]
            fn #name(text: &str, start: usize, #steering #parameter) -> Match<Token> {
                let found = #call;
                match found.token { #(#arms)* _ => found }
            }
        });
        quote!(#name(text, start, #allowed #memo))
    }

    fn table(
        &mut self,
        host: TokenId,
        words: &Map<String, TokenId>,
        folds: bool,
    ) -> proc_macro2::Ident {
        let wish = format!("{}_keywords", self.word(host));
        let mut alike: Map<_, usize> = Map::new();
        for word in words.keys().filter(|_| words.len() <= MAX_WORDS) {
            *alike.entry((&word.as_bytes()[..word.len().min(8)], word.len())).or_default() += 1;
        }
        if words.len() > MAX_WORDS || alike.values().any(|&count| count > MAX_ALIKE) {
            let value = self.dictionary(words);
            return self.constant(&wish, quote!(&Dictionary<Token, #folds>), value);
        }
        let (slots, multiplier) = best_hash(words);
        let multiplier =
            format!("{multiplier:#x}").parse().unwrap_or(Literal::u64_unsuffixed(multiplier));
        let (slots, texts) = (number(slots), words.keys());
        let tokens = words.values().map(|&token| self.token(token));
        let value = quote!(&Keywords::new(#multiplier, &[#(Keyword::new(#texts, #tokens)),*]));
        self.constant(&wish, quote!(&Keywords<Token, #slots, #folds>), value)
    }

    fn dictionary(&self, words: &Map<String, TokenId>) -> TokenStream {
        let count = words.len().next_power_of_two();
        let mut entries =
            Vec::from_iter(words.iter().map(|it| (dictionary_bucket(it.0, count), it)));
        entries.order_by_key(|entry| entry.0);
        let starts = (0..=count).map(|bucket| number(entries.partition_point(|it| it.0 < bucket)));
        let (texts, tokens): (Vec<_>, Vec<_>) =
            entries.iter().map(|&(_, (text, &token))| (text, self.token(token))).unzip();
        quote!(&Dictionary { words: &[#((#texts, #tokens)),*], buckets: &[#(#starts),*] })
    }
}

/// The smallest table, and its multiplier, in which fewest words collide.
fn best_hash(words: &Map<String, TokenId>) -> (usize, u64) {
    let mut best = (0, 0, 0);
    for slots in [4, 8, 16].map(|room| (words.len() * room).next_power_of_two()) {
        for attempt in 0..=(SEARCH / words.len()) as u64 {
            let multiplier = SPREAD.wrapping_mul(2 * attempt + 1).rotate_left(attempt as u32) | 1;
            let homes = words.keys().map(|word| keyword_slot(word.as_bytes(), multiplier, slots));
            let distinct = homes.collect::<Set<_>>().len();
            if distinct == words.len() {
                return (slots, multiplier);
            }
            if distinct > best.0 {
                best = (distinct, slots, multiplier);
            }
        }
    }
    (best.1, best.2)
}
