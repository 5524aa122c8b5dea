//! Plain text, aligned by the columns that characters take on a terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Block, Fit, Grid, PAGE, indented};

pub(crate) fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

pub(super) fn block(block: &Block) -> String {
    match block {
        Block::Heading(text) | Block::Sentence(text) => {
            text.lines().flat_map(|line| wrap(line, PAGE)).map(|line| format!("{line}\n")).collect()
        }
        Block::Grid(it) => grid(it),
        Block::Tree(nodes) => tree(nodes),
    }
}

fn grid(grid: &Grid) -> String {
    let widths = grid.widths();
    let mut text = String::new();
    let titles: Vec<_> = grid.columns.iter().map(|column| column.0.clone()).collect();
    row(&mut text, grid, &widths, &titles);
    let rules: Vec<_> = widths.iter().map(|&width| "─".repeat(width)).collect();
    text += &rules.join(if grid.ruled { "─┼─" } else { grid.gap() });
    text.push('\n');
    grid.rows.iter().for_each(|cells| row(&mut text, grid, &widths, cells));
    text
}

fn row(text: &mut String, grid: &Grid, widths: &[usize], cells: &[String]) {
    let cells: Vec<_> = cells.iter().zip(widths).map(|(cell, &room)| wrap(cell, room)).collect();
    let fits = || grid.columns.iter().map(|column| column.1);
    let wrapped = cells.iter().zip(fits()).filter(|cell| cell.1 == Fit::Wrap);
    for line in 0..wrapped.map(|cell| cell.0.len()).max().unwrap_or(1) {
        for ((lines, fit), &room) in cells.iter().zip(fits()).zip(widths) {
            let cell = match (fit, &lines[..]) {
                (Fit::Clip, [first, _, ..]) if line == 0 => {
                    format!("{} …", wrap(first, room.saturating_sub(2))[0])
                }
                (Fit::Clip, _) if line > 0 => String::new(),
                _ => lines.get(line).copied().unwrap_or_default().to_owned(),
            };
            let padding = " ".repeat(room.saturating_sub(width(&cell)));
            text.extend(if fit == Fit::Clip { [padding, cell] } else { [cell, padding] });
            text.push_str(grid.gap());
        }
        text.truncate(text.len() - grid.gap().len());
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
}

/// Breaks after a comma if it can, else at a space, else anywhere. Gives at least one line.
fn wrap(mut text: &str, room: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    while let Some(end) = overflow(text, room) {
        let reach = &text[..end + usize::from(text[end..].starts_with(' '))];
        let comma = reach.rfind(", ").map(|comma| comma + 1).filter(|&cut| 2 * cut > end);
        let cut = comma.or(reach.rfind(' ').filter(|&cut| cut > 0)).unwrap_or(end);
        lines.push(&text[..cut]);
        text = text[cut..].trim_start_matches(' ');
    }
    lines.push(text);
    lines
}

/// The offset of the first character, other than the very first, that does not fit.
fn overflow(text: &str, room: usize) -> Option<usize> {
    if text.len() <= room {
        return None;
    }
    let mut used = 0;
    let mut characters = text.char_indices();
    let found = characters.find(|&(offset, character)| {
        used += if character.is_ascii() { 1 } else { character.width().unwrap_or(0) };
        used > room && offset > 0
    });
    found.map(|(offset, _)| offset)
}

fn tree(nodes: &[(usize, String)]) -> String {
    // Going backwards, a level is open while a later node still hangs from it.
    let mut open: Vec<bool> = Vec::new();
    let mut lines = Vec::new();
    for (depth, label) in nodes.iter().rev() {
        open.resize(*depth, false);
        let (indent, label) = indented(*depth, label);
        let mut line = String::new();
        for (level, &goes_on) in open[..indent].iter().enumerate() {
            line += match (level + 1 == *depth, goes_on) {
                (true, true) => "├─ ",
                (true, false) => "└─ ",
                (false, true) => "│  ",
                (false, false) => "   ",
            };
        }
        lines.push(line + &label + "\n");
        if let Some(own) = open.last_mut() {
            *own = true;
        }
    }
    lines.into_iter().rev().collect()
}
