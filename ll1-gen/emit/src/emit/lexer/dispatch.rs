//! Prints the scan of one mode: a `match` on the first byte.

use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;
use super::automaton::{Automaton, Use};
use super::bytes::CharSet;
use super::family::{self, Family};
use crate::grammar::TokenId;
use crate::lexer::{Dfa, Mode};
use crate::ordered::Sort;

pub(super) struct PrintedMode {
    /// The expression that finds its longest token.
    pub scan: TokenStream,
    pub foretold: Vec<Foretold>,
}

/// A token that its first byte tells.
#[derive(Clone)]
pub(super) struct Foretold {
    pub token: TokenId,
    pub bytes: CharSet,
    /// The code that finds its end; `None` if it is that byte alone.
    pub end: Option<TokenStream>,
    /// The index of its family among those printed.
    pub family: usize,
}

pub(super) struct PrintedFamily {
    dfa: Dfa,
    role: Use,
    keywords: Vec<TokenId>,
    call: TokenStream,
    foretold: Option<Foretold>,
}

impl<'a> Printer<'a> {
    pub(super) fn mode(&mut self, mode: &'a Mode) -> PrintedMode {
        let contenders = self.contenders(mode);
        let (mut families, mut foretold, known) = (Vec::new(), Vec::new(), self.families.len());
        for family in family::split(&mode.dfa) {
            let first = CharSet::of(family.dfa.first_edges());
            let is_contested = contenders.iter().any(|it| it.first.overlaps(&first));
            let role = if is_contested { Use::Contested } else { Use::Token };
            let printed = self.family(family, mode, role, known);
            foretold.extend(printed.foretold.clone());
            families.push((first, printed.call.clone()));
        }

        let nothing = quote!(Match::none(start));
        let mut arms: Vec<(Option<usize>, Vec<usize>, CharSet)> = Vec::new();
        for byte in 0..0x80 {
            let family = families.iter().position(|family| family.0.has_byte(byte));
            let others = Vec::from_iter(
                (0..contenders.len()).filter(|&it| contenders[it].first.has_byte(byte)),
            );
            match arms.iter_mut().find(|arm| arm.0 == family && arm.1 == others) {
                Some(arm) => arm.2.add_byte(byte),
                None if family.is_none() && others.is_empty() => {}
                None => arms.push((family, others, CharSet::byte(byte))),
            }
        }
        let arms = arms.iter().map(|(family, others, bytes)| {
            let plain = family.map_or(&nothing, |index| &families[index].1);
            let found = self.contest(plain, others.iter().map(|&it| &contenders[it]).collect());
            let pattern = bytes.ascii_pattern();
            quote!(Some(#pattern) => #found,)
        });

        let mut wide: Vec<_> = families.iter().filter(|family| family.0.has_wide()).collect();
        let wide_others: Vec<_> = contenders.iter().filter(|it| it.first.has_wide()).collect();
        let wide_arm = (!wide.is_empty() || !wide_others.is_empty()).then(|| {
            // A family refuses a character that does not start it, so the last needs no test.
            wide.order_by_key(|family| family.0.wide_ranges());
            let last = wide.pop().map_or(&nothing, |family| &family.1);
            let (patterns, calls): (Vec<_>, Vec<_>) = wide.iter().map(|it| (it.0.wide_pattern(), &it.1)).unzip();
            let found = match patterns.is_empty() {
                true => last.clone(),
                false => quote!(match text[start..].chars().next() { #(Some(#patterns) => #calls,)* _ => #last }),
            };
            let found = self.contest(&found, wide_others);
            quote!(Some(0x80..) => #found,)
        });
        let scan = quote!(match text.as_bytes().get(start) { #(#arms)* #wide_arm _ => #nothing });
        PrintedMode { scan, foretold }
    }

    /// Prints a family's function, unless it is among the first `known`.
    fn family(&mut self, family: Family, mode: &Mode, role: Use, known: usize) -> &PrintedFamily {
        let hosted =
            Vec::from_iter(mode.keywords.iter().filter(|it| family.tokens.contains(&it.host)));
        let keywords = Vec::from_iter(hosted.iter().map(|keyword| keyword.token));
        let is_same =
            |it: &PrintedFamily| it.role == role && it.keywords == keywords && it.dfa == family.dfa;
        if let Some(index) = self.families[..known].iter().position(is_same) {
            return &self.families[index];
        }

        let (bytes, index) = (CharSet::of(family.dfa.first_edges()), self.families.len());
        let only = Some(family.tokens[0]).filter(|_| family.tokens.len() == 1 && hosted.is_empty());
        let (call, end, is_foretold);
        if let Some(id) = only.filter(|_| family.is_one_step() && !bytes.has_wide()) {
            let token = self.token(id);
            (call, end, is_foretold) = (quote!(Match::new(#token, start + 1)), None, true);
        } else {
            let automaton = Automaton::new(&family.dfa, role);
            let name = self.word(hosted.iter().map(|it| it.host).min().unwrap_or(family.tokens[0]));
            let plain = self.function(&name, &automaton, None);
            (end, is_foretold) = (Some(quote!(#plain.found())), !automaton.needs_memo());
            call = match hosted.is_empty() {
                true => plain,
                false => self.with_keywords(&name, &plain, &hosted, automaton.needs_memo()),
            };
        }
        let token = only.filter(|_| is_foretold && role == Use::Token);
        let foretold = token.map(|token| Foretold { token, bytes, end, family: index });
        self.families.push(PrintedFamily { dfa: family.dfa, role, keywords, call, foretold });
        &self.families[index]
    }
}
