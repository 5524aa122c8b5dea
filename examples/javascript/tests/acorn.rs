//! Verdicts, outlines and the spans of nodes, beside those of acorn.

#[path = "../../testing.rs"]
mod testing;

mod cases;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use cases::{EARLY_ERRORS, SYNTAX_ERRORS, VALID};
use javascript::syntax::{Node, Options, Rule, parse_module_with, parse_script_with};
use javascript::{check, write_outline};
use testing::{corpus, run_program};

#[test]
#[ignore = "needs Node.js, and acorn in NODE_PATH"]
fn agrees_on_the_cases() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("javascript-cases");
    fs::create_dir_all(&folder).unwrap();
    let texts = VALID.iter().chain(SYNTAX_ERRORS).chain(EARLY_ERRORS.iter().map(|it| &it.0));
    let mut paths = Vec::new();
    for (index, text) in texts.enumerate() {
        let extension = if cases::is_module(text) { "mjs" } else { "js" };
        paths.push(folder.join(format!("{index}.{extension}")));
        fs::write(&paths[index], text).unwrap();
    }
    let tally = compare(&paths);
    assert_eq!(tally.refused, SYNTAX_ERRORS.len() + EARLY_ERRORS.len());
    assert!(tally.agrees(), "{tally:#?}");
}

#[test]
#[ignore = "needs acorn, and the folder of test262-parser-tests in TEST262_PARSER_TESTS"]
fn agrees_on_test262() {
    let all = corpus("TEST262_PARSER_TESTS", "js");
    let run = |folder: &str| {
        let is_in = |path: &&PathBuf| path.parent().is_some_and(|it| it.ends_with(folder));
        let paths = Vec::from_iter(all.iter().filter(is_in).cloned());
        assert!(!paths.is_empty(), "{folder} has no files");
        let tally = compare(&paths);
        println!("{folder}: {tally}");
        tally
    };
    let (pass, fail, early) = (run("pass"), run("fail"), run("early"));
    assert!(pass.refused == 0 && pass.missed.is_empty(), "{pass:#?}");
    // Outside a generator, the grammar still takes `yield` for a keyword where it can be one.
    let has_yield = |path| fs::read_to_string(path).unwrap().contains("yield");
    assert!(pass.misread.len() <= 15 && pass.misread.keys().all(has_yield), "{pass:#?}");
    // What is missed is in the patterns of regular expressions.
    assert!(fail.missed.len() <= 4 && fail.misread.is_empty(), "{fail:#?}");
    // One file has U+2B81E in a name, which only acorn's Unicode tables count as a letter.
    assert!(fail.rejected.len() <= 1, "{fail:#?}");
    assert!(early.refused >= 427 && early.rejected.is_empty(), "{early:#?}");
}

#[test]
#[ignore = "needs acorn, and a folder of .js and .mjs files in JAVASCRIPT_SOURCES"]
fn agrees_on_real_files() {
    let paths = Vec::from_iter(testing::files("JAVASCRIPT_SOURCES"));
    let tally = compare(&paths);
    println!("real files: {tally}");
    assert!(tally.refused == 0 && tally.agrees(), "{tally:#?}");
}

#[derive(Debug, Default)]
struct Tally {
    files: usize,
    /// How many files we refuse.
    refused: usize,
    /// How many nodes acorn has in the files that both accept.
    nodes: usize,
    /// The files that only acorn refuses.
    missed: Vec<PathBuf>,
    /// The files that only we refuse, with the error.
    rejected: BTreeMap<PathBuf, String>,
    /// The files that both accept but read differently, with a node that only one has.
    misread: BTreeMap<PathBuf, String>,
}

impl Tally {
    fn agrees(&self) -> bool {
        self.missed.is_empty() && self.rejected.is_empty() && self.misread.is_empty()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { files, refused, nodes, .. } = self;
        write!(f, "{files} files, {refused} refused, {nodes} nodes; ")?;
        let (missed, rejected) = (self.missed.len(), self.rejected.len());
        write!(f, "{missed} missed, {rejected} rejected, {} misread", self.misread.len())
    }
}

