//! The JSON grammar with a feature that its inputs do not need, beside the plain one.

use entrant::{Built, Entrant, OURS, PLAIN, Race, Work, accepted};

use crate::{json, range};

mod contextual {
    include!(concat!(env!("OUT_DIR"), "/json_contextual.rs"));
}
mod with_mode {
    include!(concat!(env!("OUT_DIR"), "/json_with_mode.rs"));
}

/// A generated module's entrants for both kinds of [`Work`].
macro_rules! entrants {
    ($race:path, $name:expr, $module:ident) => {
        [
            Entrant {
                race: $race(Work::Validate),
                name: $name,
                run: |text| $module::validate(text).is_ok(),
                build: |text| $module::validate(text).is_ok().then_some(Built::Nothing),
            },
            Entrant {
                race: $race(Work::Tree),
                name: $name,
                run: |text| accepted($module::parse(text).into_result().ok()),
                build: |text| {
                    let tree = $module::parse(text).into_result().ok()?;
                    Some(Built::Spans(
                        tree.root().descendants().map(|it| range(it.span())).collect(),
                    ))
                },
            },
        ]
    };
}

pub fn entrants() -> impl Iterator<Item = Entrant> {
    let pairs = [
        entrants!(Race::JsonWithMode, OURS, with_mode),
        entrants!(Race::JsonWithMode, PLAIN, json),
        entrants!(Race::JsonContextual, OURS, contextual),
        entrants!(Race::JsonContextual, PLAIN, json),
    ];
    pairs.into_iter().flatten()
}
