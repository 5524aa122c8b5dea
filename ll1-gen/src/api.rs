//! The library's front door: grammar text to module text, and the call for build scripts.

mod build_script;
pub(crate) mod output;

use std::path::Path;

use crate::diagnostic::{Code, Diagnostic, Source, Span};
use crate::emit::Runtime;
use crate::messages::Diagnostics;
use crate::pipeline::{self, Purpose};
use crate::stack::on_large_stack;

/// Verifies a grammar and returns its parser as the text of a Rust module.
///
/// ```
/// let module = ll1_gen::generate(r#"list = "[" "x" ** "," "]";"#)?;
/// assert!(module.contains("pub fn parse"));
/// # Ok::<(), ll1_gen::Diagnostics>(())
/// ```
///
/// # Errors
///
/// Everything that is wrong with the grammar, if it is refused.
pub fn generate(grammar: &str) -> Result<String, Diagnostics> {
    Generator::new().generate(grammar)
}

/// In a build script, generates the parser of a grammar file: `src/json.g` gives `json.rs` in
/// `OUT_DIR`.
///
/// Cargo shows the grammar's warnings, and runs the script again when the file changes. That is
/// asked for with `cargo:rerun-if-changed`, which ends cargo's default of watching every file in
/// the package: a script that reads other files must print that line for each of them. If the
/// grammar is refused or cannot be read, this prints why, removes any earlier output and ends the
/// process with a failure.
///
/// ```no_run
/// ll1_gen::build("src/json.g");
/// ```
///
/// With the feature `import`, the file may be in ANTLR, yacc, EBNF or ABNF.
///
/// The crate takes the module in with
/// `mod json { include!(concat!(env!("OUT_DIR"), "/json.rs")); }`.
pub fn build(grammar: impl AsRef<Path>) {
    Generator::new().build(grammar);
}

/// [`generate`] and [`build`] with options.
///
/// ```
/// let generator = ll1_gen::Generator::new().file_name("sum.g");
/// let refusal = generator.generate(r#"sum = sum "+" "1" | "1";"#).unwrap_err();
/// assert!(refusal.to_string().contains("sum.g:1:7"));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Generator {
    standalone: bool,
    runtime: Option<String>,
    file_name: Option<String>,
    #[cfg(feature = "import")]
    start: Option<String>,
}

impl Generator {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether the module carries its own runtime, and so needs no `ll1-runtime`. Off by default.
    pub fn standalone(mut self, standalone: bool) -> Self {
        self.standalone = standalone;
        self
    }

    /// The path by which the module reaches `ll1-runtime`, for a crate that renames or re-exports
    /// it. The default is `::ll1_runtime`. A standalone module has no use for it.
    ///
    /// ```
    /// let generator = ll1_gen::Generator::new().runtime_path("::my_language::runtime");
    /// assert!(generator.generate(r#"s = "x";"#)?.contains("use ::my_language::runtime as runtime;"));
    /// # Ok::<(), ll1_gen::Diagnostics>(())
    /// ```
    pub fn runtime_path(mut self, path: impl Into<String>) -> Self {
        self.runtime = Some(path.into());
        self
    }

    /// What diagnostics call the grammar. The default is its path, or `<grammar>` for a text.
    pub fn file_name(mut self, name: impl Into<String>) -> Self {
        self.file_name = Some(name.into());
        self
    }

    /// The rule to start with, for a file in another notation that is given to [`Self::build`].
    #[cfg(feature = "import")]
    pub fn start(mut self, rule: impl Into<String>) -> Self {
        self.start = Some(rule.into());
        self
    }

    /// As [`generate`].
    ///
    /// # Errors
    ///
    /// Everything that is wrong with the grammar, if it is refused.
    pub fn generate(&self, grammar: &str) -> Result<String, Diagnostics> {
        let (module, diagnostics) = self.run(self.source(grammar), Vec::new());
        module.ok_or(diagnostics)
    }

    /// Verifies only. This is the way to get the warnings of a grammar that is accepted.
    pub fn check(&self, grammar: &str) -> Diagnostics {
        let source = self.source(grammar);
        let found = on_large_stack(|| pipeline::check(&source.text, Purpose::Parser));
        Diagnostics::new(source, found)
    }

    /// As [`build`].
    pub fn build(&self, grammar: impl AsRef<Path>) {
        if let Err(reason) = build_script::run(self, grammar.as_ref()) {
            // A panic would bury the diagnostics under its own message and a backtrace.
            eprintln!("{reason}");
            std::process::exit(1);
        }
    }

    fn source(&self, grammar: &str) -> Source {
        Source::new(self.file_name.as_deref().unwrap_or("<grammar>"), grammar)
    }

    /// `found` is what reading the source has found.
    fn run(&self, source: Source, found: Vec<Diagnostic>) -> (Option<String>, Diagnostics) {
        let (module, found) = on_large_stack(|| {
            let mut found = found.clone();
            match Runtime::new(self.standalone, self.runtime.as_deref()) {
                Ok(runtime) => (pipeline::module(&source.text, &runtime, &mut found), found),
                Err(reason) => {
                    (None, vec![Diagnostic::new(Code::BadRust, Span::default(), reason)])
                }
            }
        });
        (module, Diagnostics::new(source, found))
    }
}
