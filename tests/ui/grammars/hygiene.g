// The author's names are those that the generated code would like for itself.

%use super::{Parser, Token, term};
%use super::Prelude::*;
%param p: u32;
%param text: String;
%param options: &mut Vec<Token>;

%token NUMBER = /[0-9]+/;
%left "+";

parse: Parser = operand:parse "+" start:parse => { Parser(operand.0 + start.0 + p) }
              | value:term => { options.push(Token); let _ = [Some, None, Option, Clone]; Parser(term(value)) };
term: u32 = fn:NUMBER power:"!"? =>? { format!("{text}{}", r#fn).parse::<u32>() };
