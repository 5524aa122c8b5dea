//! Seeded JavaScript, of about the size asked for.

use fastrand::Rng;

use super::{WORDS, fill, pick, prose, several};

/// Functions, each with a comment.
pub fn script(bytes: usize) -> String {
    fill(7, bytes, "\n\n", |rng| {
        let (about, name) = (prose(rng, 3..12), name(rng));
        format!("/** {about} */\nfunction {name}(first, second) {}", block(rng, "", 2))
    })
}

fn block(rng: &mut Rng, outer: &str, depth: usize) -> String {
    let indent = format!("{outer}  ");
    let statements = several(rng, 1..3 + 2 * depth, "", |rng| {
        let (kind, name, value) = (rng.u8(..10), name(rng), value(rng, 2));
        let mut body = || block(rng, &indent, depth - 1);
        let statement = match kind {
            0 if depth > 0 => format!("if ({value}) {} else {}", body(), body()),
            1 if depth > 0 => format!("for (const {name} of {value}) {}", body()),
            2 => format!("return {value};"),
            3 => format!("this.{name} = {value}; // {}", prose(rng, 2..8)),
            4 | 5 => format!("this.{name}({value});"),
            _ => format!("var {name} = {value};"),
        };
        format!("{indent}{statement}\n")
    });
    format!("{{\n{statements}{outer}}}")
}

fn value(rng: &mut Rng, depth: usize) -> String {
    let inner = |rng: &mut Rng| value(rng, depth - 1);
    match rng.u8(if depth > 0 { 0..13 } else { 7..13 }) {
        0 | 1 => format!("{} {} {}", inner(rng), pick(rng, "+ - / === < && ||"), inner(rng)),
        2 => format!("{}.{}({})", name(rng), name(rng), several(rng, 0..4, ", ", inner)),
        3 => format!("{}.map((item) => ({}))", name(rng), inner(rng)),
        4 => format!("{}({{ {}: {} }})", name(rng), name(rng), inner(rng)),
        5 => format!("`{} ${{{}}}`", prose(rng, 1..4), inner(rng)),
        6 => format!("/^{}+$/.test({})", name(rng), inner(rng)),
        7 => format!("'{}'", prose(rng, 1..5)),
        8 => rng.u8(..).to_string(),
        _ => name(rng),
    }
}

fn name(rng: &mut Rng) -> String {
    pick(rng, WORDS).into()
}
