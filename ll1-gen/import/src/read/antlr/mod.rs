//! ANTLR 4: joins a parser, its lexer and what they import into one grammar.

mod body;
mod file;

use std::collections::HashSet;

use file::{File, Link, Sort};

use super::cursor::{C_COMMENTS, Cursor};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::files::{Files, Neighbours};
use crate::model::{Comment, Fallible, Grammar, refuse};

/// A grammar imports no more files than this.
const MAX_FILES: usize = 200;

/// `start` picks among several parsers.
pub fn read(
    files: &mut Files,
    neighbours: &mut Neighbours<'_>,
    start: Option<&str>,
) -> Fallible<Grammar> {
    let mut given = Vec::new();
    for index in 0..files.sources.len() {
        given.push(file::read(&files.text, files.span(index), false)?);
    }
    let mut joiner =
        Joiner { files, neighbours, given, joined: Vec::new(), grammar: Grammar::default() };
    let root = joiner.root(start)?;
    let vocabulary = root.vocabulary.clone().filter(|_| root.sort == Sort::Parser);
    let guess = root.name.name.strip_suffix("Parser").map(|stem| format!("{stem}Lexer"));
    let lexer = match vocabulary {
        Some(link) => Some(joiner.linked(&link, false)?),
        None if root.sort == Sort::Parser => joiner.any_lexer(guess)?,
        None => None,
    };
    joiner.join(root)?;
    lexer.into_iter().try_for_each(|lexer| joiner.join(lexer))?;
    let Joiner { given, mut grammar, .. } = joiner;
    for File { name: Link { name, span }, .. } in given {
        grammar.warn(span, format!("the grammar `{name}` is left out: it is no part of the other"));
        grammar.footer.push(Comment::left_out(&format!("the grammar {name}")));
    }
    Ok(grammar)
}

struct Joiner<'a, 'b> {
    files: &'a mut Files,
    neighbours: &'a mut Neighbours<'b>,
    /// The files that were asked for and have not been joined yet.
    given: Vec<File>,
    /// The names of those that have.
    joined: Vec<String>,
    grammar: Grammar,
}

impl Joiner<'_, '_> {
    /// The grammar with rules that no other imports.
    fn root(&mut self, start: Option<&str>) -> Fallible<File> {
        let imported = self.given.iter().flat_map(|file| &file.imports).map(|link| &link.name);
        let imported: HashSet<_> = imported.collect();
        let rank = |file: &File| {
            let has_start = file.definitions.iter().any(|it| Some(it.name.as_str()) == start);
            (file.sort == Sort::Lexer, imported.contains(&file.name.name), !has_start)
        };
        let best = (0..self.given.len()).min_by_key(|&at| rank(&self.given[at])).unwrap_or(0);
        if self.given[best].sort != Sort::Lexer {
            return Ok(self.given.remove(best));
        }
        let Link { name, span } = self.given[best].name.clone();
        let parser = format!("{}Parser", name.trim_end_matches("Lexer"));
        self.find(&parser, false)?.ok_or_else(|| {
            let error = Diagnostic::new(
                Code::Syntax,
                span,
                format!("`{name}` is a lexer, and has no rules"),
            );
            error.help("name the file of its parser").into()
        })
    }

    fn any_lexer(&mut self, guess: Option<String>) -> Fallible<Option<File>> {
        match self.given.iter().position(|file| file.sort == Sort::Lexer) {
            Some(at) => Ok(Some(self.given.remove(at))),
            None => guess.map_or(Ok(None), |name| self.find(&name, false)),
        }
    }

    fn find(&mut self, name: &str, ignores_case: bool) -> Fallible<Option<File>> {
        if let Some(at) = self.given.iter().position(|file| file.name.name == name) {
            let file = self.given.remove(at);
            if !ignores_case || file.ignores_case {
                return Ok(Some(file));
            }
            let holds = |&at: &usize| self.files.span(at).end >= file.name.span.end;
            let index = (0..self.files.sources.len()).find(holds).unwrap_or(0);
            return file::read(&self.files.text, self.files.span(index), true).map(Some);
        }
        let is_plain = name.chars().all(unicode_ident::is_xid_continue);
        let Some(source) = is_plain.then(|| (self.neighbours)(&format!("{name}.g4"))).flatten()
        else {
            return Ok(None);
        };
        let index = self.files.add(source);
        file::read(&self.files.text, self.files.span(index), ignores_case).map(Some)
    }

    fn linked(&mut self, Link { name, span }: &Link, ignores_case: bool) -> Fallible<File> {
        self.find(name, ignores_case)?.ok_or_else(|| {
            let error = Diagnostic::new(
                Code::Undefined,
                *span,
                format!("the grammar `{name}` is not at hand"),
            );
            error
                .help(format!("put `{name}.g4` beside this file, or give both to `ll1-gen import`"))
                .into()
        })
    }

    /// A rule that is already there overrides the one of its name.
    fn join(&mut self, mut file: File) -> Fallible<()> {
        let (grammar, is_first) = (&mut self.grammar, self.joined.is_empty());
        self.joined.push(file.name.name.clone());
        if self.joined.len() > MAX_FILES {
            return refuse(
                Code::TooLarge,
                file.name.span,
                format!("the grammar has more than {MAX_FILES} files"),
            );
        }
        let known = grammar.index();
        file.definitions.retain(|it| !known.contains_key(&it.name));
        // The files of one grammar mostly open with the same licence.
        file.header.retain(|it| grammar.header.iter().all(|known| known.text != it.text));
        match file.definitions.first_mut().filter(|_| !is_first) {
            Some(first) => {
                first.above.splice(..0, grammar.footer.drain(..).chain(file.header));
                first.above.iter_mut().take(1).for_each(|comment| comment.has_gap = true);
                first.has_gap = true;
            }
            None => grammar.header.append(&mut file.header),
        }
        grammar.definitions.append(&mut file.definitions);
        grammar.footer.append(&mut file.footer);
        grammar.warnings.append(&mut file.warnings);
        for link in &file.imports {
            if !self.joined.contains(&link.name) {
                let imported = self.linked(link, file.ignores_case)?;
                self.joined.extend((imported.name.name != link.name).then(|| link.name.clone()));
                self.join(imported)?;
            }
        }
        Ok(())
    }
}

/// Whether a text starts as a `.g4` file does.
pub fn has_header(text: &str) -> bool {
    let mut cursor = Cursor::new(text, Span::new(0, text.len()), C_COMMENTS);
    let _ = cursor.eat_word("lexer") || cursor.eat_word("parser");
    cursor.eat_word("grammar") && cursor.name("", "").is_ok() && cursor.is_at(";")
}
