//! A calculator whose grammar does the arithmetic.

use std::collections::HashMap;
use std::f64::consts;

pub use syntax::Errors;

mod syntax {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

type Variables = HashMap<String, f64>;

/// An assignment is carried out after parsing, so that a line with an error changes nothing.
enum Line<'src> {
    Assignment(&'src str, f64),
    Expression(f64),
    Blank,
}

/// Remembers variables from line to line. `pi` and `e` are set at the start.
#[derive(Debug)]
pub struct Calculator {
    variables: Variables,
}

impl Default for Calculator {
    fn default() -> Self {
        Self { variables: [("pi".to_owned(), consts::PI), ("e".to_owned(), consts::E)].into() }
    }
}

impl Calculator {
    /// Carries out `name = expression`, or gives the value of an expression and keeps it as `ans`.
    pub fn evaluate(&mut self, line: &str) -> Result<Option<f64>, Errors> {
        let (name, value, shown) = match syntax::parse(line, &self.variables)? {
            Line::Assignment(name, value) => (name, value, None),
            Line::Expression(value) => ("ans", value, Some(value)),
            Line::Blank => return Ok(None),
        };
        self.variables.insert(name.to_owned(), value);
        Ok(shown)
    }
}

fn call(name: &str, arguments: &[f64]) -> Result<f64, String> {
    let one = |function: fn(f64) -> f64| match *arguments {
        [argument] => Ok(function(argument)),
        _ => Err(format!("`{name}` takes one argument")),
    };
    let many = |function: fn(f64, f64) -> f64| {
        let value = arguments.iter().copied().reduce(function);
        value.ok_or_else(|| format!("`{name}` takes one argument or more"))
    };
    match name {
        "abs" => one(f64::abs),
        "cos" => one(f64::cos),
        "exp" => one(f64::exp),
        "floor" => one(f64::floor),
        "ln" => one(f64::ln),
        "sin" => one(f64::sin),
        "sqrt" => one(f64::sqrt),
        "max" => many(f64::max),
        "min" => many(f64::min),
        _ => Err(format!("there is no function `{name}`")),
    }
}
