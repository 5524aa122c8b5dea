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

        let (name, doc, handle) =
            (self.declared_type(id), self.struct_doc(node), self.outer("Node"));
        let (kind, mode) = (self.kind(Kind::Node(node)), &self.own.parameter);
        let cast = quote!(view::hold(node, #kind).map(Self));
        let methods = self.methods(id, [cast, quote!(self.0.node), quote!(#(#methods)* #table)]);
        quote! {
            #doc
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub struct #name(view::Held<#handle<'t>, #mode>);

            #methods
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
            Item::View(view) => self.view_type(view),
            Item::Token => self.handle("Lexeme"),
            Item::Node => self.handle("Node"),
            Item::Child => self.handle("Child"),
        };
        let found = match accessor.skip {
            Some(skip) => self.by_position(accessor, skip),
            None => self.by_shape(name, accessor),
        };
        let [option, iterator, clone] = ["Option", "Iterator", "Clone"].map(|it| self.outer(it));
        let mode = &self.own.parameter;
        let (result, body) = match accessor.count {
            Count::One => (quote!(#mode::One<#item>), quote!(#mode::one(#found))),
            Count::Optional => (quote!(#option<#item>), found),
            Count::Many => (quote!(impl #iterator<Item = #item> + #clone), found),
        };
        let written = docs::code(self.written_name(accessor.subject));
        let doc = docs::comment([match (accessor.subject, accessor.count) {
            (Subject::Label(_), _) => format!(" The part labelled {written}."),
            (_, Count::Many) => format!(" Each {written}."),
            _ => format!(" The {written}."),
        }]);
        quote! { #doc pub fn #name(self) -> #result { #body } }
    }

    pub(super) fn handle(&self, name: &str) -> TokenStream {
        let handle = self.outer(name);
        quote!(#handle<'t>)
    }

    /// The child, or all children, that come after `skip` others of their kinds.
    fn by_position(&self, accessor: &Accessor, skip: usize) -> TokenStream {
        let (tokens, nodes): (Vec<_>, Vec<_>) =
            accessor.kinds.iter().partition(|kind| matches!(kind, Kind::Token(_)));
        let (tokens, nodes, count) = (self.kinds(tokens), self.kinds(nodes), layout::number(skip));
        let (is_many, child, cast_any) =
            (accessor.count == Count::Many, self.outer("Child"), &self.own.cast_any);
        // A token that is missing still counts, so the runtime does the skipping of those.
        let all = match accessor.item {
            Item::Token if !is_many => return quote!(view::token(self.node(), #tokens, #count)),
            Item::Child if !is_many => {
                return quote!(view::element(self.node(), #tokens, #nodes, #count));
            }
            Item::Token if skip == 0 => return quote!(view::tokens(self.node(), #tokens)),
            Item::Token => {
                return quote!(view::elements_after(self.node(), #tokens, &[], #count).filter_map(#child::as_token));
            }
            Item::Child => {
                return quote!(view::elements_after(self.node(), #tokens, #nodes, #count));
            }
            Item::Node => quote!(view::nodes(self.node(), #nodes)),
            Item::View(view) => {
                let view = &self.types[view];
                let method =
                    if skip == 0 && !is_many { quote!(find_map) } else { quote!(filter_map) };
                quote!(self.node().children().#method(#view::#cast_any))
            }
        };
        match (is_many, skip) {
            (true, 0) => all,
            (true, _) => quote!(#all.skip(#count)),
            (false, 0) if accessor.item == Item::Node => quote!(#all.next()),
            (false, 0) => all,
            (false, _) => quote!(#all.nth(#count)),
        }
    }

    /// The child, or all children, that the matcher gives this label.
    fn by_shape(&self, name: &Ident, accessor: &Accessor) -> TokenStream {
        let (label, child, cast_any) = (name.to_string(), self.outer("Child"), &self.own.cast_any);
        let all = quote!(view::labelled(self.node(), Self::SHAPE, #label));
        let convert = match accessor.item {
            Item::View(view) => {
                let view = &self.types[view];
                quote!(|it| #view::#cast_any(it.as_node()?))
            }
            Item::Token => quote!(#child::as_token),
            Item::Node => quote!(#child::as_node),
            Item::Child if accessor.count == Count::Many => return all,
            Item::Child => return quote!(#all.next()),
        };
        match accessor.count {
            Count::Many => quote!(#all.filter_map(#convert)),
            _ => quote!(#all.find_map(#convert)),
        }
    }
}
