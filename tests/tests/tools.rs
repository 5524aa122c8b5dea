//! What editors, formatters and evaluators need of a tree.

use ll1_tests::compiled::Workshop;
use ll1_tests::{damaged, seeded};
use statements::ast::{self, Partial, Visitor};
use statements::{Lexeme, Node, OwnedTree, Rule, Token, Visit};

ll1_tests::grammar!(statements);

const PROGRAM: &str = r#"let total = 0; /* so far */
if (size(items, "a b") == 2) { total = total + -price * (1 - 2); } else log(total);
"#;

fn texts<'t>(tokens: impl Iterator<Item = Lexeme<'t>>) -> Vec<&'t str> {
    tokens.map(Lexeme::text).collect()
}

#[test]
fn an_owned_tree_outlives_its_text_and_goes_to_a_thread() {
    struct Document(OwnedTree);
    let text = format!("{PROGRAM} let = 1;");
    let outline = format!("{:?}", statements::parse(&text));
    let document = Document(statements::parse(&{ text }).into_owned());
    let seen = std::thread::spawn(move || {
        let tree = document.0.clone();
        let line = tree.lines().position(tree.errors()[0].span().start).line;
        (format!("{tree:?}"), line, tree.token_at(4).map(|it| it.text().to_owned()))
    });
    assert_eq!(seen.join().unwrap(), (outline, 3, Some("total".into())));
}

#[derive(Default)]
struct Log(Vec<String>);

impl<'t> Visitor<'t> for Log {
    fn enter_let(&mut self, it: ast::Let<'t>) {
        self.0.push(format!("let {}", it.name().text()));
    }

    fn leave_binary(&mut self, it: ast::Binary<'t>) {
        self.0.push(it.node().text().into());
    }

    fn token(&mut self, token: Lexeme<'t>) {
        self.0.extend((token.kind() == Token::Number).then(|| token.text().into()));
    }

    fn goes_into(&mut self, node: Node<'t>) -> bool {
        node.kind() != Rule::Block
    }
}

#[test]
fn a_visitor_is_told_of_sound_nodes_in_order() {
    let mut log = Log::default();
    log.visit(statements::parse("let a = 1 + 2 * b; { let c = 3; } let d = e - f").root());
    assert_eq!(log.0, ["let a", "1", "2", "2 * b", "1 + 2 * b", "e - f"]);
}

#[test]
fn nothing_recurses_on_a_deep_tree() {
    let text = format!("x = 1{};", "+1".repeat(200_000));
    let count = move || {
        let tree = statements::parse(&text);
        let sum = tree
            .root()
            .fold(|node, inner| usize::from(node.kind() == Rule::Expr) + inner.sum::<usize>());
        struct Sums(usize);
        impl Visitor<'_> for Sums {
            fn leave_binary(&mut self, _: ast::Binary<'_>) {
                self.0 += 1;
            }
        }
        let mut sums = Sums(0);
        sums.visit(tree.root());
        (sum, sums.0, tree.root().walk().filter(|it| matches!(it, Visit::Leave(_))).count())
    };
    let counts = std::thread::Builder::new().stack_size(256 << 10).spawn(count).unwrap().join();
    assert_eq!(counts.unwrap(), (200_001, 200_000, 400_003));
}

#[test]
fn a_fold_stops_at_its_first_error() {
    let tree = statements::parse("x = a + 1 + b;");
    let found = tree.root().try_fold(|node, _| {
        if node.text() == "1" || node.text() == "b" { Err(node.text()) } else { Ok(()) }
    });
    assert_eq!(found, Err("1"));
}

#[test]
fn comments_belong_to_the_token_on_their_line_or_else_to_the_next() {
    let tree = statements::parse("/* a */ x; /* b */ /* c\n */ /* d */\n/* e */ y;\n/* f */");
    let (x, y) = (tree.root().children().next().unwrap(), tree.root().children().last().unwrap());
    assert_eq!(
        (x.next_sibling(), y.previous_sibling(), y.next_sibling()),
        (Some(y), Some(x), None)
    );
    assert_eq!(texts(x.comments_before()), ["/* a */"]);
    assert_eq!(texts(x.comments_after()), ["/* b */", "/* c\n */"]);
    assert_eq!(texts(y.comments_before()), ["/* d */", "/* e */"]);
    assert_eq!(texts(y.comments_after()), ["/* f */"]);
    assert_eq!(
        (tree.lexeme_at(3).map(Lexeme::kind), tree.token_at(3)),
        (Some(Token::Comment), None)
    );
}

