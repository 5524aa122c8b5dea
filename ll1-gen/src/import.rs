//! Takes a file in another notation in place of a grammar.

use std::path::{Path, PathBuf};

pub(crate) use ll1_gen_import::Notation;
use ll1_gen_import::{Request, Translation};

use crate::diagnostic::{Code, Diagnostic, Source, Span, has_errors, list};
use crate::pipeline::{self, Purpose};

/// A grammar in the full form, and what there is to say about its translation.
pub(crate) struct Imported {
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
    /// The files that were read besides those given.
    pub neighbours: Vec<PathBuf>,
    /// Whether it was seen to be accepted.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub is_accepted: bool,
}

/// How to translate.
#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    /// That of the first file. Standard input has none.
    pub path: Option<&'a Path>,
    pub start: Option<&'a str>,
    pub purpose: Purpose,
}

/// Translates a file unless it is one of ours. A file that we have always read stays ours whatever
/// it is called, and so does a `.g` file whatever is wrong with it.
pub(crate) fn if_foreign(source: &Source, options: Options<'_>) -> Option<Imported> {
    let is_ours = options.path.and_then(Path::extension).is_some_and(|it| it == "g");
    (!is_ours).then(|| by_name_or_text(source, options))?
}

/// For a refused grammar of ours that would do in another notation, a line that says so.
#[cfg(feature = "cli")]
pub(crate) fn advice(source: &Source, path: &Path) -> Option<String> {
    let options = Options { path: Some(path), start: None, purpose: Purpose::Study };
    by_name_or_text(source, options)
        .filter(|it| !source.is_translated() && !has_errors(&it.diagnostics))?;
    let title = Notation::guess(&source.text)?.title();
    Some(format!("help: if this is {title}, `ll1-gen import {}` translates it\n", path.display()))
}

fn by_name_or_text(source: &Source, options: Options<'_>) -> Option<Imported> {
    let name = options.path.map(Path::to_string_lossy).unwrap_or_default();
    let mut found = Vec::new();
    let translate = |notation| translate(vec![source.clone()], notation, options);
    if let Some(notation) = Notation::of_file_name(&name) {
        pipeline::resolve(&source.text, options.purpose, &mut found);
        let is_doubtful = found.iter().any(|it| it.is_error() || it.code == Code::Reading);
        return is_doubtful.then(|| translate(notation));
    }
    pipeline::read(&source.text, options.purpose, &mut found);
    has_errors(&found).then_some(())?;
    if let Some(notation) = Notation::of_text(&source.text) {
        return Some(translate(notation));
    }
    // A slip in one of our own forms is to be reported as that.
    let has_declaration = source.text.lines().any(|line| line.trim_start().starts_with('%'));
    let guess =
        Notation::guess(&source.text).filter(|_| options.path.is_some() && !has_declaration);
    guess.map(translate).filter(|it| !has_errors(&it.diagnostics))
}

/// Translates the files of one grammar.
pub(crate) fn translate(given: Vec<Source>, notation: Notation, options: Options<'_>) -> Imported {
    let (mut neighbours, mut names, mut unreadable) = (Vec::new(), Vec::new(), None);
    let mut neighbour = |name: &str| {
        let path = options.path?.with_file_name(name);
        let bytes = std::fs::read(&path).ok()?;
        names.push(format!("`{name}`"));
        neighbours.push(path.clone());
        let mut faults = Vec::new();
        let source = Source::decode(path.display().to_string(), &bytes, &mut faults);
        unreadable = unreadable.take().or((!faults.is_empty()).then(|| (source.clone(), faults)));
        Some(source)
    };
    let request =
        Request { notation, start: options.start, wants_lines: options.purpose == Purpose::Parser };
    let Translation { source, mut diagnostics, lines, is_accepted } =
        ll1_gen_import::translate(given, request, &mut neighbour);
    if let Some((source, diagnostics)) = unreadable {
        return Imported { source, diagnostics, neighbours, is_accepted: false };
    }
    let mut message = format!("{} is read as {}", source.name, notation.title());
    if !names.is_empty() {
        message += &format!(", with {}", list(names, "and"));
    }
    if !lines.is_empty() {
        message += &format!("; it needs {}", list(lines.iter().map(|it| format!("`{it}`")), "and"));
    }
    diagnostics
        .insert(0, Diagnostic::new(Code::Imported, source.in_originals(Span::default()), message));
    Imported { source, diagnostics, neighbours, is_accepted }
}
