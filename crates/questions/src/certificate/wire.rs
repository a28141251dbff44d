//! The numbers and pieces that a certificate is made of.

use std::io::{self, ErrorKind, Read, Write};

use crate::error::{Error, Result};

pub(super) const MAGIC: &[u8] = b"tupik-question\n\x01";
/// Every number is below 2^111 in size.
const MOST_GROUPS: u32 = 16;

pub(super) fn put(out: &mut Vec<u8>, number: i128) {
    let mut rest = ((number << 1) ^ (number >> 127)) as u128;
    while rest >= 0x80 {
        out.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    out.push(rest as u8);
}

pub(super) fn put_list(out: &mut Vec<u8>, numbers: impl IntoIterator<Item = i128>) {
    let numbers: Vec<i128> = numbers.into_iter().collect();
    put(out, numbers.len() as i128);
    numbers.into_iter().for_each(|number| put(out, number));
}

/// Writes whatever it is given as pieces.
pub(super) struct PieceWriter<'a>(pub(super) &'a mut (dyn Write + Send));

impl Write for PieceWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !bytes.is_empty() {
            let mut length = Vec::new();
            put(&mut length, bytes.len() as i128);
            self.0.write_all(&length)?;
            self.0.write_all(bytes)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(super) fn require(holds: bool, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Rejected(cause.into())) }
}

pub(super) fn unreadable(error: io::Error) -> Error {
    Error::Rejected(match error.kind() {
        ErrorKind::UnexpectedEof => "the certificate is cut short".into(),
        _ => format!("the certificate cannot be read: {error}"),
    })
}

fn read_number(source: &mut dyn Read) -> io::Result<i128> {
    let (mut value, mut byte) = (0i128, [0]);
    for group in 0..MOST_GROUPS {
        source.read_exact(&mut byte)?;
        value |= i128::from(byte[0] & 0x7f) << (7 * group);
        if byte[0] < 0x80 {
            return Ok((value >> 1) ^ -(value & 1));
        }
    }
    Err(io::Error::other("a number is too large"))
}

pub(super) struct Reader<'a>(pub(super) &'a mut dyn Read);

impl Reader<'_> {
    pub(super) fn number(&mut self) -> Result<i128> {
        read_number(self.0).map_err(unreadable)
    }

    /// A number from 0 to below `end`.
    pub(super) fn below(&mut self, end: usize) -> Result<usize> {
        let number = usize::try_from(self.number()?).ok().filter(|&number| number < end);
        number.ok_or_else(|| Error::Rejected("a number is out of range".into()))
    }

    pub(super) fn flag(&mut self) -> Result<bool> {
        Ok(self.below(2)? == 1)
    }

    /// A list of at most so many members.
    pub(super) fn list<T>(&mut self, most: usize, mut member: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.below(most + 1)?).map(|_| member(self)).collect()
    }
}

/// Reads pieces as one stream, which ends at the empty one.
pub(super) struct PieceReader<'a> {
    source: &'a mut dyn Read,
    /// What is left of this piece. `None` after the last.
    left: Option<u64>,
}

impl<'a> PieceReader<'a> {
    pub(super) fn new(source: &'a mut dyn Read) -> Self {
        Self { source, left: Some(0) }
    }
}

impl Read for PieceReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == Some(0) {
            let length = u64::try_from(read_number(self.source)?).map_err(io::Error::other)?;
            self.left = Some(length).filter(|&length| length > 0);
        }
        let Some(left) = &mut self.left else { return Ok(0) };
        let count = (*left).min(buffer.len() as u64) as usize;
        self.source.read_exact(&mut buffer[..count])?;
        *left -= count as u64;
        Ok(count)
    }
}
