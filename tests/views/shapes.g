%skip SPACE = / +/;
%token NAME = /[a-z]+/;
%token NUMBER = /[0-9]+/;
%left "+" "-";
%left "*";
%postfix "(";
%greedy NAME;
%rewrite;

file = _item*;
_item = binding | function | slice | setting | tags | nest | greedy | path_item | shared;

binding = "let" NAME (":" type:NAME)? "=" expr ";";
expr = left:expr op:("+" | "-" | "*") right:expr #binary
     | callee:expr "(" arguments:expr ** "," ")" #call
     | NUMBER
     | table;
table = "{" pair<NAME, expr> ** ","? "}";
pair<K, V> = key:K "=" value:V;

function = "fn" generics:between<"<", ">">? parameters:between<"[", "]">? ";";
between<Open, Close> = Open NAME* Close;

slice = "slice" from:NUMBER? ":" to:NUMBER? ";";
setting = "set" switch rest:(("," | "/") extra:switch)* ";";
switch = "on" | "off" | NUMBER;

tags = "tags" _tags;
_tags = first:NAME others:_more;
_more = "," NAME _more | ";";

nest = "nest" _nest;
_nest = "(" before:NUMBER _nest after:NUMBER ")" | core:NAME;

greedy = "greedy" a:NAME? b:NAME? ";";

path_item = "path" path ";";
path = parent:path "." NAME | NAME;

shared = "either" (early:yes | late:no) ";";
yes = "yes" #answer;
no = "no" #answer;
