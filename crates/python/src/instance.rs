//! An instance, and all that takes nothing but an instance.

use std::fs::File;
use std::path::PathBuf;

use formats::{Destination, Export, ExportFormat, Format, Input, ReadOptions, report};
use model::{Plan, Site};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::{bad_input, cannot_write};

pub(crate) fn sites(positions: Vec<usize>) -> Vec<Site> {
    positions.into_iter().map(Site::new).collect()
}

pub(crate) fn positions(sites: &[Site]) -> Vec<usize> {
    sites.iter().map(|site| site.index()).collect()
}

#[pyclass(frozen, module = "tupik._native")]
pub(crate) struct Instance(pub(crate) model::Instance);

#[pymethods]
impl Instance {
    /// The inverse of `pack`.
    #[new]
    fn unpack(py: Python, packed: &[u8]) -> PyResult<Self> {
        let loaded =
            py.detach(|| ReadOptions::new().format(Format::Json).read(Input::new(packed, "a packed instance")?));
        Ok(Self(loaded.map_err(bad_input)?.instance))
    }

    /// The whole instance, in our JSON format.
    fn pack<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut packed = Vec::new();
        py.detach(|| {
            Export::new(&self.0, ExportFormat::Json).map_err(bad_input)?.write(&mut packed).map_err(cannot_write)
        })?;
        Ok(PyBytes::new(py, &packed))
    }

    fn fingerprint(&self, py: Python) -> String {
        py.detach(|| formats::fingerprint(&self.0))
    }

    fn site_labels(&self) -> Vec<String> {
        self.0.sites().map(|site| self.0.site_label(site).into()).collect()
    }

    fn client_labels(&self) -> Vec<String> {
        self.0.clients().map(|client| self.0.client_label(client).into()).collect()
    }

    fn opening_costs(&self) -> Vec<f64> {
        self.0.sites().map(|site| self.0.stated_opening_cost(site).to_f64()).collect()
    }

    fn demand(&self) -> Vec<f64> {
        self.0.clients().map(|client| self.0.demand(client).to_f64()).collect()
    }

    /// One site's costs of serving each client's whole demand. A forbidden link is infinite.
    fn serving_costs(&self, site: usize) -> PyResult<Vec<f64>> {
        let site = self.0.sites().nth(site).ok_or_else(|| bad_input("there is no such site"))?;
        Ok(self
            .0
            .clients()
            .map(|client| self.0.stated_cost(site, client).map_or(f64::INFINITY, |cost| cost.to_f64()))
            .collect())
    }

    /// Adds forced sites. As on the command line, either limit replaces an exact count whole.
    fn restricted(
        &self,
        open: Vec<usize>,
        closed: Vec<usize>,
        min_sites: Option<usize>,
        max_sites: Option<usize>,
    ) -> PyResult<Self> {
        let mut restrictions = self.0.restrictions().clone();
        restrictions.open.extend(sites(open));
        restrictions.closed.extend(sites(closed));
        restrictions.limit_count(min_sites, max_sites);
        self.0.restricted(restrictions).map(Self).map_err(bad_input)
    }

    /// The cost of opening these sites, with every digit.
    fn cost(&self, open: Vec<usize>) -> PyResult<String> {
        let checked = formats::plans::StatedPlan::new(sites(open)).check(&self.0).map_err(bad_input)?;
        Ok(self.0.amount(Plan::cost(&checked.plan)).to_string())
    }

    /// Writes the format that the extension names, and returns what that format loses.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<Vec<String>> {
        let unknown = || bad_input(format!("the extension of {} names no instance format", path.display()));
        let export = Export::new(&self.0, ExportFormat::of_path(&path).ok_or_else(unknown)?).map_err(bad_input)?;
        py.detach(|| Destination::new(&path)?.write(|out| export.write(out))).map_err(cannot_write)?;
        Ok(export.losses().to_vec())
    }

    /// The JSON and the summary of `tupik bound`.
    fn bound(&self, py: Python) -> PyResult<(String, String)> {
        py.detach(|| {
            let found = bound::dead_end(&self.0).map_err(bad_input)?;
            Ok((report::bound_json(&self.0, &found), report::bound_summary(&self.0, &found)))
        })
    }

    /// The JSON and the summary of `tupik verify --certificate`.
    fn check(&self, py: Python, path: PathBuf) -> PyResult<(String, String)> {
        let mut file = Interruptible { file: File::open(path)?, raised: None };
        let verdict = py.detach(|| check::check(&self.0, &mut file));
        file.raised
            .map_or_else(|| Ok((report::proof_json(&self.0, &verdict), report::proof_summary(&self.0, &verdict))), Err)
    }
}

/// A file that ends when a signal handler raises.
struct Interruptible {
    file: File,
    raised: Option<PyErr>,
}

impl std::io::Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.raised = self.raised.take().or_else(|| Python::attach(|py| py.check_signals()).err());
        if self.raised.is_some() { Ok(0) } else { self.file.read(buffer) }
    }
}
