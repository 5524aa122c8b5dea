//! Where a parser sends what it reads.

/// A place in the tree under construction, at which a node can begin.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    pub(crate) index: usize,
    /// How many wraps had been put off when the mark was made.
    pub(crate) wraps: usize,
    /// Whether an element is already reserved for the node.
    pub(crate) reserved: bool,
}

/// Every method does nothing unless a tree is being built. `here` is where the next token starts.
pub trait Sink {
    #[inline]
    fn token(&mut self, _kind: u16, _start: usize, _end: usize) {}

    #[inline]
    fn skipped(&mut self, _kind: u16, _start: usize, _end: usize) {}

    /// Begins a node.
    #[inline]
    fn open(&mut self, _here: usize) -> Mark {
        Mark::default()
    }

    /// Notes a place where a node may turn out to begin.
    #[inline]
    fn mark(&mut self) -> Mark {
        Mark::default()
    }

    /// Ends a node that begins at `mark`. The mark can then begin a node around that one.
    #[inline]
    fn close(&mut self, _mark: &mut Mark, _kind: u16, _here: usize) {}

    /// Leaves a node open, at a precedence level, until its last child has been read.
    #[inline]
    fn defer(&mut self, _mark: Mark, _kind: Option<u16>, _level: u8) {}

    #[inline]
    fn deferred(&self) -> usize {
        0
    }

    /// Closes the deferred nodes of at least `level`, but for the first `base`, and moves `operand`
    /// to the outermost.
    #[inline]
    fn reduce(&mut self, _base: usize, _level: u8, _operand: &mut Mark, _here: usize) {}
}

/// Builds nothing.
#[derive(Debug, Default)]
pub struct Discard;

impl Sink for Discard {}
