//! The fitted numbers that decide when a technique is used, and how the dense path steps.
//!
//! None of them can make a result wrong. Most techniques pay only on large instances, where brute force cannot check
//! them, so tests [shrink](Tuning::shrunk) these numbers until a dozen sites meet them all. Numbers that no test or
//! tuner changes are constants, next to the code that uses them. All work is counted work, of about a nanosecond each.

use bound::engine::StepTuning;

/// The numbers that tests and the tuner may change. The default holds the fitted values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    /// The steps of the dense path.
    pub steps: StepTuning,
    /// The work of every task, in place of one that suits the instance and the executor.
    pub task_work: Option<u64>,

    /// Whether local search looks for plans. Without it, the tree must find them.
    pub uses_local_search: bool,
    /// Plans are crossed from so many open sites on. With fewer, they seldom differ in more than one patch.
    pub least_open_to_cross: usize,

    /// A map starts from merged clients if it has so many.
    pub least_clients_to_merge: usize,
    /// It must also have so many for each free site.
    pub clients_per_site_to_merge: usize,

    /// Under a limit on the count, the root is sifted from so many sites × clients on. Fewer are quicker to list in
    /// full.
    pub least_cells_to_sift: usize,
    /// The first core has so many sites for each that opens: fewer passes, against dearer ones.
    pub core_per_open: usize,
    /// A core pays only if all free sites are so many times as many.
    pub sites_per_core_site: usize,
    /// Above so many sites × clients, a dual ascent that goes too deep is begun again on a smaller core.
    pub least_cells_to_thin: usize,
    /// An ascent is too deep after this work for each client, which then reaches about 64 sites.
    pub deep_ascent_work: u64,
    /// The smaller core has one in so many of the sites.
    pub thinning: usize,

    /// The paths are first raced after this much work of one thread.
    pub first_race: u64,
    /// They are raced again whenever that work has grown by this factor.
    pub race_growth: u64,
    /// Whether the other path takes over after a race, whichever was quicker.
    pub always_changes_path: bool,
    /// A matrix is built for a race after this much work for each of its cells, when it costs little beside that.
    pub matrix_work_per_cell: u64,

    /// A covering changes to the simplex path after this much work of one thread, times the cube of its kernel's size.
    pub simplex_work_per_cube: u64,

    /// Regions are used from so many open sites on. With fewer, a map is one patch.
    pub least_open_for_regions: usize,
    /// Before regions are made, the tree gets at most this work, and on the dense path always this.
    pub longest_first_turn: u64,
    /// A site that is open by more than this of 255 counts as wholly open, and begins no patch.
    pub most_fractional_openness: u8,
    /// A patch holds about so many open sites at most: quick first bounds and plans, against merges to come.
    pub most_open_in_patch: u64,
    /// With a larger share of the clients on borders, regions would only merge into one. Random costs have most there.
    pub most_on_borders: f64,
    /// A region is hard if it takes this share of the budget of its first search, or more where repricing works less
    /// well. Its borders are then repriced.
    pub hard_region: f64,
    /// The tree takes over once one region holds this share of what is fractional.
    pub largest_region_share: f64,
    /// A region's search that can go on later pauses after this much work at the latest.
    pub longest_region_turn: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            steps: StepTuning::default(),
            task_work: None,
            uses_local_search: true,
            least_open_to_cross: 16,
            least_clients_to_merge: 10_000,
            clients_per_site_to_merge: 40,
            least_cells_to_sift: 1 << 16,
            core_per_open: 10,
            sites_per_core_site: 4,
            least_cells_to_thin: 1 << 20,
            deep_ascent_work: 5_000,
            thinning: 8,
            first_race: 50_000_000,
            race_growth: 4,
            always_changes_path: false,
            matrix_work_per_cell: 400,
            simplex_work_per_cube: 10,
            least_open_for_regions: 16,
            longest_first_turn: 100_000_000,
            most_fractional_openness: 230,
            most_open_in_patch: 12,
            most_on_borders: 0.4,
            hard_region: 0.5,
            largest_region_share: 0.9,
            longest_region_turn: u64::MAX,
        }
    }
}

impl Tuning {
    /// The same tuning for tiny instances. Every root is sifted, every open site begins a region, regions pause after
    /// each node, and the path changes after each task that has branched.
    #[must_use]
    pub fn shrunk(self) -> Self {
        Self {
            least_open_to_cross: 0,
            least_clients_to_merge: 0,
            clients_per_site_to_merge: 2,
            least_cells_to_sift: 0,
            core_per_open: 2,
            sites_per_core_site: 1,
            least_cells_to_thin: 0,
            deep_ascent_work: 0,
            thinning: 3,
            first_race: 0,
            race_growth: 0,
            always_changes_path: true,
            matrix_work_per_cell: 0,
            simplex_work_per_cube: 0,
            least_open_for_regions: 0,
            longest_first_turn: 0,
            most_fractional_openness: u8::MAX,
            most_open_in_patch: 0,
            most_on_borders: 1.0,
            largest_region_share: f64::INFINITY,
            longest_region_turn: 1,
            ..self
        }
    }
}
