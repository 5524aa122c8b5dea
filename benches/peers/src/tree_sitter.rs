//! tree-sitter with its published grammars, one parser being kept for all inputs.

use std::cell::RefCell;
use std::ops::Range;
use std::thread::LocalKey;

use entrant::{Built, Element, Entrant, Race, Recovered, Report, Written, accepted};
use tree_sitter::{Language, Node, Parser, Tree};

thread_local! {
    static JSON: RefCell<Parser> = parser(tree_sitter_json::LANGUAGE.into());
    static LUA: RefCell<Parser> = parser(tree_sitter_lua::LANGUAGE.into());
    static SQL: RefCell<Parser> = parser(tree_sitter_sequel::LANGUAGE.into());
    static PYTHON: RefCell<Parser> = parser(tree_sitter_python::LANGUAGE.into());
    static JAVASCRIPT: RefCell<Parser> = parser(tree_sitter_javascript::LANGUAGE.into());
}

type Spans = Vec<Range<usize>>;

pub fn json_tree() -> Entrant {
    Entrant {
        race: Race::JsonTree,
        name: "tree-sitter",
        run: |text| accepted(parse(&JSON, text)),
        build: |text| Some(outline(&parse(&JSON, text)?, json_values)),
    }
}

pub fn lua_tree() -> Entrant {
    Entrant {
        race: Race::LuaTree,
        name: "tree-sitter",
        run: |text| accepted(parse(&LUA, text)),
        build: |text| Some(outline(&parse(&LUA, text)?, lua_tokens)),
    }
}

pub fn sql_tree() -> Entrant {
    Entrant {
        race: Race::SqlTree,
        name: "tree-sitter",
        run: |text| accepted(parse(&SQL, text)),
        build: |text| Some(Built::Count(sql_tables(parse(&SQL, text)?.root_node()))),
    }
}

pub fn python_tree() -> Entrant {
    Entrant {
        race: Race::PythonTree,
        name: "tree-sitter",
        run: |text| accepted(parse(&PYTHON, text)),
        build: |text| Some(Built::Count(python_definitions(parse(&PYTHON, text)?.root_node()))),
    }
}

pub fn javascript_tree() -> Entrant {
    Entrant {
        race: Race::JavaScriptTree,
        name: "tree-sitter",
        run: |text| accepted(parse(&JAVASCRIPT, text)),
        build: |text| {
            Some(Built::Count(javascript_statements(parse(&JAVASCRIPT, text)?.root_node())))
        },
    }
}

/// Its tree of a text that may be broken. An error is an `ERROR` or a `MISSING` node, and one inside
/// another comes first, since it is the more exact.
pub fn recovered(language: Written, text: &str) -> Recovered {
    let parser = match language {
        Written::Lua => &LUA,
        Written::Json => &JSON,
        Written::Python => &PYTHON,
        Written::JavaScript => &JAVASCRIPT,
    };
    let tree = parser.with_borrow_mut(|parser| parser.parse(text, None)).expect("nothing stops it");
    let (mut elements, mut errors, mut cursor) = (Vec::new(), Vec::new(), tree.walk());
    let mut depth = 0;
    loop {
        let node = cursor.node();
        let (kind, Range { start, end }) = (node.kind_id(), node.byte_range());
        if node.kind() != "comment" {
            elements.push(Element { is_token: node.child_count() == 0, kind, start, end, depth });
        }
        if cursor.goto_first_child() {
            depth += 1;
            continue;
        }
        loop {
            let left = cursor.node();
            if left.is_error() || left.is_missing() {
                errors.push(Report { at: left.start_byte(), opener: None, repair: None });
            }
            if cursor.goto_next_sibling() {
                break;
            }
            if !cursor.goto_parent() {
                return Recovered { elements, errors };
            }
            depth -= 1;
        }
    }
}

fn parser(language: Language) -> RefCell<Parser> {
    let mut parser = Parser::new();
    parser.set_language(&language).expect("the grammar suits this version of tree-sitter");
    RefCell::new(parser)
}

fn parse(parser: &'static LocalKey<RefCell<Parser>>, text: &str) -> Option<Tree> {
    let tree = parser.with_borrow_mut(|parser| parser.parse(text, None))?;
    (!tree.root_node().has_error()).then_some(tree)
}

fn outline(tree: &Tree, visit: fn(Node<'_>, &mut Spans)) -> Built<'static> {
    let mut spans = Vec::new();
    visit(tree.root_node(), &mut spans);
    Built::Spans(spans)
}

fn json_values(parent: Node<'_>, spans: &mut Spans) {
    let keys = usize::from(parent.kind() == "pair");
    for node in parent.named_children(&mut parent.walk()).skip(keys) {
        spans.push(node.byte_range());
        if node.kind() != "string" {
            json_values(node, spans);
        }
    }
}

fn lua_tokens(parent: Node<'_>, spans: &mut Spans) {
    for node in parent.children(&mut parent.walk()) {
        match node.kind() {
            "comment" | "hash_bang_line" => {}
            kind if kind == "string" || node.child_count() == 0 => spans.push(node.byte_range()),
            _ => lua_tokens(node, spans),
        }
    }
}

/// Statements can lie inside a node for their transaction.
fn sql_tables(node: Node<'_>) -> usize {
    match node.kind() {
        "create_table" => 1,
        _ => node.named_children(&mut node.walk()).map(sql_tables).sum(),
    }
}

fn python_definitions(root: Node<'_>) -> usize {
    root.named_children(&mut root.walk()).filter(|it| it.kind().ends_with("_definition")).count()
}

fn javascript_statements(root: Node<'_>) -> usize {
    let is_statement = |node: &Node<'_>| !node.is_extra() && node.kind() != "hash_bang_line";
    root.named_children(&mut root.walk()).filter(is_statement).count()
}
