//! Checks that the entrants of a race do the same work.

use entrant::{Built, Entrant, LEXER, Race};

use crate::Outcome;
use crate::inputs::{Input, Text};

/// Every entrant must accept every text, refuse broken copies of it, and build what the first does.
pub fn agreement(field: &[&Entrant], inputs: &[Input]) -> Outcome {
    for Text { name, text } in inputs.iter().flat_map(|input| &input.texts) {
        let mut reference = None;
        for entrant in field {
            let failure = |what: &str| format!("{name}: {} {what}", entrant.name);
            let built = (entrant.build)(text).filter(|_| (entrant.run)(text));
            let built = built.ok_or_else(|| failure("refuses it"))?;
            match &reference {
                None => reference = Some(built),
                Some(reference) if *reference == built => {}
                Some(reference) => {
                    let place = first_difference(reference, &built);
                    return Err(failure(&format!("differs from {}{place}", field[0].name)).into());
                }
            }
            if broken_copies(entrant, text).iter().any(|copy| (entrant.run)(copy)) {
                return Err(failure("accepts a broken copy").into());
            }
        }
    }
    Ok(())
}

/// The mistakes are at the end, so that an entrant which stops early is caught.
fn broken_copies(entrant: &Entrant, text: &str) -> Vec<String> {
    match entrant.race {
        Race::LuaTree if entrant.name == LEXER => vec![format!("{text}\n$")],
        Race::LuaTree => vec![format!("{text}\n$"), format!("{text}\n)")],
        Race::TomlTree => vec![format!("{text}\n]"), format!("{text}\nlast = [1,,]")],
        _ => vec![format!("{text}]"), format!("[{text},]")],
    }
}

fn first_difference(one: &Built<'_>, other: &Built<'_>) -> String {
    let (Built::Spans(one), Built::Spans(other)) = (one, other) else { return String::new() };
    match one.iter().zip(other).find(|(one, other)| one != other) {
        Some((one, other)) => format!(": bytes {other:?} against {one:?}"),
        None => format!(": {} spans against {}", other.len(), one.len()),
    }
}

#[cfg(test)]
mod tests {
    use entrant::OURS;

    use super::*;
    use crate::inputs::Inputs;

    fn entrants() -> Vec<Entrant> {
        ours::entrants().into_iter().chain(peers::entrants()).collect()
    }

    #[test]
    fn entrants_agree_on_the_seeded_inputs() {
        let (entrants, inputs) = (entrants(), Inputs::new(&[]).unwrap());
        for race in entrants.iter().filter(|it| it.name == OURS).map(|it| it.race) {
            let field: Vec<_> = entrants.iter().filter(|it| it.race == race).collect();
            agreement(&field, inputs.of(race)).unwrap();
        }
    }

    /// tree-sitter's published grammar is laxer than the standard.
    #[test]
    fn no_json_entrant_saves_time_by_being_lax() {
        let texts = ["01", "1.", "+1", "1e", r#""\x""#, r#""\u12""#, "\"\t\"", "[1 2]", "\x0C1"];
        for entrant in entrants() {
            if !matches!(entrant.race, Race::LuaTree | Race::TomlTree)
                && entrant.name != "tree-sitter"
            {
                for text in texts {
                    assert!(!(entrant.run)(text), "{} accepts {text:?}", entrant.name);
                }
            }
        }
    }
}
