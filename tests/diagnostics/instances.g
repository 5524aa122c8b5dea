%token NAME = /[a-z]+/;
file = list<NAME> list<"x"> list<("y" "z")>;
list<T> = "[" T "]" | "[" "]";
