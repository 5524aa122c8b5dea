//! serde_json, skipping the whole text.

use entrant::{Built, Entrant, Race};
use serde::de::IgnoredAny;

pub fn validate() -> Entrant {
    Entrant {
        race: Race::JsonValidate,
        name: "serde_json",
        run: is_valid,
        build: |text| is_valid(text).then_some(Built::Nothing),
    }
}

fn is_valid(text: &str) -> bool {
    serde_json::from_str::<IgnoredAny>(text).is_ok()
}
