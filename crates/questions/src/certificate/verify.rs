//! Checking a certificate against the instance and the question.
//!
//! Nothing of the search is trusted. The plan is scored from the instance. For each proof the rows are
//! listed afresh from the instance, each step that shrinks them is checked, and `tupik-check` checks the bound.
//! A proof may leave needs out, since that only lowers its bound.

use std::io::{self, BufReader, Read};

use check::Checker;
use model::{Amount, Client, Decimal, Instance, Restrictions, Site};

use super::wire::{MAGIC, PieceReader, Reader, require, unreadable};
use crate::covering::reduced::{Aim, Reduced, Step, counted};
use crate::covering::rows::{Covering, Need, sites_for};
use crate::error::{Error, Result};
use crate::question::{Objective, Question};
use crate::setting::{Score, Setting};
use crate::travel::trip::Trip;

/// The bound that says that there is no plan.
const NO_PLAN: Score = Score::MAX;
/// No number of a question has a larger exponent, or a smaller one than its negative.
const LARGEST_EXPONENT: i128 = 1000;

/// What a certificate proves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// The question that it answers.
    pub question: Question,
    /// All that follows is about the plans that respect these. They include the instance's own.
    pub restrictions: Restrictions,
    /// The open sites of a plan.
    pub open: Option<Vec<Site>>,
    /// Its objective, computed here.
    pub objective: Option<Amount>,
    /// No plan has a smaller one. `None` if there is no plan at all.
    pub lower_bound: Option<Amount>,
    /// Whether no plan is better.
    pub is_optimal: bool,
    /// As [`Answer::tolerance`](crate::Answer::tolerance).
    pub tolerance: f64,
    /// The leaves of all proofs.
    pub leaves: u64,
}

/// Whether a certificate is a question's and not a plain solve's, and the certificate again from its start.
pub fn recognise(mut certificate: impl Read) -> (bool, impl Read) {
    let mut magic = Vec::new();
    // What cannot be read is too short to be either, and the checker says so.
    let _ = (&mut certificate).take(MAGIC.len() as u64).read_to_end(&mut magic);
    (magic == MAGIC, io::Cursor::new(magic).chain(certificate))
}

/// Reads a certificate to its end, and says what it proves. One of a plain solve is welcome too.
///
/// It must answer the question that is `asked`, if any. A false one gives [`Error::Rejected`].
pub fn verify(instance: &Instance, asked: Option<&Question>, certificate: impl Read) -> Result<Verified> {
    verify_on(1, instance, asked, certificate)
}

/// As [`verify`], on so many threads.
#[doc(hidden)]
pub fn verify_on(
    threads: usize,
    instance: &Instance,
    asked: Option<&Question>,
    certificate: impl Read,
) -> Result<Verified> {
    asked.map(Question::validate).transpose()?;
    let (mut source, mut magic) = (BufReader::new(certificate), Vec::new());
    (&mut source).take(MAGIC.len() as u64).read_to_end(&mut magic).map_err(unreadable)?;
    let expect = |question: &Question| {
        let cause = format!("the certificate answers another question, with the objective {question}");
        require(asked.is_none_or(|asked| asked.essence() == question.essence()), &cause)
    };
    if magic != MAGIC {
        let proved = Checker::new(instance).threads(threads).check(magic.as_slice().chain(source)).map_err(rejected)?;
        let setting = Setting::new(&instance.restricted(proved.restrictions)?, &Question::default())?;
        expect(&setting.question)?;
        return conclude(&setting, proved.plan.map(|plan| plan.open().to_vec()), proved.lower_bound, proved.leaves);
    }

    let reader = &mut Reader(&mut source);
    let setting = &header(instance, reader)?;
    expect(&setting.question)?;
    let (mut bound, mut leaves) = (plain_bound(setting), 0);
    while reader.flag()? {
        let (proved, more) = proof(setting, reader, threads)?.unwrap_or((bound, 0));
        (bound, leaves) = (bound.max(proved), leaves + more);
    }
    let open = reader.flag()?.then(|| sites(instance, reader)).transpose()?;
    let claimed = reader.list(1, Reader::number)?.pop();
    require(claimed.unwrap_or(NO_PLAN) <= bound, "the proofs do not reach the bound that is claimed")?;
    let is_trip = setting.question.objective == Objective::Center;
    require(!is_trip || claimed.is_none_or(|claimed| Trip(claimed).is_well_formed()), "the bound is not a trip")?;
    require(reader.0.read(&mut [0]).map_err(unreadable)? == 0, "data is left over after the claim")?;
    conclude(setting, open, claimed, leaves)
}

