//! Finds the mistakes that a grammar cannot describe.

use crate::scopes::{Frame, Scopes};
use crate::syntax::ast::{self, Stat, Var};
use crate::syntax::{Error, Lexeme, Node, Rule, Span, Token, Tree, Visit};

const MAX_ERRORS: usize = 100;

/// The tree's syntax errors or, if it has none, whatever else Lua's compiler would refuse.
///
/// The limits of that compiler, such as 200 local variables in a function, are not checked.
pub fn check(tree: &Tree) -> Vec<Error> {
    if !tree.errors().is_empty() {
        return tree.errors().to_vec();
    }
    let mut checker = Checker::default();
    for visit in tree.root().walk() {
        match visit {
            Visit::Enter(node) => checker.enter(node),
            Visit::Token(token) => checker.token(token, tree.text()),
            Visit::Leave(node) => checker.leave(node),
        }
    }

    checker.found.sort();
    let first = checker.found.into_iter().take(MAX_ERRORS);
    let lines = tree.lines();
    first.map(|(span, message)| lines.error(span, message)).collect()
}

#[derive(Default)]
struct Checker<'t> {
    scopes: Scopes<'t>,
    found: Vec<(Span, String)>,
}

impl<'t> Checker<'t> {
    fn report(&mut self, span: Span, message: impl Into<String>) {
        self.found.push((span, message.into()));
    }

    fn token(&mut self, token: Lexeme<'t>, text: &str) {
        match token.kind() {
            Token::Shebang if !matches!(&text[..token.span().start], "" | "\u{feff}") => {
                self.report(token.span(), "a `#!` line must start the file");
            }
            Token::String if has_large_decimal_escape(token.text()) => {
                self.report(token.span(), "a decimal escape in this string is above 255");
            }
            _ => {}
        }
    }

    fn enter(&mut self, node: Node<'t>) {
        if let Some(block) = ast::Block::cast(node)
            && let Some(parent) = node.parent()
        {
            self.open(block, parent);
        } else if let Some(stat) = Stat::cast(node) {
            self.statement(stat);
        } else if node.kind() == Rule::Vararg && !self.scopes.has_vararg() {
            self.report(node.span(), "this function has no `...` parameter");
        }
    }

    fn leave(&mut self, node: Node<'t>) {
        let is_in_repeat = || node.parent().is_some_and(|it| it.kind() == Rule::Repeat);
        // The condition after `until` sees the variables of the loop's block.
        if node.kind() == Rule::Repeat || node.kind() == Rule::Block && !is_in_repeat() {
            for goto in self.scopes.close() {
                self.report(goto.span(), format!("no label `{}` is visible here", goto.text()));
            }
        } else if let Some(local) = ast::Local::cast(node) {
            self.declare(local);
        }
    }

    fn open(&mut self, block: ast::Block<'t>, parent: Node<'t>) {
        let mut names = Vec::new();
        let frame = match (Stat::cast(parent), ast::Funcbody::cast(parent)) {
            (Some(Stat::NumericFor(it)), _) => {
                names.push(it.name().text());
                Frame::Loop
            }
            (Some(Stat::GenericFor(it)), _) => {
                names.extend(it.names().map(Lexeme::text));
                Frame::Loop
            }
            (Some(Stat::While(_) | Stat::Repeat(_)), _) => Frame::Loop,
            (_, Some(body)) => {
                let function = parent.parent().and_then(ast::Function::cast);
                names.extend(function.and_then(|it| it.funcname().method()).map(|_| "self"));
                names
                    .extend(body.parlist().into_iter().flat_map(|it| it.names()).map(Lexeme::text));
                Frame::Function { vararg: body.parlist().and_then(|it| it.vararg()).is_some() }
            }
            _ if parent.kind() == Rule::Chunk => Frame::Function { vararg: true },
            _ => Frame::Plain,
        };
        let is_void = |node: &Node| matches!(node.kind(), Rule::Empty | Rule::Label);
        let last = block.node().children().filter(|node| !is_void(node)).last();
        let last = if parent.kind() == Rule::Repeat { Some(parent) } else { last };
        self.scopes.open(frame, last.map_or(0, |node| node.span().end));
        names.into_iter().for_each(|name| self.scopes.declare(name, false));
    }

    fn statement(&mut self, stat: Stat<'t>) {
        let span = stat.node().span();
        match stat {
            Stat::Assignment(assignment) => {
                for target in assignment.targets() {
                    if let Var::Variable(variable) = target {
                        self.assign(variable.name());
                    }
                }
            }
            Stat::Function(function) => {
                let name = function.funcname();
                if let Some(first) = name.path().next().filter(|it| it.span() == name.node().span())
                {
                    self.assign(first);
                }
            }
            Stat::LocalFunction(function) => self.scopes.declare(function.name().text(), false),
            Stat::Break(_) if !self.scopes.is_in_loop() => {
                self.report(span, "`break` is outside a loop");
            }
            Stat::Goto(goto) => self.scopes.goto(goto.name()),
            Stat::Label(label) => {
                if let Err(message) = self.scopes.label(label.name()) {
                    self.report(span, message);
                }
            }
            _ => {}
        }
    }

    fn assign(&mut self, name: Lexeme<'t>) {
        if self.scopes.is_constant(name.text()) {
            self.report(name.span(), format!("`{}` is a constant", name.text()));
        }
    }

    fn declare(&mut self, local: ast::Local<'t>) {
        let mut closes = false;
        for variable in local.names() {
            self.scopes.declare(variable.name().text(), variable.attrib().is_some());
            let Some(attrib) = variable.attrib() else { continue };
            match attrib.text() {
                "const" => {}
                "close" if !closes => closes = true,
                "close" => self.report(attrib.span(), "a list can close only one variable"),
                _ => self.report(attrib.span(), "expected the attribute `const` or `close`"),
            }
        }
    }
}

fn has_large_decimal_escape(string: &str) -> bool {
    let mut rest = string.as_bytes();
    loop {
        rest = match rest {
            [b'\\', a @ b'0'..=b'9', b @ b'0'..=b'9', c @ b'0'..=b'9', ..]
                if [*a, *b, *c] > *b"255" =>
            {
                return true;
            }
            [b'\\', _, rest @ ..] | [_, rest @ ..] => rest,
            [] => return false,
        }
    }
}
