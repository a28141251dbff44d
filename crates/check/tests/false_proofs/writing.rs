//! The numbers, lists and frames of a certificate, and two instances to prove things about.

use std::collections::BTreeSet;

use check::Checker;
use model::{Builder, Instance, Restrictions, Site};

#[derive(Clone, Default)]
pub struct Proof(pub Vec<u8>);

impl Proof {
    pub fn number(mut self, mut value: u128) -> Self {
        while value > 127 {
            self.0.push(value as u8 | 128);
            value >>= 7;
        }
        self.0.push(value as u8);
        self
    }

    pub fn signed(self, value: i128) -> Self {
        self.number(if value < 0 { 2 * value.unsigned_abs() - 1 } else { 2 * value as u128 })
    }

    pub fn list(self, positions: &[u128]) -> Self {
        let differences =
            positions.iter().enumerate().map(|(k, position)| position - if k > 0 { positions[k - 1] } else { 0 });
        differences.fold(self.number(positions.len() as u128), Self::number)
    }

    pub fn count(self, count: usize) -> Self {
        self.number(count as u128)
    }

    /// A list of positions that may come in any order.
    pub fn set(self, positions: &[usize]) -> Self {
        let mut positions: Vec<u128> = positions.iter().map(|&position| position as u128).collect();
        positions.sort_unstable();
        self.list(&positions)
    }

    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.extend(bytes);
        self
    }

    pub fn tags(self, tags: &str) -> Self {
        self.bytes(tags.as_bytes())
    }

    /// A header with the instance's restrictions, up to the number of plans.
    pub fn restricted(instance: &Instance, version: u128) -> Self {
        let rules = instance.restrictions();
        let start = record("tupik-certificate\n").number(version).count(instance.site_count());
        let start = start.count(instance.client_count()).signed(instance.unit().decimals().into());
        let limits = [rules.min_sites, rules.max_sites].map(|limit| limit.map_or(0, |limit| limit + 1));
        start.set(&positions(&rules.open)).set(&positions(&rules.closed)).count(limits[0]).count(limits[1])
    }

    /// Of version 1, with a least count unless that is 0.
    pub fn header(instance: &Instance, min_sites: usize) -> Self {
        Self::restricted(&restricted(instance, &[], &[], [(min_sites > 0).then_some(min_sites), None]), 1)
    }

    /// A certificate of version 2 that ranks so many plans.
    pub fn framed(instance: &Instance, top: u128, frames: &[Self]) -> Self {
        frames.iter().cloned().fold(Self::restricted(instance, 2).number(top), Self::frame)
    }

    /// These records as a certificate of version 2.
    pub fn in_frame(self, instance: &Instance) -> Self {
        Self::framed(instance, 1, &[self])
    }

    pub fn sized(self, inner: Self) -> Self {
        Self([self.number(inner.0.len() as u128).0, inner.0].concat())
    }

    pub fn frame(self, records: Self) -> Self {
        if records.0.is_empty() { self.number(0) } else { self.sized(records).number(0) }
    }

    /// Without leashes.
    pub fn node(self, open: &[u128], free: &[u128]) -> Self {
        self.list(open).list(free).number(0)
    }

    pub fn root(instance: &Instance) -> Self {
        Self::header(instance, 0).tags("S").number(0)
    }

    pub fn duals(self, rises: &[u128]) -> Self {
        rises.iter().copied().fold(self.tags("D").signed(0).signed(0).signed(0), Self::number)
    }

    pub fn branch(self, site: u128) -> Self {
        self.tags("B").number(site)
    }

    pub fn claim(self, open: &[u128], cost: i128, bound: i128) -> Self {
        self.tags("C").list(open).signed(cost).number(1).signed(bound)
    }

    #[track_caller]
    pub fn assert_optimal(&self, instance: &Instance) {
        for (threads, is_plain) in [(1, false), (3, false), (1, true)] {
            let checker = || Checker::new(instance).threads(threads).plain(is_plain);
            assert!(checker().check(&self.0[..]).unwrap().is_optimal());
            assert!(checker().verify(&self.0[..]).unwrap().is_optimal);
        }
    }

    #[track_caller]
    pub fn assert_rejected(&self, instance: &Instance, cause: &str) {
        let rejection = check::check(instance, &self.0[..]).unwrap_err().to_string();
        assert!(rejection.contains(cause), "{rejection}");
        assert_eq!(Checker::new(instance).threads(3).check(&self.0[..]).unwrap_err().to_string(), rejection);
        assert_eq!(Checker::new(instance).plain(true).verify(&self.0[..]).unwrap_err().to_string(), rejection);
    }
}

