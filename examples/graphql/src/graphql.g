// GraphQL documents, schemas and queries alike, after the specification of October 2021.

%skip  IGNORED      = /[ \t\r\n,\u{feff}]+/;
%skip  COMMENT      = /#[^\r\n]*/;
%token NAME         = /[A-Za-z_][A-Za-z0-9_]*/;
%token INT          = /-?(0|[1-9][0-9]*)/;
%token FLOAT        = /-?(0|[1-9][0-9]*)(\.[0-9]+|(\.[0-9]+)?[eE][+-]?[0-9]+)/;
%token STRING       = /"([^"\\\r\n]|\\["\\\/bfnrt]|\\u[[:xdigit:]]{4})*"/;
// `until` would stop at an escaped `\"""`.
%token BLOCK_STRING = /"""("{0,2}(\\"{0,2})*([^"\\]|\\"""))*"""/;

// No rule accepts these. Without them `[01]` and `["""a"]` would be lists of two values.
%token _MALFORMED   = /-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?[A-Za-z_.]?/;
%token _UNCLOSED    = /"""/;

// No word is reserved: `type type { type: type }` is valid.
%soft "query" "mutation" "subscription" "fragment" "on" "true" "false" "null" "schema" "scalar"
      "type" "interface" "union" "enum" "input" "directive" "extend" "implements" "repeatable";

%name NAME "a name";
%name _definition "a definition";
%name _selection "a selection";
%name _value "a value";
%name _constant "a constant";
%name description "a description";
%name type "a type";

%rewrite;      // most definitions start with an optional description
%greedy "{";   // `type T { a: A }` is not `type T` and then the query `{ a: A }`

document = definitions:_definition+;

_definition =
    (kind:_operation_type NAME? variables? directives<_value>?)? selections          #operation
  | "fragment" NAME condition directives<_value>? selections                         #fragment
  | description? "schema" _directives? roots                                         #schema
  | description? kind:"scalar" NAME _directives?                                     #type_definition
  | description? kind:("type" | "interface") NAME implements? _directives? fields?   #type_definition
  | description? kind:"union" NAME _directives? members?                             #type_definition
  | description? kind:"enum" NAME _directives? enum_values?                          #type_definition
  | description? kind:"input" NAME _directives? input_fields?                        #type_definition
  | description? "directive" "@" NAME parameters? "repeatable"? "on" locations       #directive_definition
  | "extend" kind:"schema" _additions<roots>                                         #extension
  | "extend" kind:"scalar" NAME _directives                                          #extension
  | "extend" kind:("type" | "interface") NAME
        (implements _directives? fields? | _additions<fields>)                       #extension
  | "extend" kind:"union" NAME _additions<members>                                   #extension
  | "extend" kind:"enum" NAME _additions<enum_values>                                #extension
  | "extend" kind:"input" NAME _additions<input_fields>                              #extension;

// Queries

_operation_type = "query" | "mutation" | "subscription";
variables       = "(" variable_definition+ ")";
variable_definition = variable ":" type default? _directives?;
selections      = "{" selections:_selection+ "}";
condition       = "on" NAME;

_selection = (alias:NAME ":")? name:NAME arguments<_value>? directives<_value>? selections? #field
           | "..." NAME directives<_value>?                                          #fragment_spread
           | "..." condition? directives<_value>? selections                         #inline_fragment;

// Schemas

/// An extension must add something.
_additions<Body> = _directives Body? | Body;

description  = text:(STRING | BLOCK_STRING);
roots        = "{" root+ "}";
root         = kind:_operation_type ":" NAME;
implements   = "implements" "&"? names:NAME ++ "&";
members      = "=" "|"? names:NAME ++ "|";
locations    = "|"? names:NAME ++ "|";
fields       = "{" fields:field_definition+ "}";
enum_values  = "{" values:enum_value+ "}";
input_fields = "{" fields:input_value+ "}";
parameters   = "(" parameters:input_value+ ")";

field_definition = description? NAME parameters? ":" type _directives?;
input_value      = description? NAME ":" type default? _directives?;
enum_value       = description? NAME _directives?;
default          = "=" value:_constant;
type             = (NAME | "[" item:type "]") required:"!"?;

// Values. `V` says whether variables are allowed, as the specification's `[Const]` does.

_value        = variable | _literal<_value>;
_constant     = _literal<_constant>;
_directives   = directives<_constant>;
variable      = "$" NAME;
directives<V> = directive<V>+;
directive<V>  = "@" NAME arguments<V>?;
arguments<V>  = "(" pair<V>+ ")";
pair<V>       = NAME ":" value:V;

_literal<V> = value:(INT | FLOAT | STRING | BLOCK_STRING | "true" | "false" | "null" | NAME) #scalar
            | "[" items:V* "]"                                                       #list
            | "{" pair<V>* "}"                                                       #object;
