//! Generated modules compile with no warning, wherever they are put and whatever they are called.

use ll1_gen::Generator;
use ll1_tests::command_path;
use ll1_tests::compiled::{Parsers, Workshop};

const JSON: &str = include_str!("../../examples/json/src/json.g");
const SUMS: &str = include_str!("../grammars/sums.g");

/// Two cover a tree and values, and the others each way in which a rule or a token can be printed.
fn grammars() -> [&'static str; 13] {
    [
        JSON,
        SUMS,
        include_str!("../grammars/blocks.g"),
        include_str!("../grammars/fallback.g"),
        include_str!("../grammars/lists.g"),
        "S -> ε",
        "s = ;",
        r#"%param all: &'a [u8]; s: Vec<&'a u8> = one*; one: &'a u8 = x:(@"x")* ";" => { &all[x.len()] };"#,
        "/// - a\n/// b\ns = T;\n/// - a\n/// b\n%token T = \"t\";",
        r#"%token N = /[0-9]/; s: &str = N ("not" "in" | "in") ";"? | "(" x:("a" | ) u y:("a" | "b") => { let () = x; y };
    u: () = "u" | "v" N => {};"#,
        r#"s = "a" ("b" s | "c" s) | "d";"#,
        r#"%prefix "-"; %token N = /[0-9]/; e: u8 = "-" x:e => { !x } | n:N =>? { n.parse::<u8>() };"#,
        r#"%left "+"; s: u8 = x:("a" "b")? e => { x.map_or(0, |()| 1) }; e = e "+" e | "c";"#,
    ]
}

#[test]
fn in_both_editions_without_std_and_with_nothing_called() {
    let workshop = Workshop::default();
    let mut root =
        String::from("#![no_std]\n#![forbid(unsafe_code)]\n#![warn(missing_docs)]\n//! A crate.\n");
    for (index, grammar) in grammars().into_iter().enumerate() {
        workshop.write(&format!("g{index}.rs"), &ll1_gen::generate(grammar).unwrap());
        root += &format!(
            "mod g{index};\n/// Again.\npub mod again{index} {{ include!(\"g{index}.rs\"); }}\n"
        );
    }
    workshop.write("lib.rs", &root);
    for edition in ["--edition=2021", "--edition=2024"] {
        workshop.compile("lib.rs", &[edition, "--crate-type=lib", "--emit=metadata"]);
    }
}

#[test]
fn standalone_modules_need_no_crate() {
    let workshop = Workshop::default();
    for (file, grammar) in [("json.rs", JSON), ("sums.rs", SUMS)] {
        let module = Generator::new().standalone(true).generate(grammar).unwrap();
        assert!(!module.contains("ll1_runtime"));
        workshop.write(file, &module);
    }
    workshop.write("lib.rs", "#![no_std]\npub mod json;\nmod sums { include!(\"sums.rs\"); }\n");
    workshop.compile("lib.rs", &["--edition=2024", "--crate-type=lib", "--emit=metadata"]);
    let main = r#"println!("{} {:?}", json::parse("[1 2]").errors()[0], sums::parse("x+x"));"#;
    workshop.write("main.rs", &format!("mod json;\nmod sums;\nfn main() {{ {main} }}\n"));
    workshop.compile("main.rs", &["--edition=2021"]);
    let output = ll1_tests::command::run(workshop.path().join("main").to_str().unwrap(), &[], b"");
    assert_eq!(output.stdout, "1:4: expected `,` or `]`, found `2` Ok(2)\n");
}

