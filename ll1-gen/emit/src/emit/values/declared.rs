//! Completes a type that the author wrote: fills in its parameters and its elided lifetimes.

use std::ops::Range;

use proc_macro2::TokenStream;
use syn::punctuated::Punctuated;
use syn::{GenericArgument, Lifetime, PathArguments, ReturnType, Token, Type, TypeParamBound};

use super::code::{self, Edit};

/// What the generator needs to know of a type's outermost form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Unit,
    /// Anything else in round brackets.
    Tuple,
    Reference,
    Other,
}

pub(super) fn form(text: &str) -> Form {
    match syn::parse_str(text) {
        Ok(Type::Tuple(tuple)) if tuple.elems.is_empty() => Form::Unit,
        Ok(Type::Tuple(_) | Type::Paren(_)) => Form::Tuple,
        Ok(Type::Reference(_)) => Form::Reference,
        _ => Form::Other,
    }
}

/// The type as written, for the nested module.
pub(super) fn as_written(text: &str) -> TokenStream {
    code::placed(text, Vec::new()).parse().unwrap_or_default()
}

/// The type with each of `arguments` in place of its name, and `'src` for each elided lifetime.
pub(super) fn completed(text: &str, arguments: &[(&str, TokenStream)]) -> TokenStream {
    let survey = Survey::of(text);
    let mut edits = survey.lifetimes;
    for Mention { name, place, is_qualifier, .. } in survey.mentions {
        if let Some((_, kind)) = arguments.iter().find(|argument| argument.0 == name) {
            edits.push((place, if is_qualifier { format!("<{kind}>") } else { kind.to_string() }));
        }
    }
    code::placed(text, edits).parse().unwrap_or_default()
}

/// Whether every mention of `name` in the type has this many generic arguments.
pub(super) fn has_arity(text: &str, name: &str, arity: usize) -> bool {
    Survey::of(text).mentions.iter().all(|it| it.name != name || it.arity == arity)
}

/// The first name of a path.
struct Mention {
    name: String,
    place: Range<usize>,
    arity: usize,
    /// Whether `::` and more follow.
    is_qualifier: bool,
}

#[derive(Default)]
struct Survey {
    mentions: Vec<Mention>,
    lifetimes: Vec<Edit>,
    /// Inside `fn(&str) -> &str` and `Fn(&str)`, elided lifetimes are the function's own.
    is_in_function: bool,
}

impl Survey {
    fn of(text: &str) -> Self {
        let mut survey = Self::default();
        syn::parse_str(text).iter().for_each(|kind| survey.kind(kind));
        survey
    }

    fn kind(&mut self, kind: &Type) {
        match kind {
            Type::Array(syn::TypeArray { elem, .. })
            | Type::Group(syn::TypeGroup { elem, .. })
            | Type::Paren(syn::TypeParen { elem, .. })
            | Type::Ptr(syn::TypePtr { elem, .. })
            | Type::Slice(syn::TypeSlice { elem, .. }) => self.kind(elem),
            Type::Reference(reference) => {
                let end = reference.and_token.span.byte_range().end;
                match &reference.lifetime {
                    Some(lifetime) => self.lifetime(lifetime),
                    None => self.fill(end..end, "'src "),
                }
                self.kind(&reference.elem);
            }
            Type::Tuple(tuple) => tuple.elems.iter().for_each(|it| self.kind(it)),
            Type::FnPtr(function) => {
                self.function(&mut function.inputs.iter().map(|it| &it.ty), &function.output);
            }
            Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
            | Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => self.bounds(bounds),
            Type::Path(syn::TypePath { qself, path, .. }) => {
                qself.iter().for_each(|it| self.kind(&it.ty));
                if let (None, None, Some(first)) =
                    (qself, &path.leading_colon, path.segments.first())
                {
                    let arity = match &first.arguments {
                        PathArguments::AngleBracketed(list) => list.args.len(),
                        _ => 0,
                    };
                    let (name, place) = (first.ident.to_string(), first.ident.span().byte_range());
                    self.mentions.push(Mention {
                        name,
                        place,
                        arity,
                        is_qualifier: path.segments.len() > 1,
                    });
                }
                self.path(path);
            }
            // What a macro takes is most likely types.
            Type::Macro(call) => {
                let types =
                    call.mac.parse_body_with(Punctuated::<Type, Token![,]>::parse_terminated);
                types.iter().flatten().for_each(|it| self.kind(it));
            }
            _ => {}
        }
    }

    fn path(&mut self, path: &syn::Path) {
        for segment in &path.segments {
            match &segment.arguments {
                PathArguments::AngleBracketed(list) => {
                    list.args.iter().for_each(|it| self.argument(it))
                }
                PathArguments::Parenthesized(function) => {
                    self.function(&mut function.inputs.iter().map(|it| &it.ty), &function.output);
                }
                PathArguments::None => {}
            }
        }
    }

    fn argument(&mut self, argument: &GenericArgument) {
        match argument {
            GenericArgument::Lifetime(lifetime) => self.lifetime(lifetime),
            GenericArgument::Type(kind) => self.kind(kind),
            GenericArgument::AssocType(binding) => self.kind(&binding.ty),
            GenericArgument::Constraint(constraint) => self.bounds(&constraint.bounds),
            _ => {}
        }
    }

    fn bounds(&mut self, bounds: &Punctuated<TypeParamBound, Token![+]>) {
        for bound in bounds {
            match bound {
                TypeParamBound::Lifetime(lifetime) => self.lifetime(lifetime),
                TypeParamBound::Trait(bound) => self.path(&bound.path),
                _ => {}
            }
        }
    }

    fn function(&mut self, inputs: &mut dyn Iterator<Item = &Type>, output: &ReturnType) {
        let was_in_function = std::mem::replace(&mut self.is_in_function, true);
        inputs.for_each(|it| self.kind(it));
        if let ReturnType::Type(_, kind) = output {
            self.kind(kind);
        }
        self.is_in_function = was_in_function;
    }

    fn lifetime(&mut self, lifetime: &Lifetime) {
        if lifetime.ident == "_" {
            let end = lifetime.ident.span().byte_range().end;
            self.fill(end - 1..end, "src");
        }
    }

    fn fill(&mut self, place: Range<usize>, text: &str) {
        if !self.is_in_function {
            self.lifetimes.push((place, text.to_owned()));
        }
    }
}
