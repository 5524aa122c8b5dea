// JSON, as RFC 8259 defines it.

%skip  SPACE  = /[ \t\r\n]+/;
%token STRING = /"([^"\\\x00-\x1F]|\\["\\\/bfnrt]|\\u[0-9A-Fa-f]{4})*"/;
%token NUMBER = /-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?/;

%name value "a value";
%name STRING "a string";

value  = object | array | STRING | NUMBER | "true" | "false" | "null";
object = "{" member ** "," "}";
member = key:STRING ":" value;
array  = "[" value ** "," "]";