/// The records of a question's certificate.
impl Proof {
    /// A header with the instance's restrictions. Its numbers are the limit on trips, the share and the cost of the
    /// unserved.
    pub fn question(instance: &Instance, objective: i128, numbers: [Option<(i64, i128)>; 3]) -> Self {
        let start = record("tupik-question\n\x01").signed(instance.site_count() as i128);
        let mut header = start.signed(instance.client_count() as i128).signed(objective);
        for number in numbers {
            header = match number {
                Some((mantissa, exponent)) => header.signed(2).signed(mantissa.into()).signed(exponent),
                None => header.signed(0),
            };
        }
        let rules = instance.restrictions();
        let limits = [rules.min_sites, rules.max_sites].map(|limit| limit.map_or(-1, |limit| limit as i128));
        let header = header.signed_list(&positions(&rules.open)).signed_list(&positions(&rules.closed));
        header.signed(limits[0]).signed(limits[1])
    }

    pub fn signed_list(self, members: &[usize]) -> Self {
        members.iter().fold(self.signed(members.len() as i128), |list, &member| list.signed(member as i128))
    }

    pub fn piece(self, inner: Self) -> Self {
        self.signed(inner.0.len() as i128).bytes(&inner.0)
    }

    /// The claim.
    pub fn answer(self, open: Option<&[usize]>, bound: Option<i128>) -> Self {
        let claim = open.into_iter().fold(self.signed(0).signed(open.is_some().into()), Self::signed_list);
        bound.into_iter().fold(claim.signed(bound.is_some().into()), Self::signed)
    }
}

/// The code of a trip that is a whole number.
pub fn trip_code(trip: i128) -> i128 {
    let Some(zeros) = trip.abs().checked_ilog10().map(|digits| 17 - digits) else { return 0 };
    trip.signum() * (10_000 - i128::from(zeros)) * 10i128.pow(18) + trip * 10i128.pow(zeros)
}

fn positions(sites: &BTreeSet<Site>) -> Vec<usize> {
    sites.iter().map(|site| site.index()).collect()
}

/// Plans: {0} costs 13, {1} costs 11, and both cost 10.
pub fn two_sites() -> Instance {
    Instance::from_rows(&[3, 4], &[[1, 9], [5, 2]]).unwrap()
}

/// Two sites, each near one client. The plans cost 6 + 1 + 5 = 12 with one site, and 6 + 6 + 1 + 1 = 14 with both.
pub fn neighbours() -> Instance {
    Instance::from_rows(&[6, 6], &[[1, 5], [5, 1]]).unwrap()
}

/// Bytes that begin with these tags.
pub fn record(tags: &str) -> Proof {
    Proof::default().tags(tags)
}

/// The start of a section of version 2.
pub fn section(name: u128, open: &[u128], free: &[u128]) -> Proof {
    record("S").number(name).node(open, free)
}

/// An instance with these sites forced open and closed, and these limits on the count.
pub fn restricted(instance: &Instance, open: &[usize], closed: &[usize], counts: [Option<usize>; 2]) -> Instance {
    let mut restrictions = Restrictions::default();
    restrictions.open.extend(open.iter().copied().map(Site::new));
    restrictions.closed.extend(closed.iter().copied().map(Site::new));
    [restrictions.min_sites, restrictions.max_sites] = counts;
    instance.restricted(restrictions).unwrap()
}

/// An instance from a row of costs for each site. Each is a number, or `-` for a link that is forbidden.
pub fn from_text(opening: &str, rows: &[&str]) -> Builder {
    let numbers = |text: &str| text.split(' ').map(|word| word.parse().ok()).collect::<Vec<_>>();
    let costs = rows.iter().flat_map(|row| numbers(row)).collect();
    Builder::by_site(numbers(opening).into_iter().flatten().collect(), numbers(rows[0]).len(), costs)
}