#[test]
fn any_name_works() {
    let names = "self Self super crate type fn match gen option Option Some None Ok Result Vec parse \
        validate with parse_with tokenize error Error p node chain state token Token rule Rule tree \
        ast rules lexer runtime foo_bar fooBar FooBar FOO_BAR a1 a_1 E' E'' größe αβ выражение с c 式 שם __";
    let names: Vec<&str> = names.split_whitespace().collect();
    let literals = [
        "self",
        "Self",
        "eof",
        "invalid",
        "If",
        "if",
        "0",
        "`",
        "```",
        "*/",
        "\\u{202e}",
        "é",
        "_",
        "\\\\",
    ];
    let grammar = |kind: &str, action: &str| {
        let mut text =
            format!("%skip SPACE = / +/;\n%token EOF = /[#]+/;\n%start all {};\n", names.join(" "));
        let quoted: Vec<String> = literals.iter().map(|literal| format!("\"{literal}\"")).collect();
        text += &format!(
            "all{kind} = ({} | EOF)* ({})*{action};\n",
            quoted.join(" | "),
            names.join(" | ")
        );
        for (index, name) in names.iter().enumerate() {
            text += &format!("{name}{kind} = \"k{index}\"{action};\n");
        }
        text
    };
    let parsers = Parsers::new(&[grammar("", ""), grammar(": String", " => { String::new() }")]);
    let input = (0..names.len())
        .fold(String::from("Self ``` # if If"), |text, it| text + &format!(" k{it}"));
    for index in 0..2 {
        let results = parsers.run(command_path!(), index, std::slice::from_ref(&input));
        assert_eq!(results[0].0["errors"], serde_json::json!([]));
    }
}

#[test]
fn hundreds_of_tokens_work() {
    let words: Vec<String> = (0..300).map(|number| format!("keyword_{number:x}")).collect();
    let quoted: Vec<String> = words.iter().map(|word| format!("\"{word}\"")).collect();
    let rule = format!("%skip SPACE = / /; all = (({}) \";\")*", quoted.join(" | "));
    // As states of the automaton, and as keywords of a name.
    let parsers =
        Parsers::new(&[format!("{rule};"), format!("{rule} NAME?; %token NAME = /\\w+/;")]);
    let inputs = [words.join("; ") + ";", "keyword_12b; ;".to_owned()];
    for (index, others) in [(0, 1), (1, 2)] {
        let results = parsers.run(command_path!(), index, &inputs);
        assert_eq!(results[0].0["tree"]["children"].as_array().unwrap().len(), 600);
        assert_eq!(results[1].0["errors"][0]["expected"].as_array().unwrap().len(), 300 + others);
        assert!(results[1].0["errors"][0]["message"].as_str().unwrap().len() < 140);
    }
}

#[test]
fn thousands_of_keywords_that_start_alike_work() {
    let words = (0..2200).map(|number| format!("\"keyword_{number:04}_suffix\""));
    let words = words.chain((0..8).map(|number| format!("\"caseless_{number}\"i")));
    let rule = Vec::from_iter(words).join(" | ");
    let grammar = format!("%skip SPACE = / /; %token NAME = /\\w+/; all = ({rule} | NAME)*;");
    let main = r#"fn main() {
        let text = "keyword_0000_suffix keyword_2199_suffix keyword_2200_suffix KEYWORD_0001_SUFFIX CaseLess_7";
        print!("{:?}", Vec::from_iter(g::tokenize(text).step_by(2).map(|it| it.0)));
    }"#;
    let kinds = "[Keyword0000Suffix, Keyword2199Suffix, Name, Name, Caseless7]";
    assert_eq!(Workshop::default().run(&grammar, main), kinds);
}

#[test]
fn the_output_is_the_same_from_run_to_run() {
    for grammar in [include_str!("../grammars/statements.g"), include_str!("../grammars/values.g")]
    {
        assert_eq!(ll1_tests::ll1_gen!(["-"], grammar).stdout, ll1_gen::generate(grammar).unwrap());
    }
}

/// The place to read what a change to the emitter does.
#[test]
fn the_json_module_reads_as_it_did() {
    snapbox::assert_data_eq!(
        ll1_gen::generate(JSON).unwrap(),
        snapbox::file!["../snapshots/json.rs.txt"].raw()
    );
}
