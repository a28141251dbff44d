//! How the files were read, so that a user can see whether the proof is about their problem.

use model::Decimal;

/// What a line of the account is about, in the order of the lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topic {
    Format,
    Sites,
    Clients,
    Names,
    Demands,
    Opening,
    Status,
    Capacities,
    Loads,
    MinLoads,
    Groups,
    Costs,
    Direction,
    Distance,
    Coordinates,
    Forbidden,
    Unused,
}

impl Topic {
    /// The heading of its line.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Format => "Format",
            Self::Sites => "Sites",
            Self::Clients => "Clients",
            Self::Names => "Names",
            Self::Demands => "Demands",
            Self::Opening => "Opening costs",
            Self::Status => "Status",
            Self::Capacities => "Capacities",
            Self::Loads => "Loads",
            Self::MinLoads => "Min loads",
            Self::Groups => "Groups",
            Self::Costs => "Costs",
            Self::Direction => "Direction",
            Self::Distance => "Distance",
            Self::Coordinates => "Coordinates",
            Self::Forbidden => "Forbidden",
            Self::Unused => "Unused",
        }
    }
}

/// What a reader says about how it read the files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    /// At most one for each topic, in order.
    pub(crate) facts: Vec<(Topic, String)>,
    /// Choices that are right for most files, but that the user did not make.
    pub(crate) notes: Vec<String>,
    pub(crate) measures: Measures,
}

/// What the input shows of the units of its demands and costs, and the limits that removed links while it was read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measures {
    pub(crate) demand_heading: Option<String>,
    /// The column of the costs of links, the corner of a matrix, or the part of a router's reply.
    pub(crate) cost_heading: Option<String>,
    /// The unit that times or lengths in the cells were converted to.
    pub(crate) cost_unit: Option<&'static str>,
    pub(crate) max_cost: Option<Decimal>,
    pub(crate) max_distance: Option<f64>,
}

impl Account {
    /// Adds to what is said of a topic, unless that is said already.
    pub(crate) fn tell(&mut self, topic: Topic, fact: impl ToString) {
        match self.facts.binary_search_by_key(&topic, |fact| fact.0) {
            Ok(at) if self.facts[at].1.split("; ").any(|said| said == fact.to_string()) => {}
            Ok(at) => self.facts[at].1 += &format!("; {}", fact.to_string()),
            Err(at) => self.facts.insert(at, (topic, fact.to_string())),
        }
    }

    /// What is said of a topic.
    pub(crate) fn said_of(&self, topic: Topic) -> Option<&str> {
        self.facts.iter().find(|fact| fact.0 == topic).map(|fact| &fact.1[..])
    }

    /// Takes a column off the unused ones, for a rule that is added after reading. `source` is as `"load" in a.csv`.
    pub(crate) fn mark_used(&mut self, source: &str) {
        let Some((heading, file)) = source.rfind("\" in ").map(|end| source.split_at(end + 1)) else { return };
        let Some(at) = self.facts.iter().position(|fact| fact.0 == Topic::Unused) else { return };
        let (_, unused) = self.facts.remove(at);
        for part in unused.split("; ").filter(|&part| part != source) {
            let others = part.strip_suffix(file).map(|list| list.split(", ").filter(|&other| other != heading));
            self.tell(Topic::Unused, others.map_or(part.to_owned(), |others| Vec::from_iter(others).join(", ") + file));
        }
    }

    /// Replaces what is said of a topic.
    pub(crate) fn correct(&mut self, topic: Topic, fact: impl ToString) {
        self.facts.retain(|fact| fact.0 != topic);
        self.tell(topic, fact);
    }
}
