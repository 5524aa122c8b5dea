//! lelwel, building the same nodes as our grammar does.

mod lexer;

use entrant::{Built, Entrant, Race, accepted};
use logos::Logos;

use lexer::Token;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Span;
    type Context = ();

    fn create_tokens(_: &mut (), text: &'a str, errors: &mut Vec<Span>) -> (Vec<Token>, Vec<Span>) {
        let (mut tokens, mut spans) = (Vec::new(), Vec::new());
        for (token, span) in Token::lexer(text).spanned() {
            tokens.push(token.unwrap_or_else(|()| {
                errors.push(span.clone());
                Token::Error
            }));
            spans.push(span);
        }
        (tokens, spans)
    }

    fn create_diagnostic(&self, span: Span, _: String) -> Span {
        span
    }
}

pub fn tree() -> Entrant {
    Entrant {
        race: Race::JsonTree,
        name: "lelwel",
        run: |text| accepted(parse(text)),
        build: |text| {
            let mut spans = Vec::new();
            outline(&parse(text)?, NodeRef::ROOT, &mut spans);
            Some(Built::Spans(spans))
        },
    }
}

fn parse(text: &str) -> Option<Cst<'_>> {
    let mut errors = Vec::new();
    let tree = Parser::new(text, &mut errors).parse(&mut errors);
    errors.is_empty().then_some(tree)
}

fn outline(tree: &Cst<'_>, node: NodeRef, spans: &mut Vec<Span>) {
    if matches!(tree.get(node), Node::Rule(Rule::Value | Rule::Member, _)) {
        spans.push(tree.span(node));
    }
    tree.children(node).for_each(|child| outline(tree, child, spans));
}
