//! Seeded Lua in the manner of library code: commented functions of short statements.

use fastrand::Rng;

use super::{WORDS, fill, pick, prose, several};

/// A module of about this size.
pub fn module(seed: u64, bytes: usize) -> String {
    let functions = fill(seed, bytes, "\n\n", |rng| {
        let comment = match rng.u8(..8) {
            0 => format!("--[[\n{}\n]]", several(rng, 1..6, "\n", |rng| prose(rng, 4..14))),
            _ => several(rng, 1..5, "\n", |rng| format!("-- {}", prose(rng, 3..14))),
        };
        let head = ["local function ", "function M.", "function M:"][rng.usize(..3)];
        format!("{comment}\n{head}{}({}){}end", name(rng), names(rng), block(rng, 1))
    });
    format!("local M = {{}}\n\n{functions}\n\nreturn M\n")
}

/// Ends with the indentation of whatever closes it.
fn block(rng: &mut Rng, depth: usize) -> String {
    let line = format!("\n{}", "   ".repeat(depth));
    let mut body = several(rng, 1..2 + 6 / depth, &line, |rng| statement(rng, depth));
    if rng.u8(..3) == 0 {
        body += &format!("{line}return {}", values(rng, 1));
    }
    format!("{line}{body}\n{}", "   ".repeat(depth - 1))
}

fn statement(rng: &mut Rng, depth: usize) -> String {
    let body = |rng: &mut Rng| block(rng, depth + 1);
    let value = |rng: &mut Rng| expression(rng, 2);
    match rng.u8(..if depth < 4 { 22 } else { 14 }) {
        0..5 => format!("local {} = {}", names(rng), value(rng)),
        5..9 => format!("{} = {}", place(rng), value(rng)),
        9..14 => call(rng, 1),
        14..17 => format!("if {} then{}end", value(rng), body(rng)),
        17 => format!("if {} then{}else{}end", value(rng), body(rng), body(rng)),
        18 => {
            let first = format!("if {} then{}", value(rng), body(rng));
            format!("{first}elseif {} then{}end", value(rng), body(rng))
        }
        19 => format!("for {} in pairs({}) do{}end", names(rng), place(rng), body(rng)),
        20 => format!("for i = 1, #{} do{}end", place(rng), body(rng)),
        _ if rng.bool() => format!("while {} do{}end", value(rng), body(rng)),
        _ => format!("{} = function({}){}end", place(rng), names(rng), body(rng)),
    }
}

fn expression(rng: &mut Rng, room: usize) -> String {
    let inner = |rng: &mut Rng| expression(rng, room - 1);
    match rng.u8(..if room > 0 { 20 } else { 10 }) {
        0..6 => place(rng),
        6 | 7 => format!("\"{}{}\"", prose(rng, 1..5), ["", "", ": %s", "\\n"][rng.usize(..4)]),
        8 => pick(rng, "0 1 1 2 10 255 0.5 1e6 0xFF").into(),
        9 => pick(rng, "nil true false {} '/' [[raw]]").into(),
        10..14 => {
            let operator = pick(rng, "== == ~= and and or or .. .. + - * < >=");
            format!("{} {operator} {}", inner(rng), inner(rng))
        }
        14..17 => call(rng, room - 1),
        17 => format!("not {}", inner(rng)),
        18 => format!("({})", inner(rng)),
        _ => {
            let fields = several(rng, 1..5, ", ", |rng| format!("{} = {}", name(rng), inner(rng)));
            format!("{{ {fields} }}")
        }
    }
}

fn call(rng: &mut Rng, room: usize) -> String {
    let method = if rng.u8(..4) == 0 { format!(":{}", name(rng)) } else { String::new() };
    format!("{}{method}({})", place(rng), values(rng, room))
}

fn place(rng: &mut Rng) -> String {
    match rng.u8(..8) {
        0 | 1 => format!("{}.{}", name(rng), name(rng)),
        2 => format!("{}[{}]", name(rng), name(rng)),
        _ => name(rng),
    }
}

fn values(rng: &mut Rng, room: usize) -> String {
    several(rng, 0..4, ", ", |rng| expression(rng, room))
}

fn names(rng: &mut Rng) -> String {
    several(rng, 1..3, ", ", name)
}

fn name(rng: &mut Rng) -> String {
    pick(rng, WORDS).into()
}
