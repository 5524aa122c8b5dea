// A small language, for messages and recovery.

%skip  SPACE   = /\s+/;
%skip  COMMENT = "/*" until "*/";
%token NAME    = /[a-z_]+/;
%token NUMBER  = /[0-9]+/;
%token STRING  = /"([^"\\\n]|\\[n"\\])*"/;

%name expr "an expression";
%name NAME "a name";

%lookahead 2;
%greedy "else";
%left "==" "<";
%left "+" "-";
%left "*" "/";
%prefix "-";
%postfix "(";

program   = statement*;
statement = "let" NAME "=" expr ";"                        #let
          | NAME "=" expr ";"                              #assign
          | "if" "(" expr ")" statement ("else" statement)? #if
          | "{" statement* "}"                             #block
          | expr ";"                                       #effect;
expr      = expr ("==" | "<" | "+" | "-" | "*" | "/") expr #binary
          | "-" expr                                       #negate
          | expr "(" expr ** "," ")"                       #call
          | "(" expr ")"                                   #group
          | NAME | NUMBER | STRING;