fn rejected(cause: impl ToString) -> Error {
    Error::Rejected(cause.to_string())
}

fn conclude(setting: &Setting, open: Option<Vec<Site>>, bound: Option<Score>, leaves: u64) -> Result<Verified> {
    let score = |open: &Vec<Site>| {
        let score = setting.score(open).map_err(rejected)?;
        require(!setting.free_score(open)?.1, "the plan pays a stand-in for infinity")?;
        score.ok_or_else(|| rejected("the plan leaves too much demand beyond the limit"))
    };
    let score = open.as_ref().map(score).transpose()?;
    require(score.is_none_or(|score| bound.unwrap_or(NO_PLAN) <= score), "the plan is better than the bound")?;
    Ok(Verified {
        question: setting.question,
        restrictions: setting.instance.restrictions().clone(),
        open,
        objective: score.map(|score| setting.scale().amount(score)),
        lower_bound: bound.map(|bound| setting.scale().amount(bound)),
        is_optimal: score.is_some() && score == bound,
        tolerance: setting.tolerance(),
        leaves,
    })
}

fn sites(instance: &Instance, reader: &mut Reader) -> Result<Vec<Site>> {
    let count = instance.site_count();
    let sites = reader.list(count, |reader| reader.below(count).map(Site::new))?;
    require(sites.is_sorted_by(|a, b| a < b), "a list of sites is out of order")?;
    Ok(sites)
}

fn decimal(reader: &mut Reader) -> Result<Option<Decimal>> {
    match reader.list(2, Reader::number)?[..] {
        [] => Ok(None),
        [mantissa, exponent] if exponent.abs() <= LARGEST_EXPONENT => Ok(Some(Decimal::new(mantissa, exponent as i32))),
        _ => Err(rejected("a number of the question is out of range")),
    }
}

/// The certificate's question, under its restrictions.
fn header(instance: &Instance, reader: &mut Reader) -> Result<Setting> {
    let size = [reader.number()?, reader.number()?];
    let cause = format!("the certificate is of another instance, with {} sites and {} clients", size[0], size[1]);
    require(size == [instance.site_count() as i128, instance.client_count() as i128], &cause)?;
    let objective = Objective::ALL[reader.below(Objective::ALL.len())?];
    let question =
        Question { objective, within: decimal(reader)?, share: decimal(reader)?, unserved_cost: decimal(reader)? };

    let (own, mut stated) = (instance.restrictions(), Restrictions::default());
    stated.open.extend(sites(instance, reader)?);
    stated.closed.extend(sites(instance, reader)?);
    stated.min_sites = reader.number()?.try_into().ok();
    stated.max_sites = reader.number()?.try_into().ok();
    let keeps_forced = own.open.is_subset(&stated.open) && own.closed.is_subset(&stated.closed);
    let restricted = instance.restricted(stated).map_err(rejected)?;
    let (wide, narrow) = (instance.open_counts(), restricted.open_counts());
    let keeps_counts = wide.start() <= narrow.start() && narrow.end() <= wide.end();
    require(keeps_forced && keeps_counts, "the certificate was made without some of the instance's restrictions")?;
    Setting::new(&restricted, &question).map_err(rejected)
}

