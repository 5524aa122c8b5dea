//! The enums `Token` and `Rule`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs;
use super::names::Names;
use crate::grammar::{Grammar, NodeId, TokenId};
use crate::ordered::Map;

pub(super) fn enums(grammar: &Grammar, names: &Names) -> TokenStream {
    let token_docs = grammar.tokens.entries().map(|(id, token)| match id {
        TokenId::EOF => docs::comment([" The end of input."]),
        TokenId::INVALID => docs::comment([" Text that no token matches."]),
        TokenId::SKIPPED if grammar.layout.is_some() => {
            docs::comment([" A byte-order mark, indentation, or line breaks that do not count."])
        }
        TokenId::SKIPPED => {
            docs::comment([" A byte-order mark, or text that your own lexer passed over."])
        }
        _ => docs::token(token),
    });
    let has_comments = grammar.tokens.iter().any(|it| !it.doc.is_empty());
    let tokens =
        declare(quote!(Token), " The kinds of tokens.", &names.tokens, token_docs, has_comments);
    if grammar.has_values() {
        return tokens;
    }
    let rules: Map<_, _> = grammar.rules.iter().filter_map(|it| Some((it.node?, it))).collect();
    let node_docs = grammar.nodes.entries().map(|(id, name)| match rules.get(&id) {
        _ if id == NodeId::ERROR => {
            docs::comment([" Text that recovery set aside, or the place of something missing."])
        }
        Some(rule) => {
            let mut lines = docs::after_comment(&rule.doc);
            lines.push(format!(" The rule {}.", docs::code(name)));
            docs::comment(lines)
        }
        None => docs::comment([format!(" An alternative {}.", docs::code(&format!("#{name}")))]),
    });
    let has_comments = grammar.rules.iter().any(|it| !it.doc.is_empty());
    let nodes =
        declare(quote!(Rule), " The kinds of nodes.", &names.nodes, node_docs, has_comments);
    quote! { #tokens #nodes }
}

/// The implementation of the runtime's `Kind`.
pub(super) fn numbering(name: TokenStream, variants: &[Ident]) -> TokenStream {
    let first = &variants[0];
    let numbers = (1..variants.len()).map(super::layout::number);
    let later = &variants[1..];
    quote! {
        impl Kind for #name {
            #[inline]
            fn index(self) -> u16 {
                self as u16
            }

            #[inline]
            fn from_index(index: u16) -> Self {
                match index {
                    #(#numbers => Self::#later,)*
                    _ => Self::#first,
                }
            }
        }
    }
}

fn declare(
    name: TokenStream,
    doc: &str,
    variants: &[Ident],
    docs: impl Iterator<Item = TokenStream>,
    has_comments: bool,
) -> TokenStream {
    let comment_lints = has_comments.then(
        || quote!(#[allow(clippy::doc_lazy_continuation, clippy::doc_overindented_list_items, clippy::pedantic)]),
    );
    quote! {
        #[doc = #doc]
        #[allow(dead_code, clippy::enum_variant_names, clippy::upper_case_acronyms)]
        #comment_lints
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum #name {
            #(#docs #variants,)*
        }
    }
}
