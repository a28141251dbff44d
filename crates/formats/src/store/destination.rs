//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// A file that cannot be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// A path that has been found writable, so that a bad one is reported before any long work.
#[derive(Clone, Debug)]
pub struct Destination {
    /// As the user gave it.
    path: PathBuf,
    /// With links followed, so that a link stays a link.
    target: PathBuf,
}

impl Destination {
    /// Checks that a file can be written at `path`, and changes nothing there.
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        let destination = Self { path: path.to_owned(), target: fs::canonicalize(path).unwrap_or(path.to_owned()) };
        let checked = if destination.target.is_dir() || path.to_string_lossy().ends_with('/') {
            Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"))
        } else if destination.is_stream() {
            Ok(())
        } else {
            destination.temporary().map(drop)
        };
        checked.map_err(|cause| destination.error(cause))?;
        Ok(destination)
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    fn error(&self, cause: io::Error) -> WriteError {
        WriteError { path: self.path.clone(), cause }
    }

    /// A device or a pipe cannot be replaced, only written to.
    fn is_stream(&self) -> bool {
        fs::metadata(&self.target).is_ok_and(|metadata| !metadata.is_file())
    }

    /// A new file beside the target, with the permissions that the target has or would get.
    fn temporary(&self) -> io::Result<NamedTempFile> {
        let folder = self.target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let file = tempfile::Builder::new().prefix(".tupik-").make_in(folder, |path| File::create_new(path))?;
        if let Ok(existing) = fs::metadata(&self.target) {
            file.as_file().set_permissions(existing.permissions())?;
        }
        Ok(file)
    }

    /// Replaces the file by what `fill` writes. If anything fails, an existing file stays as it was.
    pub fn write(&self, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<(), WriteError> {
        let fill = |file: &File| {
            let mut buffer = BufWriter::new(file);
            fill(&mut buffer).and_then(|()| buffer.flush())
        };
        let replace = || {
            if self.is_stream() {
                return fill(&File::options().write(true).open(&self.target)?);
            }
            let file = self.temporary()?;
            fill(file.as_file())?;
            file.as_file().sync_all()?;
            file.persist(&self.target).map(drop).map_err(|failed| failed.error)
        };
        replace().map_err(|cause| self.error(cause))
    }
}
