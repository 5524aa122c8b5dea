//! A lexer on top of the generated one, which turns indentation into tokens.

use crate::syntax::{Span, Token, tokenize};

/// The grammar's own tokens with `INDENT` and `DEDENT` added, and one `NEWLINE` after each line
/// that is not blank.
pub fn tokens(text: &str) -> Vec<(Token, Span)> {
    let mut tokens = Vec::new();
    // Indentation is compared as text, so the width of a tab never matters.
    let mut open = Vec::new();
    // `Some` until the line's first token.
    let mut margin = Some(Span::default());
    for (token, span) in tokenize(text) {
        match token {
            Token::Space => margin = margin.and(Some(span)),
            Token::Comment | Token::Skipped => {}
            Token::Newline => {
                if margin.replace(Span::new(span.end, span.end)).is_none() {
                    tokens.push((token, span));
                }
            }
            _ => {
                if let Some(margin) = margin.take() {
                    align(&mut open, &text[margin.range()], margin, &mut tokens);
                }
                tokens.push((token, span));
            }
        }
    }
    let end = Span::new(text.len(), text.len());
    tokens.extend(margin.is_none().then_some((Token::Newline, end)));
    tokens.extend(open.iter().map(|_| (Token::Dedent, end)));
    tokens
}

/// Opens or closes sections for a line that starts with `indentation`.
fn align<'src>(
    open: &mut Vec<&'src str>,
    indentation: &'src str,
    span: Span,
    tokens: &mut Vec<(Token, Span)>,
) {
    let current = open.last().copied().unwrap_or_default();
    if indentation.len() > current.len() && indentation.starts_with(current) {
        open.push(indentation);
        tokens.push((Token::Indent, span));
    } else if indentation.is_empty() || open.contains(&indentation) {
        while open.pop_if(|innermost| *innermost != indentation).is_some() {
            tokens.push((Token::Dedent, Span::new(span.end, span.end)));
        }
    } else {
        tokens.push((Token::Misaligned, span));
    }
}
