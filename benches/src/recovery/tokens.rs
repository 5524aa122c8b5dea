//! How often one mistake in Lua gives one error, and how often a second one is found too.

use fastrand::Rng;

use super::mistake::{File, Kind, Mistake};
use crate::inputs::Text;
use crate::{Outcome, row, table};

const METHOD: &str = "A mistake is made at a random token of a random file: a third are deletions, \
a third doublings, a third replacements. Copies that the grammar still accepts are not counted. \
For pairs, a second mistake is made in the second to fifth statement that starts after the first; \
each must break the file by itself, and so must both together. The second is found if an error \
starts at the very byte where it is first reported when it is alone; if the first mistake by \
itself is reported there too, there must be two errors. Pairs are listed by their first mistake.";

/// The outcome for one broken copy.
struct Trial {
    kind: Kind,
    passed: bool,
    errors: usize,
}

struct Experiment<'a> {
    files: Vec<File<'a>>,
    rng: Rng,
    failures_to_show: usize,
}

/// Takes both measures on `copies` broken copies each, and shows the first `failures` of each.
pub fn measure(texts: &[Text], copies: usize, seed: u64, failures: usize) -> Outcome {
    let files = texts.iter().filter_map(|text| File::new(text).transpose());
    let files = files.collect::<Outcome<_>>()?;
    let mut experiment = Experiment { files, rng: Rng::with_seed(seed), failures_to_show: 0 };
    let singles = experiment.repeat(copies, failures, Experiment::single)?;
    let pairs = experiment.repeat(copies, failures, Experiment::pair)?;

    let line = |kind: Option<Kind>| {
        let (count, one_error) = share(&singles, kind, |trial| trial.passed);
        let (pair_count, found) = share(&pairs, kind, |trial| trial.passed);
        let (_, exact) = share(&pairs, kind, |trial| trial.passed && trial.errors == 2);
        let judged = |share: f64, target: f64| match kind {
            Some(_) => format!("{share:.1}%"),
            None => table::verdict(format!("{share:.1}%, target {target}%"), share >= target),
        };
        let (name, exact) = (kind.map_or("any", Kind::name), format!("{exact:.1}%"));
        row![name, count, judged(one_error, 85.0), pair_count, judged(found, 90.0), exact]
    };
    let rows: Vec<_> = Kind::ALL.map(Some).into_iter().chain([None]).map(line).collect();
    let header =
        ["Token", "Copies", "Exactly one error", "Pairs", "Second found", "And exactly two errors"];
    let method = format!("{} Lua files, seed {seed}. {METHOD}", experiment.files.len());
    table::print("Recovery", &method, &header, &rows);
    Ok(())
}

/// How many trials are of this kind, and the percentage of them that pass a test.
fn share(trials: &[Trial], kind: Option<Kind>, test: fn(&Trial) -> bool) -> (usize, f64) {
    let chosen = trials.iter().filter(|trial| kind.is_none_or(|kind| kind == trial.kind));
    let count = chosen.clone().count();
    (count, 100.0 * chosen.filter(|trial| test(trial)).count() as f64 / count.max(1) as f64)
}

impl Experiment<'_> {
    fn repeat(
        &mut self,
        copies: usize,
        failures: usize,
        attempt: fn(&Self, &mut Rng) -> Option<Trial>,
    ) -> Outcome<Vec<Trial>> {
        self.failures_to_show = failures;
        let mut trials = Vec::new();
        for _ in 0..copies.saturating_mul(100) {
            // With a generator of its own, no attempt changes the mistakes of the next.
            let mut rng = self.rng.fork();
            let Some(trial) = attempt(self, &mut rng) else { continue };
            self.failures_to_show =
                self.failures_to_show.saturating_sub(usize::from(!trial.passed));
            trials.push(trial);
            if trials.len() == copies {
                return Ok(trials);
            }
        }
        Err("the Lua files are too short to give that many broken copies".into())
    }

    fn single(&self, rng: &mut Rng) -> Option<Trial> {
        let file = rng.choice(&self.files)?;
        let mistake = file.mistake(rng);
        self.judge(file, &[&mistake], |starts| starts.len() == 1)
    }

    fn pair(&self, rng: &mut Rng) -> Option<Trial> {
        let file = rng.choice(&self.files)?;
        let first = file.mistake(rng);
        let second = file.mistake_after(rng, &first)?;
        let first_place = *error_starts(&file.with(&[&first])).first()?;
        let alone = *error_starts(&file.with(&[&second])).first()?;
        let place = first.shift(alone.max(first.span.end));
        let is_shared =
            first_place >= first.shift(second.span.end) && second.shift(first_place) == place;
        self.judge(file, &[&first, &second], |starts| {
            starts.contains(&place) && (!is_shared || starts.len() > 1)
        })
    }

    /// `None` if the mistakes leave the file valid.
    fn judge(
        &self,
        file: &File<'_>,
        mistakes: &[&Mistake],
        passes: impl Fn(&[usize]) -> bool,
    ) -> Option<Trial> {
        let starts = Some(error_starts(&file.with(mistakes))).filter(|it| !it.is_empty())?;
        let passed = passes(&starts);
        if !passed && self.failures_to_show > 0 {
            show(file, mistakes);
        }
        Some(Trial { kind: mistakes[0].kind, passed, errors: starts.len() })
    }
}

fn error_starts(text: &str) -> Vec<usize> {
    ours::lua_errors(text).iter().map(|error| error.span().start).collect()
}

/// Prints each mistake in its line as `«old→new»`, then the first errors in theirs.
fn show(file: &File<'_>, mistakes: &[&Mistake]) {
    println!("```text\n{}", file.name);
    for Mistake { span, replacement, .. } in mistakes {
        let (before, after) = (&file.text[..span.start], &file.text[span.end..]);
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or_default().trim_start();
        let after = after.lines().next().unwrap_or_default();
        println!("{line:5} | {before}«{}→{}»{after}", &file.text[span.clone()], replacement.trim());
    }
    if let [_, second] = mistakes {
        ours::lua_errors(&file.with(&[second]))
            .iter()
            .take(1)
            .for_each(|it| println!("alone {it}"));
    }
    let text = file.with(mistakes);
    let errors = ours::lua_errors(&text);
    for error in errors.iter().take(4) {
        let line = text.lines().nth(error.line() - 1).unwrap_or_default().trim();
        println!("error {error}\n      | {line}");
    }
    println!("{} in all\n```\n", errors.len());
}
