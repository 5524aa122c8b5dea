//! The outline, the formatter, the tree's shape, and agreement with Lua's own compiler.

#[path = "../../testing.rs"]
mod testing;

use lua::syntax::ast::{Exp, Retstat};
use lua::syntax::{Token, parse, tokenize};
use testing::{corpus, run, run_into_closed_pipe, run_program};

const VALID: &[&str] = &[
    "",
    "#!/usr/bin/env lua\nreturn",
    "\u{feff}# any first line\nreturn ...;",
    "--[[a]] x = 1",
    "--[==x\n--[\n--[=\n--",
    "--[==[ ]] ]=] \n ]==] x = [=[ ]] ]=] .. [[\n]]",
    "x = {3, 3., .5, 3.e-2, 1E+5, 0xA, 0x.8p1, 0XfF.P-2, 0xe+1, 1 ..2}",
    r#"x = '\a\b\f\n\r\t\v\\\"\'\0\25\255\0256\\256\x7F\u{0}\u{007FFFFFFF}'"#,
    "x = 'a\\z \n\n b\\\nc\\\r\nd\\\n\re'",
    "a.b[c]:d'e'{f = 1, g; [h] = 2,}.i, j = 1, 2",
    "a = f\n(g)()",
    "(f)(); (f).x = 1",
    "local a <const>, b <close>, c = 1 c = 2 do local a a = 1 end",
    "local a <const> = function() a = 1 end",
    "local self <const> = 1 function t:m() self = 2 end",
    "local i <const> = 1 for i = 1, 2, 3 do i = 2 end for _, i in t do i = 3 end",
    "function a.b.c:d(e, ...) return ... end",
    "if a then elseif b then else end",
    "while a do if b then break end end repeat break until a",
    "::a:: goto a",
    "do goto a local x ::a:: ; ::b:: end ::a::",
    "::a:: function f() ::a:: end",
];

const INVALID: &[&str] = &[
    "--[[ a",
    "x = t--[[1]",
    "--[[a]] x",
    "x = [==[ ]=]",
    "\n#!/bin/lua",
    "x = 3x = 1",
    "x = 0x = 1",
    "x = 1..2",
    "x = 1e",
    "x = 0x1p",
    "if x == 1then end",
    r"x = '\q'",
    r"x = '\256'",
    r"x = '\xF'",
    r"x = '\u{80000000}'",
    r"x = '\u{}'",
    "x = 'a\nb'",
    "é = 1",
    "f() = 1",
    "a, (b) = 1",
    "a.b",
    "(f())",
    "return 1 x = 2",
    "x = {,}",
    "function f(a,) end",
    "function f(..., a) end",
    "function f() return ... end",
    "break",
    "while a do f(function() break end) end",
    "local a <other>",
    "local a <close>, b <close>",
    "local a <const> = 1 function f() a = 2 end",
    "local a <const> = 1 function a() end",
    "repeat local a <const> = 1 until function() a = 2 end",
    "goto a",
    "goto a do ::a:: end",
    "::a:: function f() goto a end",
    "::a:: do ::a:: end",
    "do goto a end local x ::a:: return",
    "repeat goto a local x ::a:: until x",
];

fn cases() -> impl Iterator<Item = (&'static str, i32)> {
    VALID.iter().map(|&text| (text, 0)).chain(INVALID.iter().map(|&text| (text, 1)))
}

#[test]
fn tells_valid_from_invalid() {
    for (text, expected) in cases() {
        let (status, _, stderr) = run(&["--check"], text);
        assert_eq!(status, expected, "{text}\n{stderr}");
    }
}

#[test]
fn prints_an_outline() {
    let text = "local M = { new = function() end }
function M.a:b(x, ...)
  local function inner(y)
    local z, deepest = 1, function() end
  end
  each(function() end)
end
M['c'] = function(...) end";
    let expected = "    1  new()
    2  M.a:b(x, ...)
    3    local inner(y)
    4      local deepest()
    8  M['c'](...)
";
    assert_eq!(run(&[], text), (0, expected.into(), String::new()));
}

#[test]
fn outlines_a_broken_file_whole() {
    let (status, stdout, stderr) =
        run(&[], "function a() end\nfunction b() x = end\nf(1, 2)\nfunction c(y\n  z()\nend");
    assert_eq!((status, stdout.as_str()), (1, "    1  a()\n    2  b()\n    4  c(y)\n"));
    assert!(stderr.starts_with("error: expected an expression, found `end`"), "{stderr}");
}

#[test]
fn shows_what_the_pass_finds_like_a_syntax_error() {
    let expected =
        "error: `break` is outside a loop\n --> -:2:4\n  |\n2 | do break end\n  |    ^^^^^\n\n";
    assert_eq!(run(&[], "\ndo break end").2, expected);
}

#[test]
fn the_grammar_itself_tells_calls_from_variables() {
    for text in ["f() = 1", "a, (b) = 1", "a.b", "(f())", "retrun x", "a, b:c() = 1"] {
        assert_eq!(parse(text).errors().len(), 1, "{text}");
    }
}

