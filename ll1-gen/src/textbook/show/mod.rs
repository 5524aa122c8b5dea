//! Each answer as a document for people to read.

mod class;
mod sets;
mod table;
mod trace;

pub(crate) use class::class;
pub(crate) use sets::{sets, why};
pub(crate) use table::table;
pub(crate) use trace::trace;

use super::bnf::Bnf;
use super::layout::{Document, Grid};
use super::spelling::EPSILON;
use super::tree::Node;

/// Says what each helper rule stands for, if there is any.
fn helpers(document: &mut Document, bnf: &Bnf, source: &str) {
    let mut grid = Grid::new(["Helper rule", "Stands for"]);
    let helpers = bnf
        .order
        .iter()
        .filter_map(|&id| Some([bnf.spelling.rule(id).to_owned(), bnf.excerpt(id, source)?]));
    helpers.for_each(|row| grid.row(row));
    if bnf.origins.iter().any(|origin| origin.part.is_some()) {
        document.grid(grid);
    }
}

fn labelled(bnf: &Bnf, node: &Node) -> (usize, String) {
    (node.depth, node.symbol.map_or(EPSILON, |symbol| bnf.spelling.label(symbol)).to_owned())
}
