//! The numbers and lists of a question's certificate. Every number has a sign.

use crate::encoding::{Decoder, Encoder};
use crate::network::Network;
use crate::rejection::Result;

/// Reads a number from 0 to below `end`.
pub(super) fn read_below(end: usize, input: &mut Decoder) -> Result<usize> {
    let number = usize::try_from(input.signed()?).unwrap_or(usize::MAX);
    input.require(number < end, || "a number is out of range".into())?;
    Ok(number)
}

pub(super) fn read_flag(input: &mut Decoder) -> Result<bool> {
    Ok(read_below(2, input)? == 1)
}

/// Reads a length of at most `most`, and so many members.
pub(super) fn read_list<'a, T>(
    most: usize,
    input: &mut Decoder<'a>,
    mut member: impl FnMut(&mut Decoder<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    (0..read_below(most + 1, input)?).map(|_| member(input)).collect()
}

/// Reads a list of sites, which must ascend.
pub(super) fn read_sites(network: &Network, input: &mut Decoder) -> Result<Vec<usize>> {
    let sites = read_list(network.site_count(), input, |input| read_below(network.site_count(), input))?;
    input.require(sites.is_sorted_by(|a, b| a < b), || "a list of sites is out of order".into())?;
    Ok(sites)
}

/// Writes numbers that are not negative.
pub(super) fn write_each(numbers: impl IntoIterator<Item = usize>, output: &mut Encoder) {
    for number in numbers {
        output.signed(number as i128);
    }
}
