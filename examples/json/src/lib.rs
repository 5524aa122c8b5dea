//! Lays out JSON, keeping the order of members and the spelling of numbers and strings.

use std::io::{self, Write};

use syntax::{Token, Tree};

/// The parser, generated from `json.g`.
pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

/// Writes a tree without errors, one member or item a line.
///
/// The tokens alone say where lines break, so no depth of nesting costs any stack.
pub fn pretty_print(tree: &Tree, out: &mut impl Write) -> io::Result<()> {
    let mut depth = 0;
    let mut previous = None;
    for token in tree.tokens().filter(|token| !token.is_skipped()) {
        let follows_opener = matches!(previous, Some(Token::LBrace | Token::LBracket));
        let is_closer = matches!(token.kind(), Token::RBrace | Token::RBracket);
        depth = depth + usize::from(follows_opener) - usize::from(is_closer);
        // `{}` and `[]` stay on one line.
        if follows_opener != is_closer || previous == Some(Token::Comma) {
            write!(out, "\n{}", "  ".repeat(depth))?;
        } else if previous == Some(Token::Colon) {
            write!(out, " ")?;
        }
        write!(out, "{}", token.text())?;
        previous = Some(token.kind());
    }
    writeln!(out)
}
