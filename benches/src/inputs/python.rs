//! Seeded Python, of about the size asked for.

use fastrand::Rng;

use super::{WORDS, fill, pick, prose, several};

/// Functions and classes.
pub fn module(bytes: usize) -> String {
    fill(6, bytes, "\n", |rng| {
        if rng.bool() {
            return function(rng, "");
        }
        format!("class {}:\n{}", name(rng), several(rng, 1..4, "\n", |rng| function(rng, "    ")))
    })
}

fn function(rng: &mut Rng, indent: &str) -> String {
    let (name, parameters) = (name(rng), several(rng, 0..2, "", name));
    let (about, body) = (prose(rng, 3..12), block(rng, indent, 2));
    format!("{indent}def {name}({parameters}):\n{indent}    \"\"\"{about}\"\"\"\n{body}")
}

fn block(rng: &mut Rng, outer: &str, depth: usize) -> String {
    let indent = format!("{outer}    ");
    several(rng, 1..3 + 2 * depth, "", |rng| {
        let (kind, name, value) = (rng.u8(..10), name(rng), value(rng, 2));
        let mut body = || block(rng, &indent, depth - 1);
        let statement = match kind {
            0 if depth > 0 => format!("if {value}:\n{}{indent}else:\n{}", body(), body()),
            1 if depth > 0 => format!("for {name} in {value}:\n{}", body()),
            2 => format!("return {value}\n"),
            3 => format!("self.{name} += {value}  # {}\n", prose(rng, 2..8)),
            4 | 5 => format!("self.{name}({value})\n"),
            _ => format!("{name} = {value}\n"),
        };
        format!("{indent}{statement}")
    })
}

fn value(rng: &mut Rng, depth: usize) -> String {
    let inner = |rng: &mut Rng| value(rng, depth - 1);
    match rng.u8(if depth > 0 { 0..12 } else { 6..12 }) {
        0 | 1 => format!("{} {} {}", inner(rng), pick(rng, "+ - * == < and or"), inner(rng)),
        2 => format!("{}.{}({})", name(rng), name(rng), several(rng, 0..4, ", ", inner)),
        3 => format!("{}({}={})", name(rng), name(rng), inner(rng)),
        4 => format!("[{} for item in {}]", inner(rng), name(rng)),
        5 => format!("{}[{}]", name(rng), inner(rng)),
        6 => format!("'{}'", prose(rng, 1..5)),
        7 => rng.u8(..).to_string(),
        _ => name(rng),
    }
}

fn name(rng: &mut Rng) -> String {
    pick(rng, WORDS).into()
}
