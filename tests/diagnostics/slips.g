%token NUM /[0-9]+/;
%tokn X = "x";
%token URL = /http://[a-z]+/;
%token K = /select/i;
%skip C = //.*/;
a = "\d" "\u{110000}" ("x" | "y" ;
b = "abc ;
c = [a-z]+;
if-stmt = "x";
d = a, b .
e -> a;
# comment
