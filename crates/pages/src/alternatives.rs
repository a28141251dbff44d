//! The tables that set plans side by side: the counts of a sweep, opposite choices, and ranked plans.

use formats::report::Breakdown;
use formats::report::layout::tidy;
use formats::report::words::{Conclusion, Firmness, Measure, Wording, best_count, replacement, savings, within_name};
use model::{Amount, Instance, Site};
use questions::{Answer, Findings, Objective, Sensitivity, Sweep};

use crate::contents::Contents;
use crate::table::{Place, Table};

/// The table of what was found beside a single plan, if anything was.
pub(crate) fn alternatives<'a>(contents: &Contents<'a>) -> Option<Table<'a>> {
    match contents.findings {
        Findings::Sweep(sweep) => Some(points(sweep, contents.wording)),
        Findings::Sensitivity(found) if !found.sites.is_empty() => Some(choices(found, contents.wording)),
        Findings::Answer(answer) if answer.ranking.len() > 1 => Some(ranks(answer, contents.wording)),
        _ => None,
    }
}

/// The names of these sites, all of them.
fn list<'a>(instance: &Instance, sites: impl IntoIterator<Item = &'a Site>) -> Option<String> {
    Some(Vec::from_iter(sites.into_iter().map(|&site| instance.site_name(site))).join(" | "))
}

/// A part as a fraction of the size of a whole.
fn fraction(part: Option<Amount>, whole: Option<Amount>) -> Option<f64> {
    Some(tidy(part?.to_f64() / whole?.to_f64().abs())).filter(|fraction| fraction.is_finite())
}

fn points<'a>(sweep: &Sweep, wording: &'a Wording) -> Table<'a> {
    let (answers, best) = (|| sweep.points.iter().map(|point| &point.answer), best_count(sweep));
    let (instance, question) = (sweep.points[0].answer.instance(), sweep.points[0].answer.question());
    let (measure, trips) = (Measure::of_objective(question), || answers().map(|it| it.plan.as_ref()?.trips));
    let note = "Each plan is the best with exactly so many sites, and is set beside the plan with one site fewer.";
    let mut table = Table::new("Sweep", note, None, wording);
    table.numbers("Sites", Measure::Count, sweep.points.iter().map(|point| Some(point.sites)));
    let status = |(place, answer): (usize, &Answer)| {
        let mark = if best == Some(place) { ", best" } else { "" };
        Some(format!("{}{mark}", Conclusion::of_answer(answer, None, wording).headline))
    };
    table.text("Status", answers().enumerate().map(status));
    table.numbers(&wording.objective_name(question), measure, answers().map(|answer| answer.objective));

    // A loss has a column of its own, and is no negative saving.
    let savings = savings(sweep);
    let before = || [None].into_iter().chain(answers().map(|answer| answer.objective));
    let saved = || savings.iter().map(|saving| saving.filter(|saving| saving.to_f64() >= 0.0));
    table.numbers("The last site saves", measure, saved());
    table.numbers("Share saved", Measure::Ratio, saved().zip(before()).map(|(saved, before)| fraction(saved, before)));
    let added = || savings.iter().map(|saving| (*saving)?.to_string().strip_prefix('-').map(str::to_owned));
    if added().any(|added| added.is_some()) {
        table.numbers("The last site adds", measure, added());
    }
    if answers().any(|answer| answer.lower_bound != answer.objective && answer.proved_ranks() == 0) {
        table.numbers("Lower bound", measure, answers().map(|answer| answer.lower_bound));
    }
    if question.unserved_cost.is_some() {
        let penalty = |answer: &Answer| Some(Breakdown::new(answer, answer.plan.as_ref()?).penalty);
        table.numbers("Penalty", Measure::Cost, answers().map(penalty));
    }
    if let Some(within) = question.within {
        table.numbers(&within_name(within, wording), Measure::Share, trips().map(|it| Some(tidy(it?.share_within?))));
    }
    table.numbers("Mean trip", Measure::Trip, trips().map(|trips| Some(tidy(trips?.mean))));
    if question.objective != Objective::Center {
        table.numbers("Longest trip", Measure::Trip, trips().map(|trips| Some(trips?.longest)));
    }
    let steps = || [None].into_iter().chain(answers().map(Answer::open)).zip(answers().map(Answer::open));
    let only_in = |these: &[Site], others: &[Site]| list(instance, these.iter().filter(|it| !others.contains(it)));
    table.text("Opens", steps().map(|(before, open)| only_in(open?, before.unwrap_or_default())));
    table.text("Closes", steps().map(|(before, open)| only_in(before?, open?)));
    table
}

