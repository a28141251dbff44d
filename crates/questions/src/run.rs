//! What all solves of one question share: the limits, the watcher, the certificate, and the best plan and bound.

use std::io::Write;
use std::ops::ControlFlow;
use std::time::Duration;

use bnb::exchange::{Bounds, Driver, Request, Watcher};
use bnb::{Options, SolveError, Status};
use model::{Amount, Infeasible, Instance, Site, Total, Unit};

use crate::answer::{Answer, Impossible};
use crate::certificate::write::{Certificate, Statement};
use crate::error::{Error, Result};
use crate::setting::{Scale, Score, Setting};

pub(crate) type Watch<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + 'a>;

/// The state of a search for any question.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The time so far.
    pub elapsed: Duration,
    /// The nodes so far.
    pub nodes: u64,
    /// Of the best plan so far. In a sweep, for the count under way.
    pub objective: Option<Amount>,
    /// No plan has a smaller objective.
    pub lower_bound: Option<Amount>,
    /// (objective − lower bound) / |objective|, where that has a value.
    pub gap: Option<f64>,
    /// An estimate: of the tree, of a sweep's counts, or of a sensitivity's sites.
    pub share_done: Option<f64>,
}

impl Progress {
    /// That of a single solve for the least cost.
    pub fn of_solve(progress: &bnb::Progress, unit: Unit) -> Self {
        let bnb::Progress { elapsed, nodes, objective, lower_bound, gap, share_done, .. } = *progress;
        let [objective, lower_bound] = [objective, lower_bound].map(|total| total.map(|total| unit.amount(total)));
        Self { elapsed, nodes, objective, lower_bound, gap, share_done }
    }
}

