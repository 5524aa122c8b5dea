//! Prints a shape for the runtime's matcher, for the accessors that no position settles.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Printer;
use crate::emit::layout::{joined, number};
use crate::ordered::{Map, Set};
use crate::plan;
use crate::views::accessors::Accessor;
use crate::views::catalog::{Kind, Symbol};
use crate::views::shape::{PlaceId, Read, Shape, Step};

/// A longer list of kinds gets a name, since many steps may have it.
const MAX_UNNAMED: usize = 3;

impl Printer<'_> {
    pub(super) fn table(&self, shape: &Shape, matched: &[(Ident, &Accessor)]) -> TokenStream {
        let mut labels = vec![Vec::new(); shape.reads.len()];
        for (name, accessor) in matched {
            accessor.reads.iter().for_each(|&read| labels[read].push(name.to_string()));
        }
        let places = kept_places(shape);
        let mut states: Map<_, _> = places.iter().copied().zip(0..).collect();
        let guards = self.guards(shape);
        let guarded = places.iter().flat_map(|&place| &shape.places[place]);
        let guard_count =
            guarded.filter(|it| it.read.is_some_and(|read| guards[read].is_some())).count();
        states.insert(PlaceId::END, places.len() + guard_count);

        let step = self.outer("Step");
        let (token, rule) = (self.outer("Token"), self.outer("Rule"));
        let (mut rows, mut guarded_rows) = (Vec::new(), Vec::new());
        let (mut names, mut constants) = (Map::<Vec<Kind>, Ident>::new(), TokenStream::new());
        let mut list = |kinds: &[Kind]| {
            let (list, count) = (self.kinds(kinds.iter().copied()), names.len() + 1);
            if kinds.len() <= MAX_UNNAMED {
                return list;
            }
            let name = names.entry(kinds.to_vec()).or_insert_with(|| {
                let kind = if matches!(kinds[0], Kind::Token(_)) { &token } else { &rule };
                let name = format_ident!("KINDS_{count}");
                constants.extend(quote! { const #name: &'static [#kind] = #list; });
                name
            });
            quote!(Self::#name)
        };
        for &place in &places {
            let steps = shape.places[place].iter().map(|&Step { read, to }| {
                let to = number(states[&after_jumps(shape, to)]);
                let Some(read) = read else { return quote!(#step::Jump(#to)) };
                let labels = &labels[read];
                let pass = match shape.reads[read].symbol {
                    Symbol::Token(token) => {
                        let kind = self.kind(Kind::Token(token));
                        quote!(#step::Token(#kind, &[#(#labels),*], #to))
                    }
                    view => {
                        let kinds = list(&self.catalog.kinds(view));
                        quote!(#step::Node(#kinds, &[#(#labels),*], #to))
                    }
                };
                let Some(first) = guards[read].as_deref().map(&mut list) else { return pass };
                let behind_guard = number(places.len() + guarded_rows.len());
                guarded_rows.push(quote!(&[#pass]));
                quote!(#step::Peek(#first, #behind_guard))
            });
            rows.push(quote!(&[#(#steps),*]));
        }
        let rows = joined([rows, guarded_rows, vec![quote!(&[])]].concat(), ',');
        quote! { const SHAPE: view::Shape<#token, #rule> = &[#rows]; #constants }
    }

    /// Where different rules make children of one kind, their first tokens tell them apart.
    fn guards(&self, shape: &Shape) -> Vec<Option<Vec<Kind>>> {
        let mut makers: Map<Kind, Set<_>> = Map::new();
        for read in &shape.reads {
            for kind in self.catalog.kinds(read.symbol) {
                makers.entry(kind).or_default().extend(read.rule);
            }
        }
        let guard = |read: &Read| {
            let is_shared = self.catalog.kinds(read.symbol).iter().any(|it| makers[it].len() > 1);
            let rule = read.rule.filter(|_| is_shared)?;
            let first = plan::first_tokens(self.catalog.sets, rule);
            Some(first.into_iter().map(Kind::Token).collect())
        };
        shape.reads.iter().map(guard).collect()
    }
}

/// The places that do more than pass on, from the start and without the end.
fn kept_places(shape: &Shape) -> Vec<PlaceId> {
    let mut kept = Vec::new();
    let mut seen = Set::from([PlaceId::END]);
    let mut pending = vec![PlaceId::START];
    while let Some(place) = pending.pop().map(|place| after_jumps(shape, place)) {
        if seen.insert(place) {
            kept.push(place);
            pending.extend(shape.places[place].iter().rev().map(|step| step.to));
        }
    }
    kept
}

fn after_jumps(shape: &Shape, place: PlaceId) -> PlaceId {
    let onward = |&place: &PlaceId| match shape.places[place][..] {
        [Step { read: None, to }] => Some(to),
        _ => None,
    };
    std::iter::successors(Some(place), onward).take(shape.places.len()).last().unwrap_or(place)
}
