//! Recognising a plan file, and reading our JSON, UflLib's `.opt`, and lists of open sites.

use std::collections::HashSet;

use model::{Assignment, Client, Decimal, Instance, Site};
use questions::{Objective, Question};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::flows::ListedFlows;
use super::sheet;
use super::stated::{FLOWS_VERSION, FORMAT, QUESTION_VERSION, StatedPlan};
use crate::text::{Input, Labels, ReadError, Words, decode, quote};

/// What may head a list of open sites.
const HEADERS: [&str; 8] = ["site", "sites", "open", "open sites", "open_sites", "id", "name", "facility"];

const COUNTED_FROM_ZERO: &str =
    "the plan looks counted from 0, but it must give the sites' labels, and sites without names count from 1";

/// Reads a plan for `instance`.
///
/// A name that ends in `.opt` or `.bub` settles the form; otherwise the content does.
pub fn read_plan(input: &Input, instance: &Instance) -> Result<StatedPlan, ReadError> {
    read_with_labels(input, instance, &Labels::of_sites(instance)).map_err(|error| {
        let from_zero = StatedPlan::read_counted_from_zero(input, instance);
        let has_a_zero = from_zero.is_some_and(|plan| plan.open().contains(&Site::new(0)));
        if has_a_zero { error.advising(COUNTED_FROM_ZERO) } else { error }.in_file(&input.name)
    })
}

impl StatedPlan {
    /// The plan that a file holds if its sites are positions counted from 0, as programs tend to write them.
    #[doc(hidden)]
    pub fn read_counted_from_zero(input: &Input, instance: &Instance) -> Option<Self> {
        let positions: Vec<String> = instance.sites().map(|site| site.index().to_string()).collect();
        read_with_labels(input, instance, &Labels::new("site", &positions)).ok()
    }
}

/// Recognises the form of the file, and reads it with these labels for the sites.
fn read_with_labels(input: &Input, instance: &Instance, labels: &Labels) -> Result<StatedPlan, ReadError> {
    let text = match sheet::as_written(&input.bytes) {
        Some(text) => text.to_owned(),
        None => decode(&input.bytes)?,
    };
    if text.trim_start().is_empty() {
        return Err(ReadError::new("the file is empty"));
    }
    if text.trim_start().starts_with('{') {
        return read_json(&text, instance, labels);
    }
    if let Some(delimiter) = sheet::delimiter(&text) {
        return sheet::read(&text, delimiter, instance);
    }
    let name = input.name.to_lowercase();
    if [".opt", ".bub"].iter().any(|end| name.trim_end_matches(".gz").ends_with(end)) {
        return read_opt(&text, instance);
    }
    match read_list(&text, labels) {
        Err(_) if is_opt_shaped(&text, instance) => read_opt(&text, instance),
        list => list,
    }
}

/// The position of the site with this label, if there is one.
fn get_site(labels: &Labels, label: &str) -> Option<usize> {
    // Programs that hold site numbers as floats write 7.0.
    let whole = label.split_once('.').filter(|(_, zeros)| zeros.bytes().all(|byte| byte == b'0'));
    labels.get(label).or_else(|| labels.get(whole?.0))
}

/// The site with this label, or a message that suggests the nearest.
fn find_site(labels: &Labels, label: &str) -> Result<Site, String> {
    match get_site(labels, label) {
        Some(position) => Ok(Site::new(position)),
        None => labels.find(label).map(Site::new),
    }
}

/// What every version has, so that a newer one is refused before its fields are misread.
#[derive(Deserialize)]
struct PlanHead {
    format: Option<String>,
    version: Option<u64>,
}

/// The fields of the JSON that state the plan.
#[derive(Deserialize)]
struct PlanBody<'a> {
    open: Option<Vec<serde_json::Value>>,
    assignment: Option<Vec<serde_json::Value>>,
    flows: Option<Vec<JsonFlow>>,
    restrictions: Option<serde_json::Value>,
    #[serde(borrow)]
    objective: Option<&'a RawValue>,
}

/// One of the `flows`.
#[derive(Deserialize)]
struct JsonFlow {
    client: serde_json::Value,
    site: serde_json::Value,
    share: f64,
}

