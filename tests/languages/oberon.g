// Oberon-07, in the shape of its report, with no regard for LL(1).

%skip  SPACE  = /\s+/;
%token IDENT  = /[A-Za-z][A-Za-z0-9]*/;
%token NUMBER = /[0-9]+(\.[0-9]+)?/;
%token STRING = /"[^"]*"/;

module = "MODULE" IDENT ";" imports? declarations ("BEGIN" statements)? "END" IDENT ".";
imports = "IMPORT" (IDENT (":=" IDENT)?) ++ "," ";";
qualident = (IDENT ".")? IDENT;
identdef = IDENT "*"?;
declarations = ("CONST" (identdef "=" expression ";")*)? ("TYPE" (identdef "=" type ";")*)?
    ("VAR" (identdef ++ "," ":" type ";")*)? (procedure ";")*;
type = qualident | "ARRAY" expression ++ "," "OF" type | "POINTER" "TO" type | "PROCEDURE" formals?
    | "RECORD" ("(" qualident ")")? (identdef ++ "," ":" type) ** ";" "END";
procedure = "PROCEDURE" identdef formals? ";" declarations ("BEGIN" statements)? ("RETURN" expression)? "END" IDENT;
formals = "(" ("VAR"? IDENT ++ "," ":" ("ARRAY" "OF")* qualident) ** ";" ")" (":" qualident)?;

expression = simple (("=" | "#" | "<" | "<=" | ">" | ">=" | "IN" | "IS") simple)?;
simple = ("+" | "-")? term (("+" | "-" | "OR") term)*;
term = factor (("*" | "/" | "DIV" | "MOD" | "&") factor)*;
factor = NUMBER | STRING | "NIL" | "TRUE" | "FALSE" | set | designator actuals? | "(" expression ")" | "~" factor;
designator = qualident selector*;
selector = "." IDENT | "[" expression ++ "," "]" | "^" | "(" qualident ")";
set = "{" (expression (".." expression)?) ** "," "}";
actuals = "(" expression ** "," ")";

statements = statement ++ ";";
statement = (assignment | call | if | while | repeat | for)?;
assignment = designator ":=" expression;
call = designator actuals?;
if = "IF" expression "THEN" statements ("ELSIF" expression "THEN" statements)* ("ELSE" statements)? "END";
while = "WHILE" expression "DO" statements ("ELSIF" expression "DO" statements)* "END";
repeat = "REPEAT" statements "UNTIL" expression;
for = "FOR" IDENT ":=" expression "TO" expression ("BY" expression)? "DO" statements "END";
