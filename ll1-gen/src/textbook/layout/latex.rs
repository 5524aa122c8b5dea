//! A LaTeX fragment that needs no package.

use super::{Block, Fit, Grid, PAGE, indented, width};

/// A `tabular` cannot break across pages, so a long grid becomes several of about this many lines.
const LINES_A_TABLE: usize = 40;

pub(super) fn block(block: &Block) -> String {
    match block {
        Block::Heading(text) => format!("\\subsubsection*{{{}}}\n", escape(text)),
        Block::Sentence(text) => format!("\\noindent {}\n", escape(text)),
        Block::Grid(it) => grid(it),
        Block::Tree(nodes) => {
            let lines = nodes.iter().map(|(depth, label)| {
                let (depth, label) = indented(*depth, label);
                format!("\\noindent\\hspace*{{{depth}em}}{}\\par\n", escape(&label))
            });
            lines.collect()
        }
    }
}

fn grid(grid: &Grid) -> String {
    let widths = grid.widths();
    let sizes = widths.iter().copied().zip(grid.natural_widths());
    let columns = grid.columns.iter().zip(sizes).map(|(column, (width, natural))| match column.1 {
        _ if width < natural => format!("p{{{:.2}\\linewidth}}", 0.9 * width as f64 / PAGE as f64),
        Fit::Wrap => "l".to_owned(),
        Fit::Clip => "r".to_owned(),
    });
    let columns = columns.collect::<Vec<_>>().join(if grid.ruled { "|" } else { "" });
    let titles = line(grid.columns.iter().map(|column| &column.0));
    // A page is about two thirds as wide as the text layout.
    let lines = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, &room)| (width(cell), room.max(1)));
        cells.map(|(cell, room)| if cell > room { (3 * cell).div_ceil(2 * room) } else { 1 }).max()
    };
    let mut used = 0;
    let tables = grid.rows.chunk_by(|row, next| {
        used += lines(row).unwrap_or(1);
        let fits = used + lines(next).unwrap_or(1) <= LINES_A_TABLE;
        if !fits {
            used = 0;
        }
        fits
    });
    let tables = tables.map(|rows| {
        let rows: String = rows.iter().map(|row| line(row.iter())).collect();
        let table =
            format!("\\begin{{tabular}}{{{columns}}}\n{titles}\\hline\n{rows}\\end{{tabular}}");
        format!("\\noindent{{\\small\n{table}}}\\medskip\n")
    });
    tables.collect::<Vec<_>>().join("\n")
}

fn line<'a>(cells: impl Iterator<Item = &'a String>) -> String {
    cells.map(|cell| escape(cell)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut previous = ' ';
    for character in text.chars() {
        // `--`, `''`, `,,` and their like would become one glyph.
        if "-'`,!?".contains(previous) && "-'`,".contains(character) {
            escaped += "{}";
        }
        previous = character;
        match (character, command(character)) {
            (_, Some(command)) => escaped += command,
            ('#' | '$' | '%' | '&' | '_' | '{' | '}', _) => escaped.extend(['\\', character]),
            // After `\\`, these would be read as its options.
            ('[' | ']' | '*', _) => escaped.extend(['{', character, '}']),
            _ => escaped.push(character),
        }
    }
    escaped
}

fn command(character: char) -> Option<&'static str> {
    Some(match character {
        '\\' => r"\textbackslash{}",
        '~' => r"\textasciitilde{}",
        '^' => r"\textasciicircum{}",
        '<' | '‹' => r"\textless{}",
        '>' | '›' => r"\textgreater{}",
        '|' => r"\textbar{}",
        '"' => r"\texttt{\char34}",
        'ε' => r"$\varepsilon$",
        '→' => r"$\rightarrow$",
        '⇒' => r"$\Rightarrow$",
        '∈' => r"$\in$",
        '∅' => r"$\emptyset$",
        '…' => r"\ldots{}",
        _ => return None,
    })
}
