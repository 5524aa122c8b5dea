sum: f64 = first:term rest:("+" t:term)* => { first + t }
  | a:"x" a:"y" => |span| { 1.0 }
  | self:"z" ("k" => { 2 }) => { 1.0 };
term: f64 = n:NUMBR => { 1.0 } | pair<"a"> | SPACE;
%token NUMBER = /[0-9]+/;
%skip SPACE = " ";
pair<K, V> = K V;
term = "q";
%left term;
%lookahead 0;
