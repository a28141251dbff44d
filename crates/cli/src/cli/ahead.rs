//! Reading a pipe ahead of its use, so that a writer that comes in bursts need not wait.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{self, Receiver};

/// So many pieces of so many bytes may wait. More would smooth longer bursts, and take more memory.
const PIECES: usize = 64;
const PIECE_BYTES: u64 = 1 << 18;

pub(crate) struct ReadAhead {
    pieces: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
}

impl ReadAhead {
    pub(crate) fn new(mut source: impl Read + Send + 'static) -> io::Result<Self> {
        let (sender, pieces) = mpsc::sync_channel(PIECES);
        std::thread::Builder::new().spawn(move || {
            loop {
                let mut piece = Vec::with_capacity(PIECE_BYTES as usize);
                let read = source.by_ref().take(PIECE_BYTES).read_to_end(&mut piece);
                let goes_on = matches!(read, Ok(1..));
                if sender.send(read.map(|_| piece)).is_err() || !goes_on {
                    return;
                }
            }
        })?;
        Ok(Self { pieces, current: Cursor::default() })
    }
}

impl Read for ReadAhead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64
            && let Ok(piece) = self.pieces.recv()
        {
            self.current = Cursor::new(piece?);
        }
        self.current.read(buffer)
    }
}
