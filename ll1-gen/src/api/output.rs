//! Writes a file so that no reader ever sees half of it.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Replaces a file in one step. A link to it stays a link, and its permissions stay as they are.
pub(crate) fn replace(path: &Path, text: &str) -> io::Result<()> {
    let Some(path) = regular_file(path) else {
        return OpenOptions::new().append(true).open(path)?.write_all(text.as_bytes());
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

/// Where links lead, even if nothing is there yet. `None` for what can only be written in place:
/// a device, a pipe, or a descriptor such as `/dev/stdout`, even one that is open on a file.
fn regular_file(path: &Path) -> Option<PathBuf> {
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return None;
        }
        match fs::read_link(&path) {
            Ok(target) => path = path.parent()?.join(target),
            Err(_) => return fs::metadata(&path).map_or(true, |it| it.is_file()).then_some(path),
        }
    }
    None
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
