//! Markdown tables, aligned so that they also read well in a terminal.

/// Prints a table under a heading and a paragraph on the method.
pub fn print(title: &str, method: &str, header: &[&str], rows: &[Vec<String>]) {
    let header: Vec<_> = header.iter().map(|cell| cell.to_string()).collect();
    let width = |column: usize| {
        rows.iter().chain([&header]).map(|row| row[column].chars().count()).fold(3, usize::max)
    };
    let widths: Vec<_> = (0..header.len()).map(width).collect();
    let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
    println!("## {title}\n\n{method}\n");
    for row in [&header, &rule].into_iter().chain(rows) {
        row.iter().zip(&widths).for_each(|(cell, &width)| print!("| {cell:width$} "));
        println!("|");
    }
    println!();
}

/// A target, and whether it is met.
pub fn verdict(target: impl std::fmt::Display, is_met: bool) -> String {
    format!("{target}: {}", if is_met { "met" } else { "**missed**" })
}

/// A row of cells of any types that display.
#[macro_export]
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
