//! Writes a file so that no reader ever sees half of it.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Replaces a file in one step. A link to it stays a link, and its permissions stay as they are.
pub(crate) fn replace(path: &Path, text: &str) -> io::Result<()> {
    let path = match target(path) {
        Target::File(path) => path,
        Target::InPlace { appends } => {
            let mut file =
                OpenOptions::new().write(true).append(appends).truncate(!appends).open(path)?;
            return file.write_all(text.as_bytes());
        }
    };
    let (mut file, draft) = create_beside(&path)?;
    let written = file.write_all(text.as_bytes()).and_then(|()| match fs::metadata(&path) {
        Ok(old) => file.set_permissions(old.permissions()),
        Err(_) => Ok(()),
    });
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| _ = fs::remove_file(&draft))
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

enum Target {
    /// Where links lead, even if nothing is there yet.
    File(PathBuf),
    /// A device, a pipe, or a descriptor such as `/dev/stdout`, even one that is open on a file.
    InPlace { appends: bool },
}

fn target(path: &Path) -> Target {
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let parent = path.parent().unwrap_or(&path);
        let folder = parent.join(".").canonicalize().unwrap_or_default();
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Target::InPlace { appends: !path.is_file() || is_continued(&folder, &path) };
        }
        match fs::read_link(&path) {
            Ok(next) => path = parent.join(next),
            Err(_) if fs::metadata(&path).map_or(true, |it| it.is_file()) => {
                return Target::File(path);
            }
            Err(_) => break,
        }
    }
    Target::InPlace { appends: true }
}

/// Whether what a descriptor's file holds is to stay: it was opened with `>>`, or it is a standard
/// stream that has been written to. Where the system does not say, it stays.
fn is_continued(folder: &Path, descriptor: &Path) -> bool {
    const APPEND: u64 = 0o2000;
    let number = descriptor.file_name().unwrap_or_default();
    let info = fs::read_to_string(folder.with_file_name("fdinfo").join(number)).unwrap_or_default();
    let field = |name: &str, radix| {
        let value = info.lines().find_map(|line| line.strip_prefix(name))?;
        u64::from_str_radix(value.trim(), radix).ok()
    };
    field("flags:", 8).is_none_or(|flags| flags & APPEND != 0)
        || (number == "1" || number == "2") && field("pos:", 10) != Some(0)
}

/// A new file in the same folder, since only there is renaming atomic.
fn create_beside(path: &Path) -> io::Result<(fs::File, PathBuf)> {
    let mut attempt = 0;
    loop {
        let draft = path.with_file_name(format!(".ll1-gen-{}-{attempt}.tmp", std::process::id()));
        match fs::File::create_new(&draft) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            created => return Ok((created?, draft)),
        }
    }
}
