//! An instance, and all that takes nothing but an instance.

mod packed;

use std::borrow::Cow;
use std::fs::File;
use std::path::PathBuf;

use job::{Conversion, Place, Problem};
use model::{Decimal, GroupLimit, Metric, Plan, Site};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arrays::RuleVectors;
use crate::errors::{bad_input, run};
use crate::keywords::Keywords;

/// The sites at these positions.
pub(crate) fn sites(positions: Vec<usize>) -> Vec<Site> {
    positions.into_iter().map(Site::new).collect()
}

/// The positions of these sites.
pub(crate) fn positions(sites: &[Site]) -> Vec<usize> {
    sites.iter().map(|site| site.index()).collect()
}

/// An instance, with what its files said besides. `tupik.Instance` wraps it.
#[pyclass(frozen, module = "tupik._native")]
pub(crate) struct Instance(pub(crate) Problem);

impl Instance {
    pub(crate) fn model(&self) -> &model::Instance {
        &self.0.loaded.instance
    }
}

#[pymethods]
impl Instance {
    /// Restores an instance from the bytes of `pack`, and the coordinate system that those do not hold.
    #[new]
    #[pyo3(signature = (packed, crs=None))]
    fn unpack(py: Python, packed: &[u8], crs: Option<String>) -> PyResult<Self> {
        let mut problem = py.detach(|| packed::unpack(packed))?;
        problem.loaded.crs = crs;
        Ok(Self(problem))
    }

