// TOML 1.0.0, with the names of the specification's ABNF.

// `1.5`, `true` and `2024-01-01` are keys where a key can stand, and `]]` can close two arrays.
%contextual;

%skip  WS           = /[ \t]+/;
%skip  COMMENT      = /#[\t[^\x00-\x1F\x7F]]*/;
%token NEWLINE      = /{LINE_END}/;
%token UNQUOTED_KEY = /[A-Za-z0-9_-]+/;

%fragment LINE_END     = /\r?\n/;
%fragment ESCAPED      = /\\(["\\bfnrt]|u[[:xdigit:]]{4}|U[[:xdigit:]]{8})/;
%fragment BASIC_CHAR   = /[\t[^"\\\x00-\x1F\x7F]]|{ESCAPED}/;
%fragment LITERAL_CHAR = /[\t[^'\x00-\x1F\x7F]]/;
%fragment MLB_CONTENT  = /{BASIC_CHAR}|{LINE_END}|\\[ \t]*{LINE_END}/;
%fragment MLL_CONTENT  = /{LITERAL_CHAR}|{LINE_END}/;

%token BASIC_STRING      = /"{BASIC_CHAR}*"/;
%token LITERAL_STRING    = /'{LITERAL_CHAR}*'/;
%token ML_BASIC_STRING   = /"""("{0,2}{MLB_CONTENT})*"{0,2}"""/;
%token ML_LITERAL_STRING = /'''('{0,2}{MLL_CONTENT})*'{0,2}'''/;

%fragment DEC_INT             = /[+-]?(0|[1-9](_?[0-9])*)/;
%fragment HEX_INT             = /0x[[:xdigit:]](_?[[:xdigit:]])*/;
%fragment OCT_INT             = /0o[0-7](_?[0-7])*/;
%fragment BIN_INT             = /0b[01](_?[01])*/;
%fragment ZERO_PREFIXABLE_INT = /[0-9](_?[0-9])*/;
%fragment FRAC                = /\.{ZERO_PREFIXABLE_INT}/;
%fragment EXP                 = /[eE][+-]?{ZERO_PREFIXABLE_INT}/;

%token INTEGER = /{DEC_INT}|{HEX_INT}|{OCT_INT}|{BIN_INT}/;
%token FLOAT   = /{DEC_INT}({EXP}|{FRAC}{EXP}?)|[+-]?(inf|nan)/;

%fragment FULL_DATE    = /[0-9]{4}-[0-9]{2}-[0-9]{2}/;
%fragment PARTIAL_TIME = /[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?/;
%fragment TIME_OFFSET  = /[Zz]|[+-][0-9]{2}:[0-9]{2}/;

%token OFFSET_DATE_TIME = /{FULL_DATE}[Tt ]{PARTIAL_TIME}{TIME_OFFSET}/;
%token LOCAL_DATE_TIME  = /{FULL_DATE}[Tt ]{PARTIAL_TIME}/;
%token LOCAL_DATE       = /{FULL_DATE}/;
%token LOCAL_TIME       = /{PARTIAL_TIME}/;

%name NEWLINE "the end of the line";
%name _simple_key "a key";
%name _val "a value";

toml        = expressions:_expression? (NEWLINE expressions:_expression?)*;
_expression = keyval | std_table | array_table;

keyval      = key "=" val:_val;
key         = parts:_simple_key ++ ".";
_simple_key = UNQUOTED_KEY | BASIC_STRING | LITERAL_STRING;

std_table   = "[" key "]";
array_table = "[[" key "]]";

_val = string | boolean | array | inline_table | date_time | FLOAT #float | INTEGER #integer;

string       = text:(ML_BASIC_STRING | BASIC_STRING | ML_LITERAL_STRING | LITERAL_STRING);
boolean      = "true" | "false";
date_time    = OFFSET_DATE_TIME | LOCAL_DATE_TIME | LOCAL_DATE | LOCAL_TIME;
array        = "[" NEWLINE* (values:_val NEWLINE*) ** ("," NEWLINE*)? "]";
inline_table = "{" keyval ** "," "}";
