//! From the paths that a user gives to the files that they stand for.

use std::collections::HashSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use percent_encoding::percent_decode_str;
use tindra_plan::{Error, Result, ensure, error, nearest};
use tindra_text::time::{Zone, parse_timestamp};

use super::DataFile;
use super::pattern::{NameGlob, expand, is_glob};
use crate::options::{Options, invalid};

/// Files in the order of the paths given, and by name within each.
pub struct Listing {
    pub files: Vec<Arc<DataFile>>,
    /// For each file, the `name=value` folders that it lies in, outermost first and still escaped.
    pub folders: Vec<Vec<(String, String)>>,
}

pub struct Lister {
    recursive: bool,
    base: Option<PathBuf>,
    filter: Option<NameGlob>,
    /// Bounds on the time of the last change, in microseconds.
    after: Option<i64>,
    before: Option<i64>,
}

impl Lister {
    pub fn new(options: &mut Options, zone: &Zone) -> Result<Self> {
        options.only("ignoreCorruptFiles", "false")?;
        options.only("ignoreMissingFiles", "false")?;
        let mut time = |name| {
            let parse = |text: String| {
                parse_timestamp(&text, zone)
                    .ok_or_else(|| invalid(name, &text, "a time such as 2024-01-31T13:00:00"))
            };
            options.text(name).map(parse).transpose()
        };
        Ok(Self {
            after: time("modifiedAfter")?,
            before: time("modifiedBefore")?,
            recursive: options.flag("recursiveFileLookup", false)?,
            base: options
                .text("basePath")
                .map(|path| absolute(Path::new(local(&path)?)))
                .transpose()?,
            filter: options
                .text("pathGlobFilter")
                .map(|glob| NameGlob::new(&glob))
                .transpose()?,
        })
    }

    pub fn list(&self, paths: &[String]) -> Result<Listing> {
        let mut found = Vec::new();
        for path in paths {
            for root in roots(path)? {
                let mut files = Vec::new();
                self.walk(&root, &mut files, &mut HashSet::new())?;
                let base = self.base.as_ref().unwrap_or(&root);
                ensure!(
                    root.starts_with(base),
                    "INVALID_OPTION_VALUE",
                    "The option `basePath` is {}, which does not hold {}.",
                    base.display(),
                    root.display()
                );
                for file in files.into_iter().filter(|file| self.admits(file)) {
                    let folders = if self.recursive {
                        Vec::new()
                    } else {
                        named_folders(&file.path, base)
                    };
                    let is_direct = file.path == root || file.path.parent() == Some(&root);
                    found.push((Arc::new(file), folders, is_direct));
                }
            }
        }
        // As in Spark, a partitioned folder is its partitions alone, and a plain one is the files directly in it.
        let partitioned = found.iter().any(|(_, folders, _)| !folders.is_empty());
        found.retain(|(_, folders, is_direct)| {
            if partitioned {
                !folders.is_empty()
            } else {
                self.recursive || *is_direct
            }
        });
        let (files, folders) = found
            .into_iter()
            .map(|(file, folders, _)| (file, folders))
            .unzip();
        Ok(Listing { files, folders })
    }

    fn walk(
        &self,
        path: &Path,
        files: &mut Vec<DataFile>,
        enclosing: &mut HashSet<PathBuf>,
    ) -> Result<()> {
        let failure = |cause| {
            error!(
                "FAILED_READ_FILE.NO_HINT",
                "{} cannot be read: {cause}.",
                path.display()
            )
        };
        let metadata = match fs::metadata(path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(()),
            other => other.map_err(failure)?,
        };
        if metadata.is_file() {
            files.push(DataFile::new(path.to_owned(), &metadata));
        } else if metadata.is_dir() {
            // A link may lead back to a folder that encloses it.
            let real = path.canonicalize().map_err(failure)?;
            if enclosing.insert(real.clone()) {
                let entries = path
                    .read_dir()
                    .map_err(failure)?
                    .map(|entry| Ok(entry?.path()));
                let mut children = entries
                    .collect::<std::io::Result<Vec<_>>>()
                    .map_err(failure)?;
                children.sort();
                for child in children.iter().filter(|child| !is_hidden(child)) {
                    self.walk(child, files, enclosing)?;
                }
                enclosing.remove(&real);
            }
        } else if enclosing.is_empty() {
            return Err(Error::unsupported(format!(
                "reading {}, which is not a file or a folder",
                path.display()
            )));
        }
        Ok(())
    }

