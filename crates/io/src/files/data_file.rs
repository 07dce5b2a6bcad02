//! One listed file.

use std::fmt::{self, Display};
use std::fs::{File, Metadata};
use std::io::ErrorKind;
use std::path::PathBuf;
use std::time::SystemTime;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use tindra_plan::{Error, Result, error};

#[derive(Debug)]
pub struct DataFile {
    pub path: PathBuf,
    pub size: u64,
    pub modified: Option<SystemTime>,
}

impl DataFile {
    pub fn new(path: PathBuf, metadata: &Metadata) -> Self {
        Self {
            path,
            size: metadata.len(),
            modified: metadata.modified().ok(),
        }
    }

    /// Opens the file, unless its size has changed: partitions were cut by the size that was listed.
    pub fn open(&self) -> Result<File> {
        let file = File::open(&self.path).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => error!(
                "FAILED_READ_FILE.FILE_NOT_EXIST",
                "{self} was removed after the DataFrame was made. Make the DataFrame again."
            ),
            _ => self.failure(cause),
        })?;
        let size = file.metadata().map_err(|cause| self.failure(cause))?.len();
        if size == self.size {
            Ok(file)
        } else {
            Err(self.changed())
        }
    }

    pub fn changed(&self) -> Error {
        self.failure("it changed after the DataFrame was made. Make the DataFrame again")
    }

    pub fn failure(&self, cause: impl Display) -> Error {
        error!(
            "FAILED_READ_FILE.NO_HINT",
            "{self} cannot be read: {cause}."
        )
    }

    /// The spelling that `inputFiles` gives.
    pub fn uri(&self) -> String {
        const ESCAPED: &AsciiSet = &CONTROLS
            .add(b' ')
            .add(b'%')
            .add(b'#')
            .add(b'?')
            .add(b'[')
            .add(b']');
        let path = self
            .path
            .to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/");
        format!(
            "file:///{}",
            utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)
        )
    }
}

impl Display for DataFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.display().fmt(f)
    }
}
