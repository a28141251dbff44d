//! The answer in a few named values.

use bnb::Status;

use crate::contents::Contents;
use crate::finding::Finding;

pub(crate) fn summary(contents: &Contents, findings: &[Finding]) -> Vec<(&'static str, String)> {
    let mut rows = vec![("Title", contents.title.to_owned())];
    for finding in findings {
        let proved = finding.status == Status::Optimal;
        rows.extend(finding.count.map(|count| ("Sites", count.to_string())));
        rows.push(("Status", if proved { "Proved optimal".to_owned() } else { finding.status.to_string() }));
        rows.extend(finding.reason.clone().map(|reason| ("Reason", reason)));
        rows.extend(finding.objective.map(|objective| ("Objective", objective.to_string())));
        rows.extend(finding.lower_bound.map(|bound| ("Lower bound", bound.to_string())));
        let open = finding.plan.iter().flat_map(|plan| &plan.open);
        rows.extend(open.map(|&site| ("Open site", contents.instance.site_label(site).into_owned())));
    }
    rows.extend(contents.reading.iter().map(|line| ("Input", line.clone())));
    rows.extend(contents.warnings.iter().map(|line| ("Warning", line.clone())));
    rows
}