/// The bound that needs no proof.
fn plain_bound(setting: &Setting) -> Score {
    let unreachable = || setting.weight_beyond(&setting.ruler.shortest(setting.ruler.available().sites()));
    let is_out_of_reach = setting.question.objective == Objective::Sites && unreachable() > setting.spare_weight();
    setting.floor().ok().filter(|_| !is_out_of_reach).unwrap_or(NO_PLAN)
}

/// The bound on the objective that the next proof gives, and its leaves. `None` if it is withdrawn.
fn proof(setting: &Setting, reader: &mut Reader, threads: usize) -> Result<Option<(Score, u64)>> {
    let tried = reader.number()?;
    let instance = instance_of_proof(setting, tried, reader)?;
    let mut pieces = PieceReader::new(reader.0);
    let checked = Checker::new(&instance).threads(threads).check(&mut pieces);
    io::copy(&mut pieces, &mut io::sink()).map_err(unreadable)?;
    if !reader.flag()? {
        return Ok(None);
    }
    let proved = checked.map_err(rejected)?;
    require(proved.top == 1, "a proof ranks plans")?;
    require(&proved.restrictions == instance.restrictions(), "a proof is about only some of the plans")?;

    let (bound, most) = (proved.lower_bound.unwrap_or(NO_PLAN), setting.most() as Score);
    let needed = bound.saturating_add(setting.forced() as Score);
    let at_least = |sites: Score| if sites > most { NO_PLAN } else { sites };
    let bound = match setting.question.objective {
        Objective::Cost | Objective::Cover => bound,
        Objective::Sites if !Covering::is_partial(setting) => at_least(needed),
        Objective::Sites if bound > setting.spare_weight() => at_least(tried + 1),
        Objective::Center if needed > most && Trip(tried) == Trip::ENDLESS => NO_PLAN,
        Objective::Center if needed > most => tried,
        Objective::Sites | Objective::Center => return Err(rejected("a proof does not rule out what it tries")),
    };
    Ok(Some((bound, proved.leaves)))
}

/// Reads the needs and the steps of a proof, and builds its instance.
fn instance_of_proof(setting: &Setting, tried: Score, reader: &mut Reader) -> Result<Instance> {
    let (sites, clients) = (setting.instance.site_count(), setting.instance.client_count());
    let needs = reader.list(2 * clients, |reader| {
        let code = reader.below(2 * clients)?;
        Ok([Need::Near, Need::Link][code % 2](Client::new(code / 2)))
    })?;
    let steps = reader.list(needs.len() + sites, |reader| {
        let (kind, first, second) = (reader.below(3)?, reader.below(usize::MAX)?, reader.below(usize::MAX)?);
        let replace = Step::Replace { site: Site::new(first), by: Site::new(second) };
        Ok([Step::Drop { row: first }, Step::Merge { row: first, into: second }, replace][kind])
    })?;
    let (aim, end) = match setting.question.objective {
        Objective::Cost => return Ok(setting.priced.clone()),
        Objective::Cover => (Aim::LeastWeight(setting.most()), None),
        Objective::Sites if Covering::is_partial(setting) => {
            (Aim::LeastWeight(tried.try_into().map_err(rejected)?), None)
        }
        Objective::Sites => (Aim::FewestSites, None),
        Objective::Center => (Aim::FewestSites, Some(Trip(tried))),
    };
    require(end.is_none_or(Trip::is_well_formed), "a proof tries something that is not a trip")?;
    require(needs.is_sorted_by(|a, b| a < b), "a list of needs is out of order")?;
    let mut covering = Covering::default();
    for need in needs {
        let is_idle = matches!(need, Need::Near(client) if setting.weights.of(client) == 0);
        require(!is_idle, "a proof asks for a short trip for a client without demand")?;
        covering.push(setting, need, sites_for(setting, need, end))?;
    }
    let reduced = Reduced::new(setting, &covering, &steps);
    let reduced = reduced.map_err(|step| rejected(format!("a reduction does not hold: {step:?}")))?;
    counted(setting, &reduced.instance(aim)?, aim)
}
