%token NAME = /[a-z]+/;
expr = call | index | NAME;
call = expr "(" ")";
index = expr "[" "]";
