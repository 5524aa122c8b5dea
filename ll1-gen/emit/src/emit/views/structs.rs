//! Prints the view of one kind of node, with its accessors.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Printer;
use crate::emit::identifier::{Scope, is_keyword, snake};
use crate::emit::{docs, layout};
use crate::grammar::{NodeId, Rule};
use crate::ordered::Sort;
use crate::views::accessors::{Accessor, Count, Item, Subject, accessors};
use crate::views::catalog::{Kind, Symbol, ViewId};
use crate::views::shape::Shape;

impl Printer<'_> {
    pub(super) fn structure(&self, id: ViewId, node: NodeId) -> TokenStream {
        let shape = Shape::new(&self.catalog, node);
        let accessors = accessors(&self.catalog, &shape);
        let named = Vec::from_iter(self.method_names(&accessors).into_iter().zip(&accessors));
        let methods = named.iter().map(|(name, accessor)| self.method(name, accessor));
        let matched = Vec::from_iter(named.iter().filter(|it| it.1.skip.is_none()).cloned());
        let table = (!matched.is_empty()).then(|| self.table(&shape, &matched));

        let (name, doc, handle) = (&self.types[id], self.struct_doc(node), self.outer("Node"));
        let kind = self.kind(Kind::Node(node));
        let conversions =
            self.conversions(quote!(view::sound(node, #kind).map(Self)), quote!(self.0));
        quote! {
            #doc
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub struct #name<'t>(#handle<'t>);

            impl<'t> #name<'t> { #conversions #(#methods)* #table }
        }
    }

    /// The first rule that makes the node, cut down to the alternatives that do.
    fn struct_doc(&self, node: NodeId) -> TokenStream {
        let grammar = self.catalog.grammar;
        let makers = &self.catalog.makers[node];
        let Some(&(id, _)) = makers.first() else { return docs::comment([" The root."]) };
        let rule = &grammar.rules[id];
        let excerpt = Rule {
            name: rule.name.clone(),
            doc: if rule.node == Some(node) { rule.doc.clone() } else { Vec::new() },
            alternatives: makers.iter().filter(|it| it.0 == id).map(|it| it.1.clone()).collect(),
            display_name: None,
            value_type: None,
            arguments: Vec::new(),
            ..*rule
        };
        docs::rule(grammar, &excerpt)
    }

    fn written_name<'s>(&'s self, subject: Subject<'s>) -> &'s str {
        match subject {
            Subject::Label(label) => label,
            Subject::Unlabelled(Symbol::Token(token)) => {
                self.catalog.grammar.tokens[token].spelling()
            }
            Subject::Unlabelled(Symbol::View(view)) => self.catalog.views[view].name,
        }
    }

    /// Labels that need no change choose first, then other labels, then rules, then tokens.
    fn method_names(&self, accessors: &[Accessor]) -> Vec<Ident> {
        let mut order = Vec::from_iter(accessors.iter().map(|it| it.subject).enumerate());
        order.order_by_key(|&(_, subject)| match subject {
            Subject::Label(label) => u8::from(snake(label) != label),
            Subject::Unlabelled(Symbol::View(_)) => 2,
            Subject::Unlabelled(Symbol::Token(_)) => 3,
        });
        let mut scope = Scope::default();
        let mut names = Vec::from_iter(order.into_iter().map(|(index, subject)| {
            let wish = snake(self.written_name(subject));
            let is_taken = |name: &str| !scope.is_free(name) && !is_keyword(name);
            let suffix = match subject {
                _ if wish == "cast" || wish == "node" => "_",
                Subject::Unlabelled(Symbol::Token(_)) if is_taken(&wish) => "_token",
                Subject::Unlabelled(Symbol::View(_)) if is_taken(&wish) => "_node",
                _ => "",
            };
            (index, scope.claim(&(wish + suffix)))
        }));
        names.order_by_key(|&(index, _)| index);
        names.into_iter().map(|(_, name)| name).collect()
    }

    fn method(&self, name: &Ident, accessor: &Accessor) -> TokenStream {
        let item = match accessor.item {
            Item::View(view) => {
                let view = &self.types[view];
                quote!(#view)
            }
            Item::Token => self.outer("Lexeme"),
            Item::Node => self.outer("Node"),
            Item::Child => self.outer("Child"),
        };
        let (source, convert) = self.candidates(name, accessor, &item);
        let all = match &convert {
            Some(convert) => quote!(#source.filter_map(#convert)),
            None => source.clone(),
        };
        let skip = accessor.skip.filter(|&skip| skip > 0).map(layout::number);
        let found = match (accessor.count, skip, convert) {
            (Count::Many, None, _) => all,
            (Count::Many, Some(skip), _) => quote!(#all.skip(#skip)),
            (_, Some(skip), _) => quote!(#all.nth(#skip)),
            (_, None, Some(convert)) => quote!(#source.find_map(#convert)),
            (_, None, None) => quote!(#source.next()),
        };
        let [option, iterator, clone] = ["Option", "Iterator", "Clone"].map(|it| self.outer(it));
        let (result, body) = match accessor.count {
            Count::One => (quote!(#item<'t>), quote!(view::required(#found))),
            Count::Optional => (quote!(#option<#item<'t>>), found),
            Count::Many => (quote!(impl #iterator<Item = #item<'t>> + #clone), found),
        };
        let written = docs::code(self.written_name(accessor.subject));
        let doc = docs::comment([match (accessor.subject, accessor.count) {
            (Subject::Label(_), _) => format!(" The part labelled {written}."),
            (_, Count::Many) => format!(" Each {written}."),
            _ => format!(" The {written}."),
        }]);
        quote! { #doc pub fn #name(self) -> #result { #body } }
    }

    /// An iterator, and the function that picks and converts its items, if one is needed.
    fn candidates(
        &self,
        name: &Ident,
        accessor: &Accessor,
        item: &TokenStream,
    ) -> (TokenStream, Option<TokenStream>) {
        let child = self.outer("Child");
        if accessor.skip.is_none() {
            let label = name.to_string();
            let convert = match accessor.item {
                Item::View(_) => Some(quote!(|it| #item::cast(it.as_node()?))),
                Item::Token => Some(quote!(#child::as_token)),
                Item::Node => Some(quote!(#child::as_node)),
                Item::Child => None,
            };
            return (quote!(view::labelled(self.0, Self::SHAPE, #label)), convert);
        }
        let (tokens, nodes): (Vec<_>, Vec<_>) =
            accessor.kinds.iter().partition(|kind| matches!(kind, Kind::Token(_)));
        let (tokens, nodes) = (self.kinds(tokens), self.kinds(nodes));
        match accessor.item {
            Item::View(_) => (quote!(self.0.children()), Some(quote!(#item::cast))),
            Item::Token => (quote!(view::tokens(self.0, #tokens)), None),
            Item::Node => (quote!(view::nodes(self.0, #nodes)), None),
            Item::Child => (quote!(view::elements(self.0, #tokens, #nodes)), None),
        }
    }
}
