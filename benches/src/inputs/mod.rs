//! What the entrants parse: the files in the folders given, or seeded texts.

pub mod grammar;
pub mod javascript;
pub mod json;
pub mod lua;
pub mod python;
pub mod sql;
pub mod toml;

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::{fs, slice};

use entrant::Race;
use fastrand::Rng;

use crate::Outcome;

/// Those of the files that the races read.
pub const EXTENSIONS: [&str; 6] = ["json", "lua", "toml", "sql", "py", "js"];

/// One file.
#[derive(Clone)]
pub struct Text {
    pub name: String,
    pub text: String,
}

/// Files that are timed together.
#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub texts: Vec<Text>,
}

impl Input {
    fn single(name: String, text: String) -> Self {
        Self { name: name.clone(), texts: vec![Text { name, text }] }
    }

    /// The size of all its files.
    pub fn bytes(&self) -> usize {
        self.texts.iter().map(|it| it.text.len()).sum()
    }
}

/// The inputs of all races. Seeded ones are made on first use, to keep them out of profiles.
#[derive(Default)]
pub struct Inputs {
    json: OnceCell<Vec<Input>>,
    lua: OnceCell<Input>,
    toml: OnceCell<Vec<Input>>,
    sql: OnceCell<Input>,
    python: OnceCell<Input>,
    javascript: OnceCell<Input>,
}

impl Inputs {
    /// Reads the files at or below each path that have one of the [`EXTENSIONS`].
    pub fn new(paths: &[PathBuf]) -> Outcome<Self> {
        let mut files = Vec::new();
        for path in paths {
            let found = sources(path).map_err(|error| unreadable(path, error))?;
            if found.is_empty() {
                let extensions = EXTENSIONS.join(", .");
                return Err(format!("{} holds no file of .{extensions}", path.display()).into());
            }
            files.extend(found);
        }
        let together = |extension, language| -> Outcome<Option<Input>> {
            let texts = read(&files, extension)?;
            let name = format!("{} {language} files", texts.len());
            Ok((!texts.is_empty()).then_some(Input { name, texts }))
        };
        let json = Vec::from_iter(read(&files, "json")?.into_iter().map(|file| {
            let name = Path::new(&file.name).file_name().unwrap_or_default();
            Input::single(name.display().to_string(), file.text)
        }));
        Ok(Self {
            json: cell((!json.is_empty()).then_some(json)),
            lua: cell(together("lua", "Lua")?),
            toml: cell(together("toml", "TOML")?.map(|input| vec![input])),
            sql: cell(together("sql", "SQL")?),
            python: cell(together("py", "Python")?),
            javascript: cell(together("js", "JavaScript")?),
        })
    }

    /// The inputs of one race.
    pub fn of(&self, race: Race) -> &[Input] {
        match race {
            Race::LuaTree => slice::from_ref(self.lua()),
            Race::TomlTree => self.toml(),
            Race::SqlTree => or_seeded(&self.sql, "SQL", sql::script),
            Race::PythonTree => or_seeded(&self.python, "Python", python::module),
            Race::JavaScriptTree => or_seeded(&self.javascript, "JavaScript", javascript::script),
            _ => self.json(),
        }
    }

    /// Every JSON file is an input of its own.
    pub fn json(&self) -> &[Input] {
        self.json.get_or_init(|| {
            let input = |name, text| Input::single(format!("seeded {name}"), text);
            vec![
                input("coordinates", json::coordinates(2_000_000)),
                input("catalogue", json::catalogue(1_500_000)),
                input("messages", json::messages(600_000)),
            ]
        })
    }

    /// All Lua files are one input, since each is small.
    pub fn lua(&self) -> &Input {
        self.lua.get_or_init(|| {
            let file = |seed: usize| Text {
                name: format!("seeded-{seed}.lua"),
                text: lua::module(seed as u64, 1000 + 200 * seed),
            };
            Input { name: "100 seeded Lua files".into(), texts: (0..100).map(file).collect() }
        })
    }

    /// All TOML files are one input too.
    fn toml(&self) -> &[Input] {
        self.toml.get_or_init(|| {
            vec![
                Input::single("seeded records".into(), toml::records(500_000)),
                Input::single("Cargo.lock".into(), include_str!("../../Cargo.lock").into()),
            ]
        })
    }
}

fn cell<T>(value: Option<T>) -> OnceCell<T> {
    value.map(OnceCell::from).unwrap_or_default()
}

fn or_seeded<'a>(files: &'a OnceCell<Input>, name: &str, make: fn(usize) -> String) -> &'a [Input] {
    slice::from_ref(files.get_or_init(|| Input::single(format!("seeded {name}"), make(500_000))))
}

fn read(files: &[PathBuf], extension: &str) -> Outcome<Vec<Text>> {
    let texts = files.iter().filter(|file| has_extension(file, extension)).map(|file| {
        let text = fs::read_to_string(file).map_err(|error| unreadable(file, error))?;
        Ok(Text { name: file.display().to_string(), text })
    });
    texts.collect()
}

fn sources(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    if !fs::metadata(path)?.is_dir() {
        let is_source = EXTENSIONS.iter().any(|it| has_extension(path, it));
        return Ok(is_source.then(|| path.to_owned()).into_iter().collect());
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path)? {
        files.extend(sources(&entry?.path())?);
    }
    files.sort();
    Ok(files)
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it == extension)
}

fn unreadable(path: &Path, error: std::io::Error) -> String {
    format!("cannot read {}: {error}", path.display())
}

/// One of the words in `words`, which spaces separate.
pub(crate) fn pick<'w>(rng: &mut Rng, words: &'w str) -> &'w str {
    let count = words.split_whitespace().count();
    words.split_whitespace().nth(rng.usize(..count)).unwrap_or_default()
}

/// A number of items within `count`, joined.
fn several(
    rng: &mut Rng,
    count: std::ops::Range<usize>,
    separator: &str,
    mut item: impl FnMut(&mut Rng) -> String,
) -> String {
    (0..rng.usize(count)).map(|_| item(rng)).collect::<Vec<_>>().join(separator)
}

/// Items, joined, until they fill `bytes`.
pub(crate) fn fill(
    seed: u64,
    bytes: usize,
    separator: &str,
    item: impl Fn(&mut Rng) -> String,
) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut text = item(&mut rng);
    while text.len() < bytes {
        text += separator;
        text += &item(&mut rng);
    }
    text
}

/// Names, some of which start as keywords do.
const WORDS: &str = "name value index path result options file line item count list key version \
    format input error node self table type ending done format_of locals order note i n s t ok";

fn prose(rng: &mut Rng, words: std::ops::Range<usize>) -> String {
    several(rng, words, " ", |rng| pick(rng, WORDS).into())
}
