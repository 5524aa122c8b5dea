//! Seeded JSON in three shapes, each of about the size asked for.

use fastrand::Rng;

use super::{WORDS, fill, pick, prose, several};

/// Long fractions in small arrays, without white space.
pub fn coordinates(bytes: usize) -> String {
    let point =
        |rng: &mut Rng| format!("[{},{}]", rng.f64() * 360.0 - 180.0, rng.f64() * 180.0 - 90.0);
    let rings = fill(1, bytes, ",", |rng| format!("[{}]", several(rng, 4..200, ",", point)));
    format!(r#"{{"type":"Polygon","coordinates":[{rings}]}}"#)
}

/// Deeply indented records with short keys and whole numbers.
pub fn catalogue(bytes: usize) -> String {
    format!("[\n    {}\n]\n", fill(2, bytes, ",\n    ", |rng| record(rng, 1)))
}

fn record(rng: &mut Rng, depth: usize) -> String {
    let line = |depth: usize| format!("\n{}", "    ".repeat(depth));
    let (outer, inner, item) = (line(depth), line(depth + 1), line(depth + 2));
    let members = several(rng, 2..8, &format!(",{inner}"), |rng| {
        let value = match rng.u8(..10) {
            0 | 1 if depth < 6 => {
                let items = several(rng, 1..4, &format!(",{item}"), |rng| record(rng, depth + 2));
                format!("[{item}{items}{inner}]")
            }
            2 => "[]".into(),
            3 => pick(rng, "null null true false").into(),
            4 => format!("\"{}\"", prose(rng, 1..5)),
            _ => (rng.u32(..) >> rng.u8(..28)).to_string(),
        };
        format!("\"{}_{}\": {value}", pick(rng, WORDS), pick(rng, WORDS))
    });
    format!("{{{inner}{members}{outer}}}")
}

/// One message a line, mostly strings, with escapes and text beyond ASCII.
pub fn messages(bytes: usize) -> String {
    const RARE: &str = r#"café Größe 東京の天気 привет 🙂 \n \"so\" \u00e9 \ud83d\ude00 a\/b"#;
    let messages = fill(3, bytes, ",\n", |rng| {
        let text = several(rng, 3..40, " ", |rng| {
            let words = if rng.u8(..6) == 0 { RARE } else { WORDS };
            pick(rng, words).into()
        });
        let tags = several(rng, 0..4, ", ", |rng| format!("\"{}\"", pick(rng, WORDS)));
        let (id, score, seen) = (rng.u64(..), rng.f32() * 1e3, rng.bool());
        let (name, about) = (prose(rng, 1..3), prose(rng, 0..12));
        let author = format!(r#"{{"name": "{name}", "about": "{about}", "place": null}}"#);
        format!(
            r#"{{"id": "{id:x}", "text": "{text}", "author": {author}, "tags": [{tags}], "score": {score:e}, "seen": {seen}}}"#
        )
    });
    format!("[{messages}]")
}
