//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::target::Target;

/// Opens a stream by calling its argument, and gives the writer to use.
type Opener = fn(&dyn Fn() -> io::Result<File>) -> io::Result<Box<dyn Write + Send>>;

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
    target: Target,
    opener: Opener,
}

impl Destination {
    /// Checks that a file can be written at `path`, and changes nothing there.
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        let checked = Target::of(path).and_then(|target| match &target {
            Target::File(file) => temporary(file).map(|_| target.clone()),
            _ => Ok(target),
        });
        let target = checked.map_err(|cause| WriteError { path: path.to_owned(), cause })?;
        Ok(Self { path: path.to_owned(), target, opener: |open| Ok(Box::new(open()?)) })
    }

    /// Has a stream opened and written through `opener`, since either may block.
    #[doc(hidden)]
    #[must_use]
    pub fn opener(self, opener: Opener) -> Self {
        Self { opener, ..self }
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The absolute path that it leads to.
    #[doc(hidden)]
    pub fn target(&self) -> &Path {
        self.target.path()
    }

    /// Whether it is added to, and not replaced: a device, a pipe or an open descriptor.
    #[doc(hidden)]
    pub fn is_stream(&self) -> bool {
        !matches!(self.target, Target::File(_))
    }

    /// Whether the path is a name for standard output, such as `/dev/stdout`.
    #[doc(hidden)]
    pub fn names_standard_output(path: &Path) -> bool {
        matches!(Target::of(path), Ok(Target::Descriptor(_, 1)))
    }

    /// Replaces the file by what `fill` writes. If anything fails, an existing file stays as it was.
    pub fn write(&self, fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Result<(), WriteError> {
        let fill = |out: &mut (dyn Write + Send)| {
            let mut buffer = BufWriter::new(out);
            fill(&mut buffer).and_then(|()| buffer.flush())
        };
        let replace = || {
            let Target::File(path) = &self.target else { return fill(&mut (self.opener)(&|| self.target.open())?) };
            let mut file = temporary(path)?;
            fill(file.as_file_mut())?;
            file.as_file().sync_all()?;
            file.persist(path).map_err(|failed| failed.error)?;
            sync_folder(folder_of(path))
        };
        replace().map_err(|cause| self.failure(cause))
    }

    /// A failure to write here.
    #[doc(hidden)]
    pub fn failure(&self, cause: io::Error) -> WriteError {
        WriteError { path: self.path.clone(), cause }
    }
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// A new file beside the target, with the permissions that the target has or would get.
fn temporary(target: &Path) -> io::Result<NamedTempFile> {
    let permissions = fs::metadata(target).ok().map(|existing| existing.permissions());
    if let Some(permissions) = &permissions {
        // A rename asks only the folder. Even the superuser, who may open any file, means what the mode says.
        let is_denied = |error: io::Error| error.kind() == ErrorKind::PermissionDenied;
        if permissions.readonly() || File::options().write(true).open(target).is_err_and(is_denied) {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
    }
    let file = tempfile::Builder::new().prefix(".tupik-").make_in(folder_of(target), |path| File::create_new(path))?;
    permissions.into_iter().try_for_each(|permissions| file.as_file().set_permissions(permissions))?;
    Ok(file)
}

/// Makes a rename outlast a power cut, where the system lets a folder be opened and synced.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        done => done,
    }
}
