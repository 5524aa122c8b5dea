//! Lays a valid file out anew. It changes only white space, and keeps the line breaks that are there.

use crate::syntax::{Lexeme, LineIndex, Node, Rule, Token, Tree, Visit};

const INDENT: &str = "  ";

/// The text with a line for each statement, one way of indenting and spacing, and every comment.
/// A block stays on the line of its statement if that is all on one line.
pub fn format(tree: &Tree) -> String {
    let mut writer = Writer::new(tree);
    for visit in tree.root().walk() {
        match visit {
            Visit::Enter(node) => writer.enter(node),
            Visit::Token(token) => writer.token(token),
            Visit::Leave(node) => writer.leave(node),
        }
    }
    // With no token to go with, comments are found only among all tokens.
    if tree.root().first_token().is_none() {
        tree.tokens().filter(|it| it.is_comment()).for_each(|comment| writer.comment(comment, 0));
    }
    if writer.out.is_empty() { writer.out } else { writer.out + "\n" }
}

struct Writer<'t> {
    lines: LineIndex<'t>,
    out: String,
    /// The last token or comment that was written.
    last: Option<Lexeme<'t>>,
    /// The indentation of the current line.
    indent: usize,
    /// For each open node, that of the line on which it began; `None` before its first token.
    nodes: Vec<(Rule, Option<usize>)>,
    /// The blocks and brackets that are open.
    levels: Vec<Level>,
    next: Next,
}

#[derive(Clone, Copy, Default)]
struct Level {
    indent: usize,
    is_on_one_line: bool,
}

/// What the next token is to the nodes around it.
#[derive(Clone, Copy)]
enum Next {
    Continuation,
    Statement,
    /// The first in brackets, or after a comma there.
    Item,
    /// The word after a block.
    Closer(Level),
}

impl<'t> Writer<'t> {
    fn new(tree: &'t Tree<'t>) -> Self {
        let (out, nodes, levels) = Default::default();
        Self {
            lines: tree.lines(),
            out,
            last: None,
            indent: 0,
            nodes,
            levels,
            next: Next::Statement,
        }
    }

    fn enter(&mut self, node: Node<'t>) {
        let &(parent, began) = self.nodes.last().unwrap_or(&(Rule::Chunk, None));
        if parent == Rule::Block && node.kind() != Rule::Empty {
            self.next = Next::Statement;
        }
        if node.kind() == Rule::Block && parent != Rule::Chunk {
            let mut owners = node.ancestors().skip(1);
            let owner = owners.find(|it| !matches!(it.kind(), Rule::Elseif | Rule::Else));
            let is_on_one_line =
                owner.is_some_and(|it| self.breaks(it.span().start, it.span().end) == 0);
            self.levels.push(Level { indent: began.unwrap_or(0) + 1, is_on_one_line });
        }
        self.nodes.push((node.kind(), None));
    }

    fn leave(&mut self, node: Node<'t>) {
        self.nodes.pop();
        if node.kind() == Rule::Block {
            self.next = self.levels.pop().map_or(Next::Statement, Next::Closer);
        }
    }

    fn token(&mut self, token: Lexeme<'t>) {
        let closes = matches!(token.kind(), Token::RParen | Token::RBracket | Token::RBrace);
        let level = self.levels.last().copied().unwrap_or_default();
        // Comments before a closer belong to what it closes.
        let (indent, of_comments, needs_line) = match self.next {
            Next::Closer(block) => (block.indent - 1, block.indent, !block.is_on_one_line),
            _ if closes => (level.indent - 1, level.indent, false),
            Next::Statement => (level.indent, level.indent, !level.is_on_one_line),
            Next::Item => (level.indent, level.indent, false),
            Next::Continuation => (level.indent + 1, level.indent + 1, false),
        };
        token.comments_before().for_each(|comment| self.comment(comment, of_comments));
        let is_statement = matches!(self.next, Next::Statement);
        let is_spaced = self.last.is_some_and(|last| is_statement || are_spaced(last, token));
        self.write(token, indent, needs_line, is_spaced);
        let unplaced = self.nodes.iter_mut().rev().take_while(|node| node.1.is_none());
        unplaced.for_each(|node| node.1 = Some(self.indent));

        let parent = self.nodes.last().map(|node| node.0);
        self.next = match token.kind() {
            Token::LParen | Token::LBracket | Token::LBrace => {
                self.levels.push(Level { indent: self.indent + 1, is_on_one_line: false });
                Next::Item
            }
            Token::Comma | Token::Semicolon
                if matches!(parent, Some(Rule::Table | Rule::ArgList | Rule::Parlist)) =>
            {
                Next::Item
            }
            _ => Next::Continuation,
        };
        self.levels.pop_if(|_| closes);
        // Only those after the file's last token can start a line.
        token.comments_after().for_each(|comment| self.comment(comment, 0));
    }

    fn comment(&mut self, comment: Lexeme<'t>, indent: usize) {
        self.write(comment, indent, false, self.last.is_some());
    }

    /// Of several empty lines, one is kept.
    fn write(&mut self, lexeme: Lexeme<'t>, indent: usize, needs_line: bool, is_spaced: bool) {
        let breaks = self.last.map_or(0, |last| {
            self.breaks(last.span().end, lexeme.span().start).clamp(usize::from(needs_line), 2)
        });
        if breaks > 0 {
            self.indent = indent;
            self.out.extend(["\n".repeat(breaks), INDENT.repeat(indent)]);
        } else if is_spaced {
            self.out.push(' ');
        }
        self.out.push_str(lexeme.text());
        self.last = Some(lexeme);
    }

    fn breaks(&self, from: usize, to: usize) -> usize {
        self.lines.position(to).line - self.lines.position(from).line
    }
}

/// Whether a space stands between two tokens of one line.
fn are_spaced(left: Lexeme<'_>, right: Lexeme<'_>) -> bool {
    use Token::*;
    let parent = |token: Lexeme<'_>| token.parent().map_or(Rule::Error, Node::kind);
    match ((left.kind(), parent(left)), (right.kind(), parent(right))) {
        _ if left.is_comment() => true,
        // These would run together, as `--` and `[[`.
        ((Minus, _), (Minus, _)) | ((LBracket, _), (LongString, _)) => true,
        ((LParen | LBracket | Dot | Colon, _), _) | ((LBrace, _), (RBrace, _)) => false,
        (_, (RParen | RBracket | Comma | Semicolon | Dot | Colon, _)) => false,
        (_, (LParen, Rule::ArgList | Rule::Funcbody) | (LBracket, Rule::Index)) => false,
        ((Minus | Hash | Tilde, Rule::Unary) | (Lt, Rule::Attname), _)
        | (_, (Gt, Rule::Attname)) => false,
        ((_, Rule::Label), (_, Rule::Label)) => false,
        _ => true,
    }
}
