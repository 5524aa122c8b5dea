//! The grammar and the outline, on their own and beside Jinja's parser.

#[path = "../../testing.rs"]
mod testing;

use std::fs;
use std::path::Path;

use template::check;
use template::syntax::{Node, Options, Rule, Token, parse, parse_with};
use testing::{files, run, run_into_closed_pipe, run_program};

const VALID: &[&str] = &[
    "",
    "a { b } }} %} #} {",
    "{# {{ {% #}{#- -#}",
    "{% raw %}{{ {% if %}{# {% endraw %}{%- raw -%}{%+ endraw\n+%}",
    "{{- a -}} {{+ -1 }} {{-1-}} {%+ if a % b +%} {%- endif -%}",
    "{{ {'a': {'b': {}}} }}{{{1:{2:3}}}}",
    r#"{{ "}}" '%}' "\"" }}"#,
    "{{ if }}{{ in in in }}{{ and and or }}{{ a.if | else(not=for) }}{{ notx }}{{ größe }}",
    "{% set set = set %}{% for for in for if if recursive %}{% endfor %}",
    "{% block scoped scoped %}{% endblock scoped %}{% from a import with with context %}",
    "{% if a: %}{% elif b, c %}{% else %}{% for x in y %}{% else %}{% endfor %}{% endif %}",
    "{% for a, (b, c) in d %}{% set e.f = 1, %}{% set g | h %}{% endset %}{% endfor %}",
    "{% macro m(a, b=1) %}{% call(c) m(1, *d, e=2, **f,) %}{% endcall %}{% endmacro %}",
    "{% filter a | b.c(1) %}{% with d=1, e=2 %}{% print d, e %}{% endwith %}{% endfilter %}",
    "{% autoescape true %}{% include [a, 'b'] ignore missing without context %}{% endautoescape %}",
    "{% trans trimmed n=a|length, b %}{{ n }}{% pluralize n %}{{ c }}{% endtrans %}",
    "{{ a[1:], a[::2], a[b, :c], a.0, (), (1,), [1,], 0x_f, 1_0.5e-3 }}",
    "{{ a is not b, a is b 3, a is b(3), a is b c.d, a is b or c, a not in b }}",
    "{{ a.0.1 }}",
];

const INVALID: &[&str] = &[
    "{{ }}",
    "{{ a",
    "{{ a %}",
    "{% if a }}{% endif %}",
    "{{ {'a': 1 }}",
    "{# a",
    "{% raw %} a",
    "{% endraw %}",
    "{% if a %}",
    "{% ifa %}{% endif %}",
    "{% for a in b %}{% endif %}",
    "{% if a if b else c %}{% endif %}",
    "{% block a %}{% endblock b %}",
    "{% unknown %}",
    "{{ a b }}",
    "{{ a inb }}",
    "{{ a == not b }}",
    "{{ a | b[0] }}",
    "{{ not }}",
    "{{ 01 }}",
    "{% trans %}{{ a.b }}{% endtrans %}",
];

#[test]
fn gives_the_right_verdicts() {
    for text in VALID {
        let errors = check(&parse(text));
        assert!(errors.is_empty(), "{text} gives {}", errors[0]);
    }
    for text in INVALID {
        assert!(!check(&parse(text)).is_empty(), "{text}");
    }
}

#[test]
fn groups_as_jinja_does() {
    fn show(node: Node) -> String {
        let parts = node.elements().map(|it| it.as_node().map_or_else(|| it.text().into(), show));
        match &Vec::from_iter(parts)[..] {
            [only] => only.clone(),
            parts => format!("({})", parts.join(" ")),
        }
    }
    for (text, expected) in [
        ("a or b and not c == d + e ~ f * g", "(a or (b and (not (c == (d + (e ~ (f * g)))))))"),
        ("-a ** b ** c", "(((- a) ** b) ** c)"),
        ("a + -b.c | d is e", "(a + (((- (b . c)) | d) is e))"),
        ("a is b and not c", "((a is b) and (not c))"),
        ("a is b or -c", "((a is b) or (- c))"),
        ("not a not in b", "(not (a not in b))"),
        ("a if b else c if d else e", "(a if b else (c if d else e))"),
    ] {
        let text = format!("{{{{ {text} }}}}");
        let tree = parse(&text).into_result().unwrap();
        let expression = tree.root().descendants().find(|it| it.kind() == Rule::Expression);
        assert_eq!(show(expression.unwrap()), expected);
    }
}

