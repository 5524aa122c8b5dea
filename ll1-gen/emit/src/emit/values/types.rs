//! The Rust types of rules and parts.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::Lifetime;

use super::{Values, declared};
use crate::grammar::{Alternative, Expr, ExprKind, Repeat, RuleId};
use crate::ordered::Set;

impl Values<'_> {
    /// As declared, with each parameter replaced and each elided lifetime that of the input.
    pub(super) fn rule_type(&self, id: RuleId) -> TokenStream {
        let Some(written) = &self.grammar.rules[id].value_type else { return quote!(()) };
        if let Some(known) = self.rule_types[id].get() {
            return known.clone();
        }
        let names = super::code::free_names(&written.text);
        let kind = declared::completed(&written.text, &self.argument_types(id, &names));
        self.rule_types[id].get_or_init(|| kind).clone()
    }

    /// Those parameters of an instance that are among `names`, with the types of their arguments.
    pub(super) fn argument_types(
        &self,
        id: RuleId,
        names: &Set<String>,
    ) -> Vec<(&str, TokenStream)> {
        let arguments = self.grammar.rules[id].arguments.iter().filter(|it| names.contains(&it.0));
        arguments.map(|(name, part)| (name.as_str(), self.part_type(part))).collect()
    }

    pub fn part_type(&self, part: &Expr) -> TokenStream {
        let (kind, span) = (self.unspanned_type(part), self.imported("Span"));
        if part.spanned { quote!((#kind, #span)) } else { kind }
    }

    pub fn unspanned_type(&self, part: &Expr) -> TokenStream {
        let list_of = |item: &Expr| {
            let (vec, item) = (self.imported("Vec"), self.part_type(item));
            quote!(#vec<#item>)
        };
        match &part.kind {
            ExprKind::Token(_) => quote!(&'src str),
            ExprKind::Guard(_) => quote!(()),
            ExprKind::Rule(rule) => self.rule_type(*rule),
            ExprKind::Group(alternatives) => self.sequence_type(None, &alternatives[0]),
            ExprKind::Repeat(item, Repeat::Optional) => {
                let item = self.part_type(item);
                let option = self.prelude(quote!(option), "Option");
                quote!(#option<#item>)
            }
            ExprKind::Repeat(item, _) => list_of(item),
            ExprKind::List(list) => list_of(&list.item),
        }
    }

    /// The type of an alternative that has no action.
    pub(super) fn sequence_type(
        &self,
        rule: Option<RuleId>,
        alternative: &Alternative,
    ) -> TokenStream {
        let parts =
            alternative.parts.iter().filter(|part| self.gives_value(rule, alternative, part));
        let types: Vec<TokenStream> = parts.map(|part| self.part_type(part)).collect();
        if types.len() == 1 { quote!(#(#types)*) } else { quote!((#(#types),*)) }
    }
}

/// The declaration of the lifetimes that a signature uses.
pub(in crate::emit) fn lifetimes(signature: &TokenStream) -> Option<TokenStream> {
    let (mut used, mut bound) = (Set::new(), Set::new());
    let mut pending = vec![signature.clone()];
    while let Some(stream) = pending.pop() {
        let (mut after_quote, mut in_binder) = (false, false);
        for tree in stream {
            match &tree {
                TokenTree::Group(group) => pending.push(group.stream()),
                TokenTree::Ident(name) if after_quote => {
                    if in_binder { &mut bound } else { &mut used }.insert(name.to_string());
                }
                TokenTree::Ident(name) => in_binder = name == "for",
                TokenTree::Punct(mark) => in_binder &= mark.as_char() != '>',
                TokenTree::Literal(_) => {}
            }
            after_quote = matches!(&tree, TokenTree::Punct(mark) if mark.as_char() == '\'');
        }
    }
    used.retain(|name| name != "_" && name != "static" && !bound.contains(name));
    let names = used.iter().map(|name| Lifetime::new(&format!("'{name}"), Span::call_site()));
    (!used.is_empty()).then(|| quote!(<#(#names),*>))
}
