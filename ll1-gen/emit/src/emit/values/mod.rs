//! What a grammar with values adds: the module of actions, and in the module of rule functions
//! their types and the entry points.

mod action;
mod code;
mod declared;
mod entry;
mod imports;
mod results;
mod types;

use std::cell::OnceCell;

use ll1_runtime::LineIndex;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::identifier::{Scope, ident, snake};
use super::layout::{self, INDENT};
use super::names::Names;
use crate::grammar::{Alternative, Expr, ExprKind, Grammar, RuleId};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};
use declared::Form;
pub(super) use imports::Imports;
pub(super) use types::lifetimes;

/// Lints that the author's types trip in signatures that the author did not write.
const ALLOWED: &[&str] = &[
    "private_interfaces",
    "unused_imports",
    "clippy::borrowed_box",
    "clippy::box_collection",
    "clippy::boxed_local",
    "clippy::needless_lifetimes",
    "clippy::ptr_arg",
    "clippy::redundant_allocation",
    "clippy::result_large_err",
    "clippy::too_many_arguments",
    "clippy::type_complexity",
    "clippy::unused_unit",
    "clippy::vec_box",
];
const ALLOWED_IN_RULES: &[&str] = &[
    "unused_assignments",
    "clippy::disallowed_names",
    "clippy::large_enum_variant",
    "clippy::let_unit_value",
    "clippy::unit_arg",
];

pub(super) struct Values<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    imports: &'a Imports,
    lines: LineIndex<'a>,
    scope: Scope,
    /// What rule functions call each `%param`.
    params: Vec<Ident>,
    /// The indices of the `%param`s that each rule needs, for itself or to pass on.
    needed: IdVec<RuleId, Set<usize>>,
    forms: IdVec<RuleId, Form>,
    rule_types: IdVec<RuleId, OnceCell<TokenStream>>,
    /// The field of `Lists` for each type of item, by that type's text.
    stacks: Map<String, (Ident, TokenStream)>,
    stack_scope: Scope,
    actions: action::Actions,
}

/// Whether a part is made of unlabelled literals alone.
fn is_punctuation(part: &Expr) -> bool {
    let mut is_plain = true;
    part.walk(&mut |inner| {
        let is_leaf = matches!(inner.kind, ExprKind::Token(_) | ExprKind::Rule(_));
        is_plain &= inner.label.is_none() && !inner.spanned && (inner.bare || !is_leaf);
    });
    is_plain
}

impl<'a> Values<'a> {
    pub fn new(
        source: &'a str,
        grammar: &'a Grammar,
        names: &'a Names,
        imports: &'a Imports,
    ) -> Self {
        let mut scope = names.rules_scope.clone();
        let params =
            grammar.params.iter().map(|(name, _)| scope.claim(&snake(&name.text))).collect();
        let entries = names.entries.iter().flat_map(|entry| &entry.parse).map(Ident::to_string);
        Self {
            grammar,
            names,
            imports,
            lines: LineIndex::new(source),
            scope,
            params,
            needed: needed_params(grammar),
            forms: grammar.rules.map(|rule| {
                rule.value_type.as_ref().map_or(Form::Unit, |it| declared::form(&it.text))
            }),
            rule_types: grammar.rules.map(|_| OnceCell::new()),
            stacks: Map::new(),
            stack_scope: Scope::default(),
            actions: action::Actions::new(imports, entries),
        }
    }

    pub fn imported(&self, name: &str) -> Ident {
        self.imports.alias(name).clone()
    }

