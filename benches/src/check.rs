//! Checks that the entrants of a race do the same work.

use entrant::{Built, Entrant, LEXER, Race};

use crate::Outcome;
use crate::inputs::{Input, Text};

/// Whether the entrants know different dialects or versions of the race's language.
pub fn has_dialects(race: Race) -> bool {
    matches!(race, Race::SqlTree | Race::PythonTree | Race::JavaScriptTree)
}

/// Drops the files that an entrant refuses, and adds to the input's name how many each refused.
pub fn keep_accepted(field: &[&Entrant], input: &mut Input) -> Outcome {
    let mut refusals = vec![0; field.len()];
    input.texts.retain(|file| {
        let refusing = field.iter().zip(&mut refusals).filter(|(it, _)| !(it.run)(&file.text));
        refusing.map(|(_, count)| *count += 1).count() == 0
    });
    let refusals = field.iter().zip(refusals).filter(|&(_, count)| count > 0);
    let refusals = Vec::from_iter(refusals.map(|(it, count)| format!("{} {count}", it.name)));
    if !refusals.is_empty() {
        let (kept, refusals) = (input.texts.len(), refusals.join(", "));
        input.name = format!("{kept} of {} [refused: {refusals}]", input.name);
    }
    if input.texts.is_empty() {
        Err(format!("no file is left: {}", input.name).into())
    } else {
        Ok(())
    }
}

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
        race if has_dialects(race) => vec![format!("{text}\n)"), format!("{text}\n(")],
        _ => vec![format!("{text}]"), format!("[{text},]")],
    }
}

fn first_difference(one: &Built<'_>, other: &Built<'_>) -> String {
    if let (Built::Count(one), Built::Count(other)) = (one, other) {
        return format!(": it counts {other} against {one}");
    }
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

    #[test]
    fn a_file_that_one_entrant_refuses_is_left_out_and_counted() {
        let entrants = entrants();
        let field: Vec<_> = entrants.iter().filter(|it| it.race == Race::JavaScriptTree).collect();
        let texts = ["f();", "f(<a/>);"].map(|it| Text { name: it.into(), text: it.into() });
        let mut input = Input { name: "2 files".into(), texts: texts.into() };
        keep_accepted(&field, &mut input).unwrap();
        assert_eq!(input.name, "1 of 2 files [refused: ll1-gen 1, oxc 1]");
        assert_eq!(input.texts[0].text, "f();");
    }

    /// tree-sitter's published grammar is laxer than the standard.
    #[test]
    fn no_json_entrant_saves_time_by_being_lax() {
        let texts = ["01", "1.", "+1", "1e", r#""\x""#, r#""\u12""#, "\"\t\"", "[1 2]", "\x0C1"];
        for entrant in entrants() {
            if !matches!(entrant.race, Race::LuaTree | Race::TomlTree)
                && !has_dialects(entrant.race)
                && entrant.name != "tree-sitter"
            {
                for text in texts {
                    assert!(!(entrant.run)(text), "{} accepts {text:?}", entrant.name);
                }
            }
        }
    }
}
