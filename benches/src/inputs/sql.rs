//! Seeded SQL, of about the size asked for, in the part of SQLite's dialect that the peers know.

use fastrand::Rng;

use super::{WORDS, fill, pick, prose, several};

/// Tables, indexes, changes and queries.
pub fn script(bytes: usize) -> String {
    fill(5, bytes, "\n", |rng| format!("{};", statement(rng)))
}

fn statement(rng: &mut Rng) -> String {
    let table = name(rng);
    match rng.u8(..10) {
        0 | 1 => {
            let (about, columns) = (prose(rng, 2..10), several(rng, 2..10, ",\n    ", column));
            format!("-- {about}\nCREATE TABLE {table} (\n    {columns}\n)")
        }
        2 => format!("CREATE INDEX {} ON {table} ({})", name(rng), several(rng, 1..4, ", ", name)),
        3 | 4 => format!("INSERT INTO {table} VALUES ({})", several(rng, 2..8, ", ", literal)),
        5 => format!("UPDATE {table} SET {} = {} WHERE {}", name(rng), value(rng, 2), test(rng, 1)),
        _ => query(rng, 2),
    }
}

fn column(rng: &mut Rng) -> String {
    let kind = pick(rng, "INTEGER TEXT REAL VARCHAR(64)");
    let constraints = ["", " NOT NULL", " UNIQUE", " NOT NULL DEFAULT 0"];
    format!("{} {kind}{}", name(rng), constraints[rng.usize(..constraints.len())])
}

fn query(rng: &mut Rng, depth: usize) -> String {
    let columns = several(rng, 1..5, ", ", |rng| value(rng, depth));
    let joins =
        several(rng, 0..3, "", |rng| format!("\nLEFT JOIN {} ON {}", name(rng), test(rng, 0)));
    let tests = several(rng, 1..4, " AND ", |rng| test(rng, depth));
    let order = several(rng, 0..2, "", |rng| format!("\nORDER BY {} DESC LIMIT 10", name(rng)));
    format!("SELECT {columns}\nFROM {} AS t{joins}\nWHERE {tests}{order}", name(rng))
}

fn test(rng: &mut Rng, depth: usize) -> String {
    let subject = name(rng);
    match rng.u8(..8) {
        0 if depth > 1 => format!("{subject} IN ({})", query(rng, depth - 1)),
        1 => format!("{subject} NOT LIKE '%{}%'", pick(rng, WORDS)),
        2 => format!("{subject} IS NOT NULL"),
        _ => format!("t.{subject} {} {}", pick(rng, "= = <> < >="), value(rng, depth)),
    }
}

fn value(rng: &mut Rng, depth: usize) -> String {
    let inner = |rng: &mut Rng| value(rng, depth - 1);
    match rng.u8(..10) {
        0 if depth > 0 => format!("({} {} {})", inner(rng), pick(rng, "+ - * ||"), inner(rng)),
        1 if depth > 0 => format!("coalesce({})", several(rng, 2..4, ", ", inner)),
        2 if depth > 0 => format!("CASE WHEN {} THEN {} END", test(rng, 0), inner(rng)),
        3..6 => literal(rng),
        _ => name(rng),
    }
}

fn literal(rng: &mut Rng) -> String {
    if rng.bool() { rng.u16(..).to_string() } else { format!("'{}'", prose(rng, 1..4)) }
}

/// Two words, since one alone may be a keyword.
fn name(rng: &mut Rng) -> String {
    format!("{}_{}", pick(rng, WORDS), pick(rng, WORDS))
}
