// Names that Rust, clippy or the generated module have their own use for.
%token NAME = /[a-z]+/;
%token Node = /[0-9]+/;
%token SELF = "?";
%start _root self;

_root = _any* "." | "!" #rule;
_any = Option | some | none | iterator | clone | node | cast | token | child | lexeme | step | view
     | self | Self | crate | super | fn | a_b | aB | A_B | größe | 名前 | _1 | ast | shape;

Option = "0" node:NAME cast:NAME self:NAME Self:NAME type:NAME? ";" crate:NAME super:NAME gen:NAME;
some = "1" next:NAME clone:NAME new:NAME len:NAME default:NAME from_str:NAME is_empty:NAME? ";";
none = "2" aB:NAME a_b:NAME A_B:NAME _x:NAME __:NAME größe:NAME 名前:NAME to_string:NAME into_iter:NAME;
iterator = "3" name:Node NAME SELF as_ref:NAME* ";" neg:NAME eq:NAME some:NAME iterator:NAME;
clone = "4" a:NAME? ":" b:NAME* ";" node cast self;
node = "5" Node;
cast = "6" #self_ | "7" #cast_node | "8" NAME;
token = "9" | "10" | SELF | a_1;
a_1 = "11";
child = "12" either:(NAME | node) nodes:(node | cast)* ";";
lexeme = "13";
step = "14";
view = "15";
self = "16";
Self = "17";
crate = "18";
super = "19";
fn = "20";
a_b = "21";
aB = "22";
A_B = "23";
größe = "24";
名前 = "25";
_1 = "26" #one | "27" #two;
ast = "28" _1;
shape = "29" shape:NAME? ":" SHAPE:NAME? ";";