/// What a plan for another question has besides.
#[derive(Deserialize)]
struct PlanWithQuestion<'a> {
    #[serde(borrow)]
    question: StatedQuestion<'a>,
}

/// The question as the JSON states it.
#[derive(Deserialize)]
struct StatedQuestion<'a> {
    objective: String,
    #[serde(borrow)]
    within: Option<&'a RawValue>,
    #[serde(borrow)]
    share: Option<&'a RawValue>,
    #[serde(borrow)]
    unserved_cost: Option<&'a RawValue>,
}

impl StatedQuestion<'_> {
    fn question(&self) -> Result<Question, String> {
        let objective = Objective::ALL.into_iter().find(|objective| objective.name() == self.objective);
        let number = |text: &RawValue| text.get().parse().map_err(|_| format!("{} is no number", quote(text.get())));
        let mut question =
            Question::new(objective.ok_or_else(|| format!("{} is no objective", quote(&self.objective)))?);
        question.within = self.within.map(number).transpose()?;
        question.share = self.share.map(number).transpose()?;
        question.unserved_cost = self.unserved_cost.map(number).transpose()?;
        question.validate().map(|()| question).map_err(|cause| cause.to_string())
    }
}

fn read_json(text: &str, instance: &Instance, labels: &Labels) -> Result<StatedPlan, ReadError> {
    let damaged = |error| ReadError::new(format!("the JSON is not a plan: {error}"));
    let head: PlanHead = serde_json::from_str(text).map_err(damaged)?;
    if let Some(format) = head.format.filter(|format| format != FORMAT) {
        return Err(ReadError::new(format!("the format is {}, but a plan's is \"{FORMAT}\"", quote(&format))));
    }
    if let Some(version) = head.version.filter(|&version| version > FLOWS_VERSION.into()) {
        return Err(ReadError::new(format!(
            "the plan has version {version}, but this release reads up to version {FLOWS_VERSION}; update tupik"
        )));
    }
    let body: PlanBody = serde_json::from_str(text).map_err(damaged)?;
    let site = |field: &str, value: &serde_json::Value| {
        let site = find_site(labels, &label_of(value));
        site.map_err(|cause| ReadError::new(format!("in \"{field}\": {cause}")))
    };
    let open = body.open.ok_or_else(|| ReadError::new("the JSON holds no plan: \"open\" is missing or null"))?;
    let mut plan = StatedPlan::new(open.iter().map(|value| site("open", value)).collect::<Result<Vec<_>, _>>()?);
    let server = |value: &serde_json::Value| (!value.is_null()).then(|| site("assignment", value)).transpose();
    plan.assignment = body.assignment.map(|values| values.iter().map(server).collect()).transpose()?;
    plan.states_capacities = body.restrictions.is_some_and(|stated| stated["capacities"].is_string());
    if let Some(flows) = body.flows {
        let flows =
            read_flows(&flows, instance, labels).map_err(|cause| ReadError::new(format!("in \"flows\": {cause}")))?;
        plan.main_sites = plan.assignment.replace(flows);
    }
    if head.version >= Some(QUESTION_VERSION.into()) {
        let asked = serde_json::from_str::<PlanWithQuestion>(text).map_err(damaged)?.question;
        plan.question = asked.question().map_err(|cause| ReadError::new(format!("in \"question\": {cause}")))?;
    }
    let Some(cost) = body.objective.map(|cost| cost.get().trim_matches('"')) else { return Ok(plan) };
    plan.cost(cost).map_err(|_| ReadError::new(format!("expected a number for \"objective\", found {}", quote(cost))))
}

/// A label that JSON holds as a string or as a number.
fn label_of(value: &serde_json::Value) -> String {
    value.as_str().map_or(value.to_string(), str::to_owned)
}

fn read_flows(listed: &[JsonFlow], instance: &Instance, sites: &Labels) -> Result<Assignment, String> {
    let labels: Vec<_> = instance.clients().map(|client| instance.client_label(client)).collect();
    let (clients, mut flows) = (Labels::new("client", &labels), ListedFlows::new(instance));
    for JsonFlow { client, site, share } in listed {
        let site = (!site.is_null()).then(|| find_site(sites, &label_of(site))).transpose()?;
        flows.push(Client::new(clients.find(&label_of(client))?), site, *share)?;
    }
    Ok(flows.into_assignment())
}

