//! toml_edit, as the read-only document that borrows its text.

use std::ops::Range;

use entrant::{Built, Entrant, Race, accepted};
use toml_edit::visit::{Visit, visit_value};
use toml_edit::{Document, Value};

pub fn tree() -> Entrant {
    Entrant {
        race: Race::TomlTree,
        name: "toml_edit",
        run: |text| accepted(Document::parse(text).ok()),
        build: scalars,
    }
}

fn scalars(text: &str) -> Option<Built<'_>> {
    let mut scalars = Scalars(Vec::new());
    scalars.visit_table(Document::parse(text).ok()?.as_table());
    // A table's parts can lie apart in the text.
    scalars.0.sort_by_key(|span| span.start);
    Some(Built::Spans(scalars.0))
}

struct Scalars(Vec<Range<usize>>);

impl<'doc> Visit<'doc> for Scalars {
    fn visit_value(&mut self, value: &'doc Value) {
        match value {
            Value::Array(_) | Value::InlineTable(_) => visit_value(self, value),
            _ => self.0.extend(value.span()),
        }
    }
}
