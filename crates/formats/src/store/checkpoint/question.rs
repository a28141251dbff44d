//! What a checkpoint keeps of a question other than the least cost.

use model::{Instance, Site, Total};
use questions::{Formulation, Need, Question, SavedPlan, Snapshot, Step};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::owner::hex;

/// The question that a checkpoint belongs to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct QuestionKey {
    /// The objective and its numbers, as a summary prints them.
    pub(super) objective: String,
    /// A digest of what turns costs into trips: the demands, and the cost per distance.
    pub(super) demands: String,
}

impl QuestionKey {
    /// `None` for the least cost, which the instance alone decides.
    pub(super) fn new(instance: &Instance, question: &Question) -> Option<Self> {
        if question.is_plain() {
            return None;
        }
        let mut digest = Sha256::new();
        let rate = instance.distances().map(|distances| distances.cost_per_distance);
        for number in instance.clients().map(|client| instance.demand(client)).chain(rate) {
            digest.update(format!("{number} "));
        }
        Some(Self { objective: question.essence().to_string(), demands: hex(&digest.finalize()) })
    }
}

/// How a question stands. The rest of the file then describes its latest search, which is of a reduced instance.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredQuestion {
    pub(super) asked: QuestionKey,
    /// The positions of the best plan's sites.
    best: Option<Vec<usize>>,
    /// With a single source: the position of each client's site in that plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    assignment: Option<Vec<usize>>,
    pub(super) bound: Option<Total>,
    /// `None` if no search has begun.
    search: Option<StoredFormulation>,
}

#[derive(Serialize, Deserialize)]
struct StoredFormulation {
    tried: Total,
    needs: Vec<usize>,
    steps: Vec<[usize; 3]>,
}

impl StoredQuestion {
    pub(super) fn new(asked: QuestionKey, snapshot: &Snapshot) -> Self {
        let search = snapshot.search.as_ref().map(|(formulation, _)| StoredFormulation {
            tried: formulation.tried,
            needs: formulation.needs.iter().map(|need| need.code()).collect(),
            steps: formulation.steps.iter().map(|step| step.code()).collect(),
        });
        let positions = |sites: &Vec<Site>| sites.iter().map(|site| site.index()).collect();
        let best = snapshot.best.as_ref().map(|plan| positions(&plan.open));
        let assignment = snapshot.best.as_ref().and_then(|plan| plan.assignment.as_ref()).map(positions);
        Self { asked, best, assignment, bound: snapshot.bound, search }
    }

    /// The best plan.
    pub(super) fn best(&self) -> Option<SavedPlan> {
        let sites = |positions: &Vec<usize>| positions.iter().copied().map(Site::new).collect();
        Some(SavedPlan { open: sites(self.best.as_ref()?), assignment: self.assignment.as_ref().map(sites) })
    }

    /// What the latest search is about, if one has begun.
    pub(super) fn formulation(&self) -> Result<Option<Formulation>, String> {
        let Some(StoredFormulation { tried, needs, steps }) = &self.search else { return Ok(None) };
        let steps: Option<Vec<Step>> = steps.iter().copied().map(Step::of_code).collect();
        let steps = steps.ok_or("the checkpoint is damaged: a step is of no known kind")?;
        Ok(Some(Formulation { tried: *tried, needs: needs.iter().copied().map(Need::of_code).collect(), steps }))
    }
}
