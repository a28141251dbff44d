//! UflLib's simple format: `FILE: name`, then `m n 0`, then each site's number, its opening cost
//! and its n costs. A third number other than 0 asks for exactly so many open sites.

use super::costs::Costs;
use super::draft::Draft;
use crate::text::{ReadError, Words, limits};

/// Whether a text begins with the format's name line.
pub(crate) fn has_name_line(text: &str) -> bool {
    text.trim_start().get(..5).is_some_and(|start| start.eq_ignore_ascii_case("FILE:"))
}

/// Reads a text in UflLib's simple format.
pub(crate) fn read(text: &str) -> Result<Draft, ReadError> {
    let mut words = Words::new(text);
    if has_name_line(text) {
        words.next();
        words.skip_line();
    }
    let (sites, clients) = words.size()?;
    let medians = words.count("the third number of the header (0, or how many sites must open)")?;
    let (mut opening, mut costs) = (Vec::new(), Vec::new());
    limits::reserve(&mut costs, sites * clients)?;
    for i in 1..=sites {
        let number = words.number(format_args!("the number of site {i}"))?;
        if number != (i as i64).into() {
            return Err(words.error(format!(
                "expected the row of site {i} to begin with {i}, found {number}; the row before may not have {clients} costs"
            )));
        }
        opening.push(words.number(format_args!("the opening cost of site {i}"))?);
        for j in 1..=clients {
            costs.push(Some(words.number(format_args!("the cost of serving client {j} from site {i}"))?));
        }
    }
    words.finish(sites, clients)?;
    Ok(Draft { opening: Some(opening), ..Draft::new(sites, clients, Costs::BySite(costs)).with_medians(medians) })
}
