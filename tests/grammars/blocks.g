// Blocks whose edges come from the user's lexer.

%extern INDENT DEDENT;
%skip  SPACE = /\s+/;
%token NAME  = /[a-z]+/;
%lookahead 2;

file = item*;
item = NAME INDENT item+ DEDENT #block | NAME #leaf;
