//! What a grammar with values adds to the module of rule functions: the author's imports, a
//! function for each action, and the entry points, whose types need those imports.

mod action;
mod entry;
mod rust_text;
mod types;

use ll1_runtime::LineIndex;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::identifier::{Scope, ident, snake};
use super::layout::{self, INDENT};
use super::names::Names;
use crate::grammar::{Alternative, Expr, ExprKind, Grammar, Rule, RuleId, Rust};
use crate::index::IdVec;
use crate::ordered::{Map, Set, Sort};
pub(super) use types::lifetimes;

/// What generated code may call by name here, and its path from the module above.
const IMPORTS: &[(&str, &str)] = &[
    ("Errors", ""),
    ("Grammar", ""),
    ("Lexer", ""),
    ("Options", ""),
    ("Span", ""),
    ("Token", ""),
    ("ListStack", "runtime::v1::"),
    ("Operators", "runtime::v1::"),
    ("Parsed", "runtime::v1::"),
    ("Power", "runtime::v1::"),
    ("Vec", "runtime::v1::"),
];
const DECLARED: &[&str] = &["Lists", "Parser", "Waiting"];
const ALLOWED: &[&str] = &[
    "private_interfaces",
    "unused_assignments",
    "clippy::large_enum_variant",
    "clippy::let_unit_value",
    "clippy::needless_lifetimes",
    "clippy::ptr_arg",
    "clippy::too_many_arguments",
    "clippy::type_complexity",
    "clippy::unit_arg",
    "clippy::unused_unit",
];

pub(super) struct Values<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    lines: LineIndex<'a>,
    scope: Scope,
    /// What each of `IMPORTS` and `DECLARED` is called, so that it hides none of the author's names.
    imported: Map<&'static str, Ident>,
    /// What rule functions call each `%param`.
    params: Vec<Ident>,
    /// The indices of the `%param`s that each rule needs, for itself or to pass on.
    needed: IdVec<RuleId, Set<usize>>,
    /// The field of `Lists` for each type of item, by that type's text.
    stacks: Map<String, (Ident, TokenStream)>,
    stack_scope: Scope,
    /// The line of each action, and the indented text of its function.
    actions: Vec<(usize, String)>,
}

/// Whether a part's value goes into that of its alternative, in `rule` or else in a group.
pub(super) fn gives_value(rule: Option<&Rule>, alternative: &Alternative, part: &Expr) -> bool {
    let Some(rule) = rule else { return !part.bare || part.gives_text };
    let declared = rule.value_type.as_ref().map_or("()".into(), |kind| kind.text.replace(' ', ""));
    match &alternative.parts[..] {
        _ if alternative.action.is_some() => part.label.is_some(),
        _ if declared == "()" => false,
        // A lone literal has nothing else to give.
        [_] => true,
        // In `statement: Statement = assignment ";"?`, only one reading can be meant.
        parts if !declared.starts_with('(') && !parts.iter().all(is_punctuation) => {
            !is_punctuation(part)
        }
        _ => !part.bare,
    }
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

/// Whether the action needs to know where its alternative began.
pub(super) fn needs_start(alternative: &Alternative) -> bool {
    alternative.action.as_ref().is_some_and(|action| action.fallible || action.span_name.is_some())
}

/// The functions that the author imports or calls, which no rule function may hide.
pub(super) fn names_to_leave_alone(grammar: &Grammar) -> Set<String> {
    let mut names = rust_text::words(grammar.uses.iter());
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        let is_label = |name: &String| {
            alternative.parts.iter().flat_map(|it| &it.label).any(|it| it.text == *name)
        };
        let called =
            alternative.action.iter().flat_map(|it| rust_text::called_functions(&it.block.text));
        names.extend(
            called.filter(|name| {
                !is_label(name) && grammar.params.iter().all(|it| it.0.text != *name)
            }),
        );
    }
    names
}

fn actions(grammar: &Grammar) -> impl Iterator<Item = &Rust> {
    let alternatives = grammar.rules.iter().flat_map(|rule| &rule.alternatives);
    alternatives.filter_map(|alternative| Some(&alternative.action.as_ref()?.block))
}

