//! Ten times the input: valid, broken and hostile.

use std::cell::Cell;

use ours::Language;
use ours::passes::{self, Pass};

use crate::inputs::{fill, javascript, json, lua, pick, python, sql};
use crate::{recovery, row, table, timing};

/// One kind of input in two sizes.
pub struct Case {
    pub name: &'static str,
    pub language: Language,
    pub texts: [String; 2],
}

/// Seconds for the rounds of one case.
const BUDGET: f64 = 3.0;

/// How the cases are parsed.
pub const METHOD: &str = "A tree is built with no cap on the number of errors.";

/// Every case, the larger text about ten times the smaller. Where errors are dense a short text
/// takes long enough, so those cases have `dense_size` in place of a million.
pub fn cases(dense_size: usize) -> Vec<Case> {
    use Language::{Fallback, JavaScript, Json, Lua, Python, Sql};
    let sized = |size: usize| {
        move |name, language, make: fn(usize) -> String| Case {
            name,
            language,
            texts: [size / 10, size].map(make),
        }
    };
    let (case, dense) = (sized(1_000_000), sized(dense_size));
    vec![
        case("JSON, valid", Json, json::messages),
        dense("JSON, a mistake in every record", Json, |n| json::messages(n).replace("null", ":")),
        case("Lua, valid", Lua, |n| lua::module(0, n)),
        dense("Lua, every `then` missing", Lua, |n| lua::module(0, n).replace(" then", "")),
        case("Lua, a million `+`", Lua, |n| format!("x = 1{}", "+1".repeat(n))),
        case("Lua, a million `..`", Lua, |n| format!("x = a{}", "..a".repeat(n))),
        dense("JSON, random characters", Json, |n| {
            fill(0, n, "", |rng| rng.char(' '..='~').into())
        }),
        dense("Lua, random tokens", Lua, |n| {
            fill(0, n, " ", |rng| pick(rng, recovery::LANGUAGE).into())
        }),
        case("`x` and `x+y` on a million `x`", Fallback, |n| "x".repeat(n)),
        case("JSON, unclosed `[`", Json, |n| "[".repeat(n)),
        case("JSON, unclosed strings", Json, |n| "\\\"".repeat(n / 2)),
        dense("Lua, unclosed `(`", Lua, |n| "f(x\n".repeat(n / 4)),
        case("Lua, unclosed `[=[`", Lua, |n| "x = [=[\n".repeat(n / 8)),
        case("SQL, valid", Sql, sql::script),
        case("Python, valid", Python, python::module),
        case("JavaScript, valid", JavaScript, javascript::script),
    ]
}

/// The cell for a cost's growth, scaled to exactly ten times the bytes, and the one for its target.
pub fn growth(texts: &[String; 2], small: f64, large: f64) -> [String; 2] {
    let sizes = texts[1].len() as f64 / texts[0].len() as f64;
    let growth = large / small * 10.0 / sizes;
    [format!("{growth:.1}×"), table::verdict("12×", growth <= 12.0)]
}

/// Prints how time grows.
pub fn time(rounds: u32) {
    let rows: Vec<_> = cases(100_000).iter().map(|case| time_row(case, rounds)).collect();
    let header = ["Input", "Bytes", "Errors", "A tenth, ms", "All, ms", "Growth", "Target"];
    let method = format!(
        "{METHOD} The median of {rounds} rounds, or of as many as fit in {BUDGET} seconds."
    );
    table::print("Time on ten times the input", &method, &header, &rows);
}

/// Prints how the time of a pass over all nodes grows.
pub fn time_passes(rounds: u32) {
    let pass_row =
        |name: &str, prepare: fn(&str) -> Pass, size: usize, make: fn(usize) -> String| {
            eprintln!("timing {name}");
            let texts = [size / 10, size].map(make);
            let both = [prepare(&texts[0]), prepare(&texts[1])];
            let times = medians_of_both(rounds, |size| assert!(both[size]() > 0, "{name}"));
            let [growth, verdict] = growth(&texts, times[0], times[1]);
            let [small, large] = times.map(milliseconds);
            row![name, texts[1].len(), small, large, growth, verdict]
        };
    let size = 100_000;
    let rows = [
        pass_row("`LineIndex::error`, JSON", passes::indexed_errors, size, json::messages),
        pass_row("`Error::custom`, JSON", passes::lone_errors, size, json::messages),
        pass_row("An accessor, a chain of `+`", passes::accessors, size, |n| {
            format!("1{}", "+2".repeat(n))
        }),
        pass_row("`span`, Lua, a chain of `+`", passes::spans, size, |n| {
            format!("x = 1{}", "+1".repeat(n))
        }),
        pass_row("`span`, Lua, a chain of `..`", passes::spans, size, |n| {
            format!("x = a{}", "..a".repeat(n))
        }),
    ];
    let header = ["Call on every node", "Bytes", "A tenth, ms", "All, ms", "Growth", "Target"];
    table::print("Passes on ten times the input", "The parse is not included.", &header, &rows);
}

/// The median seconds of `run(0)` and of `run(1)`, which takes about ten times as long.
fn medians_of_both(rounds: u32, run: impl Fn(usize)) -> [f64; 2] {
    let round = 11.0 * timing::seconds(|| run(0));
    let times = timing::medians(2, ((BUDGET / round) as u32).clamp(1, rounds), run);
    [times[0], times[1]]
}

fn milliseconds(seconds: f64) -> String {
    format!("{:.2}", seconds * 1e3)
}

fn time_row(case: &Case, rounds: u32) -> Vec<String> {
    eprintln!("timing {}", case.name);
    let errors = Cell::new(0);
    let parse = |size: usize| {
        ours::with_tree(case.language, &case.texts[size], &mut |found| {
            errors.set(errors.get().max(found.len()));
        });
    };
    let times = medians_of_both(rounds, parse);
    let [growth, verdict] = growth(&case.texts, times[0], times[1]);
    let [small, large] = times.map(milliseconds);
    row![case.name, case.texts[1].len(), errors.get(), small, large, growth, verdict]
}