fn choices<'a>(found: &Sensitivity, wording: &'a Wording) -> Table<'a> {
    let note = "Each row is about the best plan with the opposite choice at a site. A choice is close if that adds less \
                than 1%, and fixed if there is no such plan.";
    let turn = " It turns at the break-even opening cost, which is negative if it takes a subsidy.";
    let range = if found.sites.iter().all(|choice| choice.proved) { "" } else { " An unproved row gives a range." };
    let note = &[note, if wording.is_travel() { "" } else { turn }, range].concat();
    let (instance, sites, cost) = (found.best.instance(), || found.sites.iter(), Measure::Cost);
    let mut table = Table::new("Sensitivity", note, Some(Place::Site), wording);
    table.sites(["Site", "Name"], instance, &Vec::from_iter(sites().map(|choice| Some(choice.site))));
    table.flags("Open", sites().map(|choice| choice.open));
    table.text("Choice", sites().map(|choice| Some(Firmness::of(choice, &found.best).word())));
    table.numbers("The opposite adds", cost, sites().map(|choice| choice.extra_cost));
    table.numbers(
        "In percent",
        Measure::Ratio,
        sites().map(|choice| fraction(choice.extra_cost, found.best.objective)),
    );
    table.text("The opposite also", sites().map(|choice| Some(replacement(instance, choice))));
    if !wording.is_travel() {
        table.numbers("Opening cost", cost, sites().map(|choice| Some(instance.stated_opening_cost(choice.site))));
        table.numbers("Break-even", cost, sites().map(|choice| choice.break_even_opening_cost));
    }
    if sites().any(|choice| !choice.proved) {
        table.flags("Proved", sites().map(|choice| choice.proved));
        table.numbers("It adds at least", cost, sites().map(|choice| choice.least_extra_cost));
        if !wording.is_travel() {
            table.numbers("Nearest break-even", cost, sites().map(|choice| choice.nearest_break_even));
        }
    }
    table
}

fn ranks<'a>(answer: &Answer, wording: &'a Wording) -> Table<'a> {
    let (instance, question, plans) = (answer.instance(), answer.question(), || answer.ranking.iter());
    let note = match answer.proved_ranks() == answer.ranking.len() {
        true => "The best plans, each beside the first.",
        false => "The best plans, each beside the first. Plans that were not found may come before an unproved rank.",
    };
    let (measure, mut table) = (Measure::of_objective(question), Table::new("Ranked plans", note, None, wording));
    table.numbers("Rank", Measure::Count, plans().map(|plan| Some(plan.rank)));
    table.numbers(&wording.objective_name(question), measure, plans().map(|plan| Some(plan.objective)));
    table.numbers("Extra", measure, plans().map(|plan| Some(plan.extra)));
    table.numbers("In percent", Measure::Ratio, plans().map(|plan| fraction(Some(plan.extra), answer.objective)));
    table.numbers("Sites", Measure::Count, plans().map(|plan| Some(plan.open.len())));
    table.flags("Proved", plans().map(|plan| plan.proved));
    table.text("Opens", plans().map(|plan| list(instance, &plan.opens)));
    table.text("Closes", plans().map(|plan| list(instance, &plan.closes)));
    table
}
