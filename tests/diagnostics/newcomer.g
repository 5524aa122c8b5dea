%token N = /[0-9]+/
a = b "x"
b = 'y' | 'z' c;
c: Vec<(u8, &'src str)> = [d] {e "f"} => { 1 + };
d = /[a-z]+/ "x";
e = a+? ;
NAME = /[a-z]+/;
