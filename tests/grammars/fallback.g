// Tokens that make the longest match fall back again and again.

%token X       = "x";
%token XY      = /x+y/;
%token PAIRS   = /(ab)+c/;
%token BLOCK   = "/*" until "*/";
%token NESTED  = "(*" nested "*)";
%token HEREDOC = /<([0-9]+)>/ until "</$1>";
%token NUMBER  = /[0-9]+/;
%token OTHER   = /[ab\/*(<> ]/;

all = (X | XY | PAIRS | BLOCK | NESTED | HEREDOC | NUMBER | OTHER)*;
