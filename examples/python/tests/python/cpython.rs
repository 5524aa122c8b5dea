//! Holds verdicts, outlines and the ranges of nodes to those of CPython's `ast.parse`.

use std::fs;
use std::path::Path;

use python::syntax::{Node, Options, Rule, Token, parse, parse_with};

use crate::cases::{INVALID, INVALID_STRINGS, LENIENT, VALID};
use crate::testing::{corpus, run_program};

const DAMAGED_COPIES: usize = 10_000;
/// A longer definition is not copied, which keeps the test fast.
const MAX_COPY_BYTES: usize = 3_000;

#[test]
#[ignore = "needs python3.11"]
fn agrees_on_the_cases() {
    let cases = [VALID, INVALID, INVALID_STRINGS].concat();
    let cases = Vec::from_iter(cases.into_iter().map(String::from));
    assert_eq!(refused_by_both("cases", &cases), INVALID.len() + INVALID_STRINGS.len());
}

#[test]
#[ignore = "needs python3.11"]
fn differs_on_the_known_cases() {
    for text in LENIENT {
        assert_eq!(python::check(&parse(text)).len(), 0, "{text}");
        let (_, _, stderr) = run_program("python3.11", &["-m", "ast"], text);
        assert!(stderr.contains("SyntaxError") || stderr.contains("IndentationError"), "{text}");
    }
}

#[test]
#[ignore = "needs python3.11, and a folder of modules in PYTHON_SOURCES"]
fn agrees_on_real_files() {
    let texts = sources();
    let refused = refused_by_both("real", &texts);
    assert!(refused < texts.len(), "no file is valid");
    let bytes: usize = texts.iter().map(String::len).sum();
    println!("{} files, {bytes} bytes, {refused} refused by both", texts.len());
}

#[test]
#[ignore = "needs python3.11, and a folder of modules in PYTHON_SOURCES"]
fn agrees_on_damaged_copies() {
    let texts = sources();
    let definitions = Vec::from_iter(texts.iter().flat_map(|text| definitions_of(text)));
    let mut random = fastrand::Rng::with_seed(1);
    let copies = (0..DAMAGED_COPIES).map(|_| damaged(random.choice(&definitions)?, &mut random));
    let copies = Vec::from_iter(copies.flatten());
    let refused = refused_by_both("damaged", &copies);
    assert!(0 < refused && refused < copies.len(), "{refused} copies are refused");
    println!("{} damaged copies, {refused} refused by both", copies.len());
}

/// The files that are UTF-8, without a byte-order mark.
fn sources() -> Vec<String> {
    let files = corpus("PYTHON_SOURCES", "py").into_iter().map(|path| fs::read(path).unwrap());
    let texts = files.filter_map(|bytes| String::from_utf8(bytes).ok());
    texts.map(|text| text.trim_start_matches('\u{feff}').into()).collect()
}

/// The short classes and functions of a module, each as a module of its own.
fn definitions_of(text: &str) -> Vec<String> {
    let tree = parse(text);
    let is_definition = |it: &Node| matches!(it.kind(), Rule::FunctionDef | Rule::ClassDef);
    let definitions = tree.root().descendants().filter(is_definition);
    let short = definitions.filter(|it| it.span().len() <= MAX_COPY_BYTES);
    let modules = short.map(|it| match text[..it.span().start].rsplit('\n').next() {
        None | Some("") => it.text().into(),
        Some(indent) => format!("if 1:\n{indent}{}", it.text()),
    });
    modules.collect()
}

/// A copy in which a token, or a character of one, is dropped, doubled or replaced by another.
fn damaged(text: &str, random: &mut fastrand::Rng) -> Option<String> {
    let tree = parse(text);
    let tokens = tree.tokens().filter(|it| !it.span().is_empty() && it.kind() != Token::Comment);
    let tokens = Vec::from_iter(tokens);
    let (token, other) = (random.choice(&tokens)?, random.choice(&tokens)?);
    let mut range = token.span().range();
    if random.usize(..4) == 0 {
        let (at, character) = random.choice(Vec::from_iter(token.text().char_indices()))?;
        range = range.start + at..range.start + at + character.len_utf8();
    }
    let old = &text[range.clone()];
    let rare = "* ** / = := : , ; . @ ( ) [ ] { } ' \\ ! _ 0 as async await lambda match not yield";
    let rare = random.choice(Vec::from_iter(rare.split(' ')))?;
    let edits = ["", &format!("{old} {old}"), other.text(), rare, &format!("{rare} {old}")];
    let mut copy = text.to_owned();
    copy.replace_range(range, random.choice(edits)?);
    Some(copy)
}

