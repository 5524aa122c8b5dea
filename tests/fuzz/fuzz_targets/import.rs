//! What must hold for any text that is given as a grammar in another notation.

use ll1_gen_core::diagnostic::{Source, has_errors, render};
use ll1_gen_core::syntax;
use ll1_gen_import::{Notation, Request, translate};

/// What follows a form feed is the file beside it: a lexer grammar, or a lex file.
pub fn check(text: &str, notation: Notation) {
    let (first, mut second) = text.split_once('\x0C').map_or((text, None), |it| (it.0, Some(it.1)));
    Notation::guess(first);
    let request = Request { notation, start: None, wants_lines: true };
    let neighbour = &mut |name: &str| Some(Source::new(name, second.take()?));
    let translation = translate(vec![Source::new("first", first)], request, neighbour);
    let (source, mut found) = (translation.source, translation.diagnostics);
    if !has_errors(&found) {
        let is_read = syntax::read(&source.text, &mut found).is_some();
        // Only its size can keep a translation from being read.
        let is_too_large = found.iter().any(|it| it.code.as_str() == "E006");
        assert!(is_read && !has_errors(&found) || is_too_large, "{}\n{found:?}", source.text);
    }
    render(&source, &found, false);
}
