// Lists and chains, written in each way that could take stack.

%skip SPACE = / +/;
%start direct mutual optional hidden left chain;
%rewrite;
%nonassoc "<";
%left "+";
%right "^";
%prefix "-";
%postfix "!";

direct   = "x" direct | ;
mutual   = digit more;
more     = mutual | ;
digit    = "0" | "1";
optional = "x" ("," optional)?;
hidden   = _items;
_items   = "x" _items | ;
left     = left "x" | "y";
chain    = chain ("<" | "+" | "^") chain | "-" chain | chain "!" | "x";
