// On a run of `x`, longest match reads to the end for every token, and falls back.

%token LONG = /x+y/;

run = ("x" | LONG)*;
