// Modes, contextual keywords and keywords that ignore case.

%skip  SPACE = /\s+/;
%token NAME  = /\p{XID_Start}+/;
%token QUOTE = "\"" push string;
%token CLOSE = "}" pop;
%mode string {
    %token TEXT = /[^"$]+/;
    %token HOLE = "${" push main;
    %token END  = "\"" pop;
}
%soft "of";

expr  = "upper"i "of" expr | _text | pair;
_text = QUOTE (TEXT | HOLE expr "}")* END #string | "?";
pair  = left:NAME? ":" right:NAME?;
