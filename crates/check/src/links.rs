//! The links of each client that cost less than some dual.
//!
//! On a map, a dual reaches only a few of a client's links. The fast method therefore lists each client's cheapest
//! links, as far as some dual has reached, once for all threads. The plain method looks at every site each time.

use std::sync::{Arc, Mutex, PoisonError};

use model::{Cost, Link, Total};

use crate::network::{Method, Network};

/// The cheapest links of one client.
#[derive(Clone)]
struct Shortlist {
    /// By cost.
    links: Arc<[Link]>,
    /// No other link costs less. `None` if there is no other.
    horizon: Option<Cost>,
}

impl Shortlist {
    fn may_lack_links_below(&self, end: Total) -> bool {
        self.horizon.is_some_and(|horizon| Total::from(horizon) < end)
    }
}

/// One thread's view of the clients' cheap links. A clone shares the lists.
#[derive(Clone)]
pub(crate) struct NearLinks<'a> {
    network: &'a Network,
    /// Per client: the list as this thread last saw it.
    own: Vec<Shortlist>,
    /// Per client: the longest list of any thread.
    longest: Arc<[Mutex<Shortlist>]>,
    /// The plain method's last answer.
    scanned: Vec<Link>,
}

impl<'a> NearLinks<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let own = vec![Shortlist { links: Arc::default(), horizon: Some(Cost::MIN) }; network.client_count()];
        Self { network, longest: own.iter().cloned().map(Mutex::new).collect(), own, scanned: Vec::new() }
    }

    /// Every link of a client that costs less than `end`, in any order.
    pub(crate) fn below(&mut self, client: usize, end: Total) -> impl Iterator<Item = Link> {
        let links = match self.network.method {
            Method::Fast => self.shortlist(client, end),
            Method::Plain => self.scan(client, end),
        };
        links.iter().copied().take_while(move |link| Total::from(link.cost) < end)
    }

    fn scan(&mut self, client: usize, end: Total) -> &[Link] {
        self.scanned.clear();
        self.network.for_each_link(client, |link| {
            if Total::from(link.cost) < end {
                self.scanned.push(link);
            }
        });
        &self.scanned
    }

    #[inline]
    fn shortlist(&mut self, client: usize, end: Total) -> &[Link] {
        if self.own[client].may_lack_links_below(end) {
            let mut longest = self.longest[client].lock().unwrap_or_else(PoisonError::into_inner);
            while longest.may_lack_links_below(end) {
                let (links, horizon) = self.network.nearest_links(client, 2 * longest.links.len() + 8);
                *longest = Shortlist { links: links.into(), horizon };
            }
            self.own[client] = longest.clone();
        }
        &self.own[client].links
    }
}
