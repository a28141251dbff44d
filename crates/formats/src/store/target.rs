//! What a path for writing leads to.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// Paths are absolute, with links followed, so that a link stays a link.
#[derive(Clone, Debug)]
pub(super) enum Target {
    /// A file, or the name for a new one.
    File(PathBuf),
    /// A device or a pipe, which cannot be replaced but only written to.
    Stream(PathBuf),
    /// A file that this process has open, as `/dev/stdout` is. The shell has said how to write to it.
    Descriptor(PathBuf, i32),
}

impl Target {
    /// Follows links one by one, since the last may dangle and any may name a descriptor.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let names_folder = path.is_dir() || ["/", "/."].iter().any(|end| path.to_string_lossy().ends_with(end));
            let Some((folder, name)) = path.parent().zip(path.file_name()).filter(|_| !names_folder) else {
                return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder"));
            };
            let folder = fs::canonicalize(folder)?;
            let found = folder.join(name);
            if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
                fs::metadata(&found)?;
                let is_own =
                    ["/dev/fd", "/proc/self"].iter().flat_map(fs::canonicalize).any(|own| folder.starts_with(own));
                return Ok(match name.to_string_lossy().parse() {
                    Ok(number) if is_own => Self::Descriptor(found, number),
                    _ => Self::Stream(found),
                });
            }
            match fs::read_link(&found) {
                Ok(next) => path = folder.join(next),
                Err(_) if found.exists() && !found.is_file() => return Ok(Self::Stream(found)),
                Err(_) => return Ok(Self::File(found)),
            }
        }
        Err(io::Error::other("its symbolic links go round in a circle"))
    }

    pub(super) fn path(&self) -> &Path {
        let (Self::File(path) | Self::Stream(path) | Self::Descriptor(path, _)) = self;
        path
    }

    /// Opens it to add to what is there.
    pub(super) fn open(&self) -> io::Result<File> {
        match self {
            #[cfg(unix)]
            #[allow(unsafe_code, reason = "opening the path anew would not share the position with the shell")]
            Self::Descriptor(_, number) => {
                // SAFETY: the descriptor was found open, and is borrowed only to be duplicated.
                unsafe { std::os::fd::BorrowedFd::borrow_raw(*number) }.try_clone_to_owned().map(File::from)
            }
            _ => File::options().append(true).open(self.path()),
        }
    }
}
