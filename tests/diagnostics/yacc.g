%token NUM
%left '+'
%%
expr : expr '+' term { $$ = $1 + $3; }
     | term
     ;
term : NUM | '(' expr ')' ;
