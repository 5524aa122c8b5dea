//! Markdown with pipe tables, as GitHub reads it.

use super::{Block, Fit, Grid, indented};

pub(super) fn block(block: &Block) -> String {
    match block {
        Block::Heading(text) => format!("### {}\n", escape(text)),
        Block::Sentence(text) => escape_line(text) + "\n",
        Block::Grid(it) => grid(it),
        Block::Tree(nodes) => {
            let nodes = nodes.iter().map(|(depth, label)| indented(*depth, label));
            nodes
                .map(|(depth, label)| "  ".repeat(depth) + "- " + &escape_line(&label) + "\n")
                .collect()
        }
    }
}

fn grid(grid: &Grid) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let alignment = |fit| if fit == Fit::Clip { "--:" } else { "---" }.to_owned();
    let mut text = line(grid.columns.iter().map(|column| escape(&column.0)).collect());
    text += &line(grid.columns.iter().map(|column| alignment(column.1)).collect());
    text.extend(grid.rows.iter().map(|row| line(row.iter().map(|cell| escape(cell)).collect())));
    text
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        escaped.extend(r"\`*_[]<>|&$~#".contains(character).then_some('\\'));
        escaped.push(character);
    }
    escaped
}

/// At the start of a line, `+`, `-`, `1.` and `1)` would begin a list.
fn escape_line(text: &str) -> String {
    let mut escaped = escape(text);
    let digits = escaped.bytes().take_while(u8::is_ascii_digit).count();
    if escaped[digits..].starts_with(if digits == 0 { ['+', '-'] } else { ['.', ')'] }) {
        escaped.insert(digits, '\\');
    }
    escaped
}