#[test]
fn the_tokens_of_a_layout_take_no_comments() {
    let grammar = r#"%layout NEWLINE INDENT DEDENT; %skip S = / +/; %skip C = /#[^\n]*/; %token W = /[a-z]+/;
        file = s*; s = W (":" NEWLINE INDENT s+ DEDENT | NEWLINE);"#;
    let main = r#"fn main() {
        let tree = g::parse("f:\n  a # of a\n\n# of g\ng\n");
        for s in tree.root().descendants().skip(2) {
            s.comments_before().chain(s.comments_after()).for_each(|it| println!("{} {}", &s.text()[..1], it.text()));
        }
    }"#;
    assert_eq!(Workshop::default().run(grammar, main), "a # of a\ng # of g\n");
}

#[test]
fn a_partial_view_keeps_each_child_in_its_place() {
    let grammar = r#"%skip S = /\s+/; %token W = /[a-z]+/; %token N = /[0-9]+/;
        file = (pair | range)*;
        pair = "pair" left:W "," right:W value ";";
        range = "range" "(" from:N? ":" to:N? ")" label:W ";";
        value = N | "{" file "}";"#;
    let main = r#"use g::ast::{Pair, Range, Value};
        fn text(token: Option<g::Lexeme<'_>>) -> &str { token.map_or("-", |it| it.text()) }
        fn main() {
            for input in ["pair , b 1;", "pair a, 1;", "pair a, b;", "pair a", "range (1 2) x;", "range (:2 x;", "range (1:) ? ? ? ? ?"] {
                let tree = g::parse(input);
                let node = tree.root().children().next().unwrap();
                assert!(Pair::cast(node).is_none() && Range::cast(node).is_none());
                if let Some(it) = Pair::cast_partial(node) {
                    println!("{} {} {}", text(it.left()), text(it.right()), it.value().and_then(Value::n).is_some());
                } else if let Some(it) = Range::cast_partial(node) {
                    println!("{} {} {}", text(it.from()), text(it.to()), text(it.label()));
                }
            }
        }"#;
    let expected = "- b true\na - true\na b false\na - false\n1 2 x\n- 2 x\n1 - -\n";
    assert_eq!(Workshop::default().run(grammar, main), expected);
}

#[test]
fn a_partial_visitor_reaches_every_node_of_a_broken_tree() {
    struct Names(usize);
    impl<'t> Visitor<'t, Partial> for Names {
        fn enter_let(&mut self, it: ast::Let<'t, Partial>) {
            self.0 += 1;
            assert!(it.node().has_errors() || it.name().is_some() && it.expr().is_some());
        }
    }
    let mut random = seeded(71);
    for text in (0..300).map(|_| damaged(PROGRAM, &mut random)) {
        let (tree, mut names) = (statements::parse(&text), Names(0));
        names.visit(tree.root());
        assert_eq!(names.0, tree.root().descendants().filter(|it| it.kind() == Rule::Let).count());
    }
}

#[test]
fn the_names_that_a_grammar_or_a_program_had_stay_theirs() {
    let grammar = r#"%token W = /w/; s = m visitor mode sound partial;
        m = cast_partial:W cast_any:W; visitor = W; mode = W; sound = W; partial = W;"#;
    let main = r#"mod own {
            include!("g.rs");
            pub struct OwnedTree(pub u8);
            pub fn visit(_: Position) {}
            pub struct Position;
        }
        fn main() {
            own::visit(own::Position);
            let tree = g::parse("wwwwww");
            let s = g::ast::S::cast(tree.root()).unwrap();
            let (_, _): (g::ast::Visitor, g::ast::Sound) = (s.visitor(), s.sound());
            print!("{} {:?} {}", s.m().cast_partial().text(), s.mode(), own::OwnedTree(1).0);
        }"#;
    assert_eq!(Workshop::default().run(grammar, main), "w Mode(Mode@3..4) 1");
}

