//! The parsing table, in the fullest layout that fits the page.

use super::{Bnf, Document, Grid, helpers};
use crate::analysis::ProductionId;
use crate::index::Id;
use crate::textbook::layout::PAGE;
use crate::textbook::notes::counted;
use crate::textbook::table::{Cell, Table};

pub(crate) fn table(bnf: &Bnf, source: &str, table: &Table) -> Document {
    let mut document = Document::default();
    helpers(&mut document, bnf, source);
    let spelled = |cell: &Cell| entries(cell, " / ", |id| bnf.production(id));
    let numbered = |cell: &Cell| entries(cell, ",", |id| id.index().to_string());
    if let Some(grid) = grid(bnf, table, spelled) {
        document.grid(grid);
    } else {
        let mut productions = Grid::new(["#", "Production"]).clipping(0..1);
        bnf.cfg
            .productions
            .ids()
            .for_each(|id| productions.row([id.index().to_string(), bnf.production(id)]));
        document.grid(productions);
        document.grid(grid(bnf, table, numbered).unwrap_or_else(|| list(bnf, table, numbered)));
    }

    let cells = || table.rows.iter().flat_map(|row| row.values());
    document.sentence(match cells().filter(|cell| cell.choice().is_none()).count() {
        0 => format!("The {} table has no conflicts.", table.name()),
        count => {
            format!("The {} table has {}, marked with !.", table.name(), counted(count, "conflict"))
        }
    });
    if cells().any(|cell| cell.greedy.is_some()) {
        document.sentence("Productions in parentheses give way to %greedy.");
    }
    document
}

fn entries(cell: &Cell, separator: &str, write: impl Fn(ProductionId) -> String) -> String {
    let entries = cell.productions.iter().map(|&id| match cell.greedy {
        Some(picked) if picked != id => format!("({})", write(id)),
        _ => write(id),
    });
    let mark = if cell.choice().is_none() { "! " } else { "" };
    format!("{mark}{}", entries.collect::<Vec<_>>().join(separator))
}

fn grid(bnf: &Bnf, table: &Table, write: impl Fn(&Cell) -> String) -> Option<Grid> {
    if table.columns.len() > PAGE {
        return None;
    }
    let titles = table.columns.iter().map(|word| bnf.spelling.word(word));
    let mut grid = Grid::new([String::new()].into_iter().chain(titles)).ruled();
    for &rule in &bnf.order {
        let cells = table
            .columns
            .iter()
            .map(|word| table.rows[rule].get(word).map(&write).unwrap_or_default());
        grid.row([bnf.spelling.rule(rule).to_owned()].into_iter().chain(cells));
    }
    grid.fits().then_some(grid)
}

/// A line for each rule and content, with all the lookaheads that give it.
fn list(bnf: &Bnf, table: &Table, write: impl Fn(&Cell) -> String) -> Grid {
    let mut grid = Grid::new(["Rule", "Production", "Lookaheads"]);
    for &rule in &bnf.order {
        let mut cells = table.row(rule);
        cells.sort_by_key(|(_, cell)| (&cell.productions, cell.greedy));
        for alike in cells.chunk_by(|left, right| left.1 == right.1) {
            let words: Vec<_> = alike.iter().map(|cell| bnf.spelling.word(&cell.0)).collect();
            grid.row([bnf.spelling.rule(rule).to_owned(), write(alike[0].1), words.join(", ")]);
        }
    }
    grid
}
