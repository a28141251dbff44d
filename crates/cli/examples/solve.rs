//! Finds the cheapest plan for an instance that is built in code, and says who serves whom.

use tupik::{Instance, Options, Status};

fn main() -> Result<(), tupik::Error> {
    // Three sites with their opening costs, and what each would charge four clients.
    let serving = [[2, 3, 9, 8], [8, 7, 2, 3], [5, 5, 5, 5]];
    let instance = Instance::from_rows(&[4, 4, 3], &serving)?;
    let answer = tupik::solve(&instance, &Options::new())?;
    assert_eq!(answer.status, Status::Optimal);

    if let (Some(plan), Some(cost)) = (&answer.plan, answer.objective) {
        println!("{} sites open, at a total cost of {cost}", plan.open.len());
        for flow in plan.assignment.flows() {
            println!("client {} uses site {}", instance.client_label(flow.client), instance.site_label(flow.site));
        }
    }
    Ok(())
}
