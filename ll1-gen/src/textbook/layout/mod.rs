//! An answer as headings, sentences, grids and trees, laid out as text, Markdown or LaTeX.

mod latex;
mod markdown;
mod text;

pub(crate) use text::width;

/// The columns that text output keeps within.
pub(crate) const PAGE: usize = 100;

#[derive(Default)]
pub(crate) struct Document(Vec<Block>);

enum Block {
    Heading(String),
    Sentence(String),
    Grid(Grid),
    /// Depths and labels, in preorder.
    Tree(Vec<(usize, String)>),
}

pub(crate) struct Grid {
    columns: Vec<(String, Fit)>,
    rows: Vec<Vec<String>>,
    /// With lines between the columns, as a parsing table is drawn.
    ruled: bool,
}

/// How a column is aligned, and what becomes of a cell that is too wide.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    /// To the left; goes on in the next line.
    Wrap,
    /// To the right; loses its end.
    Clip,
}

impl Document {
    pub fn heading(&mut self, text: impl Into<String>) {
        self.0.push(Block::Heading(text.into()));
    }

    pub fn sentence(&mut self, text: impl Into<String>) {
        self.0.push(Block::Sentence(text.into()));
    }

    pub fn grid(&mut self, grid: Grid) {
        self.0.push(Block::Grid(grid));
    }

    pub fn tree(&mut self, nodes: Vec<(usize, String)>) {
        self.0.push(Block::Tree(nodes));
    }

    pub fn to_text(&self) -> String {
        self.join(text::block)
    }

    pub fn to_markdown(&self) -> String {
        self.join(markdown::block)
    }

    pub fn to_latex(&self) -> String {
        self.join(latex::block)
    }

    fn join(&self, lay_out: fn(&Block) -> String) -> String {
        self.0.iter().map(lay_out).collect::<Vec<_>>().join("\n")
    }
}

impl Grid {
    pub fn new(titles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let columns = titles.into_iter().map(|title| (title.into(), Fit::Wrap)).collect();
        Self { columns, rows: Vec::new(), ruled: false }
    }

    pub fn ruled(self) -> Self {
        Self { ruled: true, ..self }
    }

    pub fn clipping(mut self, columns: std::ops::Range<usize>) -> Self {
        self.columns[columns].iter_mut().for_each(|column| column.1 = Fit::Clip);
        self
    }

    /// Takes one cell for each column.
    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// Whether it fits the page with no cell wrapped or clipped.
    pub fn fits(&self) -> bool {
        self.natural_widths().iter().sum::<usize>() <= self.room()
    }

    fn gap(&self) -> &'static str {
        if self.ruled { " │ " } else { "  " }
    }

    fn room(&self) -> usize {
        PAGE.saturating_sub(width(self.gap()) * self.columns.len().saturating_sub(1))
    }

    fn natural_widths(&self) -> Vec<usize> {
        let mut widths: Vec<_> = self.columns.iter().map(|column| width(&column.0)).collect();
        for row in &self.rows {
            widths.iter_mut().zip(row).for_each(|(most, cell)| *most = width(cell).max(*most));
        }
        widths
    }

    /// Narrows the widest columns, all to one width, until the grid fits the page.
    fn widths(&self) -> Vec<usize> {
        let natural = self.natural_widths();
        let capped = |cap: usize| natural.iter().map(move |&width| width.min(cap));
        let cap = (2..=PAGE).rev().find(|&cap| capped(cap).sum::<usize>() <= self.room());
        capped(cap.unwrap_or(2)).collect()
    }
}

/// Indentation stops at this depth, and deeper nodes give theirs as a number.
const MAX_INDENT: usize = 24;

fn indented(depth: usize, label: &str) -> (usize, String) {
    if depth > MAX_INDENT {
        (MAX_INDENT, format!("[{depth}] {label}"))
    } else {
        (depth, label.to_owned())
    }
}
