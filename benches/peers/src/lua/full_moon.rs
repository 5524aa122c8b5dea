//! full_moon, the hand-written lossless parser behind StyLua and selene.

use entrant::{Built, Entrant, Race, accepted};
use full_moon::node::Node;

pub fn tree() -> Entrant {
    Entrant {
        race: Race::LuaTree,
        name: "full_moon",
        run: |text| accepted(full_moon::parse(text).ok()),
        build: |text| {
            let ast = full_moon::parse(text).ok()?;
            let tokens = ast.nodes().tokens().map(|it| it.token());
            let mut spans: Vec<_> =
                tokens.map(|it| it.start_position().bytes()..it.end_position().bytes()).collect();
            // A pair of brackets is listed before what it holds.
            spans.sort_by_key(|span| span.start);
            Some(Built::Spans(spans))
        },
    }
}