/// Whether the text has one number for each client and one more, as a `.opt` file does.
fn is_opt_shaped(text: &str, instance: &Instance) -> bool {
    let mut words = text.split_ascii_whitespace();
    words.clone().count() == instance.client_count() + 1 && words.all(|word| word.parse::<Decimal>().is_ok())
}

/// Reads UflLib's form: each client's site, counted from 0, and then the total.
fn read_opt(text: &str, instance: &Instance) -> Result<StatedPlan, ReadError> {
    let (sites, clients, found) =
        (instance.site_count(), instance.client_count(), text.split_ascii_whitespace().count());
    if found != clients + 1 {
        return Err(ReadError::new(format!(
            "expected a site for each of the {clients} clients and then the total, but found {found} values; \
             the plan may be for another instance"
        )));
    }
    let (mut words, mut assignment) = (Words::new(text), Vec::new());
    for j in 1..=clients {
        let site = words.count(format_args!("the site of client {j}"))?;
        if site >= sites {
            let last = sites - 1;
            return Err(words.error(format!("client {j} has site {site}, but this form counts sites from 0 to {last}")));
        }
        assignment.push(Site::new(site));
    }
    let total = words.word("the total")?;
    // The form cannot name a site that serves nobody, as a forced one may.
    let open = assignment.iter().chain(&instance.restrictions().open).copied();
    let plan = StatedPlan::new(open).assignment(assignment).cost(total);
    plan.map_err(|_| words.error(format!("expected a number for the total, found {}", quote(total))))
}

/// Reads labels between line ends, commas, semicolons, tabs or spaces. A label may hold any but the first.
fn read_list(text: &str, labels: &Labels) -> Result<StatedPlan, ReadError> {
    let (mut open, mut seen) = (Vec::new(), HashSet::new());
    for (line, number) in text.lines().zip(1..) {
        let line = if labels.get(line).is_some() { line } else { line.trim() };
        let is_header =
            open.is_empty() && HEADERS.contains(&line.trim_matches(['"', ',', ';']).to_lowercase().as_str());
        // A spreadsheet's #N/A or #REF! is a lost site, not a comment.
        let is_comment =
            line.strip_prefix('#').is_some_and(|rest| !rest.starts_with(char::is_uppercase) || rest.contains(' '));
        if labels.get(line).is_none() && (is_comment || is_header) {
            continue;
        }
        for label in split(line, labels) {
            let site = find_site(labels, &label).map_err(|cause| ReadError::on_line(number, cause))?;
            if !seen.insert(site) {
                let cause = format!("site {} comes twice in this list of open sites", quote(&label));
                return Err(ReadError::on_line(number, cause));
            }
            open.push(site);
        }
    }
    if open.is_empty() { Err(ReadError::new("the file names no site")) } else { Ok(StatedPlan::new(open)) }
}

/// The labels on one line. Spaces separate labels only where that gives a known one.
fn split(line: &str, labels: &Labels) -> Vec<String> {
    let is_label = |text| get_site(labels, text).is_some();
    if is_label(line) {
        return vec![line.to_owned()];
    }
    let line = line.strip_prefix('[').and_then(|line| line.strip_suffix(']')).unwrap_or(line);
    let mut quoted = false;
    let fields = line.split(|character| {
        quoted ^= character == '"';
        !quoted && matches!(character, ',' | ';' | '\t')
    });
    let mut found = Vec::new();
    for field in fields.map(str::trim) {
        match field.strip_prefix('"').and_then(|field| field.strip_suffix('"')) {
            Some(label) => found.push(label.replace("\"\"", "\"")),
            None if is_label(field) || !field.split_whitespace().any(is_label) => found.push(field.into()),
            None => found.extend(field.split_whitespace().map(str::to_owned)),
        }
    }
    found.retain(|label| !label.is_empty());
    found
}
