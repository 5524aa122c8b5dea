// Python 3.11, with the rule names of its language reference and PEG grammar.

%rewrite;
%lookahead *;
%layout NEWLINE INDENT DEDENT;
%soft "match" "case" "_";
%start file fstring;

%skip WHITESPACE   = /[ \t\f]+/;
%skip COMMENT      = /#[^\r\n\x00]*/;
%skip LINE_JOINING = /\\\r?\n(?!$)/;

%token NAME = /[_\p{XID_Start}]\p{XID_Continue}*/;

%fragment STRINGPREFIX = /[rRuUfF]|[fF][rR]|[rR][fF]/;
%fragment BYTESPREFIX  = /[bB][rR]?|[rR][bB]/;
%fragment ESCAPESEQ    = /\\(\r\n|[^\x00])/;

%fragment SHORT_SINGLE = /'([^'\\\r\n\x00]|{ESCAPESEQ})+'/;
%fragment SHORT_DOUBLE = /"([^"\\\r\n\x00]|{ESCAPESEQ})+"/;
%fragment LONG_SINGLE  = /'''('{0,2}([^'\\\x00]|{ESCAPESEQ}))*'''/;
%fragment LONG_DOUBLE  = /"""("{0,2}([^"\\\x00]|{ESCAPESEQ}))*"""/;
// Three quotes always open a long string.
%fragment QUOTED       = /{SHORT_SINGLE}|{SHORT_DOUBLE}|{LONG_SINGLE}|{LONG_DOUBLE}|''(?!')|""(?!")/;

%token STRING = /{STRINGPREFIX}?{QUOTED}/;
%token BYTES  = /{BYTESPREFIX}{QUOTED}/;

%fragment DECINTEGER  = /[1-9](_?[0-9])*|0(_?0)*/;
%fragment BININTEGER  = /0[bB](_?[01])+/;
%fragment OCTINTEGER  = /0[oO](_?[0-7])+/;
%fragment HEXINTEGER  = /0[xX](_?[[:xdigit:]])+/;
%fragment DIGITPART   = /[0-9](_?[0-9])*/;
%fragment POINTFLOAT  = /{DIGITPART}?\.{DIGITPART}|{DIGITPART}\./;
%fragment FLOATNUMBER = /{POINTFLOAT}|({DIGITPART}|{POINTFLOAT})[eE][+-]?{DIGITPART}/;

%token INTEGER   = /{DECINTEGER}|{BININTEGER}|{OCTINTEGER}|{HEXINTEGER}/;
%token FLOAT     = /{FLOATNUMBER}/;
%token IMAGINARY = /({FLOATNUMBER}|{DIGITPART})[jJ]/;
// A number may touch a keyword, as in `1if a else b`, but not in `0or`, `1as`, `1async` or `1from`.
%token _BAD_NUMBER = /0o|({BININTEGER}|{OCTINTEGER}|({FLOATNUMBER}|{DIGITPART})[jJ]?)(as|from)/;

%name NEWLINE "the end of the line";
%name INDENT "an indented block";
%name _annotated_rhs "an expression";
%name disjunction "an expression";
%name bitwise_or "an operand";
%name _statement "a statement";
%name expression "an expression";
%name pattern "a pattern";

file = _statement*;

/// The expression of a replacement field, which is read as if it stood in parentheses.
fstring = (group | tuple | genexp) NEWLINE;

// Simple statements

_statement    = _compound_stmt | _simple_stmts;
_simple_stmts = _simple_stmt ++ ";"? NEWLINE;
_simple_stmt  = assignment | star_expressions | return_stmt | import_name | import_from | raise_stmt
              | "pass" | del_stmt | yield_expr | assert_stmt | "break" | "continue"
              | global_stmt | nonlocal_stmt;

assignment     = single_target ":" expression ("=" _annotated_rhs)?
               | (star_targets "=")+ _annotated_rhs
               | single_target augassign _annotated_rhs;
_annotated_rhs = yield_expr | star_expressions;
augassign      = "+=" | "-=" | "*=" | "@=" | "/=" | "%=" | "&=" | "|=" | "^="
               | "<<=" | ">>=" | "**=" | "//=";

return_stmt   = "return" star_expressions?;
raise_stmt    = "raise" (expression ("from" expression)?)?;
global_stmt   = "global" NAME ++ ",";
nonlocal_stmt = "nonlocal" NAME ++ ",";
del_stmt      = "del" del_targets;
assert_stmt   = "assert" expression ("," expression)?;

import_name          = "import" dotted_as_name ++ ",";
import_from          = "from" (dots:("." | "...")* dotted_name | dots:("." | "...")+)
                       "import" _import_from_targets;
_import_from_targets = "(" import_from_as_name ++ ","? ")" | import_from_as_name ++ "," | "*";
import_from_as_name  = NAME ("as" alias:NAME)?;
dotted_as_name       = dotted_name ("as" alias:NAME)?;
dotted_name          = NAME ++ ".";

// Compound statements

_compound_stmt = function_def | if_stmt | class_def | with_stmt | for_stmt | try_stmt
               | while_stmt | match_stmt;

block = NEWLINE INDENT _statement+ DEDENT | _simple_stmts;

decorators       = ("@" _named_expression NEWLINE)+;
class_def        = decorators? class_def_raw;
class_def_raw    = "class" NAME ("(" arguments? ")")? ":" block;
function_def     = decorators? function_def_raw;
function_def_raw = "async"? "def" NAME "(" parameters? ")" ("->" returns:expression)? ":" block;

if_stmt    = "if" _named_expression ":" block elif_stmt* else_block?;
elif_stmt  = "elif" _named_expression ":" block;
else_block = "else" ":" block;
while_stmt = "while" _named_expression ":" block else_block?;
for_stmt   = "async"? "for" star_targets "in" star_expressions ":" block else_block?;

// `with (a, b):` has two readings. The first wins, so it has two items and no tuple.
with_stmt = "async"? "with" ("(" with_item ++ ","? ")" | with_item ++ ",") ":" block;
with_item = expression ("as" _star_target)?;

try_stmt          = "try" ":" block
                    (finally_block | (except_block+ | except_star_block+) else_block? finally_block?);
except_block      = "except" (expression ("as" NAME)?)? ":" block;
except_star_block = "except" "*" expression ("as" NAME)? ":" block;
finally_block     = "finally" ":" block;

// Parameters

parameters        = _parameters<param, (param | param_star_annotation)>;
lambda_parameters = _parameters<lambda_param, lambda_param>;

// `P` is a parameter, and `S` the one that may follow `*`.
_parameters<P, S> = (_positional<P> ("," _star_etc<P, S>)? | _star_etc<P, S>) ","?;
_positional<P>    = P ++ "," ("," (_slash_no_default<P> | _with_default<P>))? | _with_default<P>;
_star_etc<P, S>   = "*" (S | "," _param_maybe_default<P>) ("," _param_maybe_default<P>)* ("," kwds<P>)?
                  | kwds<P>;

_slash_no_default<P>    = "/" ("," P)* ("," param_with_default<P>)*;
_with_default<P>        = param_with_default<P> ++ "," ("," "/" ("," param_with_default<P>)*)?;
_param_maybe_default<P> = P | param_with_default<P>;
param_with_default<P>   = P "=" default:expression;
kwds<P>                 = "**" P;
param                   = NAME (":" annotation:expression)?;
param_star_annotation   = NAME ":" annotation:star_expression;
lambda_param            = NAME;

// Pattern matching

match_stmt   = "match" subject_expr ":" NEWLINE INDENT case_block+ DEDENT;
subject_expr = _star_named_expression "," _star_named_expressions? | _named_expression;
case_block   = "case" (open_sequence_pattern | pattern) guard? ":" block;
guard        = "if" _named_expression;

pattern         = or_pattern "as" _pattern_capture_target #as_pattern | or_pattern;
or_pattern      = _closed_pattern ++ "|";
_closed_pattern = literal_pattern | capture_pattern | wildcard_pattern | value_pattern
                | group_pattern | sequence_pattern | mapping_pattern | class_pattern;

literal_pattern         = signed_number | complex_number | strings | "None" | "True" | "False";
signed_number           = "-"? (INTEGER | FLOAT | IMAGINARY);
complex_number          = "-"? (INTEGER | FLOAT) ("+" | "-") IMAGINARY;
capture_pattern         = _pattern_capture_target;
_pattern_capture_target = !"_" NAME;
wildcard_pattern        = "_";
value_pattern           = !"_" attr;
attr                    = _name_or_attr "." NAME;
_name_or_attr           = attr | NAME;
group_pattern           = "(" pattern ")";

sequence_pattern        = "[" _maybe_sequence_pattern? "]" | "(" open_sequence_pattern? ")";
open_sequence_pattern   = _maybe_star_pattern "," _maybe_sequence_pattern?;
_maybe_sequence_pattern = _maybe_star_pattern ++ ","?;
_maybe_star_pattern     = star_pattern | pattern;
star_pattern            = "*" (_pattern_capture_target | wildcard_pattern);

mapping_pattern     = "{" ((key_value_pattern ++ "," ("," double_star_pattern)? | double_star_pattern) ","?)? "}";
key_value_pattern   = (literal_pattern | attr) ":" pattern;
double_star_pattern = "**" _pattern_capture_target;

class_pattern   = !"_" _name_or_attr "(" ((pattern ++ "," ("," keyword_pattern)* | keyword_pattern ++ ",") ","?)? ")";
keyword_pattern = NAME "=" pattern;

// Expressions

expression = disjunction ("if" disjunction "else" expression)? | lambdef;
lambdef    = "lambda" lambda_parameters? ":" expression;
yield_expr = "yield" ("from" expression | star_expressions?);

star_expressions        = (star_expression | expression) ++ ","?;
star_expression         = "*" bitwise_or;
_star_named_expressions = _star_named_expression ++ ","?;
_star_named_expression  = star_expression | _named_expression;
_named_expression       = assignment_expression | expression;
assignment_expression   = NAME ":=" expression;

%left "or";
%left "and";
%prefix "not";
%left "|";
%left "^";
%left "&";
%left "<<" ">>";
%left "+" "-";
%left "*" "/" "//" "%" "@";
%prefix "+" "-" "~";
%right "**";

disjunction = disjunction "or" disjunction
            | disjunction "and" disjunction       #conjunction
            | "not" disjunction                   #inversion
            | bitwise_or (compare_op bitwise_or)* #comparison;
compare_op  = "==" | "!=" | "<=" | "<" | ">=" | ">" | "not"? "in" | "is" "not"?;

bitwise_or = bitwise_or "|" bitwise_or
           | bitwise_or "^" bitwise_or                            #bitwise_xor
           | bitwise_or "&" bitwise_or                            #bitwise_and
           | bitwise_or ("<<" | ">>") bitwise_or                  #shift_expr
           | bitwise_or ("+" | "-") bitwise_or                    #sum
           | bitwise_or ("*" | "/" | "//" | "%" | "@") bitwise_or #term
           | ("+" | "-" | "~") bitwise_or                         #factor
           | bitwise_or "**" bitwise_or                           #power
           | "await"? primary                                     #await_primary;

primary = primary "." NAME           #attributeref
        | primary "[" slices "]"     #subscription
        | primary genexp             #call
        | primary "(" arguments? ")" #call
        | _atom                      #atom;
slices  = (slice | _named_expression | starred_expression) ++ ","?;
slice   = expression? ":" expression? (":" expression?)?;

_atom   = NAME | "True" | "False" | "None" | "..." | strings | INTEGER | FLOAT | IMAGINARY
        | tuple | group | genexp | list | listcomp | dict | set | dictcomp | setcomp;
strings = STRING+ | BYTES+;
group   = "(" (yield_expr | _named_expression) ")";
tuple   = "(" (_star_named_expression "," _star_named_expressions?)? ")";
list    = "[" _star_named_expressions? "]";
set     = "{" _star_named_expressions "}";
dict    = "{" (kvpair | double_starred_kvpair) ** ","? "}";

kvpair                = key:expression ":" value:expression;
double_starred_kvpair = "**" bitwise_or;

genexp        = "(" _named_expression for_if_clause+ ")";
listcomp      = "[" _named_expression for_if_clause+ "]";
setcomp       = "{" _named_expression for_if_clause+ "}";
dictcomp      = "{" kvpair for_if_clause+ "}";
for_if_clause = "async"? "for" star_targets "in" disjunction ("if" disjunction)*;

arguments                 = (_args ("," _kwargs)? | _kwargs) ","?;
_args                     = (_named_expression | starred_expression) ++ ",";
_kwargs                   = kwarg ("," _kwarg_or_starred)* ("," _double_starred_kwargs)?
                          | _double_starred_kwargs;
_double_starred_kwargs    = double_starred_expression ("," _kwarg_or_double_starred)*;
_kwarg_or_starred         = kwarg | starred_expression;
_kwarg_or_double_starred  = kwarg | double_starred_expression;
kwarg                     = NAME "=" expression;
starred_expression        = "*" expression;
double_starred_expression = "**" expression;

// Targets

star_targets           = _star_target ++ ","?;
_star_target           = "*"? _target_with_star_atom;
_target_with_star_atom = single_subscript_attribute_target | star_atom;
star_atom              = NAME
                       | "(" _target_with_star_atom ")"
                       | "(" (_star_target "," (_star_target ** ","?))? ")"
                       | "[" _star_target ** ","? "]";

single_target                     = single_subscript_attribute_target | NAME | "(" single_target ")";
single_subscript_attribute_target = t_primary ("." NAME | "[" slices "]");
t_primary                         = single_subscript_attribute_target
                                  | t_primary (genexp | "(" arguments? ")") #t_call
                                  | _atom;

del_targets = (single_subscript_attribute_target | del_t_atom) ++ ","?;
del_t_atom  = NAME | "(" del_targets? ")" | "[" del_targets? "]";
