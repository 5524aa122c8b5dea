//! Prints the module `ast`: a typed view of each kind of node.

mod enums;
mod structs;
mod table;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::identifier::{Scope, camel, ident};
use super::layout;
use super::names::Names;
use crate::analysis::Sets;
use crate::grammar::Grammar;
use crate::index::IdVec;
use crate::ordered::{Set, Sort};
use crate::views::catalog::{Body, Catalog, Kind, View, ViewId};

/// What the module imports from its parent.
const IMPORTS: &[&str] = &["Child", "Lexeme", "Node", "Rule", "Token"];

pub(super) fn module(grammar: &Grammar, sets: &Sets, names: &Names) -> TokenStream {
    let catalog = Catalog::new(grammar, sets);
    let types = type_names(&catalog, names);
    let taken = types.iter().map(Ident::to_string).collect();
    let printer = Printer { catalog, names, types, taken };

    let mut order = Vec::from_iter(printer.catalog.views.entries());
    order.order_by_key(|(_, view)| match &view.body {
        Body::Enum(choice) => grammar.rules[choice.rule].name_span.start,
        Body::Struct(node) => printer.catalog.makers[*node].first().map_or(0, |it| it.1.span.start),
    });
    let items = TokenStream::from_iter(order.into_iter().map(|(id, view)| match &view.body {
        Body::Struct(node) => printer.structure(id, *node),
        Body::Enum(choice) => printer.enumeration(id, choice),
    }));
    let used = layout::free_names(items.clone()).difference(&printer.taken).cloned().collect();
    let imports = layout::imports(IMPORTS, &used);
    let imports = (!imports.is_empty()).then(|| quote! { use super::{#(#imports),*}; });
    let step = used.contains("Step").then(|| quote! { use self::view::Step; });
    quote! {
        /// Typed views of the nodes that have no error in them.
        #[allow(
            dead_code,
            clippy::doc_lazy_continuation,
            clippy::doc_overindented_list_items,
            clippy::enum_variant_names,
            clippy::len_without_is_empty,
            clippy::new_ret_no_self,
            clippy::pedantic,
            clippy::self_named_constructors,
            clippy::should_implement_trait,
            clippy::inherent_to_string,
            clippy::upper_case_acronyms,
            clippy::wrong_self_convention
        )]
        pub mod ast {
            use super::runtime::v1::view;
            #imports
            #step
            #items
        }
    }
}

/// A view is called like its variant of `Rule`. Where a rule is an enum, that gets the name.
fn type_names(catalog: &Catalog, names: &Names) -> IdVec<ViewId, Ident> {
    let own_node = |view: &View| match &view.body {
        Body::Struct(node) => Some(*node),
        Body::Enum(choice) => {
            Some(&catalog.grammar.rules[choice.rule]).filter(|rule| !rule.hidden)?.node
        }
    };
    let is_enum = |view: &&View| matches!(view.body, Body::Enum(_));
    let enums: Set<_> = catalog.views.iter().filter(is_enum).filter_map(own_node).collect();
    let mut scope = Scope::reserving(names.nodes.iter().map(Ident::to_string));
    catalog.views.map(|view| match own_node(view) {
        Some(node) if is_enum(&view) || !enums.contains(&node) => names.nodes[node].clone(),
        Some(node) => scope.claim(&format!("{}Node", names.nodes[node])),
        None => scope.claim(&camel(view.name)),
    })
}

struct Printer<'a> {
    catalog: Catalog<'a>,
    names: &'a Names,
    types: IdVec<ViewId, Ident>,
    /// The same names, which hide any others.
    taken: Set<String>,
}

impl Printer<'_> {
    /// Something from outside the module: by its name, unless a view has that name.
    fn outer(&self, name: &str) -> TokenStream {
        let item = ident(name);
        match name {
            _ if !self.taken.contains(name) => item.into_token_stream(),
            "Option" => quote!(::core::option::Option),
            "Some" | "None" => quote!(::core::option::Option::#item),
            "Iterator" => quote!(::core::iter::Iterator),
            "Clone" => quote!(::core::clone::Clone),
            "Step" => quote!(view::Step),
            _ => quote!(super::#item),
        }
    }

    fn kind(&self, kind: Kind) -> TokenStream {
        let (of, variant) = match kind {
            Kind::Token(token) => (self.outer("Token"), &self.names.tokens[token]),
            Kind::Node(node) => (self.outer("Rule"), &self.names.nodes[node]),
        };
        quote!(#of::#variant)
    }

    /// `&[Token::A, Token::B]`
    fn kinds(&self, kinds: impl IntoIterator<Item = Kind>) -> TokenStream {
        let kinds = layout::joined(kinds.into_iter().map(|kind| self.kind(kind)).collect(), ',');
        quote!(&[#kinds])
    }

    /// The two methods that every view has, from their bodies.
    fn conversions(&self, cast: TokenStream, node: TokenStream) -> TokenStream {
        let (option, handle) = (self.outer("Option"), self.outer("Node"));
        quote! {
            /// The view of `node`, if it is of this kind and has no error in it.
            pub fn cast(node: #handle<'t>) -> #option<Self> {
                #cast
            }

            /// The node that this is a view of.
            pub fn node(self) -> #handle<'t> {
                #node
            }
        }
    }
}
