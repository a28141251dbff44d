//! Checking a proof while the search writes it.

use std::io::{self, Cursor, Read, Write};
use std::num::NonZero;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use bnb::SolveError;

use crate::error::{Error, Result};

/// So many pieces of at most so many bytes may wait for the checker. Then the search does.
const PIECES: usize = 64;
const PIECE_BYTES: usize = 1 << 18;
/// Parts within parts recurse on a thread's stack.
const STACK_BYTES: usize = 16 << 20;

/// Where a search writes its proof, if anywhere.
pub(crate) type Out<'a> = Option<&'a mut (dyn Write + Send)>;
/// The result of a search that writes a proof. The outer error is that of writing.
pub(crate) type Searched<T> = io::Result<Result<T>>;

/// The number of threads that this machine runs at once.
pub(crate) fn all_threads() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get)
}

/// Passes a proof on to the checker, and to its file if it has one.
struct Fork<'a> {
    file: Out<'a>,
    checker: SyncSender<Vec<u8>>,
    /// The checker has ended before the proof.
    is_refused: bool,
}

impl Write for Fork<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE_BYTES)];
        if let Some(file) = &mut self.file {
            file.write_all(piece)?;
        }
        self.is_refused |= !piece.is_empty() && self.checker.send(piece.to_vec()).is_err();
        if self.is_refused { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(piece.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_mut().map_or(Ok(()), Write::flush)
    }
}

/// The checker's end of a [`Fork`].
pub(crate) struct Pieces {
    waiting: Receiver<Vec<u8>>,
    current: Cursor<Vec<u8>>,
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            self.current = Cursor::new(self.waiting.recv().unwrap_or_default());
        }
        self.current.read(buffer)
    }
}

/// Runs a search whose proof goes to `file` and to `check`, on a thread of its own. What that proves must `agree` with
/// what is found.
pub(crate) fn checked<Found, Proved: Send>(
    file: Out,
    search: impl FnOnce(Out) -> Searched<Found>,
    check: impl FnOnce(Pieces) -> std::result::Result<Proved, String> + Send,
    agree: impl FnOnce(&Found, &Proved) -> bool,
) -> Searched<Found> {
    let (checker, waiting) = mpsc::sync_channel(PIECES);
    let pieces = Pieces { waiting, current: Cursor::default() };
    thread::scope(|scope| {
        let checking = match thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || check(pieces)) {
            Ok(checking) => checking,
            Err(cause) => return Ok(Err(SolveError::Threads(cause.to_string()).into())),
        };
        let mut fork = Fork { file, checker, is_refused: false };
        let (searched, is_refused) = (search(Some(&mut fork)), fork.is_refused);
        drop(fork);
        let proved = checking.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let cause = match (searched, proved) {
            (Ok(Ok(found)), Ok(proved)) if agree(&found, &proved) => return Ok(Ok(found)),
            (failed @ (Err(_) | Ok(Err(_))), _) if !is_refused => return failed,
            (_, Ok(_)) => "it proves something else".to_owned(),
            (_, Err(cause)) => cause,
        };
        Ok(Err(Error::Unproved(cause)))
    })
}
