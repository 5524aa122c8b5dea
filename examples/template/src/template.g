// Templates in the language of Jinja 3.1, with the `trans` tag of its i18n extension:
//
//     {% for user in users if user.active -%}
//         Hello, {{ user.name | title }}! {# a comment #}
//     {%- endfor %}

// No word is reserved, and `}}` closes two dicts where it cannot close the tag.
%contextual;

// A sign inside a delimiter says what becomes of the white space outside it.
%fragment OPEN  = /\{%[-+]?/;
%fragment CLOSE = /[-+]?%\}/;

%token TEXT           = /([^{]|\{(?![{%#]))+/;
%skip  COMMENT        = "{#" until "#}";
%token RAW            = /{OPEN}\s*raw\s*-?%\}/ until /{OPEN}\s*endraw\s*{CLOSE}/;
%token VARIABLE_BEGIN = /\{\{[-+]?/ push variable;
%token BEGIN          = /{OPEN}/ push statement;

%fragment DIGITS   = /[0-9](_?[0-9])*/;
%fragment EXPONENT = /[eE][-+]?{DIGITS}/;

// Keywords and operators need no declaration: each works in the mode where a rule has it.
%mode variable {
    %skip  SPACE        = /\s+/;
    %token NAME         = /[_\p{XID_Start}]\p{XID_Continue}*/;
    %token STRING       = /(?s)"([^"\\]|\\.)*"|'([^'\\]|\\.)*'/;
    %token INTEGER      = /(?i)[1-9](_?[0-9])*|0(_?0)*|0b(_?[01])+|0o(_?[0-7])+|0x(_?[0-9a-f])+/;
    %token FLOAT        = /{DIGITS}(\.{DIGITS}{EXPONENT}?|{EXPONENT})/;
    %token VARIABLE_END = /-?\}\}/ pop;
}
%mode statement {
    %share SPACE NAME STRING INTEGER FLOAT;
    %token END = /{CLOSE}/ pop;
}

%name TEXT "text";
%name RAW "a raw block";
%name VARIABLE_BEGIN "`{{`";
%name VARIABLE_END "`}}`";
%name BEGIN "`{%`";
%name END "`%}`";
%name NAME "a name";
%name STRING "a string";
%name _logic "an expression";
%name _unary "an operand";

%left   "or";
%left   "and";
%prefix "not";
%left   "==" "!=" "<" "<=" ">" ">=" "in" "not";
%left   "+" "-";
%left   "~";
%left   "*" "/" "//" "%";
%left   "**";

%rewrite;           // suffixes are left-recursive, and a slice starts as an index does
%lookahead 2;       // `{% if` or `{% endif`; `f(x=1)` or `f(x)`
%greedy "if" "(";   // `a if b else c if d` tests `c`; `a | f(x)` gives `x` to the filter

template = _body;
_body    = (TEXT | RAW | output | _statement)*;
output   = VARIABLE_BEGIN _tuple<expression> VARIABLE_END;

// A tag, by what stands between its delimiters. One that starts a body may end in a colon.
_tag<T>  = BEGIN T END;
_head<T> = BEGIN T ":"? END;

_statement =
    _head<("if" _tuple<_logic>)> _body
    (_head<("elif" _tuple<_logic>)> _body)* else? _tag<"endif">                      #if
  | _head<("for" _targets "in" _tuple<_logic> ("if" expression)? "recursive"?)> _body
    else? _tag<"endfor">                                                             #for
  | _head<("block" name:NAME "scoped"? "required"?)> _body
    _tag<("endblock" end_name:NAME?)>                                                #block
  | _head<("macro" name:target parameters)> _body _tag<"endmacro">                   #macro
  | _head<("call" parameters? expression)> _body _tag<"endcall">                     #call_block
  | _head<("filter" filter ++ "|")> _body _tag<"endfilter">                          #filter_block
  | _head<("with" (_targets "=" expression) ** ",")> _body _tag<"endwith">           #with
  | _head<("autoescape" expression)> _body _tag<"endautoescape">                     #autoescape
  | BEGIN "set" _assignee
    ("=" _tuple<expression> END | ("|" filter)* ":"? END _body _tag<"endset">)       #set
  | _tag<("print" expression ** ",")>                                                #print
  | _tag<("extends" source:expression)>                                              #extends
  | _tag<("include" source:expression ("ignore" "missing")? _context?)>              #include
  | _tag<("import" source:expression "as" target _context?)>                         #import
  | _tag<("from" source:expression "import" imported ++ "," _context?)>              #from_import
  | _head<("trans" ("trimmed" | "notrimmed")? placeholder ** ",")> message
    (_tag<("pluralize" NAME?)> message)? _tag<"endtrans">                            #trans;

else        = _head<"else"> _body;
_context    = ("with" | "without") "context";
imported    = NAME "as" target | target;
parameters  = "(" (target ("=" expression)?) ** "," ")";
placeholder = NAME ("=" expression)?;
message     = (TEXT | RAW | VARIABLE_BEGIN NAME VARIABLE_END)*;

_assignee = _targets | object:NAME "." attribute:NAME #namespace_member;
_targets  = (target | "(" _targets? ")") ++ ","?;
/// A name that gets a value.
target    = NAME;

_tuple<T>  = T ++ ","?;
expression = value:_logic ("if" _logic ("else" expression)?)*;

_logic = left:_logic op:("or" | "and") right:_logic                                  #logical
       | "not" operand:_logic                                                        #not
       | _operation;

_operation = left:_operation op:( "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not" "in"
                                | "+" | "-" | "~" | "*" | "/" | "//" | "%" | "**" )
             right:_operation                                                        #binary
           | _piped;

_piped = operand:_piped "|" filter                                                   #filtered
       | operand:_piped "is" "not"? test                                             #tested
       | callee:_piped arguments                                                     #call
       | _unary;

filter = NAME ++ "." arguments?;
test   = NAME ++ "." (arguments | !"(" _postfix)?;

_unary = op:("-" | "+") operand:_unary                                               #signed
       | _postfix;

_postfix = object:_postfix "." (NAME | INTEGER)                                      #attribute
         | object:_postfix "[" subscript ** "," "]"                                  #item
         | callee:_postfix arguments                                                 #call
         | NAME                                                                      #variable
         | ("true" | "false" | "none" | "True" | "False" | "None" | INTEGER | FLOAT) #constant
         | STRING+                                                                   #string
         | "(" _tuple<expression>? ")"                                               #parenthesized
         | "[" expression ** ","? "]"                                                #list
         | "{" (expression ":" expression) ** ","? "}"                               #dict;

subscript = expression | expression? ":" expression? (":" expression?)?;
arguments = "(" ((NAME "=" | "*" | "**")? expression) ** ","? ")";