impl<'a> Values<'a> {
    pub fn new(source: &'a str, grammar: &'a Grammar, names: &'a Names) -> Self {
        let mut scope = names.rules_scope.clone();
        let params =
            grammar.params.iter().map(|(name, _)| scope.claim(&snake(&name.text))).collect();
        let types = grammar.rules.iter().filter_map(|rule| rule.value_type.as_ref());
        let types = types.chain(grammar.params.iter().map(|param| &param.1));
        let mut theirs = rust_text::words(types.chain(actions(grammar)));
        // Unless it is imported, `Vec` means the same to both, and so does `Span` where spans are used.
        theirs.retain(|name| name != "Vec" && (name != "Span" || !uses_spans(grammar)));
        theirs.extend(rust_text::words(grammar.uses.iter()));
        let own = IMPORTS.iter().map(|import| import.0).chain(DECLARED.iter().copied());
        let mut type_scope = Scope::reserving(theirs);
        let imported = own.map(|name| (name, type_scope.claim(name))).collect();
        Self {
            grammar,
            names,
            lines: LineIndex::new(source),
            scope,
            imported,
            params,
            needed: needed_params(grammar),
            stacks: Map::new(),
            stack_scope: Scope::default(),
            actions: Vec::new(),
        }
    }

    pub fn imported(&self, name: &str) -> Ident {
        self.imported[name].clone()
    }

    /// A name from the prelude, with its path if one of the author's imports might hide it.
    pub fn prelude(&self, path: TokenStream, name: &str) -> TokenStream {
        let might_hide = |import: &Rust| import.text.contains('*') || import.text.contains(name);
        let path = self.grammar.uses.iter().any(might_hide).then(|| quote!(::core::#path::));
        let name = ident(name);
        quote!(#path #name)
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
        match self.grammar.params[index].1.text.trim_start().starts_with('&') {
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
        let kind = rust_text::tokens(&self.grammar.params[index].1.text);
        quote!(#name: #kind)
    }

    /// The whole module around the rule functions.
    pub fn module(mut self, doc: &str, allowed: &[&str], functions: TokenStream) -> String {
        let (parser, grammar) = (self.imported("Parser"), self.imported("Grammar"));
        let spans = uses_spans(self.grammar) || any_needs_start(self.grammar);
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
        let items = layout::items(quote! {
            type #parser<'src> = super::runtime::v1::Parser<'src, #grammar, super::runtime::v1::Values<#lists, #spans>>;
            #declaration
            #(#entries)*
            #functions
        });
        self.actions.order_by_key(|action| action.0);
        let actions = self.actions.into_iter().map(|action| action.1);
        let rest: Vec<String> = [layout::indent(&items)].into_iter().chain(actions).collect();
        let rest = rest.join("\n");

        let used: Set<&str> = rest.split(|it: char| !it.is_alphanumeric() && it != '_').collect();
        let mut imports = Vec::new();
        for (name, path) in IMPORTS {
            let alias = self.imported[name].to_string();
            let rename = if alias == *name { String::new() } else { format!(" as {alias}") };
            imports.extend(used.contains(&*alias).then(|| format!("{path}{name}{rename}")));
        }
        let mut body = format!("{INDENT}#[allow(unused_imports)]\n{INDENT}use super::{{\n");
        body += &format!("{}{INDENT}}};\n", layout::fill(2, imports));
        for import in &self.grammar.uses {
            body += &format!("{INDENT}use {};\n", rust_text::one_level_down(import.text.trim()));
        }
        let mut allowed = [ALLOWED, allowed].concat();
        allowed.order_by_key(|lint| (lint.contains("::"), *lint));
        layout::module(doc, &allowed, "rules", &format!("{body}\n{rest}"))
    }
}

fn any_needs_start(grammar: &Grammar) -> bool {
    grammar.rules.iter().flat_map(|rule| &rule.alternatives).any(needs_start)
}

fn uses_spans(grammar: &Grammar) -> bool {
    grammar.rules.iter().flat_map(|rule| &rule.alternatives).any(|alternative| {
        let mut found = alternative.action.as_ref().is_some_and(|it| it.span_name.is_some());
        alternative.parts.iter().for_each(|part| part.walk(&mut |inner| found |= inner.spanned));
        found
    })
}

/// The indices of the `%param`s whose names stand in the action, if only inside a format string.
fn mentioned_params(grammar: &Grammar, alternative: &Alternative) -> Vec<usize> {
    let words = rust_text::words(alternative.action.iter().map(|action| &action.block));
    (0..grammar.params.len())
        .filter(|&index| words.contains(&grammar.params[index].0.text))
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
