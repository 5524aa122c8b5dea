// ECMAScript 2020, with the syntax that Annex B adds for browsers. The names are those of ECMA-262.
// What the specification leaves to early errors is left to `check.rs`.

%start script module;

// Lexical grammar

%fragment BLANK          = /[\t\v\f\x{FEFF}\p{Zs}]/;
%fragment BREAK          = /[\n\r\x{2028}\x{2029}]/;
%fragment IN_LINE        = /[^\n\r\x{2028}\x{2029}]/;
%fragment COMMENT_START  = /\/\*([^*\n\r\x{2028}\x{2029}]|\*+[^*\/\n\r\x{2028}\x{2029}])*/;
%fragment INLINE_COMMENT = /{COMMENT_START}\*+\//;
%fragment LONG_COMMENT   = /{COMMENT_START}\**{BREAK}([^*]|\*+[^*\/])*\*+\//;
%fragment GAP            = /{BLANK}|{INLINE_COMMENT}/;

// A comment of several lines counts as a line terminator. After either, and at the start of a
// script, `-->` starts a comment.
%skip  WHITE_SPACE        = /{BLANK}+/;
%skip  COMMENT            = /(\/\/|<!--){IN_LINE}*|{INLINE_COMMENT}/;
%skip  LINE_TERMINATOR    = /({BREAK}|{LONG_COMMENT}){BLANK}*({GAP}*-->{IN_LINE}*)?/;
%token HTML_CLOSE_COMMENT = /-->{IN_LINE}*/;

%fragment HEX            = /[0-9a-fA-F]/;
%fragment UNICODE_ESCAPE = /\\u({HEX}{4}|\{0*(10{HEX}{4}|{HEX}{1,5})\})/;
%fragment ESCAPE         = /\\([^xu]|\r\n|x{HEX}{2})|{UNICODE_ESCAPE}/;
%fragment NAME_START     = /[$_\p{ID_Start}]|{UNICODE_ESCAPE}/;
%fragment NAME_PART      = /[$\p{ID_Continue}\x{200C}\x{200D}]|{UNICODE_ESCAPE}/;
%fragment DECIMAL        = /(0|[1-9][0-9]*|0[0-7]*[89][0-9]*)(\.[0-9]*)?|\.[0-9]+/;
%fragment INTEGER        = /0|[1-9][0-9]*|0[bB][01]+|0[oO][0-7]+|0[xX]{HEX}+/;
%fragment NUMBER         = /{DECIMAL}([eE][-+]?[0-9]+)?|{INTEGER}n?|0[0-7]+/;

%token IDENTIFIER          = /{NAME_START}{NAME_PART}*/;
%token NUMERIC_LITERAL     = /{NUMBER}/;
%token _NUMBER_AND_LETTER  = /{NUMBER}[a-zA-Z_$]/;
%token STRING_LITERAL      = /"([^"\\\n\r]|{ESCAPE})*"|'([^'\\\n\r]|{ESCAPE})*'/;
%token OPTIONAL_CHAINING   = /\?\.(?![0-9])/;
%token ASSIGNMENT_OPERATOR = /([-+*\/%&|^]|<<|>>>?|\*\*)=/;

