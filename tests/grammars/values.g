// Every way in which a part can give a value.

%use std::collections::HashMap;
%use super::Call;
%param vars: &HashMap<String, f64>;
%param log: &mut Vec<String>;

%skip  SPACE  = /\s+/;
%skip  BLOCK  = "(*" nested "*)";
%skip  LINE   = /\/\*([^*]|\*+[^*\/])*\*+\//;
%token NUMBER = /[0-9]+(\.[0-9]+)?/;
%token NAME   = /\p{XID_Start}\p{XID_Continue}*/;
%token RAW    = /r(#*)"/ until "\"$1";

%start expr call words;
%nonassoc "<";
%left "+" "-";
%left "*" "/";
%prefix "-";
%right "^";
%postfix "!";

expr: f64
    = l:expr op:("+" | "-") r:expr => { if op == "+" { l + r } else { l - r } }
    | l:expr "*" r:expr => { l * r }
    | l:expr "/" r:@expr =>? {
        // A brace in a comment, }, or in a character, is no end.
        let (_close, (divisor, span)) = ('}', r);
        if divisor == 0.0 { Err(format!("zero at {span:?}")) } else { Ok(l / divisor) }
    }
    | l:expr "^" r:expr => { l.powf(r) }
    | l:@expr "<" r:expr => |all| { log.push(format!("{:?} {all:?}", l.1)); f64::from(l.0 < r) }
    | "-" p:expr => { -p }
    | operand:expr "!" => { (1..=operand as u32).map(f64::from).product() }
    | n:NUMBER =>? { n.parse::<f64>() }
    | v:NAME =>? { vars.get(v).copied().ok_or("unknown variable") }
    | "(" expr ")";

call: Call<'src> = "call" name:@NAME type:(":" NAME)? "(" arguments:list<expr> ")" => |span| {
    let note = r#"two
  lines }"#;
    super::Call { name, kind: r#type, arguments, span, note }
};

list<T>: Vec<T> = T ** ","?;

words: Vec<(&str, Option<&str>)> = ((NAME | RAW | "nil") ("=" NUMBER)?)+ ";";
