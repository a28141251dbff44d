//! Writing a certificate while the searches run, in the format of `docs/formats.md`.
//!
//! The least cost takes one search, whose proof is the whole certificate. Any other question wraps the proof of each
//! search in a record of how that search is formulated. A proof is written while its search runs, so one that tries to
//! rule all plans out is withdrawn afterwards if it finds one, or ends on its budget.

use std::io::{self, Write};

use bnb::SolveError;
use model::{GroupLimit, Instance, Plan, Site, Sourcing};

use super::formulation::Formulation;
use crate::error::Result;
use crate::question::evaluator::Evaluator;
use crate::question::scale::Score;
use crate::question::solution::Solution;

const MAGIC: &[u8] = b"tupik-question\n";

/// Where a certificate goes. What is written to it is the proof of the search under way.
pub(crate) struct Certificate<'a> {
    out: Box<dyn Write + Send + 'a>,
    /// Whether proofs are wrapped, as for every question but the least cost.
    is_wrapped: bool,
}

/// The numbers of one record, seven bits to a byte.
#[derive(Default)]
struct Record(Vec<u8>);

impl Record {
    fn unsigned(&mut self, mut rest: u128) {
        while rest >= 0x80 {
            self.0.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.0.push(rest as u8);
    }

    fn number(&mut self, number: i128) {
        self.unsigned(((number << 1) ^ (number >> 127)) as u128);
    }

    fn count(&mut self, count: usize) {
        self.number(count as i128);
    }

    fn list(&mut self, numbers: &[i128]) {
        self.count(numbers.len());
        for &number in numbers {
            self.number(number);
        }
    }

    fn sites<'s>(&mut self, sites: impl IntoIterator<Item = &'s Site>) {
        self.list(&Vec::from_iter(sites.into_iter().map(|site| site.index() as i128)));
    }
}

/// What only a question with rules has. It is written as in a certificate for the least cost, without signs.
impl Record {
    fn rules(&mut self, evaluator: &Evaluator) {
        let (instance, priced) = (&evaluator.instance, &evaluator.priced);
        self.unsigned(instance.sourcing().map_or(0, |sourcing| if sourcing == Sourcing::Split { 1 } else { 2 }));
        let groups = &instance.restrictions().groups;
        self.unsigned(groups.len() as u128);
        for group in groups {
            self.group(group);
        }
        self.unsigned(priced.unit().decimals().abs_diff(priced.without_capacities().unit().decimals()).into());
    }

    fn group(&mut self, group: &GroupLimit) {
        self.unsigned(group.name.len() as u128);
        self.0.extend(group.name.as_bytes());
        self.unsigned(group.sites.len() as u128);
        let mut before = 0;
        for site in &group.sites {
            self.unsigned((site.index() - before) as u128);
            before = site.index();
        }
        self.unsigned(group.min_sites as u128);
        self.unsigned(group.max_sites.map_or(0, |most| most as u128 + 1));
    }

    /// The flows of a plan of this instance and its cost, if it has capacities.
    fn flows(&mut self, instance: &Instance, plan: &Plan) {
        let Some(shipments) = plan.shipments() else { return };
        for of_client in shipments.chunk_by(|a, b| a.client == b.client) {
            if instance.sourcing() == Some(Sourcing::Single) {
                self.unsigned(of_client[0].site.index() as u128);
                continue;
            }
            self.unsigned(of_client.len() as u128);
            for shipment in of_client {
                self.unsigned(shipment.site.index() as u128);
                self.unsigned(shipment.load as u128);
            }
        }
        self.number(plan.cost());
    }
}

impl<'a> Certificate<'a> {
    pub(crate) fn new(out: Box<dyn Write + Send + 'a>, is_wrapped: bool) -> Self {
        Self { out, is_wrapped }
    }

    fn send(&mut self, record: &Record) -> Result<()> {
        if self.is_wrapped {
            self.out.write_all(&record.0).and_then(|()| self.out.flush()).map_err(SolveError::Certificate)?;
        }
        Ok(())
    }

    /// Writes the question and its restrictions.
    pub(crate) fn header(&mut self, evaluator: &Evaluator) -> Result<()> {
        let (instance, question) = (&evaluator.instance, evaluator.question.essence());
        let mut record = Record(MAGIC.to_vec());
        record.0.push(if instance.has_rules() { 2 } else { 1 });
        record.count(instance.site_count());
        record.count(instance.client_count());
        record.count(question.objective as usize);
        for number in [question.within, question.share, question.unserved_cost] {
            match number.map(|number| number.digits()) {
                Some((mantissa, exponent)) => record.list(&[mantissa.into(), exponent.into()]),
                None => record.list(&[]),
            }
        }
        let restrictions = instance.restrictions();
        record.sites(&restrictions.open);
        record.sites(&restrictions.closed);
        for count in [restrictions.min_sites, restrictions.max_sites] {
            record.number(count.map_or(-1, |count| count as i128));
        }
        if instance.has_rules() {
            record.rules(evaluator);
        }
        self.send(&record)
    }

    /// Says what the next proof is about.
    pub(crate) fn begin_proof(&mut self, formulation: &Formulation) -> Result<()> {
        let mut record = Record::default();
        record.number(1);
        record.number(formulation.tried);
        record.list(&Vec::from_iter(formulation.needs.iter().map(|need| need.code() as i128)));
        record.count(formulation.steps.len());
        for number in formulation.steps.iter().flat_map(|step| step.code()) {
            record.count(number);
        }
        self.send(&record)
    }

    /// Ends a proof, which either counts or is withdrawn.
    pub(crate) fn end_proof(&mut self, counts: bool) -> Result<()> {
        let mut record = Record::default();
        record.number(0);
        record.number(counts.into());
        self.send(&record)
    }

    /// Ends the certificate with the best plan, and the bound that the proofs give. Without a bound there is no plan.
    pub(crate) fn claim(&mut self, evaluator: &Evaluator, plan: Option<&Solution>, bound: Option<Score>) -> Result<()> {
        let mut record = Record::default();
        record.number(0);
        record.number(plan.is_some().into());
        if let Some(solution) = plan {
            record.sites(&solution.open);
            if let Some(plan) = &solution.plan {
                record.flows(&evaluator.priced, plan);
            }
        }
        record.list(bound.as_slice());
        self.send(&record)
    }
}

/// A wrapped proof goes out in pieces, each with its length before it.
impl Write for Certificate<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_wrapped && !bytes.is_empty() {
            let mut length = Record::default();
            length.count(bytes.len());
            self.out.write_all(&length.0)?;
        }
        self.out.write_all(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