    /// The instance as bytes, for a pickle or for a worker.
    fn pack<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &py.detach(|| packed::pack(&self.0))?))
    }

    fn fingerprint(&self, py: Python) -> String {
        py.detach(|| formats::fingerprint(self.model()))
    }

    fn site_labels(&self) -> Vec<String> {
        self.model().sites().map(|site| self.model().site_label(site).into()).collect()
    }

    fn client_labels(&self) -> Vec<String> {
        self.model().clients().map(|client| self.model().client_label(client).into()).collect()
    }

    /// Whether the sites, and the clients, have labels of their own. The numbers that stand in for them are not held.
    fn is_labelled(&self) -> (bool, bool) {
        let model = self.model();
        let is_held = |label| matches!(label, Some(Cow::Borrowed(_)));
        let site = model.sites().next().map(|site| model.site_label(site));
        let client = model.clients().next().map(|client| model.client_label(client));
        (is_held(site), is_held(client))
    }

    fn site_names(&self) -> Vec<String> {
        self.model().sites().map(|site| self.model().site_name(site).into()).collect()
    }

    fn client_names(&self) -> Vec<String> {
        self.model().clients().map(|client| self.model().client_name(client).into()).collect()
    }

    /// The position of the site with this label, or of the only one with this name.
    fn find_site(&self, text: &str) -> PyResult<usize> {
        formats::Labels::of_sites(self.model()).find(text).map_err(bad_input)
    }

    /// Where the sites and the clients are: at the locations that give the costs, or else on the map.
    fn points(&self) -> [Vec<Option<[f64; 2]>>; 2] {
        if let Some(locations) = self.model().locations() {
            return [&locations.sites, &locations.clients].map(|points| points.iter().copied().map(Some).collect());
        }
        self.model().map().map(|map| [map.sites.clone(), map.clients.clone()]).unwrap_or_default()
    }

    /// The coordinate system of the [points](Self::points), if it is known.
    fn crs(&self) -> Option<&str> {
        let is_lon_lat = match self.model().locations() {
            Some(locations) => locations.metric == Metric::GreatCircle,
            None => self.model().map().is_some_and(|map| map.is_lon_lat),
        };
        self.0.loaded.crs().or(is_lon_lat.then_some("EPSG:4326"))
    }

    /// The fewest and the most sites that may open, where those are limited.
    fn count_limits(&self) -> (Option<usize>, Option<usize>) {
        let restrictions = self.model().restrictions();
        (restrictions.min_sites, restrictions.max_sites)
    }

    /// The positions of the sites that are forced open, and of those that are forced closed.
    fn forced(&self) -> [Vec<usize>; 2] {
        let restrictions = self.model().restrictions();
        [&restrictions.open, &restrictions.closed].map(|sites| sites.iter().map(|site| site.index()).collect())
    }

    fn opening_costs(&self) -> Vec<f64> {
        self.model().sites().map(|site| self.model().stated_opening_cost(site).to_f64()).collect()
    }

    fn demand(&self) -> Vec<f64> {
        self.model().clients().map(|client| self.model().demand(client).to_f64()).collect()
    }

    /// One site's costs of serving each client's whole demand. A forbidden link is infinite.
    fn serving_costs(&self, site: usize) -> PyResult<Vec<f64>> {
        let site = self.model().sites().nth(site).ok_or_else(|| bad_input("there is no such site"))?;
        let cost = |client| self.model().stated_cost(site, client).map_or(f64::INFINITY, |cost| cost.to_f64());
        Ok(self.model().clients().map(cost).collect())
    }

    /// A copy with more forced sites and other limits on the count. As on the command line, either limit replaces an
    /// exact count whole.
    fn restricted(
        &self,
        open: Vec<usize>,
        closed: Vec<usize>,
        min_sites: Option<usize>,
        max_sites: Option<usize>,
    ) -> PyResult<Self> {
        let mut restrictions = self.model().restrictions().clone();
        restrictions.open.extend(sites(open));
        restrictions.closed.extend(sites(closed));
        restrictions.limit_count(min_sites, max_sites);
        let mut problem = self.0.clone();
        problem.loaded.instance = self.model().restricted(restrictions).map_err(bad_input)?;
        Ok(Self(problem))
    }

    /// A copy with these capacities and limits on groups.
    fn with_rules(&self, py: Python, keywords: Keywords, vectors: RuleVectors) -> PyResult<Self> {
        let (options, lists, mut problem) = (keywords.reading()?, vectors.lists()?, self.0.clone());
        run(py, |warn| {
            problem.loaded.add_rules(&options, lists)?;
            problem.loaded.warnings[self.0.loaded.warnings.len()..].iter().for_each(|new| warn(&new.to_string()));
            Ok(Self(problem))
        })
    }

    /// A copy in which at least `count` of today's sites stay open.
    fn keeping(&self, today: Vec<usize>, count: usize) -> PyResult<Self> {
        let mut problem = self.0.clone();
        problem.loaded.keep(&sites(today), count).map_err(bad_input)?;
        Ok(Self(problem))
    }

    /// How capacities are enforced, if they are.
    fn sourcing(&self) -> Option<&'static str> {
        self.model().sourcing().map(|sourcing| sourcing.name())
    }

    /// The capacity of each site, the load of each client, and the min load of each site.
    fn load_limits(&self) -> [Vec<f64>; 3] {
        let (stated, sites) = (self.model().capacities().map(|held| held.stated()), self.model().site_count());
        let floats = |numbers: &[Decimal]| numbers.iter().map(|number| number.to_f64()).collect();
        let capacity = |site: usize| stated?.stated_capacities()[site];
        [
            (0..sites).map(|site| capacity(site).map_or(f64::INFINITY, Decimal::to_f64)).collect(),
            stated.and_then(|stated| stated.stated_loads()).map_or_else(|| self.demand(), floats),
            stated.and_then(|stated| stated.stated_min_loads()).map_or_else(|| vec![0.0; sites], floats),
        ]
    }

    /// Each limited group: its name, the positions of its sites, and the fewest and the most of them that may open.
    fn group_limits(&self) -> Vec<(String, Vec<usize>, usize, Option<usize>)> {
        let members = |group: &GroupLimit| group.sites.iter().map(|site| site.index()).collect();
        let groups = self.model().restrictions().groups.iter();
        groups.map(|group| (group.name.clone(), members(group), group.min_sites, group.max_sites)).collect()
    }

    /// Refuses an instance that has neither opening costs nor a limit on the count.
    fn confirm_count(&self) -> PyResult<()> {
        let cause = "the instance has no opening costs; give opening_costs= beside costs or coordinates, opening_cost= \
                     to read, or a number of sites with max_sites=";
        self.0.loaded.confirm_count(self.model().restrictions()).map_err(|_| bad_input(cause))
    }

    /// The cost of opening these sites, with every digit.
    fn cost(&self, open: Vec<usize>) -> PyResult<String> {
        let checked = formats::plans::StatedPlan::new(sites(open)).check(self.model()).map_err(bad_input)?;
        Ok(self.model().amount(Plan::cost(&checked.plan)).to_string())
    }

    /// Writes the format that the extension names.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.confirm_count()?;
        run(py, |warn| Conversion::new(&Place::File(path), None, self.0.files.clone())?.run(&self.0.loaded, warn))
    }

    /// The JSON and the summary of `tupik bound`.
    fn bound(&self, py: Python) -> PyResult<(String, String)> {
        let texts = run(py, |warn| job::bound(self.model(), warn))?.map_err(bad_input)?;
        Ok((texts.json, texts.summary))
    }

    /// The JSON and the summary of `tupik verify --certificate`.
    fn check(&self, py: Python, path: PathBuf, keywords: Keywords) -> PyResult<(String, String)> {
        let is_plain = keywords.get("plain")?.unwrap_or_default();
        let checking = job::Checking { asked: keywords.question()?, threads: keywords.get("threads")?, is_plain };
        let mut file = Interruptible { file: File::open(path)?, raised: None };
        let texts = run(py, |warn| job::verify_certificate(&self.0.loaded, &mut file, checking, warn))?.texts;
        file.raised.map_or(Ok((texts.json, texts.summary)), Err)
    }
}

/// A file that ends when a signal handler raises.
struct Interruptible {
    file: File,
    raised: Option<PyErr>,
}

impl std::io::Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        if self.raised.is_none() {
            self.raised = Python::attach(|py| py.check_signals()).err();
        }
        if self.raised.is_some() { Ok(0) } else { self.file.read(buffer) }
    }
}