/// Checks that CPython gives each text our verdict and our description, and counts the refusals.
fn refused_by_both(name: &str, texts: &[String]) -> usize {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("python-{name}"));
    fs::create_dir_all(&folder).unwrap();
    for (index, text) in texts.iter().enumerate() {
        fs::write(folder.join(format!("{index}.py")), text).unwrap();
    }
    let arguments = ["tests/judge.py", folder.to_str().unwrap(), &texts.len().to_string()];
    let (status, stdout, stderr) = run_program("python3.11", &arguments, "");
    let answers = Vec::from_iter(stdout.split_terminator("\n\n"));
    assert_eq!((status, answers.len()), (0, texts.len()), "{stderr}");

    let is_refusal = |answer: &str| answer.starts_with("refused:");
    let mut differences = String::new();
    for (index, (text, theirs)) in texts.iter().zip(&answers).enumerate() {
        let ours = description(text);
        if ours != *theirs && !(is_refusal(&ours) && is_refusal(theirs)) {
            let mut pairs = ours.lines().chain([""]).zip(theirs.lines().chain([""]));
            let (ours, theirs) = pairs.find(|(ours, theirs)| ours != theirs).unwrap();
            differences += &format!("{index}.py\n  ours:    {ours}\n  CPython: {theirs}\n");
        }
    }
    assert!(differences.is_empty(), "in {}:\n{differences}", folder.display());
    fs::remove_dir_all(folder).unwrap();
    answers.into_iter().filter(|it| is_refusal(it)).count()
}

/// The outline and the ranges, in the form that `judge.py` prints.
fn description(text: &str) -> String {
    let tree = parse_with(text, Options::new().max_errors(1));
    if let Some(error) = python::check(&tree).first() {
        return format!("refused: {error}");
    }
    let mut outline = Vec::new();
    python::write_outline(&tree, &mut outline).unwrap();
    let nodes = tree.root().descendants();
    let mut ranges = Vec::from_iter(nodes.filter_map(|it| Some((ast_class(it)?, it.span()))));
    ranges.sort_by_key(|&(class, span)| (span.start, span.end, class));
    let ranges = ranges.iter().map(|(class, span)| format!("{class} {:?}\n", span.range()));
    format!("accepted\n{}{}", String::from_utf8(outline).unwrap(), String::from_iter(ranges))
        .trim_end()
        .into()
}

/// The class of the node that CPython builds over the same text, for those that are compared.
fn ast_class(node: Node) -> Option<&'static str> {
    let has = |kind| node.elements().filter_map(|it| it.as_token()).any(|it| it.kind() == kind);
    Some(match node.kind() {
        Rule::AssertStmt => "Assert",
        Rule::Assignment => "Assign",
        Rule::AssignmentExpression => "NamedExpr",
        Rule::Attributeref | Rule::Attr => "Attribute",
        Rule::BitwiseOr | Rule::BitwiseXor | Rule::BitwiseAnd | Rule::ShiftExpr => "BinOp",
        Rule::Sum | Rule::Term | Rule::Power => "BinOp",
        Rule::Call | Rule::TCall => "Call",
        Rule::ClassPattern => "MatchClass",
        Rule::Comparison if node.children().count() > 1 => "Compare",
        Rule::DelStmt => "Delete",
        Rule::Dict => "Dict",
        Rule::Dictcomp => "DictComp",
        Rule::Expression if has(Token::If) => "IfExp",
        Rule::Factor | Rule::Inversion => "UnaryOp",
        Rule::Lambdef => "Lambda",
        Rule::List => "List",
        Rule::Listcomp => "ListComp",
        Rule::MappingPattern => "MatchMapping",
        Rule::RaiseStmt => "Raise",
        Rule::ReturnStmt => "Return",
        Rule::Set => "Set",
        Rule::Setcomp => "SetComp",
        Rule::SingleSubscriptAttributeTarget if has(Token::Dot) => "Attribute",
        Rule::SingleSubscriptAttributeTarget | Rule::Subscription => "Subscript",
        Rule::YieldExpr => "Yield",
        _ => return None,
    })
}