fn compare(paths: &[PathBuf]) -> Tally {
    let list = String::from_iter(paths.iter().map(|path| format!("{}\n", path.display())));
    let (status, verdicts, stderr) = run_program("node", &["tests/judge.cjs"], list);
    assert_eq!((status, verdicts.lines().count()), (0, paths.len()), "{stderr}");

    let mut tally = Tally { files: paths.len(), ..Tally::default() };
    for (path, theirs) in paths.iter().zip(verdicts.lines()) {
        let name = path.file_name().unwrap().to_string_lossy();
        let ours = summary(&name, &fs::read_to_string(path).unwrap());
        tally.refused += usize::from(ours.is_err());
        match (ours, theirs) {
            (Err(_), "refused") => {}
            (Ok(_), "refused") => tally.missed.push(path.clone()),
            (Err(error), _) => _ = tally.rejected.insert(path.clone(), error),
            (Ok(ours), _) => {
                let ours = BTreeSet::from_iter(ours.iter().map(String::as_str));
                let theirs = BTreeSet::from_iter(theirs.split('|'));
                tally.nodes += theirs.len() - 1;
                let difference = ours.symmetric_difference(&theirs).next();
                tally.misread.extend(difference.map(|it| (path.clone(), format!("{it:.200}"))));
            }
        }
    }
    tally
}

/// The first error, or the outline and the nodes in the form that `judge.cjs` prints.
fn summary(name: &str, text: &str) -> Result<Vec<String>, String> {
    let is_module = name.ends_with(".mjs") || name.ends_with(".module.js");
    let parse = if is_module { parse_module_with } else { parse_script_with };
    let tree = parse(text, Options::new().max_errors(1));
    if let Some(error) = check(&tree).first() {
        return Err(error.to_string());
    }
    let mut outline = Vec::new();
    write_outline(&tree, &mut outline).unwrap();
    let outline = String::from_utf8(outline).unwrap();
    let kinds = Vec::from_iter(outline.lines().filter_map(|line| line.split_whitespace().nth(1)));
    let nodes = tree.root().descendants().filter_map(|node| {
        let span = sort(node).map(|sort| (node.span(), sort));
        span.map(|(span, sort)| format!("{}..{} {sort}", span.start, span.end))
    });
    Ok(nodes.chain([kinds.join(" ")]).collect())
}

/// What `judge.cjs` calls a node, if it prints such nodes.
fn sort(node: Node<'_>) -> Option<String> {
    use Rule::*;
    let last_is = |node: Node<'_>, kind| node.children().last().is_some_and(|it| it.kind() == kind);
    let sort = match node.kind() {
        CoalesceExpression | LogicalOrExpression | LogicalAndExpression => "Binary",
        BitwiseOrExpression | BitwiseXorExpression | BitwiseAndExpression => "Binary",
        EqualityExpression | RelationalExpression | ShiftExpression => "Binary",
        AdditiveExpression | MultiplicativeExpression | ExponentiationExpression => "Binary",
        ArrayLiteral | ArrayBindingPattern => "Array",
        ObjectLiteral | ObjectBindingPattern => "Object",
        BindingElement | BindingProperty if last_is(node, Initializer) => "Assignment",
        CoverInitializedName => "Assignment",
        OptionalExpression if last_is(node.children().last()?, Arguments) => "Call",
        SuperCall => "Call",
        OptionalExpression | SuperProperty => "Member",
        CommaExpression if node.parent()?.kind() == CommaExpression => return None,
        CommaExpression => "Sequence",
        Assignment => "Assignment",
        ArrowFunction | AsyncArrowFunction => "ArrowFunction",
        TemplateLiteral => "Template",
        Literal if node.text().starts_with('/') => "Regex",
        Block | FunctionBody => "BlockStatement",
        LabelledStatement => "LabeledStatement",
        VariableStatement | LexicalDeclaration | ForDeclaration => "VariableDeclaration",
        VariableDeclarationList => "VariableDeclaration",
        FunctionDeclaration => "FunctionDeclaration",
        ClassDeclaration => "ClassDeclaration",
        TaggedTemplate => "TaggedTemplate",
        FunctionExpression => return None,
        kind => {
            let name = format!("{kind:?}");
            let short = name.strip_suffix("Expression").map(str::to_owned);
            return short.or_else(|| name.ends_with("Statement").then_some(name));
        }
    };
    Some(sort.into())
}
