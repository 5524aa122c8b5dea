// Tokens that make the longest match fall back again and again.

%token X       = "x";
%token XY      = /x+y/;
%token PAIRS   = /(ab)+c/;
%token BLOCK   = "/*" until "*/";
%token NESTED  = "(*" nested "*)";
%token HEREDOC = /<([0-9]+)>/ until "</$1>";
%token RAW     = /(#+)"/ until "\"$1";
%token TAG     = "{" until "}";
%token BANG    = /\{[^!]*!/;
%token GROUPED = /=([a-z]*)x[a-z]*!/ until "$1;";
%token NUMBER  = /[0-9]+/;
%token OTHER   = /[ab\/*(<> #"]/;

all = (X | XY | PAIRS | BLOCK | NESTED | HEREDOC | RAW | TAG | BANG | GROUPED | NUMBER | OTHER)*;
