%token NAME = /[a-z]+/;
%token EMPTY = /x*/;
statement = NAME "=" valeu | NAME ":" EMPTY;
value = NAME;