pub(crate) struct Run<'a> {
    series: Driver,
    watch: Option<Watch<'a>>,
    certificate: Option<Certificate<'a>>,
    scale: Scale,
    /// The best plan so far, with its sites in input order.
    pub(crate) best: Option<(Score, Vec<Site>)>,
    /// No plan scores less.
    pub(crate) bound: Score,
    pub(crate) impossible: Option<Impossible>,
    /// What turns a cost of the solve under way into a score, if anything does.
    pub(crate) offset: Option<Total>,
    /// The weight of all rows, if the solves are of a covering with weights.
    pub(crate) stake: Option<Total>,
    /// The counts of a sweep, or the sites of a sensitivity, that are done, and how many there are.
    pub(crate) steps: Option<(usize, usize)>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        options: &Options,
        watch: Option<Watch<'a>>,
        certificate: Option<Certificate<'a>>,
    ) -> Result<Self> {
        let (series, scale) = (Driver::new(options)?, Scale::Count(Unit::new(0)));
        if series.top() > 1 {
            return Err(SolveError::Options("plans are ranked only in a single solve for the least cost".into()).into());
        }
        Ok(Self {
            series,
            watch,
            certificate,
            scale,
            best: None,
            bound: 0,
            impossible: None,
            offset: None,
            stake: None,
            steps: None,
        })
    }

    /// Begins on a question, with the bound that needs no search. Returns whether it may have a plan.
    pub(crate) fn begin(&mut self, setting: &Setting) -> Result<bool> {
        self.certificate.as_mut().map(|certificate| certificate.header(setting)).transpose()?;
        (self.scale, self.best, self.impossible, self.offset) = (setting.scale(), None, None, None);
        match setting.floor() {
            Ok(floor) => self.bound = floor,
            Err(reason) => self.impossible = Some(Impossible::Restrictions(reason)),
        }
        Ok(self.impossible.is_none())
    }

    /// Takes the plan that the options start from, if any.
    pub(crate) fn take_start(&mut self, setting: &Setting) -> Result<()> {
        let Some(mut open) = self.series.start().map(<[Site]>::to_vec) else { return Ok(()) };
        open.sort_unstable();
        open.dedup();
        let score = setting.score(&open).map_err(SolveError::Start)?;
        let reason = "cannot start from this plan: it leaves too much demand beyond the limit";
        self.best = Some((score.ok_or_else(|| SolveError::Options(reason.into()))?, open));
        Ok(())
    }

    /// Keeps these sites, which are in input order, if they are a plan that is no worse than the best.
    pub(crate) fn offer(&mut self, setting: &Setting, open: Vec<Site>) {
        if let Ok(Some(score)) = setting.score(&open)
            && self.score().is_none_or(|best| score <= best)
        {
            self.best = Some((score, open));
        }
    }

    pub(crate) fn score(&self) -> Option<Score> {
        self.best.as_ref().map(|best| best.0)
    }

    pub(crate) fn open(&self) -> Option<&[Site]> {
        self.best.as_ref().map(|best| &best.1[..])
    }

    /// Takes the bound of a solve whose costs are scores.
    pub(crate) fn raise(&mut self, setting: &Setting, bound: Option<Score>) {
        match bound {
            Some(bound) => self.bound = self.bound.max(bound),
            None => self.impossible = Some(Impossible::Restrictions(Infeasible::NoCover { most: setting.most() })),
        }
    }

    /// Whether a plan of this score is as near to the bound as was asked for.
    pub(crate) fn is_near(&self, score: Score, bound: Score) -> bool {
        let allowed = self.series.gap();
        score <= bound || (allowed > 0.0 && self.scale.gap(score, bound).is_some_and(|gap| gap <= allowed))
    }

    /// Whether there is nothing left to search for, or no time to.
    pub(crate) fn is_over(&mut self) -> bool {
        self.impossible.is_some()
            || self.score().is_some_and(|score| self.is_near(score, self.bound))
            || self.is_stopped()
    }

    pub(crate) fn is_stopped(&mut self) -> bool {
        self.halt().is_some()
    }

    /// The limit that has struck, if any.
    pub(crate) fn halt(&mut self) -> Option<Status> {
        self.with_series(Driver::poll)
    }

    pub(crate) fn nodes_and_time(&self) -> (u64, Duration) {
        (self.series.nodes(), self.series.elapsed())
    }

    /// Calls the solver, with a watcher that speaks of the question.
    pub(crate) fn with_series<T>(&mut self, call: impl FnOnce(&Driver, Watcher) -> T) -> T {
        let (score, Self { series, watch, scale, bound, offset, steps, .. }) = (self.score(), self);
        call(series, &mut |solve| {
            let Some(watch) = watch else { return ControlFlow::Continue(()) };
            let as_score = |cost: Option<Total>| Some(cost? + (*offset)?);
            let score = score.into_iter().chain(as_score(solve.objective)).min();
            let bound = as_score(solve.lower_bound).map_or(*bound, |solve| solve.max(*bound));
            watch(&Progress {
                elapsed: solve.elapsed,
                nodes: solve.nodes,
                objective: score.map(|score| scale.amount(score)),
                lower_bound: Some(scale.amount(bound)),
                gap: score.and_then(|score| scale.gap(score, bound)),
                share_done: steps.map(|(done, all)| done as f64 / all as f64),
            })
        })
    }

    /// One solve, which goes into the certificate. With a target it asks only whether some plan costs at most that.
    pub(crate) fn solve(
        &mut self,
        instance: &Instance,
        statement: Statement,
        start: Option<Vec<Site>>,
        target: Option<Total>,
    ) -> Result<Bounds> {
        let mut certificate = self.certificate.take();
        let mut out = certificate.as_mut().map(|certificate| certificate.begin(statement)).transpose()?;
        let errand = Request {
            start,
            target,
            gap_base: self.stake,
            certificate: out.as_mut().map(|out| out as &mut (dyn Write + Send)),
            ..Request::default()
        };
        let found = self.with_series(|series, look| series.search(instance, errand, look))?;
        let found = Bounds { plan: found.best().cloned(), bound: found.lower_bound };
        drop(out);
        let counts = target.is_none_or(|target| rules_out(&found, target));
        certificate.as_mut().map(|certificate| certificate.end(counts)).transpose()?;
        self.certificate = certificate;
        Ok(found)
    }

    /// Ends the question, and its certificate.
    pub(crate) fn answer(&mut self, setting: &Setting) -> Result<Answer> {
        let (scale, score, bound) = (self.scale, self.score(), Some(self.bound).filter(|_| self.impossible.is_none()));
        if score.is_some_and(|score| bound.is_none_or(|bound| score < bound)) {
            return Err(Error::Bug("a plan is better than the bound".into()));
        }
        if self.open().map(|open| setting.free_score(open)).transpose()?.is_some_and(|score| score.1) {
            return Err(SolveError::Oversized("a stand-in for infinity".into()).into());
        }
        let status = match score {
            _ if bound.is_none() => Status::Infeasible,
            Some(score) if score == self.bound => Status::Optimal,
            Some(score) if self.is_near(score, self.bound) => Status::GapLimit,
            _ => self.halt().ok_or_else(|| Error::Bug("the search ended without a proof".into()))?,
        };
        let open = self.best.as_ref().map(|best| &best.1[..]);
        self.certificate.as_mut().map(|certificate| certificate.claim(open, bound)).transpose()?;
        Ok(Answer {
            status,
            plan: open.map(|open| setting.service(open)),
            objective: score.map(|score| scale.amount(score)),
            lower_bound: bound.map(|bound| scale.amount(bound)),
            gap: score.zip(bound).and_then(|(score, bound)| scale.gap(score, bound)),
            tolerance: setting.tolerance(),
            infeasible: self.impossible.clone(),
            nodes: self.series.nodes(),
            elapsed: self.series.elapsed(),
        })
    }
}

/// Whether a solve has shown that no plan costs at most `target`.
pub(crate) fn rules_out(found: &Bounds, target: Total) -> bool {
    found.bound.is_none_or(|bound| bound > target)
}
