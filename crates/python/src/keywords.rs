//! Python's keywords as the settings of a job. Each has the name and the meaning of a flag.

use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use bnb::Options;
use formats::{Given, GroupCount, ReadOptions};
use job::names::{self, Names};
use job::{Analysis, Presentation, Recipe};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use questions::Question;

use crate::errors::{bad_input, raised};

/// The keywords of a call, as a dictionary. One that is missing counts as `None`.
#[derive(FromPyObject)]
pub(crate) struct Keywords<'py>(Bound<'py, PyDict>);

/// Parses a value from its printed form, so that every kind of number is taken, and keeps its digits.
fn parse<T: FromStr>(name: &str, value: &Bound<PyAny>) -> PyResult<T> {
    let text = value.str()?.to_string();
    text.parse().map_err(|_| bad_input(format!("invalid value '{text}' for {name}")))
}

impl<'py> Keywords<'py> {
    fn item(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        Ok(self.0.get_item(name)?.filter(|value| !value.is_none()))
    }

    /// A keyword's value, which must be of exactly this type.
    pub(crate) fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        self.item(name)?.map(|value| value.extract().map_err(Into::into)).transpose()
    }

    /// A keyword's value, parsed from its printed form.
    pub(crate) fn parsed<T: FromStr>(&self, name: &str) -> PyResult<Option<T>> {
        self.item(name)?.map(|value| parse(name, &value)).transpose()
    }

    /// The choice that a keyword's word stands for.
    pub(crate) fn named<T: Copy>(&self, name: &str, names: Names<T>) -> PyResult<Option<T>> {
        self.parsed::<String>(name)?.map(|word| names::choose(name, &word, names).map_err(raised)).transpose()
    }

    /// A keyword that is a number of seconds.
    pub(crate) fn seconds(&self, name: &str) -> PyResult<Option<Duration>> {
        let refuse = |seconds| bad_input(format!("{name} must be 0 or more seconds, not {seconds}"));
        self.get(name)?.map(|seconds| job::seconds(seconds).ok_or_else(|| refuse(seconds))).transpose()
    }

    /// A keyword that is `(low, high)`, or `(both,)`.
    fn range(&self, name: &str) -> PyResult<Option<RangeInclusive<i64>>> {
        let Some(ends) = self.item(name)? else { return Ok(None) };
        match ends.try_iter()?.map(|end| parse(name, &end?)).collect::<PyResult<Vec<_>>>()?[..] {
            [low, high] | [low @ high] => Ok(Some(low..=high)),
            _ => Err(bad_input(format!("{name} must be (low, high)"))),
        }
    }

    /// The keywords of `read`.
    pub(crate) fn reading(&self) -> PyResult<ReadOptions> {
        let columns = self.get::<Vec<(String, String)>>("columns")?.unwrap_or_default();
        let limits = self.get::<Vec<String>>("group_limit")?.unwrap_or_default();
        let count = |text: &String| text.parse().map_err(|cause| bad_input(format!("group_limit '{text}': {cause}")));
        Ok(ReadOptions::new()
            .given(columns, |options, (role, name)| options.column(role, name))
            .given(self.get::<Vec<String>>("no_link")?.unwrap_or_default(), ReadOptions::no_link)
            .given(self.parsed("max_cost")?, ReadOptions::max_cost)
            .given(self.get("symmetric")?, ReadOptions::symmetric)
            .given(self.parsed("self_cost")?, ReadOptions::self_cost)
            .given(self.get::<Vec<String>>("layer")?.unwrap_or_default(), ReadOptions::layer)
            .given(self.named("format", names::FORMATS)?, ReadOptions::format)
            .given(self.parsed::<String>("encoding")?, ReadOptions::encoding)
            .given(self.named("decimal", names::DECIMAL_MARKS)?, ReadOptions::decimal_mark)
            .given(self.parsed::<String>("sheet")?, ReadOptions::sheet)
            .given(self.named("rows", names::ROWS)?, ReadOptions::rows)
            .given(self.named("coordinates", names::COORDINATES)?, ReadOptions::coordinates)
            .given(self.parsed("opening_cost")?, ReadOptions::opening_cost)
            .given(self.parsed("cost_per_distance")?, ReadOptions::cost_per_distance)
            .given(self.named("rounding", names::ROUNDINGS)?, ReadOptions::rounding)
            .given(self.parsed("min_sites")?, ReadOptions::min_sites)
            .given(self.parsed("max_sites")?, ReadOptions::max_sites)
            .given(self.parsed("max_distance")?, ReadOptions::max_distance)
            .given(self.named("capacities", names::SOURCINGS)?, ReadOptions::capacities)
            .given(self.parsed("capacity")?, ReadOptions::capacity)
            .given(self.parsed("min_load")?, ReadOptions::min_load)
            .given(limits.iter().map(count).collect::<PyResult<Vec<GroupCount>>>()?, ReadOptions::group_count)
            .given(self.get("rules_follow")?, ReadOptions::rules_follow)
            .given(self.get("count_follows")?, ReadOptions::count_follows))
    }

    /// The settings and limits of the search.
    pub(crate) fn search(&self) -> PyResult<Options> {
        Ok(Options::new()
            .given(self.get("gap")?, Options::gap)
            .given(self.named("bound", names::BOUNDS)?, Options::bound)
            .given(self.get("top")?, Options::top)
            .given(self.get("threads")?, Options::threads)
            .given(self.get("node_limit")?, Options::node_limit)
            .given(self.seconds("time_limit")?, Options::time_limit))
    }

    /// The question, if any of its keywords is given.
    pub(crate) fn question(&self) -> PyResult<Option<Question>> {
        let objective = self.named("objective", names::OBJECTIVES)?;
        let mut question = Question::new(objective.unwrap_or_default());
        question.within = self.parsed("within")?;
        question.share = self.parsed("share")?;
        question.unserved_cost = self.parsed("unserved_cost")?;
        Ok((objective.is_some() || question != Question::default()).then_some(question))
    }

    /// How the reports are to look.
    pub(crate) fn presentation(&self) -> PyResult<Presentation> {
        Ok(Presentation {
            title: self.get("title")?,
            trip_unit: self.get("trip_unit")?,
            demand_unit: self.get("demand_unit")?,
            background: self.get("background")?,
            tiles: self.get("tiles")?,
        })
    }

    /// Whether the call is one solve, a sweep or a study of sensitivity.
    pub(crate) fn analysis(&self) -> PyResult<Analysis> {
        Ok(match self.get::<(usize, usize)>("counts")? {
            Some((first, last)) => Analysis::Sweep(first..=last),
            None if self.get("sensitivity")? == Some(true) => Analysis::Sensitivity,
            None => Analysis::Solve,
        })
    }

    /// The keywords of `generate`.
    pub(crate) fn recipe(&self, family: &str) -> PyResult<Recipe> {
        Ok(Recipe {
            family: names::choose("the family", family, names::FAMILIES).map_err(raised)?,
            sites: self.parsed("sites")?,
            clients: self.parsed("clients")?,
            opening: self.range("opening")?,
            serving: self.range("serving")?,
            symmetric: self.get("symmetric")?.unwrap_or(false),
            side: self.parsed("side")?,
            k: self.parsed("k")?,
            links: self.parsed("links")?,
        })
    }
}
