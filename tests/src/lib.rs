//! What the end-to-end tests share.

pub mod checked;
pub mod command;
pub mod compiled;
pub mod ebnf;
pub mod interpreted;
pub mod invariants;
pub mod operators;
pub mod oracle;
pub mod recorded;
pub mod steered;

/// Declares the module that the build script generated from `NAME.g`.
#[macro_export]
macro_rules! grammar {
    ($name:ident) => {
        mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    };
}

/// The random numbers of a property test. `LL1_SEED` picks other cases than the usual ones.
pub fn seeded(test: u64) -> fastrand::Rng {
    let run = std::env::var("LL1_SEED").map_or(0, |seed| seed.parse().expect("a number"));
    fastrand::Rng::with_seed(test + 1000 * run)
}

/// A copy of `text` with a few characters dropped, doubled or moved.
pub fn damaged(text: &str, random: &mut fastrand::Rng) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..4) {
        let Some(last) = characters.len().checked_sub(1) else { break };
        let (from, to) = (random.usize(..=last), random.usize(..=last));
        match random.u8(..4) {
            0 => drop(characters.remove(from)),
            1 => characters.insert(to, characters[from]),
            2 => characters.swap(from, to),
            _ => characters.insert(to, ['\n', ' ', 'é', '\t'][from % 4]),
        }
    }
    characters.into_iter().collect()
}
