//! A LaTeX fragment that needs no package.

use super::{Block, Fit, Grid, PAGE, indented};

/// A `tabular` cannot break across pages, so a long grid becomes several.
const ROWS_A_TABLE: usize = 40;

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
    let sizes = grid.widths().into_iter().zip(grid.natural_widths());
    let columns = grid.columns.iter().zip(sizes).map(|(column, (width, natural))| match column.1 {
        _ if width < natural => format!("p{{{:.2}\\linewidth}}", 0.9 * width as f64 / PAGE as f64),
        Fit::Wrap => "l".to_owned(),
        Fit::Clip => "r".to_owned(),
    });
    let columns = columns.collect::<Vec<_>>().join(if grid.ruled { "|" } else { "" });
    let titles = line(grid.columns.iter().map(|column| &column.0));
    let tables = grid.rows.chunks(ROWS_A_TABLE).map(|rows| {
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
