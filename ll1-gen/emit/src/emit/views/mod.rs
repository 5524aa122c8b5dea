//! Prints the module `ast`: a typed view of each kind of node.

mod enums;
mod macros;
mod structs;
mod table;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::identifier::{Scope, camel, ident, snake};
use super::layout;
use super::names::Names;
use crate::analysis::Sets;
use crate::grammar::Grammar;
use crate::index::IdVec;
use crate::ordered::{Set, Sort};
use crate::views::catalog::{Body, Catalog, Kind, Symbol, View, ViewId};

/// What the module imports from its parent.
const IMPORTS: &[&str] = &["Child", "Lexeme", "Node", "Rule", "Token"];

/// The lints that the names or the comments of some grammars trip.
const ALLOWED: &[&str] = &[
    "dead_code",
    "clippy::doc_lazy_continuation",
    "clippy::doc_overindented_list_items",
    "clippy::enum_variant_names",
    "clippy::len_without_is_empty",
    "clippy::new_ret_no_self",
    "clippy::pedantic",
    "clippy::self_named_constructors",
    "clippy::should_implement_trait",
    "clippy::inherent_to_string",
    "clippy::upper_case_acronyms",
    "clippy::wrong_self_convention",
];

pub(super) fn module(grammar: &Grammar, sets: &Sets, names: &Names) -> String {
    let catalog = Catalog::new(grammar, sets);
    let types = type_names(&catalog, names);
    let taken: Set<String> = types.iter().map(Ident::to_string).collect();
    let own = OwnNames::new(grammar, &taken);
    let printer = Printer { catalog, names, types, taken, own };

    let mut order = Vec::from_iter(printer.catalog.views.entries());
    order.order_by_key(|(_, view)| match &view.body {
        Body::Enum(choice) => grammar.rules[choice.rule].name_span.start,
        Body::Struct(node) => printer.catalog.makers[*node].first().map_or(0, |it| it.1.span.start),
    });
    let items = TokenStream::from_iter(order.iter().map(|&(id, view)| match &view.body {
        Body::Struct(node) => printer.structure(id, *node),
        Body::Enum(choice) => printer.enumeration(id, choice),
    }));
    let used = layout::free_names(items.clone()).difference(&printer.taken).cloned().collect();
    let imports = layout::imports(IMPORTS, &used);
    let imports = (!imports.is_empty()).then(|| quote! { use super::{#(#imports),*}; });
    let step = used.contains("Step").then(|| quote! { use self::view::Step; });
    let modes = printer.own.modes.iter().zip(MODES.map(ident)).map(|(name, original)| {
        if *name == original { quote!(#name) } else { quote!(#original as #name) }
    });
    let head = layout::items(quote! {
        use super::runtime::v1::view;
        #imports
        #step
        #[allow(unused_imports)]
        pub use self::view::{#(#modes),*};
    });
    let visitor = printer.visitor(order.iter().map(|it| it.0));
    let body = [head, printer.casts_macro(), layout::items(items), visitor].join("\n");
    layout::public_module("Typed views of the nodes.", ALLOWED, "ast", &layout::indent(&body))
}

const MODES: [&str; 3] = ["Mode", "Partial", "Sound"];

/// What the module has beside the grammar's names. Where the two clash, these give way.
struct OwnNames {
    /// In the order of [`MODES`].
    modes: [Ident; 3],
    /// The type parameter of a view.
    parameter: Ident,
    visitor: Ident,
    cast_partial: Ident,
    /// The private constructor, which does not look for errors.
    cast_any: Ident,
}

impl OwnNames {
    fn new(grammar: &Grammar, types: &Set<String>) -> Self {
        let mut written = Vec::from_iter(grammar.nodes.iter().map(String::as_str));
        written.extend(grammar.rules.iter().map(|rule| rule.written_name()));
        written.extend(grammar.tokens.iter().filter_map(|token| token.name.as_deref()));
        for part in grammar.alternatives().flat_map(|it| &it.parts) {
            part.walk(&mut |inner| written.extend(inner.label.as_ref().map(|it| &*it.text)));
        }
        let mut methods = Scope::reserving(written.into_iter().map(snake));
        let mut types = Scope::reserving(types.iter().cloned());
        Self {
            modes: MODES.map(|name| types.claim(name)),
            parameter: types.claim("M"),
            visitor: types.claim("Visitor"),
            cast_partial: methods.claim("cast_partial"),
            cast_any: methods.claim("cast_any"),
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
    own: OwnNames,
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

    /// Whether a view has a mode. An enum of tokens alone needs none.
    fn has_mode(&self, id: ViewId) -> bool {
        let Body::Enum(choice) = &self.catalog.views[id].body else { return true };
        let mut variants = choice.direct.iter().chain(choice.wrapped.iter().flat_map(|it| &it.1));
        variants.any(|symbol| matches!(*symbol, Symbol::View(view) if self.has_mode(view)))
    }

    /// `Name<'t, M>`
    fn view_type(&self, id: ViewId) -> TokenStream {
        let (name, parameter) = (&self.types[id], &self.own.parameter);
        if self.has_mode(id) { quote!(#name<'t, #parameter>) } else { quote!(#name<'t>) }
    }

    /// `Name<'t, M = Sound>`
    fn declared_type(&self, id: ViewId) -> TokenStream {
        let (name, OwnNames { parameter, modes: [.., sound], .. }) = (&self.types[id], &self.own);
        if self.has_mode(id) { quote!(#name<'t, #parameter = #sound>) } else { quote!(#name<'t>) }
    }

    /// The methods of a view, from the bodies of the two that each has, and the rest.
    fn methods(&self, id: ViewId, [cast, node, rest]: [TokenStream; 3]) -> TokenStream {
        let (option, handle) = (self.outer("Option"), self.outer("Node"));
        let (name, view) = (&self.types[id], self.view_type(id));
        let OwnNames { parameter, modes: [mode, partial, _], cast_any, .. } = &self.own;
        let (parameters, partial) = match self.has_mode(id) {
            true => (quote!('t, #parameter: #mode), Some(quote!(, #partial))),
            false => (quote!('t), None),
        };
        quote! {
            casts!(#name #partial);

            impl<#parameters> #view {
                fn #cast_any(node: #handle<'t>) -> #option<Self> {
                    #cast
                }

                /// The node that this is a view of.
                pub fn node(self) -> #handle<'t> {
                    #node
                }

                #rest
            }
        }
    }
}
