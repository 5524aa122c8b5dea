%token NAME = /[a-z]+/;
stmt = assign | call | "if" NAME;
assign = NAME "=" NAME;
call = NAME "(" ")";
