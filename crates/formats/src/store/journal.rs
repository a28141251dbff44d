//! The file of a certificate that grows over the runs of one checkpoint.

use std::fs::{File, TryLockError};
use std::io::{self, BufReader, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crc32fast::Hasher;
use serde::{Deserialize, Serialize};

use super::destination::{Destination, WriteError, folder_of, sync_folder};
use crate::text::ReadError;

const BUFFER_BYTES: usize = 1 << 18;

/// The beginning of a file, up to a checkpoint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extent {
    bytes: u64,
    crc32: u32,
}

impl Extent {
    fn extend(&mut self, bytes: &[u8]) {
        let mut crc = Hasher::new_with_initial(self.crc32);
        crc.update(bytes);
        *self = Self { bytes: self.bytes + bytes.len() as u64, crc32: crc.finalize() };
    }
}

/// Measures what is written to it.
impl Write for Extent {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct State {
    out: BufWriter<File>,
    written: Extent,
    flushed: Extent,
    /// What an earlier run has left beyond the checkpoint is gone.
    is_cut: bool,
}

/// A certificate that is written in place, through a shared reference. The file stays as it is until the first write.
pub struct Journal<'a> {
    destination: &'a Destination,
    /// The same file, to be synced while the writing goes on.
    file: File,
    state: Mutex<State>,
}

impl<'a> Journal<'a> {
    /// Goes on after what a checkpoint has `kept`, which the file must begin with. Without that, it starts afresh.
    pub fn open(destination: &'a Destination, kept: Option<Extent>) -> Result<Self, ReadError> {
        Self::try_open(destination, kept).map_err(|cause| {
            let advice =
                "; the checkpoint is left as it is, so put its certificate back, or move it away to start afresh";
            let message = match cause.kind() {
                ErrorKind::NotFound if kept.is_some() => {
                    format!("the certificate of the checkpoint is missing{advice}")
                }
                ErrorKind::InvalidData => format!("{cause}{advice}"),
                _ => cause.to_string(),
            };
            ReadError::new(message).in_file(&destination.path().display().to_string())
        })
    }

    fn try_open(destination: &'a Destination, kept: Option<Extent>) -> io::Result<Self> {
        let path = destination.target();
        let file = File::options().read(true).write(true).create(kept.is_none()).truncate(false).open(path)?;
        // A file system without locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another solve is writing this certificate"));
        }
        sync_folder(folder_of(path))?;
        let (kept, mut found) = (kept.unwrap_or_default(), Extent::default());
        io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, &file).take(kept.bytes), &mut found)?;
        if found != kept {
            let cause = "this is not the certificate of the checkpoint, or it is damaged or cut short";
            return Err(io::Error::new(ErrorKind::InvalidData, cause));
        }
        let out = BufWriter::with_capacity(BUFFER_BYTES, file.try_clone()?);
        Ok(Self { destination, file, state: Mutex::new(State { out, written: kept, flushed: kept, is_cut: false }) })
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The extent of all up to the last flush.
    pub fn flushed(&self) -> Extent {
        self.lock().flushed
    }

    /// Makes all up to the last flush outlast a power cut.
    pub fn sync(&self) -> Result<(), WriteError> {
        self.file.sync_data().map_err(|cause| self.destination.failure(cause))
    }
}

impl Write for &Journal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let state = &mut *self.lock();
        if !state.is_cut {
            self.file.set_len(state.written.bytes)?;
            state.out.seek(SeekFrom::Start(state.written.bytes))?;
            state.is_cut = true;
        }
        state.out.write_all(bytes)?;
        state.written.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let state = &mut *self.lock();
        state.out.flush().map(|()| state.flushed = state.written)
    }
}