/// The completion at the `|`.
fn at_bar(marked: &str) -> (String, String, Vec<Rule>) {
    let (offset, text) = (marked.find('|').unwrap(), marked.replace('|', ""));
    let completion = statements::parse(&text).completion(offset);
    let mut literals = completion.literals().to_vec();
    literals.sort_unstable();
    (text[completion.span().range()].into(), literals.join(" "), completion.rules().to_vec())
}

#[test]
fn a_completion_has_the_word_the_tokens_and_the_open_rules() {
    use Rule::*;
    let is = |word: &str, literals: &str, rules: &[Rule]| {
        (word.to_owned(), literals.to_owned(), rules.to_vec())
    };
    assert_eq!(at_bar("|"), is("", "( - if let {", &[Program]));
    assert_eq!(at_bar("a; { b; l|e }"), is("le", "( - if let { }", &[Block, Program]));
    assert_eq!(at_bar("if (a) b; el|"), is("el", "( - else if let {", &[If, Program]));
    assert_eq!(at_bar("let a = 1 + f(2, |); b;"), is("", "( -", &[Call, Binary, Let, Program]));
    assert_eq!(at_bar("x = = 1; let |"), is("", "", &[Let, Program]));
    assert_eq!(at_bar("{ f(a b, |"), is("", "( -", &[Call, Effect, Block, Program]));
    for inside in ["a; /* b |c */", "a = \"b |c\";", "a = \"b |", "a =|= b;"] {
        assert_eq!(at_bar(inside), is("", "", &[]), "{inside}");
    }
}

#[test]
fn a_completion_lists_what_an_error_there_would() {
    let tree = statements::parse(PROGRAM);
    for token in tree.tokens().filter(|it| !it.is_skipped()) {
        let before = format!("{} ", &PROGRAM[..token.span().start]);
        let completion = statements::parse(&before).completion(before.len());
        let errors = statements::validate(&format!("{before}?")).unwrap_err();
        assert_eq!(completion.tokens().len(), errors[0].expected().len(), "{before}");
        assert!(
            completion
                .literals()
                .iter()
                .all(|it| errors[0].expected().iter().any(|other| other == it))
        );
        assert!(completion.tokens().contains(&token.kind()), "{before}");
    }
    let mut random = seeded(72);
    for text in (0..30).map(|_| damaged(PROGRAM, &mut random)) {
        let tree = statements::parse(&text);
        for offset in 0..text.len() + 2 {
            let completion = tree.completion(offset);
            assert!(text.get(completion.span().range()).is_some());
            assert_eq!(
                completion.tokens().is_empty(),
                completion.rules().is_empty(),
                "{offset} of {text}"
            );
        }
    }
}

#[test]
fn a_completion_follows_indentation_scouts_and_a_lexer_of_your_own() {
    let grammar = r#"%layout NEWLINE INDENT DEDENT; %lookahead *; %skip S = / +/; %token W = /[a-z]+/;
        file = statement*;
        statement = "if" W ":" NEWLINE INDENT statement+ DEDENT ("else" ":" W NEWLINE)? #if
                  | "(" W* ")" "=" W NEWLINE #set | "(" W* ")" "!" NEWLINE #run;"#;
    let main = r#"fn main() {
        for text in ["if a:\n  ", "if a:\n  (b)!\n", "if a:\n  (b)!\n  ", "(a b) "] {
            let completion = g::parse(text).into_owned().completion(text.len());
            println!("{:?} {:?}", completion.literals(), completion.rules());
        }
    }"#;
    let expected = r#"["if", "("] [If, File]
["if", "else", "("] [If, File]
["if", "("] [If, File]
["=", "!"] [Set, File]
"#;
    assert_eq!(Workshop::default().run(grammar, main), expected);

    let grammar =
        r#"%extern END; %skip S = /\s+/; %token W = /[a-z]+/; notes = note*; note = "-" W+ END;"#;
    let main = r#"fn main() {
        let text = "- a\n- b ";
        let lexer = g::tokenize(text).map(|it| if &text[it.1.range()] == "\n" { (g::Token::End, it.1) } else { it });
        let tree = g::parse(text, lexer);
        print!("{:?} {:?}", tree.completion(4).tokens(), tree.completion(8).tokens());
    }"#;
    assert_eq!(Workshop::default().run(grammar, main), "[Minus, Eof] [End, W]");
}
