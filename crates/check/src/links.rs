//! Each client's cheapest links, listed as far as some dual has reached, once for all threads.

use std::sync::{Arc, Mutex, PoisonError};

use model::{Client, Cost, Instance, Link, Total};

/// A client's cheapest links, and a cost that no other is below unless there is no other.
type Near = (Arc<[Link]>, Option<Cost>);

/// One thread's view. A clone shares the lists.
#[derive(Clone)]
pub(crate) struct Links<'a> {
    instance: &'a Instance,
    own: Vec<Near>,
    longest: Arc<[Mutex<Near>]>,
}

impl<'a> Links<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let own: Vec<Near> = vec![(Arc::default(), Some(Cost::MIN)); instance.client_count()];
        Self { instance, longest: own.iter().cloned().map(Mutex::new).collect(), own }
    }

    /// Every link of a client that costs less than `end`.
    pub(crate) fn below(&mut self, client: usize, end: Total) -> impl Iterator<Item = Link> {
        let is_short = |near: &Near| near.1.is_some_and(|horizon| Total::from(horizon) < end);
        if is_short(&self.own[client]) {
            let mut near = self.longest[client].lock().unwrap_or_else(PoisonError::into_inner);
            while is_short(&near) {
                let mut links = Vec::new();
                let horizon = self.instance.nearest_links(Client::new(client), 2 * near.0.len() + 8, &mut links);
                *near = (links.into(), horizon);
            }
            self.own[client] = near.clone();
        }
        self.own[client].0.iter().copied().take_while(move |link| Total::from(link.cost) < end)
    }
}
