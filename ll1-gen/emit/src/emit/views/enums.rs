//! Prints the view of a rule that is a choice.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Printer;
use crate::emit::docs;
use crate::emit::identifier::Scope;
use crate::views::catalog::{Body, Choice, Kind, Symbol, ViewId};

struct Variant {
    name: Ident,
    symbol: Symbol,
}

impl Printer<'_> {
    pub(super) fn enumeration(&self, id: ViewId, choice: &Choice) -> TokenStream {
        let own = choice.rule;
        let mut scope = Scope::default();
        let mut variant = |&symbol: &Symbol| {
            let wish = match symbol {
                Symbol::Token(token) => self.names.tokens[token].to_string(),
                Symbol::View(view) => match self.catalog.views[view].body {
                    Body::Struct(node) if Some(node) == self.catalog.grammar.rules[own].node => {
                        "Other".to_owned()
                    }
                    _ => self.types[view].to_string(),
                },
            };
            Variant { name: scope.claim(&wish), symbol }
        };
        let direct = Vec::from_iter(choice.direct.iter().map(&mut variant));
        let inner = Vec::from_iter(choice.wrapped.iter().flat_map(|it| &it.1).map(variant));

        let wrapper = choice.wrapped.as_ref().map(|&(wrapper, _)| {
            let (kind, child) = (self.kind(Kind::Node(wrapper)), self.cast_child(&inner));
            quote!(#kind => #child,)
        });
        let (arms, none) = (direct.iter().map(|it| self.arm(it)), self.outer("None"));
        let cast = quote!(match node.kind() { #(#arms)* #wrapper _ => #none });

        let outwards =
            direct.iter().map(|Variant { name, .. }| quote!(Self::#name(it) => it.node()));
        let upwards = inner.iter().map(|Variant { name, symbol }| match symbol {
            Symbol::Token(_) => quote!(Self::#name(it) => view::required(it.parent())),
            Symbol::View(_) => quote!(Self::#name(it) => view::required(it.node().parent())),
        });
        let node = quote!(match self { #(#outwards,)* #(#upwards,)* });

        let grammar = self.catalog.grammar;
        let (name, doc) = (self.declared_type(id), docs::rule(grammar, &grammar.rules[own]));
        let variants = direct.iter().chain(&inner).map(|it| self.declaration(it));
        let methods = self.methods(id, [cast, node, TokenStream::new()]);
        quote! {
            #doc
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum #name { #(#variants,)* }

            #methods
        }
    }

    fn declaration(&self, Variant { name, symbol }: &Variant) -> TokenStream {
        let (written, held) = match *symbol {
            Symbol::Token(token) => {
                (self.catalog.grammar.tokens[token].spelling(), self.handle("Lexeme"))
            }
            Symbol::View(view) => (self.catalog.views[view].name, self.view_type(view)),
        };
        let doc = docs::comment([format!(" {}", docs::code(written))]);
        quote!(#doc #name(#held))
    }

    /// The variant for the one child of `node`.
    fn cast_child(&self, variants: &[Variant]) -> TokenStream {
        let (child, none) = (self.outer("Child"), self.outer("None"));
        let (tokens, nodes): (Vec<_>, Vec<_>) =
            variants.iter().partition(|it| matches!(it.symbol, Symbol::Token(_)));
        let by_kind = |handle: TokenStream, variants: &[&Variant]| {
            let arms = variants.iter().map(|it| self.arm(it));
            match variants {
                [] => quote!((_) => #none),
                _ => quote!((#handle) => match #handle.kind() { #(#arms)* _ => #none }),
            }
        };
        let (nodes, tokens) = (by_kind(quote!(node), &nodes), by_kind(quote!(token), &tokens));
        quote!(match view::chosen(node)? { #child::Node #nodes, #child::Token #tokens })
    }

    fn arm(&self, Variant { name, symbol }: &Variant) -> TokenStream {
        let kinds = self.catalog.kinds(*symbol).into_iter().map(|kind| self.kind(kind));
        let some = self.outer("Some");
        match *symbol {
            Symbol::Token(_) => quote!(#(#kinds)|* => #some(Self::#name(token)),),
            Symbol::View(view) => {
                let (held, cast_any) = (&self.types[view], &self.own.cast_any);
                quote!(#(#kinds)|* => #held::#cast_any(node).map(Self::#name),)
            }
        }
    }
}