#[test]
fn formats() {
    let text = "-- top\n\n\n\nlocal a<const>,b=- -1,{1,2;x=t[ [[k]] ]}--[[why]] f ( a ) . b:c{}\n\
        if not a then return end ::l:: while#t>0 do -- each\ng(function(x,...)\n\treturn x..\n'y';\n-- last\nend,{\n1,\n})end -- end\n-- after";
    let expected = "-- top

local a <const>, b = - -1, { 1, 2; x = t[ [[k]]] } --[[why]]
f(a).b:c {}
if not a then return end
::l::
while #t > 0 do -- each
  g(function(x, ...)
    return x ..
      'y';
    -- last
  end, {
    1,
  })
end -- end
-- after
";
    assert_eq!(run(&["--format"], text), (0, expected.into(), String::new()));
    assert_eq!(run(&["--format"], "  -- alone").1, "-- alone\n");
    assert_eq!(run(&["--format"], b"x = '\xff'").0, 2);
    assert_eq!(run(&["--format"], "x = ").1, "");
    VALID.iter().for_each(|text| assert_is_formatted_safely(&lua::decode(text.as_bytes()), text));
}

/// The formatted text has the same tokens and comments, and formatting it changes nothing.
fn assert_is_formatted_safely(text: &str, name: &str) {
    let words = |text: &str| {
        let lexemes = tokenize(text).filter(|it| !matches!(it.0, Token::Space | Token::Skipped));
        Vec::from_iter(lexemes.map(|(kind, span)| (kind, text[span.range()].to_owned())))
    };
    let formatted = lua::format(&parse(text));
    assert!(words(&formatted) == words(text), "{name}\n{formatted}");
    assert!(lua::format(&parse(&formatted)) == formatted, "{name}\n{formatted}");
}

#[test]
fn groups_by_precedence() {
    fn show(exp: Exp) -> String {
        match exp {
            Exp::Binary(it) => {
                format!("({} {} {})", show(it.left()), it.op().text(), show(it.right()))
            }
            Exp::Unary(it) => format!("({} {})", it.op().text(), show(it.operand())),
            _ => exp.node().text().to_owned(),
        }
    }
    let tree = parse(
        "return a or b and c < d | e ~ f & g << h .. i + j * k,
                a - b - c .. d .. e,
                -a ^ -b ^ c * #d",
    );
    let values = tree.root().descendants().find_map(Retstat::cast).unwrap().values();
    let expected = [
        "(a or (b and (c < (d | (e ~ (f & (g << (h .. (i + (j * k))))))))))",
        "(((a - b) - c) .. (d .. e))",
        "((- (a ^ (- (b ^ c)))) * (# d))",
    ];
    assert_eq!(Vec::from_iter(values.map(show)), expected);
}

#[test]
fn survives_bad_conditions() {
    assert_eq!(run(&[], b"x = '\xff' -- \xfe").0, 0);
    assert_eq!(run(&[], b"x = \xff").0, 1);
    assert_eq!(run(&[], format!("x = a{}", ".b() .. a".repeat(20_000))).0, 0);
    let (status, _, stderr) = run(&[], "do ".repeat(100_000));
    assert!(status == 1 && stderr.contains("nested too deeply"), "{stderr}");
    assert_eq!(run_into_closed_pipe("function f() end"), (0, String::new()));
}

#[test]
#[ignore = "needs luac5.4"]
fn luac_agrees_with_the_cases() {
    for (text, expected) in cases() {
        assert_eq!(run_program("luac5.4", &["-p", "-"], text).0, expected, "{text}");
    }
}

#[test]
#[ignore = "needs luac5.4, and a folder of Lua files in LUA_SOURCES"]
fn agrees_with_luac_on_real_files() {
    let files = corpus("LUA_SOURCES", "lua");
    let mut refused = 0;
    for path in files.iter().map(|path| path.to_str().unwrap()) {
        let (expected, _, complaint) = run_program("luac5.4", &["-p", path], "");
        let (status, _, stderr) = run(&[path], "");
        assert_eq!(status, expected, "{path}\n{complaint}{stderr}");
        if let Some((_, place)) = stderr.split_once(&format!("--> {path}:")) {
            let line = place.split(':').next().unwrap();
            assert!(complaint.contains(&format!(".lua:{line}:")), "{complaint}{stderr}");
            refused += 1;
        }
    }
    println!("{} files, {refused} refused by both", files.len());
}

#[test]
#[ignore = "needs a folder of Lua files in LUA_SOURCES"]
fn formats_real_files() {
    let mut formatted = 0;
    for path in corpus("LUA_SOURCES", "lua") {
        let bytes = std::fs::read(&path).unwrap();
        let text = lua::decode(&bytes);
        if parse(&text).errors().is_empty() {
            assert_is_formatted_safely(&text, path.to_str().unwrap());
            formatted += 1;
        }
    }
    assert!(formatted > 0);
    println!("{formatted} files formatted");
}
