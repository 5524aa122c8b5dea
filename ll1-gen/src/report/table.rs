//! The LL(1) table, each conflict linked to its message.

use super::html::{body, escape, nonterminal, terminal};
use super::marks::{Mark, Marks};
use crate::analysis::NonterminalId;
use crate::grammar::TokenId;
use crate::index::Id;
use crate::textbook::bnf::Bnf;
use crate::textbook::notes::counted;
use crate::textbook::table::{Cell, Table};

/// With more columns, cells give only the numbers of their productions.
const SPELLED_COLUMNS: usize = 12;
/// With more cells, rows leave out the empty ones.
const GRID_CELLS: usize = 40_000;

pub(super) fn grid(bnf: &Bnf, table: &Table, marks: &Marks) -> String {
    let spelled = table.columns.len() <= SPELLED_COLUMNS;
    let is_grid = table.columns.len() * table.rows.len() <= GRID_CELLS;
    let heading = |token| terminal(bnf.spelling.token(token));
    let mut html = String::new();
    if is_grid {
        html += "<thead><tr><th>";
        html.extend(
            table
                .columns
                .iter()
                .map(|it| format!("<th data-token={}>{}", it[0].index(), heading(it[0]))),
        );
    }
    html += "<tbody>";
    for &rule in &bnf.order {
        html += &format!("\n<tr id=row-{}><th>{}", rule.index(), nonterminal(bnf, rule));
        let filled: Vec<_> = table.row(rule).into_iter().map(|cell| cell.0).collect();
        for word in if is_grid { &table.columns } else { &filled } {
            html += &format!("<td data-token={}", word[0].index());
            let mark = marks.0.get(&(rule, word[0]));
            html += match mark {
                Some(Mark::Conflict(_)) => " class=conflict>",
                Some(Mark::Settled(_)) => " class=settled>",
                None => ">",
            };
            html.extend((!is_grid).then(|| heading(word[0]) + " "));
            if let Some(cell) = table.rows[rule].get(word) {
                html += &content(bnf, cell, spelled);
            }
            html.extend(mark.map(|&mark| flag(bnf, mark, (rule, word[0]), spelled)));
        }
    }
    let class = if spelled { "spelled" } else { "numbered" };
    format!("<div class=\"card scroll\"><table class=\"cells {class}\">{html}</table></div>")
}

fn content(bnf: &Bnf, cell: &Cell, spelled: bool) -> String {
    let entries = cell.productions.iter().map(|&id| {
        let title = escape(&bnf.production(id));
        let number =
            format!("<a class=number href=#production-{0} title=\"{title}\">{0}</a>", id.index());
        let body = if spelled { format!(" {}", body(bnf, id)) } else { String::new() };
        format!("<span class=entry data-production={}>{number}{body}</span> ", id.index())
    });
    entries.collect()
}

fn flag(bnf: &Bnf, mark: Mark, (rule, token): (NonterminalId, TokenId), spelled: bool) -> String {
    match mark {
        Mark::Conflict(message) => format!(
            "<a class=flag href=#message-{message} title=\"{} on {}: see the example and the fix\">{}</a>",
            escape(bnf.spelling.rule(rule)),
            escape(bnf.spelling.token(token)),
            if spelled { "conflict" } else { "!" },
        ),
        Mark::Settled(by) if spelled => format!("<span class=flag>{by}</span>"),
        Mark::Settled(by) => format!("<span class=flag title=\"Settled by {by}\">✓</span>"),
    }
}

pub(super) fn legend(marks: &Marks) -> String {
    let conflicts = marks.0.values().filter(|mark| matches!(mark, Mark::Conflict(_))).count();
    let settled = marks.0.len() - conflicts;
    let mut legend =
        "A row is the rule on top of the stack, a column the next token, and a cell the \
                      production to apply. An empty cell is a syntax error."
            .to_owned();
    if conflicts > 0 {
        let cells = counted(conflicts, "cell");
        legend += &format!(
            " <mark class=conflict>{cells} in conflict</mark>: follow the flag to an example and a fix."
        );
    }
    if settled > 0 {
        let cells = counted(settled, "cell");
        legend += &format!(
            " In <mark class=settled>{cells}</mark> with several productions, a declaration chooses."
        );
    }
    format!("<p class=hint>{legend}</p>")
}
