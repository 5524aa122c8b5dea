//! The typed views of trees, compiled and run.

use std::fmt::Write;

use fastrand::Rng;
use ll1_tests::compiled::Workshop;

const LABELS: [&str; 3] = ["l", "m", "n"];

/// Compiles `main` beside the module `g`, and gives its output.
fn run(grammar: &str, main: &str) -> String {
    Workshop::default().run(grammar, main)
}

fn with_module(grammar: &str) -> Workshop {
    let workshop = Workshop::default();
    workshop.write("g.rs", &ll1_gen::generate(grammar).unwrap_or_else(|why| panic!("{why}")));
    workshop
}

#[test]
fn views_have_the_types_and_children_that_the_rules_say() {
    let output = run(include_str!("../views/shapes.g"), include_str!("../views/shapes.rs"));
    assert_eq!(output, "done\n");
}

#[test]
fn a_rule_with_parameters_is_an_enum_once_a_line_says_so() {
    let rules = r#"%token W = /[a-z]+/; %left "+" "-";
        s = _e<"+"> ";" _e<("+" | "-")>; _e<Op> = _e<Op> Op _e<Op> #sum | word; word = W;"#;
    let main = |body| {
        format!(
            r#"let tree = g::parse("a;b-c"); let s = g::ast::S::cast(tree.root()).unwrap(); {body}"#
        )
    };
    let by_kind = main(r#"print!("{} {}", s.word().count(), s.sum().count());"#);
    assert_eq!(run(rules, &format!("fn main() {{ {by_kind} }}")), "1 1");
    let in_order = main(r#"s.e().for_each(|e| print!("{} ", matches!(e, g::ast::E::Sum(_))));"#);
    let grammar = format!("%enum _e; {rules}");
    assert_eq!(run(&grammar, &format!("fn main() {{ {in_order} }}")), "false true ");

    let said = |line| {
        let grammar = format!("{line} %token W = /w/; s = _p<W>; _p<T> = T T;");
        ll1_gen::Generator::new().check(&grammar).to_string()
    };
    assert!(said("%enum _p;").contains("`%enum` makes no enum of `_p`"));
    assert!(said("%enum W;").contains("`%enum` takes rules"));
}

#[test]
fn any_name_compiles_without_a_warning() {
    let workshop = with_module(include_str!("../views/names.g"));
    for (edition, visibility) in [("--edition=2021", "pub"), ("--edition=2024", "")] {
        workshop.write("lib.rs", &format!("#![no_std]\n{visibility} mod g;"));
        workshop.compile("lib.rs", &[edition, "--crate-type=lib", "--emit=metadata"]);
    }
}

#[test]
fn long_and_branching_chains_of_rules_compile() {
    let mut grammar = String::from("%token X = /x/; s = _a0 _b0 c0;");
    for (n, next) in (0..24).zip(1..) {
        write!(grammar, "_a{n} = \"(\" _a{next} \")\" | \"[\" _a{next} \"]\";").unwrap();
        write!(grammar, "_b{n} = \"(\" p{n}:_b{next} | \"[\" _b{next};").unwrap();
    }
    (0..140).for_each(|n| write!(grammar, "c{n} = c{} | \"c{n}\";", n + 1).unwrap());
    grammar += "_a24 = inner:X; _b24 = X; c140 = X;";
    let workshop = with_module(&grammar);
    let uses = "pub fn inner(s: g::ast::S<'_>) -> g::Lexeme<'_> { s.c0(); s.inner() }";
    workshop.write("lib.rs", &format!("pub mod g;\n{uses}"));
    let arguments = ["--edition=2024", "--crate-type=lib", "--emit=metadata"];
    workshop.compile("lib.rs", &arguments);
}

/// A part of a random rule. It writes inputs, and so knows which child has which label.
enum Part {
    Leaf(&'static str),
    Mark(&'static str),
    Label(&'static str, Box<Part>),
    Choice(Vec<Vec<Part>>),
    /// The same, written as a `_rule`; if `true`, each alternative but the last calls it again.
    Hidden(Vec<Vec<Part>>, bool),
    Repeat(Box<Part>, &'static str),
    List(Box<Part>),
}

impl Part {
    fn random(rng: &mut Rng, depth: usize) -> Self {
        let inner = |rng: &mut Rng| Box::new(Self::random(rng, depth - 1));
        let choices = |rng: &mut Rng| {
            (0..rng.usize(1..3)).map(|_| Self::sequence(rng, depth - 1)).collect::<Vec<_>>()
        };
        let part = match rng.usize(..if depth == 0 { 5 } else { 12 }) {
            0..4 => Self::Leaf(rng.choice(["A", "A", "A", "B", "x", "x", "y"]).unwrap()),
            4 => Self::Mark(rng.choice([":", "=", "!"]).unwrap()),
            5 | 6 => Self::Choice(choices(rng)),
            7 => Self::Hidden(choices(rng), rng.bool()),
            8..11 => Self::Repeat(inner(rng), rng.choice(["?", "?", "*", "+"]).unwrap()),
            _ => Self::List(inner(rng)),
        };
        match LABELS.get(rng.usize(..7)) {
            Some(label) => Self::Label(label, Box::new(part)),
            None => part,
        }
    }

    fn sequence(rng: &mut Rng, depth: usize) -> Vec<Self> {
        (0..rng.usize(1..4)).map(|_| Self::random(rng, depth)).collect()
    }

    fn print(&self, owner: usize, hidden: &mut Vec<String>) -> String {
        let mut each = |choices: &[Vec<Self>]| -> Vec<String> {
            let mut sequence = |parts: &Vec<Self>| {
                parts.iter().map(|part| part.print(owner, hidden)).collect::<Vec<_>>().join(" ")
            };
            choices.iter().map(&mut sequence).collect()
        };
        match self {
            Self::Leaf(name) => name.to_string(),
            Self::Mark(text) => format!("{text:?}"),
            Self::Choice(choices) => format!("({})", each(choices).join(" | ")),
            Self::Hidden(choices, recurs) => {
                let choices = each(choices);
                let name = format!("_h{owner}_{}", hidden.len());
                let between = if *recurs { format!(" {name} | ") } else { " | ".to_owned() };
                hidden.push(format!("{name} = {};\n", choices.join(&between)));
                name
            }
            Self::Label(label, part) => format!("{label}:{}", part.print(owner, hidden)),
            Self::Repeat(part, suffix) => format!("({}){suffix}", part.print(owner, hidden)),
            Self::List(part) => format!("({}) ** \",\"", part.print(owner, hidden)),
        }
    }

    fn write(&self, rng: &mut Rng, labels: &[&'static str], input: &mut Input) {
        match self {
            Self::Leaf(text) | Self::Mark(text) => {
                input.labels.extend(labels.iter().map(|&label| (label, input.text.len())));
                input.text += &format!("{text} ");
            }
            Self::Label(label, part) if labels.contains(label) => part.write(rng, labels, input),
            Self::Label(label, part) => part.write(rng, &[labels, &[label]].concat(), input),
            Self::Choice(choices) | Self::Hidden(choices, _) => {
                let chosen = rng.usize(..choices.len());
                let recurs = matches!(self, Self::Hidden(_, true)) && chosen + 1 < choices.len();
                let is_mark = |part: &Self| matches!(part, Self::Mark(_));
                let keeps_marks = !recurs && choices[chosen].iter().all(is_mark);
                for part in &choices[chosen] {
                    part.write(
                        rng,
                        if is_mark(part) && !keeps_marks { &[] } else { labels },
                        input,
                    );
                }
                if recurs {
                    self.write(rng, labels, input);
                }
            }
            Self::Repeat(part, suffix) => {
                let rounds =
                    rng.usize(usize::from(*suffix == "+")..if *suffix == "?" { 2 } else { 4 });
                (0..rounds).for_each(|_| part.write(rng, labels, input));
            }
            Self::List(part) => {
                for round in 0..rng.usize(..4) {
                    input.text += if round == 0 { "" } else { ", " };
                    part.write(rng, labels, input);
                }
            }
        }
    }
}

#[derive(Default)]
struct Input {
    text: String,
    /// Each label with the offset of a child that has it.
    labels: Vec<(&'static str, usize)>,
}

#[test]
fn accessors_of_random_rules_give_the_children_that_were_written_under_their_labels() {
    const TOKENS: &str = "%skip S = \" \"; %token A = /A/; %token B = /B/;\n";
    const NODES: &str = "x = \"x\"; y = \"y\";\n";
    let rng = &mut Rng::with_seed(1);
    let (mut rules, mut names) = (String::new(), Vec::new());
    let (mut main, mut expected) = (String::new(), String::new());
    for _ in 0..160 {
        let (number, mut hidden) = (names.len(), Vec::new());
        let body = Part::Choice(vec![(0..3).map(|_| Part::random(rng, 2)).collect()]);
        let head =
            format!("r{number} = \"r{number}\" {} \";\";\n", body.print(number, &mut hidden));
        let rule = head + &hidden.concat();
        if ll1_gen::generate(&format!("{TOKENS}{rule}{NODES}")).is_err() {
            continue;
        }
        let inputs = [(); 12].map(|()| {
            let mut input = Input { text: format!("r{number} "), labels: Vec::new() };
            body.write(rng, &[], &mut input);
            input.text.push(';');
            input
        });
        let labels = LABELS.map(|label| rule.contains(&format!("{label}:")).then_some(label));
        let labels = Vec::from_iter(labels.into_iter().flatten());
        let texts = Vec::from_iter(inputs.iter().map(|input| &input.text));
        writeln!(main, "show!(R{number}, {texts:?}, {});", labels.join(" ")).unwrap();
        for (input, label) in
            inputs.iter().flat_map(|it| labels.iter().map(move |label| (it, label)))
        {
            let offsets = input.labels.iter().filter(|it| it.0 == *label).map(|it| it.1);
            writeln!(expected, "{} {label} {:?}", input.text, Vec::from_iter(offsets)).unwrap();
        }
        rules += &rule;
        names.push(format!("r{number}"));
    }
    assert!(names.len() > 30, "only {} rules were LL(1)", names.len());
    let grammar = format!("{TOKENS}s = ({})*;\n{rules}{NODES}", names.join(" | "));
    let main = format!("{}\nfn main() {{ {main} }}", include_str!("../views/show.rs"));
    let found = run(&grammar, &main);
    assert_eq!(found.lines().count(), expected.lines().count());
    for (found, expected) in found.lines().zip(expected.lines()) {
        assert_eq!(found, expected, "{grammar}");
    }
}

#[test]
fn a_view_takes_the_reading_that_greedy_took() {
    let main = r#"fn main() {
        for text in ["a", "ba", "ca"] {
            let tree = g::parse(text);
            let view = g::ast::S::cast(tree.root()).unwrap();
            print!("{:?} ", [view.x(), view.y(), view.z()].map(|it| u8::from(it.is_some())));
        }
    }"#;
    let grammar = r#"%token A = "a"; %greedy A; s = "c"? (x:"b"? | y:A) z:A?;"#;
    assert_eq!(run(grammar, main), "[0, 1, 0] [1, 0, 1] [0, 1, 0] ");
    let merged =
        r#"%rewrite; %token A = "a"; %greedy A; s = _u z:A?; _u = "c"? x:"b"? | "c"? y:A;"#;
    assert_eq!(run(merged, main), "[0, 1, 0] [1, 0, 1] [0, 1, 0] ");
}

#[test]
fn a_label_that_the_tree_cannot_give_back_gets_a_warning() {
    let warnings = |rules: &str| {
        let found =
            ll1_gen::Generator::new().check(&format!("%token X = /x/; %token Y = /y/; {rules}"));
        assert!(!found.has_errors(), "{found}");
        found.iter().filter(|it| it.code() == "W007").count()
    };
    for unsure in [
        r#"s = "<" read | ">" write; read = from:X #file; write = to:X #file;"#,
        r#"s = "1" m<X, Y> | "2" m<Y, X>; m<A, B> = a:A? b:B?;"#,
        r#"s = _r; _r = "(" _r a:X | "[" _r b:X | ":";"#,
        r#"%lookahead 2; s = p:a | q:b; a = X X #n; b = X Y #n;"#,
    ] {
        assert_eq!(warnings(unsure), 1, "{unsure}");
    }
    for sure in [
        r#"s = read | write; read = "<" from:X #file; write = ">" to:X #file;"#,
        r#"s = "<" read | ">" write; read = name:X #file; write = name:X #file;"#,
        r#"s = _r; _r = items:X ("," _r)?;"#,
        r#"%lookahead 2; s = p:a | q:b; a = X X #n; b = Y Y #n;"#,
    ] {
        assert_eq!(warnings(sure), 0, "{sure}");
    }
}
