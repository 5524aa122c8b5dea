//! What ll1-gen and tree-sitter make of the mistakes that people make.

use std::collections::HashSet;

use entrant::{Element, Race, Recovered, Written};
use fastrand::Rng;

use super::slips::{Damage, Sample, Slip};
use crate::inputs::Inputs;
use crate::{Outcome, row, table};

const METHOD: &str = "One mistake is made in a random file, or in an excerpt of a file of over 40 kB. \
Copies that our grammar still accepts are not counted. The place of an error is that of the first one. \
The rest survives if 99% of the nodes and tokens off the damaged line keep their kind, text and depth.";

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    ErrorOrOpenerNear,
    AnyPlaceNear,
    RightOpener,
    Survives,
    OneErrorAtWord,
}

/// Each mistake with its measures, and their aims in Lua.
const PLAN: [(Slip, &[(Measure, Option<f64>)]); 4] = {
    use Measure::*;
    [
        (
            Slip::LostCloser,
            &[
                (ErrorOrOpenerNear, None),
                (AnyPlaceNear, None),
                (RightOpener, Some(95.0)),
                (Survives, Some(90.0)),
            ],
        ),
        (
            Slip::DeletedLine,
            &[(ErrorOrOpenerNear, None), (AnyPlaceNear, Some(75.0)), (Survives, Some(70.0))],
        ),
        (Slip::CutLine, &[(Survives, Some(90.0))]),
        (Slip::SwappedLetters, &[(OneErrorAtWord, Some(90.0))]),
    ]
};

const LANGUAGES: [(Written, Race); 4] = [
    (Written::Lua, Race::LuaTree),
    (Written::Json, Race::JsonTree),
    (Written::Python, Race::PythonTree),
    (Written::JavaScript, Race::JavaScriptTree),
];

/// A sample with one mistake in it.
struct Broken<'a> {
    sample: &'a Sample<'a>,
    damage: Damage,
    text: String,
}

/// Takes each measure on `copies` broken copies, and shows the first `failures` of each.
pub fn measure(inputs: &Inputs, copies: usize, seed: u64, failures: usize) -> Outcome {
    let mut rows = Vec::new();
    for (language, race) in LANGUAGES {
        let texts = inputs.of(race).iter().flat_map(|input| &input.texts);
        let samples = Vec::from_iter(texts.flat_map(|text| Sample::of(language, text)));
        for (slip, measures) in PLAN {
            let mut rng = Rng::with_seed(seed);
            let attempts = (0..copies.saturating_mul(100))
                .filter_map(|_| Broken::new(&samples, slip, &mut rng));
            let (mut passes, mut count) = (vec![[0_usize; 2]; measures.len()], 0);
            for broken in attempts.take(copies) {
                count += 1;
                for (column, parse) in
                    [ours::recovered, peers::tree_sitter_recovered].into_iter().enumerate()
                {
                    let [whole, parsed] =
                        [broken.sample.text, &broken.text].map(|it| parse(language, it));
                    for (&(measure, aim), passes) in measures.iter().zip(&mut passes) {
                        let is_met = broken.meets(measure, &whole, &parsed);
                        passes[column] += usize::from(is_met);
                        if !is_met && column == 0 && aim.is_some() && count - passes[0] <= failures
                        {
                            broken.show(measure);
                        }
                    }
                }
            }
            for (&(measure, aim), passes) in measures.iter().zip(passes).filter(|_| count > 0) {
                let [ours, theirs] = passes.map(|passes| 100.0 * passes as f64 / count as f64);
                let theirs = if measure == Measure::RightOpener {
                    String::new()
                } else {
                    format!("{theirs:.0}%")
                };
                let aim = aim.filter(|_| language == Written::Lua);
                let aim = aim
                    .map(|aim| table::verdict(format!("{aim}%"), ours >= aim))
                    .unwrap_or_default();
                let (language_name, ours) = (format!("{language:?}"), format!("{ours:.1}%"));
                rows.push(row![
                    language_name,
                    slip.name(language),
                    measure.name(),
                    count,
                    ours,
                    theirs,
                    aim
                ]);
            }
        }
    }
    let header = ["Language", "Mistake", "Measure", "Copies", "ll1-gen", "tree-sitter", "Target"];
    table::print("Mistakes that people make", &format!("Seed {seed}. {METHOD}"), &header, &rows);
    Ok(())
}

impl Measure {
    fn name(self) -> &'static str {
        match self {
            Self::ErrorOrOpenerNear => "The error or its opener is within a line",
            Self::AnyPlaceNear => "Those or the repair are within a line",
            Self::RightOpener => "The opener is the one that lost it",
            Self::Survives => "The rest survives",
            Self::OneErrorAtWord => "One error, at that word",
        }
    }
}

impl<'a> Broken<'a> {
    fn new(samples: &'a [Sample<'a>], slip: Slip, rng: &mut Rng) -> Option<Self> {
        let sample = rng.choice(samples)?;
        let (damage, mut text) = (sample.damage(slip, rng)?, sample.text.to_owned());
        text.replace_range(damage.span.clone(), &damage.replacement);
        (!ours::recovered(sample.language, &text).errors.is_empty()).then_some(Self {
            sample,
            damage,
            text,
        })
    }

    fn meets(&self, measure: Measure, whole: &Recovered, parsed: &Recovered) -> bool {
        let (start, first) = (self.damage.span.start, parsed.errors.first());
        let is_near =
            |at: usize| self.text[at.min(start)..at.max(start)].matches('\n').count() <= 1;
        let is_error_near =
            first.is_some_and(|it| is_near(it.at) || it.opener.is_some_and(is_near));
        match measure {
            Measure::ErrorOrOpenerNear => is_error_near,
            Measure::AnyPlaceNear => {
                is_error_near || first.and_then(|it| it.repair).is_some_and(is_near)
            }
            Measure::RightOpener => {
                first.is_some_and(|it| it.opener.is_some() && it.opener == self.damage.opener)
            }
            Measure::Survives => self.survives(whole, parsed),
            Measure::OneErrorAtWord => matches!(&parsed.errors[..], [only] if only.at == start),
        }
    }

    fn survives(&self, whole: &Recovered, parsed: &Recovered) -> bool {
        let Damage { span, replacement, .. } = &self.damage;
        let (line, found) =
            (self.sample.line(span.start), HashSet::<_>::from_iter(&parsed.elements));
        let is_off =
            |it: &&Element| it.start < it.end && (it.end <= line.start || it.start > line.end);
        let moved =
            |at: usize| if at > line.end { at + replacement.len() - span.len() } else { at };
        let is_kept = |it: &&Element| {
            found.contains(&Element { start: moved(it.start), end: moved(it.end), ..**it })
        };
        let others = whole.elements.iter().filter(is_off);
        100 * others.clone().filter(is_kept).count() >= 99 * others.count()
    }

    /// Prints the damaged line as `«old→new»` among its neighbours, and then the errors.
    fn show(&self, measure: Measure) {
        let (Self { sample, damage, text }, span) = (self, self.damage.span.clone());
        let before = Vec::from_iter(sample.text[..span.start].split('\n'));
        let after = Vec::from_iter(sample.text[span.end..].split('\n').take(4)).join("\n");
        println!("```text\n{}, line {}: not: {}", sample.name, before.len(), measure.name());
        let before = before[before.len().saturating_sub(4)..].join("\n");
        println!("{before}«{}→{}»{after}", &sample.text[span], damage.replacement);
        println!("{}\n```\n", ours::rendered(sample.language, text));
    }
}
