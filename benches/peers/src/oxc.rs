//! oxc's hand-written parser, one arena being kept for all inputs.

use std::cell::RefCell;
use std::hint::black_box;

use entrant::{Built, Entrant, Race};
use oxc_allocator::Allocator;
use oxc_parser::Parser;
use oxc_span::SourceType;

thread_local! {
    static ARENA: RefCell<Allocator> = RefCell::default();
}

pub fn tree() -> Entrant {
    Entrant {
        race: Race::JavaScriptTree,
        name: "oxc",
        run: |text| statements(text).is_some(),
        build: |text| statements(text).map(Built::Count),
    }
}

fn statements(text: &str) -> Option<usize> {
    ARENA.with_borrow_mut(|arena| {
        arena.reset();
        let parsed = black_box(Parser::new(arena, text, SourceType::unambiguous()).parse());
        let count = parsed.program.directives.len() + parsed.program.body.len();
        (!parsed.panicked && parsed.diagnostics.is_empty()).then_some(count)
    })
}
