// Lua 5.4, after "The Complete Syntax of Lua" in its reference manual.

%skip SPACE        = /[ \t\r\n\v\f]+/;
%skip LONG_COMMENT = /--\[(=*)\[/ until "]$1]";
// The longest match wins, so this must not match where a long bracket follows the dashes.
%skip COMMENT      = /--(\[=*|(\[=*[^=\[\r\n]|[^\[\r\n])[^\r\n]*)?/;

%token SHEBANG     = /#![^\n]*/;
%token NAME        = /[A-Za-z_][A-Za-z0-9_]*/;
%token LONG_STRING = /\[(=*)\[/ until "]$1]";
%token STRING      = /"([^"\\\r\n]|\\([abfnrtv\\"'0-9]|\r\n?|\n\r?|z[ \t\r\n\v\f]*|x[[:xdigit:]]{2}|u\{0*[0-7]?[[:xdigit:]]{1,7}\}))*"|'([^'\\\r\n]|\\([abfnrtv\\"'0-9]|\r\n?|\n\r?|z[ \t\r\n\v\f]*|x[[:xdigit:]]{2}|u\{0*[0-7]?[[:xdigit:]]{1,7}\}))*'/;
%token NUMERAL     = /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|0[xX]([[:xdigit:]]+\.?[[:xdigit:]]*|\.[[:xdigit:]]+)([pP][+-]?[0-9]+)?/;

// No rule accepts these. Without them `3x` would be `3`, `x`, and `t--[[1]` would be `t[1]`.
%token _MALFORMED  = /(\.?[0-9]([[:xdigit:].]|[eE][+-])*|0[xX]([[:xdigit:].]|[pP][+-]?)*)[A-Za-z_]?/;
%token _UNCLOSED   = /--\[=*\[/;

%name SHEBANG "a `#!` line";
%name NAME "a name";
%name LONG_STRING "a long string";
%name STRING "a string";
%name NUMERAL "a number";
%name _stat "a statement";
%name _exp "an expression";
%name _args "arguments";
%name _field "a field";

%left   "or";
%left   "and";
%left   "<" ">" "<=" ">=" "~=" "==";
%left   "|";
%left   "~";
%left   "&";
%left   "<<" ">>";
%right  "..";
%left   "+" "-";
%left   "*" "/" "//" "%";
%prefix "not" "#" "-" "~";
%right  "^";

%rewrite;       // `_prefixexp` is left-recursive, and several statements start alike
%lookahead 2;   // `{ x = 1 }` or `{ x }`
%greedy "(";    // `a = f (g)()` is one statement, even with a line break after `f`

chunk = SHEBANG? block;
block = stats:_stat* retstat?;

_stat = ";"                                                                 #empty
      | targets:_var ++ "," "=" values:_exp ++ ","                          #assignment
      | call:_functioncall                                                  #call_stat
      | "::" NAME "::"                                                      #label
      | "break"                                                             #break
      | "goto" NAME                                                         #goto
      | "do" block "end"                                                    #do
      | "while" condition:_exp "do" block "end"                             #while
      | "repeat" block "until" condition:_exp                               #repeat
      | "if" condition:_exp "then" block elseifs:elseif* else? "end"        #if
      | "for" NAME "=" start:_exp "," limit:_exp ("," step:_exp)?
            "do" block "end"                                                #numeric_for
      | "for" names:NAME ++ "," "in" values:_exp ++ "," "do" block "end"    #generic_for
      | "function" funcname funcbody                                        #function
      | "local" "function" NAME funcbody                                    #local_function
      | "local" names:attname ++ "," ("=" values:_exp ++ ",")?              #local;

elseif   = "elseif" condition:_exp "then" block;
else     = "else" block;
attname  = name:NAME ("<" attrib:NAME ">")?;
retstat  = "return" values:_exp ** "," ";"?;
funcname = path:NAME ++ "." (":" method:NAME)?;
funcbody = "(" parlist? ")" block "end";
parlist  = (names:NAME ",")* (names:NAME | vararg:"...");

_exp = value:("nil" | "false" | "true" | NUMERAL | STRING | LONG_STRING)    #literal
     | "..."                                                                #vararg
     | "function" funcbody                                                  #functiondef
     | _prefixexp
     | table
     | left:_exp op:( "or" | "and" | "<" | ">" | "<=" | ">=" | "~=" | "=="
                    | "|" | "~" | "&" | "<<" | ">>" | ".."
                    | "+" | "-" | "*" | "/" | "//" | "%" | "^" ) right:_exp #binary
     | op:("not" | "#" | "-" | "~") operand:_exp                            #unary;

_prefixexp = _var
           | _functioncall
           | "(" inner:_exp ")"                                             #parenthesized;

_var = NAME                                                                 #variable
     | object:_prefixexp "[" key:_exp "]"                                   #index
     | object:_prefixexp "." NAME                                           #member;

_functioncall = callee:_prefixexp args:_args                                #call
              | object:_prefixexp ":" NAME args:_args                       #method_call;

_args = "(" values:_exp ** "," ")"                                          #arg_list
      | value:(STRING | LONG_STRING)                                        #string_arg
      | table;

table  = "{" fields:_field ** ("," | ";")? "}";
_field = "[" key:_exp "]" "=" value:_exp                                    #keyed_field
       | NAME "=" value:_exp                                                #named_field
       | value:_exp                                                         #positional_field;
