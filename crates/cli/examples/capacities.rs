//! Depots of limited size, of which the north must keep one. Run it as `cargo run --example capacities`.

use std::error::Error;

use tupik::{Builder, Capacities, Decimal, GroupLimit, Options, Restrictions, Site, Sourcing};

fn main() -> Result<(), Box<dyn Error>> {
    let numbers = |values: &[i64]| values.iter().map(|&value| Decimal::from(value)).collect::<Vec<_>>();
    let trips = numbers(&[1, 2, 6, 7, 6, 5, 1, 2, 4, 3, 3, 4]).into_iter().map(Some).collect();
    let builder = Builder::by_site(numbers(&[50, 50, 90]), 4, trips).demands(numbers(&[30, 40, 20, 10]));

    let mut restrictions = Restrictions::default();
    restrictions.groups.push(GroupLimit::new("north", [Site::new(1), Site::new(2)]).at_least(1));
    let capacities = Capacities::new(Sourcing::Split, vec![Some(60.into()); 3]);
    let instance = builder.costs_per_unit().build()?.restricted(restrictions)?.with_capacities(capacities)?;

    let answer = tupik::solve(&instance, &Options::new())?;
    let plan = answer.plan.ok_or("there is no plan")?;
    for flow in plan.assignment.flows() {
        let (client, site) = (instance.client_label(flow.client), instance.site_label(flow.site));
        println!("site {site} serves {}% of client {client}", 100.0 * flow.share);
    }
    for load in plan.loads.iter().filter(|load| load.is_full) {
        let (site, saving) = (instance.site_label(load.site), load.saving_per_unit.unwrap_or(0.0));
        println!("site {site} is full at {}, and one more unit there would save {saving}", load.load);
    }
    Ok(())
}
