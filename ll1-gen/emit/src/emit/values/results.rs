//! Finds the error type of a `=>?` action in a grammar with no `%error`.
//!
//! Most bodies settle it: `n.parse::<u8>()` fails with a `ParseIntError`. In
//! `Ok(n.parse::<u8>()? + 1)` nothing does, so the action gets the runtime's `Message`, which `?`
//! makes of any error. So does a body whose own errors are all plain text.

use quote::ToTokens;
use syn::{Block, Expr, Stmt};

use super::code::{self, Edit};

/// Macros that are known not to return from the action. Another may, with an error of any type.
const HARMLESS: &str = "assert assert_eq assert_ne concat dbg debug debug_assert debug_assert_eq \
    debug_assert_ne eprint eprintln error format info matches panic print println todo trace \
    unimplemented unreachable vec warn write writeln";

/// The edits that let the body give a `Result<_, Message>`; `None` if it has an error type of its own.
pub(super) fn as_message(body: &str) -> Option<Vec<Edit>> {
    let mut exits = Exits::default();
    exits.block(&syn::parse_str(body).ok()?, true)?;
    // A `return` that the walk did not get to may be the action's, or a closure's.
    (exits.returns == code::uses_of(body, "return").len()).then_some(())?;
    let (macros, has_try) = code::macros_and_try(body);
    (has_try || exits.edits.is_empty() && macros.iter().all(|it| is_harmless(it)))
        .then_some(exits.edits)
}

fn is_harmless(name: &str) -> bool {
    HARMLESS.split(' ').any(|known| known == name)
}

/// A walk over the ways out of a body. Its methods give `None` at one that has a type of its own.
#[derive(Default)]
struct Exits {
    edits: Vec<Edit>,
    returns: usize,
}

impl Exits {
    fn block(&mut self, block: &Block, is_result: bool) -> Option<()> {
        for (index, statement) in block.stmts.iter().enumerate() {
            match statement {
                Stmt::Expr(expr, None) => {
                    self.expr(expr, is_result && index + 1 == block.stmts.len())?
                }
                Stmt::Expr(expr, Some(_)) => self.expr(expr, false)?,
                Stmt::Macro(call) => is_harmless(&name(&call.mac.path)?).then_some(())?,
                Stmt::Local(syn::Local { init: Some(init), .. }) => {
                    self.expr(&init.expr, false)?;
                    init.diverge
                        .iter()
                        .try_for_each(|(_, otherwise)| self.expr(otherwise, false))?;
                }
                _ => {}
            }
        }
        Some(())
    }

    fn expr(&mut self, expr: &Expr, is_result: bool) -> Option<()> {
        match expr {
            Expr::Block(inner) if inner.label.is_none() => self.block(&inner.block, is_result),
            Expr::Paren(inner) => self.expr(&inner.expr, is_result),
            Expr::If(choice) => {
                self.block(&choice.then_branch, is_result)?;
                choice.else_branch.iter().try_for_each(|(_, other)| self.expr(other, is_result))
            }
            Expr::Match(choice) => {
                choice.arms.iter().try_for_each(|arm| self.expr(&arm.body, is_result))
            }
            Expr::ForLoop(syn::ExprForLoop { body, .. })
            | Expr::While(syn::ExprWhile { body, .. }) => self.block(body, false),
            Expr::Loop(inner) if !is_result => self.block(&inner.body, false),
            Expr::Return(exit) => {
                self.returns += 1;
                self.expr(exit.expr.as_ref()?, true)
            }
            Expr::Macro(call) => is_harmless(&name(&call.mac.path)?).then_some(()),
            _ if is_result => self.result(expr),
            _ => Some(()),
        }
    }

    fn result(&mut self, expr: &Expr) -> Option<()> {
        let (function, argument) = match expr {
            Expr::Try(_) => return Some(()),
            Expr::Call(call) => (callee(call)?, call.args.first()?),
            Expr::MethodCall(call) if call.turbofish.is_none() => {
                (call.method.to_string(), call.args.first()?)
            }
            _ => return None,
        };
        match (&*function, argument) {
            ("Ok", _) => Some(()),
            ("Err" | "ok_or", error) => self.error(error),
            ("ok_or_else" | "map_err", Expr::Closure(closure)) => self.error(&closure.body),
            _ => None,
        }
    }

    fn error(&mut self, error: &Expr) -> Option<()> {
        let is_text = match error {
            Expr::MethodCall(call) if call.method == "into" => return Some(()),
            Expr::MethodCall(call) => {
                call.method == "to_string"
                    || call.method == "to_owned" && matches!(*call.receiver, Expr::Lit(_))
            }
            Expr::Lit(literal) => matches!(literal.lit, syn::Lit::Str(_)),
            Expr::Macro(call) => name(&call.mac.path)? == "format",
            Expr::Call(call) => call.func.to_token_stream().to_string() == "String :: from",
            _ => false,
        };
        let end =
            error.to_token_stream().into_iter().last().filter(|_| is_text)?.span().byte_range().end;
        self.edits.push((end..end, ".into()".to_owned()));
        Some(())
    }
}

/// The last name of a path, unless it has type arguments.
fn name(path: &syn::Path) -> Option<String> {
    let is_plain = path.segments.iter().all(|segment| segment.arguments.is_none());
    Some(path.segments.last().filter(|_| is_plain)?.ident.to_string())
}

fn callee(call: &syn::ExprCall) -> Option<String> {
    let Expr::Path(function) = &*call.func else { return None };
    function.path.get_ident().map(ToString::to_string)
}