#[test]
fn outlines_a_template() {
    let text = r#"{% extends "base.html" %}
{% from "forms.html" import field as input %}
{% macro row(item) %}{{ input(item.name | title, size=width) }}{% endmacro %}
{% block body %}
  {% for item in items %}{{ row(item) }}{% include item.kind ~ ".html" %}{% endfor %}
  {% trans count=total %}{{ count }} for {{ user }}{% endtrans %}
  {% raw %}{{ unseen }}{% endraw %} {# {{ unseen }} #}
{% endblock %}"#;
    let expected = r#"    1  extends "base.html"
    2  import "forms.html"
    3  macro row
    4  block body
    5  include item.kind ~ ".html"
variables: items total user width
"#;
    assert_eq!(run(&[], text), (0, expected.into(), String::new()));
}

#[test]
fn goes_on_after_an_error() {
    let (status, stdout, stderr) = run(&[], "{{ a + }}\n{% block b %}{% endblock %}");
    assert_eq!((status, stdout.as_str()), (1, "    2  block b\nvariables: a\n"));
    assert!(stderr.contains("expected an operand"), "{stderr}");
}

#[test]
fn survives_bad_conditions() {
    for (input, message) in [
        (b"\xff".to_vec(), "not UTF-8"),
        ("{% if a %}".repeat(20_000).into(), "nested too deeply"),
        (format!("{{{{ {}", "{".repeat(100_000)).into(), "nested too deeply"),
    ] {
        let (status, _, stderr) = run(&[], input);
        assert!(status == 1 && stderr.contains(message), "{stderr}");
    }
    assert_eq!(run(&[], format!("{{{{ a{} }}}}", ".b | c + d".repeat(10_000))).0, 0);
    assert_eq!(run_into_closed_pipe("{{ a }}"), (0, String::new()));
}

#[test]
#[ignore = "needs python3-jinja2"]
fn jinja_agrees_with_the_cases() {
    let cases = Vec::from_iter(VALID.iter().chain(INVALID).map(|&text| text.to_owned()));
    assert_eq!(refused_by_both("cases", &cases), INVALID.len());
}

#[test]
#[ignore = "needs python3-jinja2, and a folder of templates in JINJA_TEMPLATES"]
fn agrees_with_jinja_on_real_files() {
    let paths = files("JINJA_TEMPLATES");
    let texts = Vec::from_iter(paths.iter().map(|path| fs::read_to_string(path).unwrap()));
    assert_eq!(refused_by_both("real", &texts), 0);

    let mut random = fastrand::Rng::with_seed(1);
    let copies = texts.iter().cycle().take(10 * texts.len());
    let copies = Vec::from_iter(copies.filter_map(|text| damaged(text, &mut random)));
    let refused = refused_by_both("damaged", &copies);
    assert!(refused > 0, "no copy is broken");
    println!(
        "{} templates, {} damaged copies, {refused} refused by both",
        texts.len(),
        copies.len()
    );
}

/// A copy in which one token of a tag is dropped, doubled or replaced by another.
fn damaged(text: &str, random: &mut fastrand::Rng) -> Option<String> {
    let tree = parse(text);
    let tokens = tree.tokens().filter(|it| !it.is_skipped() && it.kind() != Token::Text);
    let tokens = Vec::from_iter(tokens);
    let (token, other) = (random.choice(&tokens)?, random.choice(&tokens)?);
    let edits = [String::new(), format!("{0} {0}", token.text()), other.text().into()];
    let mut copy = text.to_owned();
    copy.replace_range(token.span().range(), &random.choice(edits)?);
    Some(copy)
}

/// Checks that Jinja gives each text our verdict and our outline, and counts the refusals.
fn refused_by_both(name: &str, texts: &[String]) -> usize {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("templates-{name}"));
    fs::create_dir_all(&folder).unwrap();
    let mut arguments = vec!["tests/judge.py".to_owned()];
    for (index, text) in texts.iter().enumerate() {
        let path = folder.join(index.to_string());
        fs::write(&path, text).unwrap();
        arguments.push(path.display().to_string());
    }
    let arguments = Vec::from_iter(arguments.iter().map(String::as_str));
    // Debian's own Python, which is the one that sees Debian's packages.
    let (status, verdicts, stderr) = run_program("/usr/bin/python3", &arguments, "");
    assert_eq!((status, verdicts.lines().count()), (0, texts.len()), "{stderr}");

    let mut differences = String::new();
    for ((text, path), theirs) in texts.iter().zip(&arguments[1..]).zip(verdicts.lines()) {
        let ours = summary(text);
        if ours != theirs && !(ours.starts_with("refused:") && theirs.starts_with("refused:")) {
            differences += &format!("{path}\n  ours:  {ours}\n  Jinja: {theirs}\n");
        }
    }
    assert!(differences.is_empty(), "{differences}");
    fs::remove_dir_all(folder).unwrap();
    verdicts.lines().filter(|line| line.starts_with("refused:")).count()
}

/// The outline in the form that `judge.py` prints.
fn summary(text: &str) -> String {
    let tree = parse_with(text, Options::new().max_errors(1));
    if let Some(error) = check(&tree).first() {
        return format!("refused: {error}");
    }
    let mut outline = Vec::new();
    template::write_outline(&tree, &mut outline).unwrap();
    let outline = String::from_utf8(outline).unwrap();
    let statements = outline.lines().filter(|line| !line.starts_with("variables:"));
    let words = statements.flat_map(|line| line.split_whitespace().take(2));
    let variables = template::variables(&tree).into_iter();
    let variables = variables.filter(|name| !matches!(*name, "gettext" | "ngettext"));
    Vec::from_iter(words.chain(variables)).join(" ")
}
