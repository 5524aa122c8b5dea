// Settings in indented sections, with expressions inside strings:
//
//     host = "localhost"
//     server:
//         port = 8080
//         url = "http://${host}:${port}/"

%use crate::scope::{Scope, concatenate};
%param scope: &mut Scope;

%layout NEWLINE INDENT DEDENT;

%skip  SPACE   = /[ \t]+/;
%skip  COMMENT = /#[^\r\n]*/;
%token NAME    = /[A-Za-z_][A-Za-z0-9_-]*/;
%token NUMBER  = /-?[0-9]+(\.[0-9]+)?/;

// Modes are a stack, so strings and expressions nest to any depth.
%token QUOTE  = "\"" push string;
%token RESUME = "}" pop;
%mode string {
    %token TEXT    = /[^"$\\\r\n]+|\$/;
    %token ESCAPE  = /\\["$\\nt]/;
    %token INSERT  = "${" push main;
    %token UNQUOTE = "\"" pop;
}

%name NEWLINE "the end of the line";
%name NAME "a name";
%name TEXT "text";
%name ESCAPE "an escape";
%name INDENT "an indented line";
%name DEDENT "the end of the section";
%name value "a value";

%lookahead 2;   // `name =` or `name:`

entries = entry*;

entry = name:NAME "=" value:sum NEWLINE =>? { scope.set(name, value) }
      | header NEWLINE INDENT entry+ DEDENT => { scope.leave() };

// Actions run as their rules end, so this one runs before those of the section's entries.
header = name:NAME ":" => { scope.enter(name) };

sum: String = parts:value ++ "+" =>? { concatenate(&parts) };

value: String = digits:NUMBER          => { digits.to_owned() }
              | path:NAME ++ "."       =>? { scope.get(&path.join(".")) }
              | "\"" parts:piece* "\"" =>? { concatenate(&parts) };

piece: String = text:TEXT          => { text.to_owned() }
              | escape:ESCAPE      => { escape[1..].replace('n', "\n").replace('t', "\t") }
              | "${" value:sum "}" => { value };
