//! A lexer of the user's own feeds the parser.

use self::blocks::Token::{self, Dedent, Indent, Name, Space};
use ll1_runtime::{ErrorKind, Span};

ll1_tests::grammar!(blocks);

fn parse<'src>(text: &'src str, tokens: &[(Token, usize, usize)]) -> blocks::Tree<'src> {
    let lexer = || tokens.iter().map(|&(token, start, end)| (token, Span::new(start, end)));
    let tree = blocks::parse(text, lexer());
    assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
    assert_eq!(blocks::validate(text, lexer()).err().as_deref().unwrap_or_default(), tree.errors());
    tree
}

#[test]
fn tokens_may_be_empty_and_leave_gaps() {
    let tokens =
        [(Name, 0, 1), (Space, 1, 2), (Indent, 3, 3), (Name, 3, 4), (Dedent, 4, 4), (Name, 5, 6)];
    let tree = parse("a\n b\nc", &tokens);
    let items: Vec<_> = tree.root().children().map(|node| (node.kind(), node.text())).collect();
    assert_eq!(items, [(blocks::Rule::Block, "a\n b"), (blocks::Rule::Leaf, "c")]);
    let skipped: Vec<_> = tree.tokens().filter(|it| it.is_skipped()).map(|it| it.kind()).collect();
    assert_eq!(skipped, [Space, Token::Skipped, Token::Skipped]);
}

#[test]
fn errors_name_a_token_that_has_no_text() {
    let tree = parse("a b", &[(Name, 0, 1), (Dedent, 2, 2), (Name, 2, 3)]);
    let messages: Vec<_> = tree.errors().iter().map(ToString::to_string).collect();
    assert_eq!(messages, ["1:3: expected INDENT, NAME or end of input, found DEDENT"]);
}

#[test]
fn a_wrong_span_is_bad_text_and_no_panic() {
    for (start, end) in [(0, 1), (2, 3), (4, 2), (2, 99)] {
        let tree = parse("a é", &[(Name, 0, 1), (Name, start, end)]);
        assert_eq!(tree.errors()[0].kind(), ErrorKind::InvalidText);
    }
}

#[test]
fn a_lexer_that_only_passes_tokens_on_changes_no_error() {
    let rules = r#"%skip S = /\s+/; %skip C = "/*" until "*/"; %token Q = /"[a-z]*"/; s = ("/" | "*" | Q)*;"#;
    let main = |lexer: &str| {
        let call = format!("g::parse(text{lexer})");
        format!(
            r#"fn main() {{ for text in ["/* a\n", "* \"a"] {{ print!("{{:?}}", {call}.errors()); }} }}"#
        )
    };
    let workshop = ll1_tests::compiled::Workshop::default();
    let own = workshop.run(&format!("{rules} %extern _X;"), &main(", g::tokenize(text)"));
    assert!(own.contains("unclosed"), "{own}");
    assert_eq!(own, workshop.run(rules, &main("")));
}

#[test]
fn a_layout_and_named_skips_come_through_a_lexer_of_ones_own() {
    let grammar = r#"%extern SHOUT; %layout END IN OUT; %skip SPACE = " "; %skip MARK = "*";
        %token WORD = /[a-zA-Z]+/; item = MARK? SHOUT END (IN WORD END OUT)?;"#;
    let main = r#"fn main() {
        for text in ["*A *\n b*", "A\n B", "A\n b\nc"] {
            let lexer = g::tokenize(text).map(|(token, span)| {
                let is_upper = text[span.range()].starts_with(char::is_uppercase);
                (if is_upper { g::Token::Shout } else { token }, span)
            });
            let tree = g::parse(text, lexer);
            let errors = Vec::from_iter(tree.errors().iter().map(|it| it.span().start));
            print!("{}{errors:?} ", tree.root().elements().count());
        }
    }"#;
    let printed = ll1_tests::compiled::Workshop::default().run(grammar, main);
    assert_eq!(printed, "7[] 6[3] 7[5] ");
}
