//! yacc and Bison, with the tokens of a lex file if there is one.

mod action;
mod declarations;
mod lex;
mod pattern;
mod precedence;
mod rules;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::Spellings;
use super::cursor::{C_COMMENTS, Cursor};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::files::{Files, Neighbours};
use crate::model::{
    Comment, Definition, Expr, Fallible, Grammar, Kind, Role, Token, refuse, stand_in,
};
use crate::notation::is_lex_extension;

pub fn read(files: &mut Files, neighbours: &mut Neighbours<'_>) -> Fallible<Grammar> {
    let (mut lexers, parsers): (Vec<_>, Vec<_>) =
        (0..files.sources.len()).partition(|&it| is_lex_extension(&files.extension(it)));
    let parser = match parsers[..] {
        [only] if lexers.len() < 2 => only,
        [] => {
            let error = Diagnostic::new(Code::Syntax, Span::default(), "a lex file has no rules");
            return Err(error.help("name its yacc file too").into());
        }
        _ => {
            return refuse(
                Code::Syntax,
                Span::default(),
                "a grammar is one yacc file, and one lex file or none",
            );
        }
    };
    let is_guessed = lexers.is_empty();
    if is_guessed {
        let beside =
            lexer_names(&files.sources[parser].name).iter().find_map(|name| neighbours(name));
        lexers.extend(beside.map(|source| files.add(source)));
    }
    let cursor = Cursor::new(&files.text, files.span(parser), C_COMMENTS);
    let (spellings, grammar, tokens, aliases, levels, marks) = Default::default();
    let mut reader = Reader { cursor, spellings, grammar, tokens, aliases, levels, marks };
    reader.declarations()?;
    reader.rules()?;
    precedence::apply(&mut reader.grammar, &reader.levels, &reader.marks);
    let names = reader.tokens.iter().map(|it| (it.written.as_str(), it.name.as_str())).collect();
    let with_lexer = lexers.first().map(|&file| {
        let mut grammar = reader.grammar.clone();
        lex::read(&files.text, files.span(file), &names, &mut grammar).map(|()| grammar)
    });
    reader.grammar.skips_spaces = true;
    match with_lexer {
        Some(Ok(grammar)) => reader.grammar = grammar,
        // Nobody has asked for this file, so it must not stand in the way.
        Some(Err(error)) if is_guessed => {
            reader
                .grammar
                .warn(error.span, format!("this lex file is left out: {}", error.message));
            reader.grammar.footer.push(Comment::left_out("the lex file"));
        }
        Some(Err(error)) => return Err(error),
        None => {}
    }
    reader.define_tokens();
    Ok(reader.grammar)
}

/// Where the lex file of `parser` usually is.
fn lexer_names(parser: &str) -> Vec<String> {
    let Some(stem) = Path::new(parser).file_stem().and_then(|it| it.to_str()) else {
        return Vec::new();
    };
    let is_generic = matches!(stem, "parse" | "parser" | "gram" | "grammar");
    let stems = [stem]
        .into_iter()
        .chain(["scan", "scanner", "lex", "lexer"].into_iter().filter(|_| is_generic));
    stems
        .flat_map(|stem| ["l", "ll", "lex"].map(|extension| format!("{stem}.{extension}")))
        .collect()
}

/// A token that a declaration names.
struct Declared {
    written: String,
    name: String,
    span: Span,
    alias: Option<String>,
    /// Whether its number is 0.
    is_end: bool,
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    spellings: Spellings,
    grammar: Grammar,
    tokens: Vec<Declared>,
    /// The name of the token that each string stands for.
    aliases: HashMap<String, String>,
    levels: Vec<precedence::Line>,
    /// The operand of each `%prec`, by the start of its alternative.
    marks: HashMap<usize, Expr>,
}

impl Reader<'_> {
    /// Notes that the text from `start` on has no counterpart.
    fn leave_out(&mut self, start: usize, what: &str) -> Comment {
        let span = self.cursor.since(start);
        self.grammar.warn(span, format!("{what} is left out"));
        Comment::left_out(self.cursor.source(span))
    }

    /// Declares the tokens that the rules use and no lex file gives.
    fn define_tokens(&mut self) {
        let Self { grammar, tokens, cursor, .. } = self;
        let mut defined = grammar.index();
        let used: HashSet<String> =
            grammar.rules().flat_map(|it| it.body.references()).map(str::to_owned).collect();
        let mut has_gap = true;
        for Declared { name, span, alias, .. } in
            tokens.iter().filter(|it| used.contains(&it.name) && !it.is_end)
        {
            let at = *defined.entry(name.clone()).or_insert_with(|| {
                let token = match alias {
                    Some(sign)
                        if !sign.contains(|it: char| it.is_alphanumeric() || it == ' ')
                            && !sign.is_empty() =>
                    {
                        Definition::new(
                            name,
                            *span,
                            Role::Token(Token::default()),
                            Expr::text(sign, false, *span),
                        )
                    }
                    _ => {
                        let text = alias
                            .as_ref()
                            .filter(|it| it.eq_ignore_ascii_case(name))
                            .unwrap_or(name);
                        let (token, warning) = stand_in(name, text, *span);
                        grammar.warnings.push(warning);
                        token
                    }
                };
                grammar
                    .definitions
                    .push(Definition { has_gap: std::mem::take(&mut has_gap), ..token });
                grammar.definitions.len() - 1
            });
            let Definition { role, body, .. } = &mut grammar.definitions[at];
            if let Role::Token(token) = role {
                token.display_name = alias.clone().filter(|it| {
                    body.bare().literal().is_none_or(|own| own.text != *it) && !it.is_empty()
                });
            }
        }
        // A string stays one where it is the text of its token.
        let ends: HashSet<&str> = tokens
            .iter()
            .filter(|it| it.is_end)
            .map(|it| it.name.as_str())
            .chain(["YYEOF"])
            .collect();
        let texts = grammar
            .patterns()
            .filter_map(|it| Some((it.name.clone(), it.body.bare().literal()?.clone())));
        let texts: HashMap<_, _> = texts.collect();
        for rule in grammar.rules_mut() {
            rule.body.rewrite(&mut |part| match part.name().map(|name| (name, texts.get(name))) {
                Some((name, _)) if ends.contains(name) => part.kind = Kind::End,
                Some((_, Some(own))) if cursor.source(part.span) == format!("\"{}\"", own.text) => {
                    part.kind = Kind::Text(own.clone())
                }
                _ => {}
            });
        }
    }
}
