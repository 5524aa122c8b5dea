//! Random tables of the operators of real languages, and precedence climbing that backtracks.

mod climbing;
mod table;

pub use climbing::Outcome;
pub use table::Table;
