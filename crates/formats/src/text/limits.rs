//! How large an input may be. Each limit is checked before the memory for it is taken.

use super::error::ReadError;

/// The bytes of one file, packed or unpacked.
pub(crate) const BYTES: u64 = 1 << 30;
/// The sites, and the clients.
pub(crate) const PLACES: usize = 5_000_000;
/// The costs that are given as numbers: the cells of a matrix, or listed links.
pub(crate) const COSTS: usize = 100_000_000;
/// The vertices of a graph, or the points of a TSPLIB file, that stand for a full matrix.
pub(crate) const VERTICES: usize = 5_000;

/// Any packed file may unpack to this many bytes, however repetitive it is.
const ALWAYS_UNPACKED: u64 = 128 << 20;
/// Beyond that, it may grow by this factor. A bomb grows about 1,000 times.
const EXPANSION: u64 = 100;

/// Any workbook that is held whole may span this many cells, each of which takes some 60 bytes.
const ALWAYS_CELLS: u64 = 4_000_000;
/// Beyond that, so many for each byte of its file.
const CELLS_A_BYTE: u64 = 4;

/// The bytes to which a packed file of this size may unpack.
pub(crate) fn unpacked_bytes(packed: usize) -> u64 {
    (packed as u64).saturating_mul(EXPANSION).clamp(ALWAYS_UNPACKED, BYTES)
}

/// The bytes of XML to which a workbook of this size may unpack. Each can take several in memory.
pub(crate) fn workbook_bytes(packed: usize) -> u64 {
    (packed as u64).saturating_mul(EXPANSION).clamp(ALWAYS_UNPACKED / 8, BYTES)
}

/// Checks the cells of the sheets of an `.xls` or `.ods` file of this size, empty ones between the others included.
pub(crate) fn check_sheet_cells(cells: u64, packed: usize) -> Result<(), ReadError> {
    let most = (packed as u64).saturating_mul(CELLS_A_BYTE).clamp(ALWAYS_CELLS, COSTS as u64);
    let cause = || format!("the sheets span more than {most} cells, the limit for a file of {packed} bytes");
    if cells > most { Err(ReadError::new(cause())) } else { Ok(()) }
}

/// The error for a packed file of this size that unpacks to more than the `most` that it may.
pub(crate) fn expands_too_far(packed: usize, most: u64) -> ReadError {
    let most = most >> 20;
    ReadError::new(format!("the file unpacks to more than {most} MiB, the limit for a packed file of {packed} bytes"))
}

/// Checks a count of `what` against its limit.
pub(crate) fn check(count: usize, most: usize, what: &str) -> Result<(), String> {
    if count > most { Err(format!("there are more than {most} {what}, which is the limit")) } else { Ok(()) }
}

/// Checks the size of a full matrix.
pub(crate) fn check_matrix(rows: usize, columns: usize) -> Result<(), String> {
    check(rows.max(columns), PLACES, "sites or clients")?;
    check(rows.saturating_mul(columns), COSTS, "costs")
}

/// Makes room for more items, or says that memory has run out.
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), ReadError> {
    items.try_reserve(more).map_err(|_| ReadError::new("there is not enough memory to read the file"))
}
