//! pest, with atomic tokens and silent choices as in its book.

use entrant::{Built, Entrant, Race, accepted};
use pest::Parser;
use pest::iterators::Pairs;

#[derive(pest_derive::Parser)]
#[grammar = "json/pest/json.pest"]
struct Json;

pub fn tree() -> Entrant {
    Entrant {
        race: Race::JsonTree,
        name: "pest",
        run: |text| accepted(parse(text)),
        build: |text| {
            let pairs = parse(text)?.flatten();
            let pairs = pairs.filter(|pair| !matches!(pair.as_rule(), Rule::key | Rule::EOI));
            Some(Built::Spans(pairs.map(|it| it.as_span().start()..it.as_span().end()).collect()))
        },
    }
}

fn parse(text: &str) -> Option<Pairs<'_, Rule>> {
    Json::parse(Rule::file, text).ok()
}