%fragment CLASS      = /\[([^\]\\\n\r\x{2028}\x{2029}]|\\{IN_LINE})*\]/;
%fragment FIRST_CHAR = /[^*\/\[\\\n\r\x{2028}\x{2029}]|\\{IN_LINE}|{CLASS}/;
%token REGULAR_EXPRESSION_LITERAL = /\/{FIRST_CHAR}({FIRST_CHAR}|\*)*\/[a-zA-Z0-9_$]*/;

%fragment CHARACTERS            = /([^`\\$]|\$*\\(?s:.)|\$+[^`\\${])*\$*/;
%token NO_SUBSTITUTION_TEMPLATE = /`{CHARACTERS}`/;
%token TEMPLATE_HEAD            = /`{CHARACTERS}\$\{/;
%token TEMPLATE_MIDDLE          = /\}{CHARACTERS}\$\{/;
%token TEMPLATE_TAIL            = /\}{CHARACTERS}`/;

// No expression statement starts with `async function`, and a guard sees only one token.
%token ASYNC = /async{GAP}+(?=function({BLANK}|{BREAK}|[(*\/]))/;

// The first three stand for the goal symbols of the specification's lexer.
%contextual REGULAR_EXPRESSION_LITERAL TEMPLATE_MIDDLE TEMPLATE_TAIL HTML_CLOSE_COMMENT ASYNC;
%soft "as" "async" "await" "from" "get" "let" "meta" "of" "set" "static" "target" "yield";

%name IDENTIFIER "a name";
%name STRING_LITERAL "a string";
%name OPTIONAL_CHAINING "`?.`";
%name ASSIGNMENT_OPERATOR "an operator such as `+=`";
%name ASYNC "`async`";
%name TEMPLATE_MIDDLE "`}` and more of the template";
%name TEMPLATE_TAIL "`}` and the end of the template";
%name _identifier_name "a name";
%name property_name "the name of a property";
%name _assignment_expression "an expression";
%name _operation "an operand";
%name _statement "a statement";
%name _statement_list_item "a statement";

%enum _expression _assignment_expression _operation;

%rewrite;       // suffixes are left-recursive
%lookahead *;   // `(a, b) => c` or `(a, b)`; `for (a.b in c)` or `for (a.b; c; d)`
%greedy "else";

%right   "=" ASSIGNMENT_OPERATOR "?";
%left    "??";
%left    "||";
%left    "&&";
%left    "|";
%left    "^";
%left    "&";
%left    "==" "!=" "===" "!==";
%left    #relational_expression;
%left    "<<" ">>" ">>>";
%left    "+" "-";
%left    "*" "/" "%";
%right   "**";
%prefix  "delete" "void" "typeof" "+" "-" "~" "!" "await" "++" "--";
%postfix "++" "--";

// Expressions

identifier_reference = IDENTIFIER;
binding_identifier   = IDENTIFIER;
label_identifier     = IDENTIFIER;
_identifier_name     = IDENTIFIER | _reserved_word;

_reserved_word = "break" | "case" | "catch" | "class" | "const" | "continue" | "debugger"
               | "default" | "delete" | "do" | "else" | "enum" | "export" | "extends" | "false"
               | "finally" | "for" | "function" | "if" | "import" | "in" | "instanceof" | "new"
               | "null" | "return" | "super" | "switch" | "this" | "throw" | "true" | "try"
               | "typeof" | "var" | "void" | "while" | "with";

_primary_expression =
    identifier_reference
  | "this"                                                                #this
  | ("null" | "true" | "false" | NUMERIC_LITERAL | STRING_LITERAL)        #literal
  | REGULAR_EXPRESSION_LITERAL                                            #literal
  | "[" (_element?) ++ "," "]"                                            #array_literal
  | "{" _property_definition ** ","? "}"                                  #object_literal
  | _function<binding_identifier?>                                        #function_expression
  | "class" name:binding_identifier? _class_tail                          #class_expression
  | template_literal
  | "(" _expression<_in> ")"                                              #parenthesized_expression
  | "super" _property                                                     #super_property
  | "new" "." "target"                                                    #new_target
  | "import" "." "meta"                                                   #import_meta
  | "new" _member_expression
    (arguments | !("." | "[" | "(" | NO_SUBSTITUTION_TEMPLATE | TEMPLATE_HEAD)) #new_expression;

_element       = _assignment_expression<_in> | spread_element;
spread_element = "..." _assignment_expression<_in>;

_property_definition = identifier_reference
                     | identifier_reference initializer<_in>              #cover_initialized_name
                     | property_name ":" _assignment_expression<_in>      #property_definition
                     | method_definition
                     | spread_element;

property_name   = _identifier_name | STRING_LITERAL | NUMERIC_LITERAL
                | "[" _assignment_expression<_in> "]";
initializer<In> = "=" _assignment_expression<In>;

template_literal = NO_SUBSTITUTION_TEMPLATE
                 | TEMPLATE_HEAD _expression<_in> ++ TEMPLATE_MIDDLE TEMPLATE_TAIL;

_property = "." _identifier_name | "[" _expression<_in> "]";
arguments = "(" _element ** ","? ")";

_member_expression = _member_expression _property                         #member_expression
                   | _member_expression template_literal                  #tagged_template
                   | _primary_expression;

_left_hand_side_expression =
    _left_hand_side_expression _property                                  #member_expression
  | _left_hand_side_expression template_literal                           #tagged_template
  | _left_hand_side_expression arguments                                  #call_expression
  | _left_hand_side_expression optional_chain                             #optional_expression
  | "super" arguments                                                     #super_call
  | "import" "(" _assignment_expression<_in> ")"                          #import_call
  | _primary_expression;

optional_chain = OPTIONAL_CHAINING (arguments | "[" _expression<_in> "]" | _identifier_name);

// The parameter [In] of the specification: the words that compare. The head of a `for` has no `in`.
_in    = "instanceof" | "in";
_no_in = "instanceof";

// A line break ends a statement only before a token that cannot go on with it. The guards at the
// end of an operand say so: in `a \n (b)` and `a \n /b/g` the second line is no new statement.
_operation<In> =
    _operation<In> "??" _operation<In>                                    #coalesce_expression
  | _operation<In> "||" _operation<In>                                    #logical_or_expression
  | _operation<In> "&&" _operation<In>                                    #logical_and_expression
  | _operation<In> "|" _operation<In>                                     #bitwise_or_expression
  | _operation<In> "^" _operation<In>                                     #bitwise_xor_expression
  | _operation<In> "&" _operation<In>                                     #bitwise_and_expression
  | _operation<In> ("==" | "!=" | "===" | "!==") _operation<In>           #equality_expression
  | _operation<In> ("<" | ">" | "<=" | ">=" | In) _operation<In>          #relational_expression
  | _operation<In> ("<<" | ">>" | ">>>") _operation<In>                   #shift_expression
  | _operation<In> ("+" | "-") _operation<In>                             #additive_expression
  | _operation<In> ("*" | "/" | "%") _operation<In>                       #multiplicative_expression
  | _operation<In> "**" _operation<In>                                    #exponentiation_expression
  | ("delete" | "void" | "typeof" | "+" | "-" | "~" | "!") _operation<In> #unary_expression
  | "await" _operation<In>                                                #await_expression
  | ("++" | "--") _operation<In>                                          #update_expression
  | _operation<In> !LINE_TERMINATOR ("++" | "--")
    !REGULAR_EXPRESSION_LITERAL                                           #update_expression
  | _left_hand_side_expression
    !("[" | "(" | NO_SUBSTITUTION_TEMPLATE | TEMPLATE_HEAD | REGULAR_EXPRESSION_LITERAL);

// Any operand may stand before `=`. Whether it can be assigned to is an early error.
// There are no parameters [Yield] and [Await]: each word is a keyword wherever it can be one.
_assignment_expression<In> =
    _assignment_expression<In> ("=" | ASSIGNMENT_OPERATOR)
    _assignment_expression<In>                                            #assignment
  | _assignment_expression<In> "?" _assignment_expression<_in> ":"
    _assignment_expression<In>                                            #conditional_expression
  | "yield" ( !LINE_TERMINATOR "*"? _assignment_expression<In>
            | !("=" | ASSIGNMENT_OPERATOR | "?") )                        #yield_expression
  | _arrow<In>                                                            #arrow_function
  | "async" !LINE_TERMINATOR _arrow<In>                                   #async_arrow_function
  | _operation<In> !("+" | "-");

_expression<In> = _expression<In> "," _assignment_expression<In>          #comma_expression
                | _assignment_expression<In>;

// Statements

// Automatic semicolon insertion.
_semicolon = ";" | !";" &(LINE_TERMINATOR | "}" | $);

_statement =
    block
  | "var" variable_declaration<_in> ++ "," _semicolon                     #variable_statement
  | ";"                                                                   #empty_statement
  | !("{" | "function" | ASYNC | "class") _expression<_in> _semicolon     #expression_statement
  | "if" _condition _clause ("else" _clause)?                             #if_statement
  | "do" _statement "while" _condition (";" | !";")                       #do_while_statement
  | "while" _condition _statement                                         #while_statement
  | "for" "(" (variable_declaration_list | _expression<_no_in>)?
    ";" _expression<_in>? ";" _expression<_in>? ")" _statement            #for_statement
  | "for" "(" (for_declaration | _left_hand_side_expression)
    "in" _expression<_in> ")" _statement                                  #for_in_statement
  | "for" "await"? "(" (for_declaration | !"let" _left_hand_side_expression)
    "of" _assignment_expression<_in> ")" _statement                       #for_of_statement
  | "switch" _condition "{" case_clause* (default_clause case_clause*)? "}" #switch_statement
  | "continue" (!LINE_TERMINATOR label_identifier)? _semicolon            #continue_statement
  | "break" (!LINE_TERMINATOR label_identifier)? _semicolon               #break_statement
  | "return" (!LINE_TERMINATOR _expression<_in>)? _semicolon              #return_statement
  | "with" _condition _statement                                          #with_statement
  | label_identifier ":" _clause                                          #labelled_statement
  | "throw" !LINE_TERMINATOR _expression<_in> _semicolon                  #throw_statement
  | "try" block (catch finally? | finally)                                #try_statement
  | "debugger" _semicolon                                                 #debugger_statement;

_declaration =
    function_declaration
  | "class" name:binding_identifier _class_tail                           #class_declaration
  | ("let" | "const") variable_declaration<_in> ++ "," _semicolon         #lexical_declaration;

// Annex B lets a function be a clause: a branch of an `if`, or what follows a label.
_statement_list_item = _declaration | _statement;
_clause              = function_declaration | _statement;
_condition           = "(" _expression<_in> ")";

block          = "{" _statement_list_item* "}";
case_clause    = "case" _expression<_in> ":" _statement_list_item*;
default_clause = "default" ":" _statement_list_item*;
catch          = "catch" ("(" _binding ")")? block;
finally        = "finally" block;

variable_declaration_list = ("var" | "let" | "const") variable_declaration<_no_in> ++ ",";
for_declaration           = ("var" | "let" | "const") variable_declaration<_no_in>;
variable_declaration<In>  = _binding initializer<In>?;

_binding =
    binding_identifier
  | "{" (binding_property | binding_rest_property) ** ","? "}"            #object_binding_pattern
  | "[" ((binding_element | binding_rest_element)?) ++ "," "]"            #array_binding_pattern;

binding_property      = binding_identifier initializer<_in>? | property_name ":" binding_element;
binding_element       = _binding initializer<_in>?;
binding_rest_property = "..." binding_identifier !",";
binding_rest_element  = "..." _binding !",";

// Functions and classes

function_declaration = _function<binding_identifier>;
_function<Name>      = ASYNC? "function" "*"? name:Name formal_parameters function_body;
formal_parameters    = "(" (binding_element | binding_rest_element) ** ","? ")";
function_body        = "{" _statement_list_item* "}";

_arrow<In> = (binding_identifier | formal_parameters) !LINE_TERMINATOR "=>"
             (function_body !"?" | !"{" _assignment_expression<In>);

method_definition = ("async" !LINE_TERMINATOR)? "*"? property_name formal_parameters function_body
                  | "get" property_name "(" ")" function_body
                  | "set" property_name "(" binding_element ")" function_body;

_class_tail    = class_heritage? "{" (class_element | ";")* "}";
class_heritage = "extends" _left_hand_side_expression;
class_element  = "static"? method_definition;

// Scripts and modules

script = HTML_CLOSE_COMMENT? _statement_list_item*;
module = (import_declaration | export_declaration | _statement_list_item)*;

import_declaration = "import" (_import_clause "from")? module_specifier _semicolon;
_import_clause     = binding_identifier ("," (name_space_import | named_imports))?
                   | name_space_import
                   | named_imports;
name_space_import  = "*" "as" binding_identifier;
named_imports      = "{" import_specifier ** ","? "}";
import_specifier   = (_identifier_name "as")? binding_identifier;
module_specifier   = STRING_LITERAL;

export_declaration =
    "export" "*" ("as" _identifier_name)? "from" module_specifier _semicolon
  | "export" named_exports ("from" module_specifier)? _semicolon
  | "export" &"var" _statement
  | "export" _declaration
  | "export" "default" _default_declaration
  | "export" "default" !("function" | ASYNC | "class") _assignment_expression<_in> _semicolon;

_default_declaration = _function<binding_identifier?>                     #function_declaration
                     | "class" name:binding_identifier? _class_tail       #class_declaration;

named_exports    = "{" export_specifier ** ","? "}";
export_specifier = _identifier_name ("as" _identifier_name)?;
