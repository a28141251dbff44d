//! The limits on groups of sites, as a header states them.

use model::{GroupLimit, Site};

use super::decisions::SetLimit;
use crate::encoding::{Decoder, Encoder};
use crate::network::Network;
use crate::rejection::Result;

/// Reads how many groups follow, and each one's name and limits.
pub(crate) fn read(network: &Network, input: &mut Decoder) -> Result<Vec<GroupLimit>> {
    let mut groups = Vec::new();
    for _ in 0..input.count()? {
        let length = input.count()?;
        let name = String::from_utf8(input.many_bytes(length)?);
        let name = name.map_err(|_| input.reject("the name of a group is not UTF-8"))?;
        let SetLimit { sites, least, most } = SetLimit::read(network, input)?;
        let mut group = GroupLimit::new(name, sites.into_iter().map(Site::new));
        (group.min_sites, group.max_sites) = (least, most);
        groups.push(group);
    }
    Ok(groups)
}

/// Writes what [`read`] reads.
pub(crate) fn write(groups: &[GroupLimit], output: &mut Encoder) {
    output.count(groups.len());
    for group in groups {
        output.count(group.name.len());
        output.bytes.extend(group.name.as_bytes());
        let sites = group.sites.iter().map(|site| site.index()).collect();
        SetLimit { sites, least: group.min_sites, most: group.max_sites }.write(output);
    }
}