    fn admits(&self, file: &DataFile) -> bool {
        let modified = file
            .modified
            .and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        let modified = modified.map_or(0, |since| since.as_micros() as i64);
        self.filter
            .as_ref()
            .is_none_or(|glob| glob.matches(&name(&file.path)))
            && self.after.is_none_or(|after| modified > after)
            && self.before.is_none_or(|before| modified < before)
    }
}

fn name(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// Markers, checksums and unfinished copies, such as `_SUCCESS` and `.part-0.crc`.
fn is_hidden(path: &Path) -> bool {
    let name = name(path);
    name.starts_with('.')
        || (name.starts_with('_') && !name.contains('='))
        || name.ends_with("._COPYING_")
}

fn named_folders(file: &Path, base: &Path) -> Vec<(String, String)> {
    let below = file
        .parent()
        .and_then(|folder| folder.strip_prefix(base).ok())
        .unwrap_or(Path::new(""));
    let named = |folder: &std::ffi::OsStr| {
        let folder = folder.to_string_lossy();
        folder
            .split_once('=')
            .filter(|(name, _)| !name.is_empty())
            .map(|(name, value)| (name.into(), value.into()))
    };
    below.iter().filter_map(named).collect()
}

/// What a path or a glob names. A file whose name only looks like a glob, as `data[1].csv` does, stands for itself.
fn roots(given: &str) -> Result<Vec<PathBuf>> {
    let text = local(given)?;
    let unescaped = percent_decode_str(text).decode_utf8_lossy();
    let spellings = if text.len() < given.len() {
        vec![text, &unescaped]
    } else {
        vec![text]
    };
    if let Some(path) = spellings
        .into_iter()
        .map(Path::new)
        .find(|path| path.try_exists().unwrap_or(!is_glob(text)))
    {
        return Ok(vec![absolute(path)?]);
    }
    let matches = if is_glob(text) {
        expand(text)?
    } else {
        Vec::new()
    };
    if matches.is_empty() {
        return Err(not_found(&absolute(Path::new(text))?));
    }
    matches
        .iter()
        .filter(|path| !is_hidden(path))
        .map(|path| absolute(path))
        .collect()
}

/// The path without its `file:` scheme.
fn local(path: &str) -> Result<&str> {
    let is_scheme = |text: &str| {
        text.len() > 1
            && text
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    match path
        .split_once(":/")
        .filter(|(scheme, _)| is_scheme(scheme))
    {
        None => Ok(path),
        Some((scheme, _)) if scheme.eq_ignore_ascii_case("file") => {
            let rest = &path["file:".len()..];
            let rest = rest
                .strip_prefix("//localhost")
                .or(rest.strip_prefix("//"))
                .unwrap_or(rest);
            Ok(if cfg!(windows) {
                rest.trim_start_matches('/')
            } else {
                rest
            })
        }
        Some((scheme, _)) => Err(Error::unsupported(format!("`{scheme}://` paths"))
            .note("Copy the files to this machine first.")),
    }
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).map_err(|cause| {
        error!(
            "PATH_NOT_FOUND",
            "`{}` is not a path: {cause}.",
            path.display()
        )
    })
}

fn not_found(path: &Path) -> Error {
    let error = error!(
        "PATH_NOT_FOUND",
        "There is no file or folder at {}.",
        path.display()
    );
    let Some((missing, folder)) = path
        .ancestors()
        .zip(path.ancestors().skip(1))
        .find(|(_, folder)| folder.is_dir())
    else {
        return error;
    };
    let entries = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .take(10_000)
        .map(|entry| entry.path());
    let mut names: Vec<_> = entries
        .filter(|path| !is_hidden(path))
        .map(|path| name(&path).into_owned())
        .collect();
    names.sort();
    match nearest(&name(missing), names.iter().map(String::as_str), 1).first() {
        Some(near) => error.note(format!("The nearest is {}.", folder.join(near).display())),
        None => error,
    }
}
