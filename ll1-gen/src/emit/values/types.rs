//! The Rust types of rules and parts.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;
use syn::Lifetime;

use super::{Values, gives_value, rust_text};
use crate::grammar::{Alternative, Expr, ExprKind, Repeat, Rule, RuleId};
use crate::ordered::Set;

impl Values<'_> {
    /// As declared, with each parameter replaced and each elided lifetime that of the input.
    pub(super) fn rule_type(&self, id: RuleId) -> TokenStream {
        let rule = &self.grammar.rules[id];
        let Some(declared) = &rule.value_type else { return quote!(()) };
        let argument = |name: &str| {
            let argument = rule.arguments.iter().find(|argument| argument.0 == name)?;
            Some(self.part_type(&argument.1))
        };
        complete(rust_text::tokens(&declared.text), &argument, true)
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
        rule: Option<&Rule>,
        alternative: &Alternative,
    ) -> TokenStream {
        let parts = alternative.parts.iter().filter(|part| gives_value(rule, alternative, part));
        let types: Vec<TokenStream> = parts.map(|part| self.part_type(part)).collect();
        if types.len() == 1 { quote!(#(#types)*) } else { quote!((#(#types),*)) }
    }
}

fn complete(
    kind: TokenStream,
    argument: &dyn Fn(&str) -> Option<TokenStream>,
    mut fills_lifetimes: bool,
) -> TokenStream {
    let is = |tree: Option<&TokenTree>, mark: char| matches!(tree, Some(TokenTree::Punct(it)) if it.as_char() == mark);
    let trees: Vec<TokenTree> = kind.into_iter().collect();
    let mut completed = TokenStream::new();
    for (index, tree) in trees.iter().enumerate() {
        let before = index.checked_sub(1).map(|before| &trees[before]);
        match tree {
            TokenTree::Group(group) => {
                // The arguments of `fn(&str)` and `Fn(&str)`, and its result, have lifetimes of their own.
                let is_function = matches!(before, Some(TokenTree::Ident(it)) if it != "mut");
                fills_lifetimes &= !(is_function && group.delimiter() == Delimiter::Parenthesis);
                let inner = complete(group.stream(), argument, fills_lifetimes);
                completed.extend([TokenTree::from(Group::new(group.delimiter(), inner))]);
            }
            TokenTree::Ident(name) if is(before, '\'') => {
                completed.extend(if name == "_" && fills_lifetimes {
                    quote!(src)
                } else {
                    quote!(#name)
                });
            }
            TokenTree::Ident(name) => {
                let replaced = argument(&name.to_string()).filter(|_| !is(before, ':'));
                completed.extend(replaced.unwrap_or_else(|| quote!(#name)));
            }
            _ if is(Some(tree), '&') && fills_lifetimes && !is(trees.get(index + 1), '\'') => {
                completed.extend(quote!(&'src));
            }
            _ => completed.extend([tree.clone()]),
        }
    }
    completed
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
