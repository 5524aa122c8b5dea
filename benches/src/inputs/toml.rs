//! Seeded TOML, of about the size asked for.

use fastrand::Rng;

use super::{WORDS, fill, pick, prose, several};

/// An array of tables, with comments, every kind of key and every kind of value.
pub fn records(bytes: usize) -> String {
    fill(4, bytes, "\n", |rng| {
        let (about, section) = (prose(rng, 2..10), pick(rng, WORDS));
        let (own, nested) = (pairs(rng, "\n", 2), pairs(rng, "\n", 2));
        format!("# {about}\n[[record]]\n{own}\n\n[record.{section}]\n{nested}\n")
    })
}

/// Each key has its number in it, so none comes twice.
fn pairs(rng: &mut Rng, separator: &str, depth: usize) -> String {
    let mut number = 0;
    several(rng, 1..3 + 3 * depth, separator, |rng| {
        number += 1;
        let word = pick(rng, WORDS);
        let key = match rng.u8(..10) {
            0 => format!("\"{word} {number}\""),
            1 => format!("{word}-{number}.{}", pick(rng, WORDS)),
            _ => format!("{word}_{number}"),
        };
        format!("{key} = {}", value(rng, depth))
    })
}

fn value(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(..16) {
        0 if depth > 0 => format!("[{}]", several(rng, 0..6, ", ", |rng| value(rng, depth - 1))),
        1 if depth > 0 => format!("{{ {} }}", pairs(rng, ", ", 0)),
        2 if depth > 1 => {
            format!("[\n{}]", several(rng, 1..6, "", |rng| format!("    {},\n", value(rng, 0))))
        }
        3 if depth > 1 => {
            format!("\"\"\"\n{}\"\"\"", several(rng, 1..4, "\n", |rng| prose(rng, 3..12)))
        }
        4 => format!("'{}'", prose(rng, 1..4)),
        5 | 6 => pick(rng, "true false").into(),
        7 => format!("{:.3}", rng.f64() * 1e3),
        8 => format!("{}-0{}-1{}T08:30:00Z", rng.u16(1970..2030), rng.u8(1..10), rng.u8(..10)),
        9..12 => (rng.u32(..) >> rng.u8(..28)).to_string(),
        _ => format!("\"{}{}\"", prose(rng, 1..6), pick(rng, r". . . . é \n \u00e9")),
    }
}
