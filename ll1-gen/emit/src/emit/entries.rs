//! The public types and functions at the top of the module.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs;
use super::layout::number;
use super::names::{EntryNames, Names};
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::plan::Plan;

pub(super) fn public_items(
    grammar: &Grammar,
    lexer: &Lexer,
    plan: &Plan,
    names: &Names,
) -> TokenStream {
    let tokenize = tokenize(grammar, lexer);
    let lexer = grammar.has_external_tokens().then(|| quote!(Lexer,));
    let functions = names.entries.iter().map(|entry| functions(grammar, plan, names, entry));
    let (reexports, tree_types) = if grammar.has_values() {
        let parse = names.entries.iter().flat_map(|entry| &entry.parse);
        (Some(quote! { #[allow(unused_imports)] pub use self::rules::{#(#parse),*}; }), None)
    } else {
        (None, Some(tree_types()))
    };
    let more_types = more_types(grammar);
    quote! {
        #[allow(unused_imports)]
        pub use self::runtime::{Error, ErrorKind, Errors, #lexer Options, Span};
        #reexports

        /// Stands for this grammar in the runtime's types.
        #[derive(Clone, Copy, Debug)]
        pub enum Grammar {}

        #tree_types
        #more_types
        #(#functions)*
        #tokenize
    }
}

fn tokenize(grammar: &Grammar, lexer: &Lexer) -> TokenStream {
    let needs_rules = grammar.tokens.entries().any(|(id, token)| lexer.steered[id] && !token.skip);
    let (manner, call) = match needs_rules {
        true => (
            "as a parse of it finds them",
            quote!(tokenize_by_parsing::<Grammar>(text, tables::ENTRIES[0])),
        ),
        false => ("without parsing it", quote!(tokenize::<Grammar>(text))),
    };
    let doc = format!(" Every token of `text`, skipped and invalid ones too, {manner}.");
    quote! {
        #[doc = #doc]
        #[allow(dead_code)]
        pub fn tokenize(text: &str) -> impl ::core::iter::Iterator<Item = (Token, Span)> + '_ {
            runtime::v1::#call
        }
    }
}

fn tree_types() -> TokenStream {
    quote! {
        /// A lossless syntax tree, with the errors that were found on the way.
        #[allow(dead_code)]
        pub type Tree<'src> = runtime::Tree<'src, Grammar>;
        /// A node of a [`Tree`].
        #[allow(dead_code)]
        pub type Node<'tree> = runtime::Node<'tree, Grammar>;
        /// A token of a [`Tree`].
        #[allow(dead_code)]
        pub type Lexeme<'tree> = runtime::Lexeme<'tree, Grammar>;
        /// A node or a token.
        #[allow(dead_code)]
        pub type Child<'tree> = runtime::Child<'tree, Grammar>;
    }
}

/// They come through a glob, so a program that has items of these names beside the module keeps them.
fn more_types(grammar: &Grammar) -> TokenStream {
    let of_trees = (!grammar.has_values()).then(|| {
        quote! {
            /// A tree with its own copy of the input.
            pub type OwnedTree = super::runtime::OwnedTree<super::Grammar>;
            /// One step of a walk through a node.
            pub type Visit<'tree> = super::runtime::Visit<'tree, super::Grammar>;
            /// What may come at an offset of the input.
            pub type Completion = super::runtime::Completion<super::Grammar>;
        }
    });
    quote! {
        #[allow(unused_imports, clippy::wildcard_imports)]
        pub use self::more_types::*;

        #[allow(dead_code, unused_imports)]
        mod more_types {
            pub use super::runtime::{LineIndex, Position, Repair};
            #of_trees
        }
    }
}

fn functions(grammar: &Grammar, plan: &Plan, names: &Names, entry: &EntryNames) -> TokenStream {
    let rule = grammar.starts[entry.start];
    let name = docs::code(&grammar.rules[rule].name);
    let (index, function) = (number(entry.start), &names.functions[rule]);
    let (lexer_parameter, lexer, source) = if grammar.has_external_tokens() {
        let source = quote!(runtime::v1::Source::lexed(text, lexer));
        (Some(quote!(lexer: impl Lexer<Token>,)), Some(quote!(lexer,)), source)
    } else {
        (None, None, quote!(runtime::v1::Source::new(text)))
    };
    let pair = |[plain, with]: &[_; 2], doc: String, result: TokenStream, body: TokenStream| {
        let (doc, with_doc) = (docs::comment([doc]), format!(" [`{plain}`] within other limits."));
        quote! {
            #doc
            #[allow(dead_code, clippy::pedantic)]
            pub fn #plain(text: &str, #lexer_parameter) -> #result {
                #with(text, #lexer Options::new())
            }

            #[doc = #with_doc]
            #[allow(dead_code, clippy::pedantic)]
            pub fn #with(text: &str, #lexer_parameter options: Options) -> #result {
                let source = #source;
                #body
            }
        }
    };
    let arguments = quote!(&source, options, tables::ENTRIES[#index]);
    let verdict = quote!(::core::result::Result<(), Errors>);
    if grammar.has_values() {
        let doc = format!(" Checks that `text` is one {name}, and runs no action.");
        return pair(
            &entry.validate,
            doc,
            verdict,
            quote!(runtime::v1::recognise::<Grammar>(#arguments)),
        );
    }
    let start = if plan.rules[rule].is_tail_recursive {
        quote!(|p| p.run(rules::#function))
    } else {
        quote!(rules::#function)
    };
    let parse_doc = format!(" Parses `text` as one {name}. Even broken input gives a whole tree.");
    let parse = quote!(runtime::v1::parse(#arguments, #start));
    let parse = pair(&entry.parse, parse_doc, quote!(Tree<'_>), parse);
    let validate_doc = format!(" Checks that `text` is one {name}, and builds nothing.");
    let validate = pair(
        &entry.validate,
        validate_doc,
        verdict,
        quote!(runtime::v1::validate(#arguments, #start)),
    );
    quote! { #parse #validate }
}