    /// A name from the prelude, with its path if one of the author's imports might hide it.
    pub fn prelude(&self, path: TokenStream, name: &str) -> TokenStream {
        let might_hide = self.imports.has_globs() || self.imports.imports_by_name(name);
        let (path, name) = (might_hide.then(|| quote!(::core::#path::)), ident(name));
        quote!(#path #name)
    }

    /// Whether a part's value goes into that of its alternative, in `rule` or else in a group.
    pub fn gives_value(
        &self,
        rule: Option<RuleId>,
        alternative: &Alternative,
        part: &Expr,
    ) -> bool {
        let Some(rule) = rule else { return !part.bare || part.gives_text };
        let parts = alternative.taking_parts();
        match parts.clone().count() {
            _ if alternative.action.is_some() => part.label.is_some(),
            _ if self.forms[rule] == Form::Unit || part.is_guard() => false,
            // A lone literal has nothing else to give.
            1 => true,
            // In `statement: Statement = assignment ";"?`, only one reading can be meant.
            _ if self.forms[rule] != Form::Tuple && !parts.clone().all(is_punctuation) => {
                !is_punctuation(part)
            }
            _ => !part.bare,
        }
    }

    /// The stack on which lists of `item` grow. The parser can hold only what borrows from the input.
    pub fn list_stack(&mut self, item: &Expr, wish: &str) -> Option<TokenStream> {
        let kind = self.part_type(item);
        if lifetimes(&kind).is_some_and(|all| all.to_string() != quote!(<'src>).to_string()) {
            return None;
        }
        let key = kind.to_string().replace(' ', "");
        let (field, _) =
            self.stacks.entry(key).or_insert_with(|| (self.stack_scope.claim(wish), kind));
        Some(quote!(p.lists().#field))
    }

    pub fn is_free(&self, name: &str) -> bool {
        self.scope.is_free(name)
    }

    /// What a call of `rule` passes after the parser.
    pub fn arguments(&self, rule: RuleId) -> Vec<TokenStream> {
        self.needed[rule].iter().map(|&index| self.argument(index)).collect()
    }

    /// A reference is lent again. Anything else is cloned, since several calls need it.
    fn argument(&self, index: usize) -> TokenStream {
        let name = &self.params[index];
        match declared::form(&self.grammar.params[index].1.text) == Form::Reference {
            true => quote!(#name),
            false => {
                let clone = self.prelude(quote!(clone), "Clone");
                quote!(#clone::clone(&#name))
            }
        }
    }

    pub fn signature(&self, rule: RuleId) -> TokenStream {
        let (parser, parsed) = (self.imported("Parser"), self.imported("Parsed"));
        let params =
            self.needed[rule].iter().map(|&index| self.parameter(index, &self.params[index]));
        let result = self.grammar.rules[rule].value_type.as_ref().map(|_| self.rule_type(rule));
        let result = result.map(|result| quote!(<#result>));
        let rest = quote!((p: &mut #parser<'src> #(, #params)*) -> #parsed #result);
        let (name, lifetimes) = (&self.names.functions[rule], types::lifetimes(&rest));
        quote!(fn #name #lifetimes #rest)
    }

    fn parameter(&self, index: usize, name: &Ident) -> TokenStream {
        let kind = declared::as_written(&self.grammar.params[index].1.text);
        quote!(#name: #kind)
    }

    /// The module around the rule functions, and then that of the actions.
    pub fn modules(self, doc: &str, allowed: &[&str], functions: TokenStream) -> String {
        let (parser, grammar) = (self.imported("Parser"), self.imported("Grammar"));
        let spans =
            self.grammar.uses_spans() || self.grammar.alternatives().any(Alternative::needs_start);
        let (fields, kinds): (Vec<_>, Vec<_>) = self.stacks.values().cloned().unzip();
        let (lists, stack, borrows) =
            (self.imported("Lists"), self.imported("ListStack"), lifetimes(&quote!(#(#kinds)*)));
        let declaration = (!fields.is_empty()).then(|| {
            quote! {
                /// The items of the lists that are being read.
                #[derive(Default)]
                struct #lists #borrows { #(#fields: #stack<#kinds>,)* }
            }
        });
        let lists = if fields.is_empty() { quote!(()) } else { quote!(#lists #borrows) };
        let entries = self.names.entries.iter().map(|entry| self.entry(entry));
        let span = quote!(
            type Span = <() as super::actions::Resolved>::Span;
        );
        let span = self.imports.types_need_resolved_span().then_some(span);
        let items = layout::indent(&layout::items(quote! {
            type #parser<'src> = super::runtime::v1::Parser<'src, #grammar, super::runtime::v1::Values<#lists, #spans>>;
            #span
            #declaration
            #(#entries)*
            #functions
        }));

        let generated = layout::fill(2, self.imports.generated_in(&items, ""));
        let mut body = format!("{INDENT}use super::{{\n{generated}{INDENT}}};\n");
        body.extend(self.imports.lines_for_types().map(|line| format!("{INDENT}{line}\n")));
        let mut allowed = [ALLOWED, ALLOWED_IN_RULES, allowed].concat();
        allowed.order_by_key(|lint| (lint.contains("::"), *lint));
        let rules = layout::module(doc, &allowed, "rules", &format!("{body}\n{items}"));
        match self.actions.module(self.grammar, self.imports) {
            Some(actions) => format!("{rules}\n{actions}"),
            None => rules,
        }
    }
}

/// The indices of the `%param`s that an action names.
fn mentioned_params(grammar: &Grammar, alternative: &Alternative) -> Vec<usize> {
    let action = alternative.action.as_ref().filter(|_| !grammar.params.is_empty());
    let names = action.map(|action| code::free_names(&action.block.text)).unwrap_or_default();
    (0..grammar.params.len())
        .filter(|&index| names.contains(&grammar.params[index].0.text))
        .collect()
}

fn needed_params(grammar: &Grammar) -> IdVec<RuleId, Set<usize>> {
    let mut callers = grammar.rules.map(|_| Vec::new());
    let mut pending = Vec::new();
    for (id, rule) in grammar.rules.entries() {
        for alternative in &rule.alternatives {
            pending.extend(
                mentioned_params(grammar, alternative).into_iter().map(|index| (id, index)),
            );
            for part in &alternative.parts {
                part.walk(&mut |inner| {
                    if let ExprKind::Rule(called) = inner.kind {
                        callers[called].push(id);
                    }
                });
            }
        }
    }
    let mut needed = grammar.rules.map(|_| Set::new());
    while let Some((rule, index)) = pending.pop() {
        if needed[rule].insert(index) {
            pending.extend(callers[rule].iter().map(|&caller| (caller, index)));
        }
    }
    needed
}
