// JSON as the value that every entrant builds.

%use entrant::{Value, unquote};

%skip  SPACE  = /[ \t\r\n]+/;
%token STRING = /"([^"\\\x00-\x1F]|\\["\\\/bfnrt]|\\u[0-9A-Fa-f]{4})*"/;
%token NUMBER = /-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?/;

value: Value<'src> = members:object => { Value::Object(members) }
                   | items:array => { Value::Array(items) }
                   | text:STRING => { Value::String(unquote(text)) }
                   | text:NUMBER =>? { text.parse().map(Value::Number) }
                   | "true" => { Value::Bool(true) }
                   | "false" => { Value::Bool(false) }
                   | "null" => { Value::Null };

object: Vec<(&str, Value<'src>)> = "{" member ** "," "}";
member: (&str, Value<'src>)      = key:STRING ":" item:value => { (unquote(key), item) };
array: Vec<Value<'src>>          = "[" value ** "," "]";
