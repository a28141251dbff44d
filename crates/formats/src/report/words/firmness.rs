//! Which choices are firm and which are close: by the opposite choice at each site, or by the runners-up.

use bnb::Status;
use model::{Amount, Instance, Site};
use questions::{Answer, Sensitivity, SiteChoice};

use super::lists::{EXAMPLES, capitalised, changes, sites};
use super::wording::{Measure, Wording};
use crate::report::layout::counted;

/// A choice is close if its opposite adds less than this share to the objective.
const CLOSE: f64 = 0.01;

/// How much hangs on the choice at a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Firmness {
    /// No plan with the opposite choice meets the rules.
    Fixed,
    /// The opposite choice adds at least 1%.
    Firm,
    /// The opposite choice adds less than 1%.
    Close,
    /// A limit stopped the search before it could tell.
    Unsettled,
}

impl Firmness {
    /// That of one choice of the best plan.
    pub fn of(choice: &SiteChoice, best: &Answer) -> Self {
        let threshold = CLOSE * best.objective.map_or(0.0, Amount::to_f64).abs();
        let is_close = |extra: Amount| extra.to_f64() < threshold || extra.to_f64() <= 0.0;
        match choice.least_extra_cost {
            None => Self::Fixed,
            Some(_) if choice.extra_cost.is_some_and(is_close) => Self::Close,
            Some(least) if !is_close(least) && best.status == Status::Optimal => Self::Firm,
            Some(_) => Self::Unsettled,
        }
    }

    /// Its word in a table.
    pub fn word(self) -> &'static str {
        match self {
            Self::Fixed => "fixed",
            Self::Firm => "firm",
            Self::Close => "close",
            Self::Unsettled => "unsettled",
        }
    }
}

/// A part of a whole as a percentage with at least two digits.
pub fn percent_of(part: f64, whole: f64) -> String {
    match 100.0 * part / whole.abs() {
        _ if part == 0.0 => "0%".to_owned(),
        percent if percent.abs() < 1e-4 => "under 0.0001%".to_owned(),
        percent => format!("{percent:.*}%", (1.0 - percent.abs().log10().floor()).clamp(1.0, 5.0) as usize),
    }
}

/// "at no loss", or "for a rise of 0.12% in the total cost".
fn for_extra(extra: Amount, best: &Answer, wording: &Wording) -> String {
    let rise = match (extra.to_f64(), best.objective.map_or(0.0, Amount::to_f64)) {
        (0.0, _) => return "at no loss".to_owned(),
        (..0.0, _) => return "and do better".to_owned(),
        (_, 0.0) => wording.say(extra, Measure::of_objective(best.question())),
        (extra, objective) => percent_of(extra, objective),
    };
    format!("for a rise of {rise} in the {}", wording.objective_name(best.question()).to_lowercase())
}

/// What else changes with the opposite choice at a site, as in "opens A and closes B".
pub fn replacement(instance: &Instance, choice: &SiteChoice) -> String {
    let others = |sites: &[Site]| Vec::from_iter(sites.iter().copied().filter(|&site| site != choice.site));
    changes(instance, &others(&choice.opens), &others(&choice.closes))
}

/// How firm the open sites of the best plan are, and what would replace those that are least so.
pub(super) fn firmness(found: &Sensitivity, wording: &Wording) -> Vec<String> {
    let (best, instance, mut sentences) = (&found.best, found.best.instance(), Vec::new());
    let mut open: Vec<&SiteChoice> = found.sites.iter().filter(|choice| choice.open).collect();
    let extra = |choice: &SiteChoice| choice.extra_cost.map_or(f64::INFINITY, Amount::to_f64);
    open.sort_by(|a, b| extra(a).total_cmp(&extra(b)));
    let total = wording.objective_name(best.question()).to_lowercase();
    let kinds = [
        (Firmness::Fixed, ["fixed"; 2], "no plan can do without".to_owned()),
        (Firmness::Firm, ["a firm choice", "firm choices"], format!("the {total} rises by 1% or more without")),
        (Firmness::Close, ["a close choice", "close choices"], format!("the {total} rises by less than 1% without")),
        (Firmness::Unsettled, ["not settled"; 2], "the search stopped before it could judge".to_owned()),
    ];
    for (kind, [one, many], reason) in kinds {
        let these = Vec::from_iter(open.iter().filter(|it| Firmness::of(it, best) == kind).map(|it| it.site));
        let names = capitalised(&sites(instance, &these));
        sentences.extend(match these.len() {
            0 => None,
            1 => Some(format!("{names} is {one}: {reason} it.")),
            _ => Some(format!("{names} are {many}: {reason} any one of them.")),
        });
    }
    let mut told: Vec<&SiteChoice> = Vec::new();
    for choice in open {
        let Some(extra) = choice.extra_cost.filter(|_| told.len() < EXAMPLES) else { break };
        if told.iter().all(|other| (&other.opens, &other.closes) != (&choice.opens, &choice.closes)) {
            sentences.push(format!(
                "{} {}.",
                swap(instance, &choice.opens, &choice.closes),
                for_extra(extra, best, wording)
            ));
            told.push(choice);
        }
    }
    sentences
}

/// "A and B could replace C".
fn swap(instance: &Instance, opens: &[Site], closes: &[Site]) -> String {
    capitalised(&match (opens.is_empty(), closes.is_empty()) {
        (true, _) => format!("{} could close", sites(instance, closes)),
        (_, true) => format!("{} could open too", sites(instance, opens)),
        _ => format!("{} could replace {}", sites(instance, opens), sites(instance, closes)),
    })
}

/// How near the second plan of a ranking comes, and which sites are in every plan.
pub(super) fn runners_up(answer: &Answer, wording: &Wording) -> Vec<String> {
    let [best, second, ..] = &answer.ranking[..] else { return Vec::new() };
    let (instance, found) = (answer.instance(), if second.proved { "" } else { " found" });
    let (swap, extra) = (swap(instance, &second.opens, &second.closes), for_extra(second.extra, answer, wording));
    let mut sentences = vec![format!("{swap} {extra}, in the next best plan{found}.")];
    let stays = |site: &&Site| answer.ranking.iter().all(|plan| !plan.closes.contains(site));
    let constant: Vec<&Site> = best.open.iter().filter(stays).collect();
    if !constant.is_empty() {
        let (names, verb) = (sites(instance, constant.iter().copied()), if constant.len() == 1 { "is" } else { "are" });
        let plans = counted(answer.ranking.len(), "ranked plan");
        sentences.push(format!("{} {verb} open in each of the {plans}.", capitalised(&names)));
    }
    sentences
}
