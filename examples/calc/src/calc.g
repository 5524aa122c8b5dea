// One line of a calculator. The rules have types, so parsing gives a value and builds no tree.

%use crate::{Line, Variables, call};
%param variables: &Variables;

%skip  SPACE   = /\s+/;
%skip  COMMENT = /#.*/;
%token NUMBER  = /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/;
%token NAME    = /[\p{XID_Start}_]\p{XID_Continue}*/;

%name expr "an expression";
%name NAME "a name";

%left   "+" "-";
%left   "*" "/" "%";
%prefix "-";
%right  "^";

%lookahead 2;   // `x = 1`, `x(1)` or `x + 1`

line: Line<'src> = name:NAME "=" value:expr => { Line::Assignment(name, value) }
                 | value:expr               => { Line::Expression(value) }
                 |                          => { Line::Blank };

expr: f64 = a:expr "+" b:expr  => { a + b }
          | a:expr "-" b:expr  => { a - b }
          | a:expr "*" b:expr  => { a * b }
          | a:expr "/" b:expr  =>? { if b == 0.0 { Err("division by zero") } else { Ok(a / b) } }
          | a:expr "%" b:expr  =>? { if b == 0.0 { Err("division by zero") } else { Ok(a % b) } }
          | a:expr "^" b:expr  => { a.powf(b) }
          | "-" a:expr         => { -a }
          | "(" expr ")"
          | digits:NUMBER      =>? { digits.parse::<f64>() }
          | name:NAME          =>? { variables.get(name).copied().ok_or_else(|| format!("`{name}` has no value")) }
          | name:NAME "(" arguments:expr ** "," ")" =>? { call(name, &arguments) };
