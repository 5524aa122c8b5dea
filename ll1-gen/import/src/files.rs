//! The files of one grammar. Their texts are joined, so that one span can point into any of them.

use std::path::Path;

use crate::diagnostic::{Source, Span};

/// Gives the file of this name that lies beside the first one, if there is one.
pub type Neighbours<'a> = dyn FnMut(&str) -> Option<Source> + 'a;

#[derive(Default)]
pub struct Files {
    /// Each file, with a line break after it.
    pub text: String,
    pub sources: Vec<Source>,
    starts: Vec<usize>,
}

impl Files {
    /// Gives the file's index.
    pub fn add(&mut self, source: Source) -> usize {
        self.starts.push(self.text.len());
        self.text.extend([&source.text, "\n"]);
        self.sources.push(source);
        self.sources.len() - 1
    }

    pub fn span(&self, file: usize) -> Span {
        Span::new(self.starts[file], self.starts[file] + self.sources[file].text.len())
    }

    pub fn extension(&self, file: usize) -> String {
        let extension = Path::new(&self.sources[file].name).extension().unwrap_or_default();
        extension.to_string_lossy().to_lowercase()
    }
}
