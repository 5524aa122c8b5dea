//! The races: every entrant's speed, and ours as a multiple of it.

use std::hint::black_box;

use entrant::{Entrant, LEXER, OURS, PLAIN, Race, Work};

use crate::inputs::Input;
use crate::{row, table, timing};

/// The speeds in one race.
pub struct Results {
    pub race: Race,
    inputs: Vec<Input>,
    pub lanes: Vec<Lane>,
}

/// One entrant's median MB/s on each input.
pub struct Lane {
    pub name: &'static str,
    speeds: Vec<f64>,
}

/// What a race is called.
pub fn title(race: Race) -> &'static str {
    match race {
        Race::JsonValidate => "JSON, validate",
        Race::JsonTree => "JSON, lossless tree",
        Race::JsonValue => "JSON, value enum",
        Race::LuaTree => "Lua, lossless tree",
        Race::TomlTree => "TOML, lossless tree",
        Race::SqlTree => "SQL, lossless tree",
        Race::PythonTree => "Python, lossless tree",
        Race::JavaScriptTree => "JavaScript, lossless tree",
        Race::JsonWithMode(Work::Validate) => "JSON with an unused mode, validate",
        Race::JsonWithMode(Work::Tree) => "JSON with an unused mode, tree",
        Race::JsonContextual(Work::Validate) => "JSON with `%contextual;`, validate",
        Race::JsonContextual(Work::Tree) => "JSON with `%contextual;`, tree",
    }
}

/// The peer that a race's main target is set against.
pub fn rival(race: Race) -> &'static str {
    main_target(race).0
}

fn main_target(race: Race) -> (&'static str, f64) {
    match race {
        Race::JsonValidate => ("serde_json", 1.5),
        Race::JsonTree => ("lelwel", 3.0),
        Race::JsonValue => ("winnow", 1.5),
        Race::LuaTree => (LEXER, 0.6),
        Race::TomlTree => ("toml_edit", 1.0),
        Race::SqlTree => ("sqlparser", 2.0),
        Race::PythonTree | Race::JavaScriptTree => ("tree-sitter", 10.0),
        Race::JsonWithMode(_) | Race::JsonContextual(_) => (PLAIN, 0.85),
    }
}

fn target(race: Race, peer: &str) -> Option<f64> {
    match main_target(race) {
        (rival, ratio) if rival == peer => Some(ratio),
        _ if race == Race::SqlTree => Some(10.0),
        _ => (race == Race::LuaTree).then_some(1.0),
    }
}

impl Lane {
    /// The geometric mean over the inputs.
    pub fn mean(&self) -> f64 {
        (self.speeds.iter().map(|speed| speed.ln()).sum::<f64>() / self.speeds.len() as f64).exp()
    }
}

impl Results {
    /// Runs a race.
    pub fn measure(race: Race, field: &[&Entrant], inputs: Vec<Input>, rounds: u32) -> Self {
        let mut lanes: Vec<_> =
            field.iter().map(|entrant| Lane { name: entrant.name, speeds: Vec::new() }).collect();
        for input in &inputs {
            let medians = timing::medians(field.len(), rounds, |index| {
                for file in &input.texts {
                    black_box((field[index].run)(black_box(&file.text)));
                }
            });
            for (lane, seconds) in lanes.iter_mut().zip(medians) {
                lane.speeds.push(input.bytes() as f64 / 1e6 / seconds);
            }
        }
        Self { race, inputs, lanes }
    }

    fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let ours = self.lanes.iter().find(|lane| lane.name == OURS);
        self.lanes.iter().enumerate().map(move |(index, lane)| {
            let ratio = ours.filter(|_| lane.name != OURS).map(|ours| ours.mean() / lane.mean());
            let verdict = ratio.zip(target(self.race, lane.name));
            let speeds: Vec<_> = lane.speeds.iter().map(|speed| format!("{speed:.0}")).collect();
            row![
                if index == 0 { title(self.race) } else { "" },
                lane.name,
                if speeds.len() > 1 { speeds.join(" / ") } else { String::new() },
                format!("{:.0}", lane.mean()),
                ratio.map(|ratio| format!("{ratio:.2}×")).unwrap_or_default(),
                verdict.map_or(String::new(), |(ratio, target)| {
                    table::verdict(format!("{target}×"), ratio >= target)
                }),
            ]
        })
    }
}

/// Prints all races as one table.
pub fn print(results: &[Results], rounds: u32) {
    if results.is_empty() {
        return;
    }
    let describe = |input: &Input| format!("{} ({:.2} MB)", input.name, input.bytes() as f64 / 1e6);
    let mut inputs: Vec<_> = results
        .iter()
        .map(|race| race.inputs.iter().map(describe).collect::<Vec<_>>().join(" / "))
        .collect();
    inputs.dedup();
    let method = format!(
        "The median processor time of {rounds} interleaved rounds, dropping the result included, and its \
         geometric mean over the inputs: {}.",
        inputs.join("; ")
    );
    let header = ["Job", "Entrant", "MB/s by input", "MB/s", "ll1-gen is", "Target"];
    let rows: Vec<_> = results.iter().flat_map(Results::rows).collect();
    table::print("Speed", &method, &header, &rows);
}
