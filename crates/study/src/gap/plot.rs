//! The plot of a study. For each gap, it shows the share of instances that stay within it: one panel for each folder.
//!
//! Curves differ in their dashes as well as their colours, so that they survive printing in grey.

use bnb::Status;
use formats::report::layout::{Anchor, Svg, counted, plain, round_step, tidy, width};

use super::measure::{Entry, Measurement};
use super::results::Results;
use super::score::Score;
use super::summary_tables::priced_label;

/// With more folders than this, one panel holds them all, as each would be too small to read.
const MOST_PANELS: usize = 18;
/// The size of a panel's plotting area, if there are several.
const AREA: [f64; 2] = [220.0, 160.0];
/// The size of the plotting area of a panel that stands alone.
const SINGLE_AREA: [f64; 2] = [440.0, 260.0];
/// The room to the left of a plotting area.
const LEFT: f64 = 56.0;
/// The room above it.
const TOP: f64 = 44.0;
/// The room to its right.
const RIGHT: f64 = 18.0;
/// The room below it.
const BOTTOM: f64 = 46.0;
/// The height of a line of the legend.
const LINE: f64 = 20.0;
/// The most room that a name gets in the legend.
const LONGEST_KEY: f64 = 330.0;
/// About the width of a letter.
const LETTER: f64 = 6.6;
const COLOURS: [&str; 7] = ["#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES: [&str; 6] = ["none", "7 3", "2 2", "9 3 2 3", "13 4", "6 2 2 2 2 2"];
const THRESHOLD: &str = r##"fill="none" stroke="#777" stroke-dasharray="1 2.5""##;
const SMALL: &str = r#"font-size="11""#;

/// The SVG attributes of the curve with this number.
fn curve_style(series: usize) -> String {
    let (colour, dashes) = (COLOURS[series % COLOURS.len()], DASHES[series % DASHES.len()]);
    format!(r#"fill="none" stroke="{colour}" stroke-width="1.8" stroke-dasharray="{dashes}" stroke-linejoin="round""#)
}

/// The end of a name, if it has more letters than fit.
fn shortened(name: &str, room: f64) -> String {
    let letters: Vec<char> = plain(name).chars().collect();
    match letters.len().saturating_sub((room / LETTER) as usize) {
        0 => letters.iter().collect(),
        excess => ['…'].iter().chain(&letters[excess..]).collect(),
    }
}

/// The whole plot, with its legend, as SVG.
pub(super) fn draw(results: &Results) -> String {
    let mut panels = results.folders();
    if !(1..=MOST_PANELS).contains(&panels.len()) {
        panels = vec![("All instances", results.entries.iter().collect())];
    }
    let area = if panels.len() == 1 { SINGLE_AREA } else { AREA };
    let (cell_width, cell_height) = (LEFT + area[0] + RIGHT, TOP + area[1] + BOTTOM);
    let columns = if panels.len() == 4 { 2 } else { panels.len().min(3) };
    let page_width = columns as f64 * cell_width;
    let legend = legend(results, panels.len().div_ceil(columns) as f64 * cell_height, page_width);
    let page_height = legend.last().map_or(0.0, |key| key.at[1]) + LINE;

    let shorten = results.shortener();
    let mut svg = Svg::new([page_width, page_height], "The distribution of true gaps and of the guarantee δ");
    for (position, (title, entries)) in panels.iter().enumerate() {
        let (row, column) = (position / columns, position % columns);
        let corner = [column as f64 * cell_width + LEFT, row as f64 * cell_height + TOP];
        draw_panel(&mut svg, results, &shorten(title), entries, corner, area);
    }
    for LegendKey { name, style, at: [x, y] } in legend {
        svg.path(&format!("M{x:.1} {y:.1}h28"), &style);
        svg.text([x + 34.0, y + 4.0], Anchor::Start, &name, "");
    }
    svg.finish()
}

/// One entry of the legend: a piece of a line, and its name.
struct LegendKey {
    name: String,
    style: String,
    /// Where the piece of line begins.
    at: [f64; 2],
}

/// The keys of the curves and of the threshold, set in lines from `top` down.
fn legend(results: &Results, top: f64, page_width: f64) -> Vec<LegendKey> {
    let paper = format!("true gap of the paper's heuristic{}", priced_label(&results.summary()));
    let names = [paper.as_str(), "its guarantee δ"].into_iter().chain(results.heuristics.iter().map(String::as_str));
    let curves = names.enumerate().map(|(series, name)| (shortened(name, LONGEST_KEY), curve_style(series)));
    let threshold = (format!("threshold {}%", tidy(100.0 * results.threshold)), THRESHOLD.to_owned());

    let (mut keys, mut x, mut y) = (Vec::new(), LEFT, top + LINE / 2.0);
    for (name, style) in curves.chain([threshold]) {
        let length = 48.0 + LETTER * 0.9 * width(&name) as f64;
        if x + length > page_width {
            (x, y) = (LEFT, y + LINE);
        }
        keys.push(LegendKey { name, style, at: [x, y] });
        x += length;
    }
    keys
}

/// The gaps of each curve in ascending order: the paper's, δ, and then those of the caller's heuristics.
/// An instance without a plan has no gap, so its curve ends below 100%.
fn series(proved: &[&Measurement], heuristics: usize) -> Vec<Vec<f64>> {
    let exact = |score: &Score| score.gap?.exact();
    let mut series = vec![Vec::new(); 2 + heuristics];
    for measured in proved {
        let gaps = [exact(&measured.paper), measured.delta].into_iter().chain(measured.heuristics.iter().map(exact));
        for (curve, gap) in series.iter_mut().zip(gaps) {
            curve.extend(gap);
        }
    }
    for curve in &mut series {
        curve.sort_by(f64::total_cmp);
    }
    series
}

/// The plotting area of one panel, with the scale of its gaps.
struct Axes {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
    /// The gap between two ticks.
    step: f64,
    /// The number of those steps.
    steps: usize,
}

impl Axes {
    /// Axes with this corner and size, whose ticks are round and reach a little beyond the `largest` gap.
    fn new([left, top]: [f64; 2], [width, height]: [f64; 2], largest: f64) -> Self {
        let reach = largest * 1.02;
        let step = round_step(reach / 7.0);
        Self { left, top, width, height, step, steps: (reach / step).ceil() as usize }
    }

    fn x(&self, gap: f64) -> f64 {
        self.left + self.width * gap / (self.steps as f64 * self.step)
    }

    fn y(&self, share: f64) -> f64 {
        self.top + self.height * (1.0 - share)
    }

    /// Draws the grid, both axes with their ticks and titles, and the line of the threshold.
    fn draw(&self, svg: &mut Svg, threshold: f64) {
        let Self { left, top, .. } = *self;
        let (right, bottom) = (left + self.width, top + self.height);
        for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
            svg.path(&format!("M{left} {:.1}H{right}", self.y(share)), r##"stroke="#ddd" stroke-width="0.6""##);
            svg.text([left - 6.0, self.y(share) + 4.0], Anchor::End, &format!("{}", 100.0 * share), SMALL);
        }
        let mut lines = format!("M{left} {top}V{bottom}H{right}");
        for tick in 0..=self.steps {
            let gap = tick as f64 * self.step;
            lines += &format!("M{:.1} {bottom}v4", self.x(gap));
            svg.text([self.x(gap), bottom + 16.0], Anchor::Middle, &tidy(100.0 * gap).to_string(), SMALL);
        }
        svg.path(&lines, r##"fill="none" stroke="#222" stroke-width="0.8""##);
        svg.text([left + self.width / 2.0, bottom + 32.0], Anchor::Middle, "gap, % of the plan's cost", SMALL);
        let upright = format!(r#"{SMALL} transform="rotate(-90 {} {})""#, left - 32.0, self.y(0.5));
        svg.text([left - 32.0, self.y(0.5)], Anchor::Middle, "instances within the gap, %", &upright);
        svg.path(&format!("M{:.1} {top}V{bottom}", self.x(threshold)), THRESHOLD);
    }

    /// The path of a staircase that rises at each of these sorted gaps, and would reach the top after `count` of them.
    fn staircase(&self, gaps: &[f64], count: usize) -> String {
        let (mut path, mut within) = (format!("M{} {}", self.left, self.top + self.height), 0);
        // Gaps that fall on one spot of the page make one step.
        for run in gaps.chunk_by(|&a, &b| (2.0 * self.x(a)).round() == (2.0 * self.x(b)).round()) {
            within += run.len();
            path += &format!("H{:.1}V{:.1}", self.x(run[0]), self.y(within as f64 / count as f64));
        }
        format!("{path}H{}", self.left + self.width)
    }
}

/// Draws the title, the axes and the curves of these instances, in an area with this corner and size.
fn draw_panel(svg: &mut Svg, results: &Results, title: &str, entries: &[&Entry], corner: [f64; 2], size: [f64; 2]) {
    let measured = entries.iter().filter_map(|entry| entry.measurement.as_ref().ok());
    let proved: Vec<&Measurement> = measured.filter(|measured| measured.status == Status::Optimal).collect();
    let series = series(&proved, results.heuristics.len());
    let largest = series.iter().flatten().copied().fold(results.threshold.max(1e-4), f64::max);
    let axes = Axes::new(corner, size, largest);

    let count = match entries.len() - proved.len() {
        0 => counted(proved.len(), "instance"),
        others => format!("{} proved, {others} not shown", counted(proved.len(), "instance")),
    };
    svg.text([axes.left, axes.top - 25.0], Anchor::Start, &shortened(title, axes.width), r#"font-weight="bold""#);
    svg.text([axes.left, axes.top - 10.0], Anchor::Start, &count, SMALL);
    axes.draw(svg, results.threshold);
    // The paper's curve is drawn last, so that it lies on top.
    for (number, gaps) in series.iter().enumerate().rev() {
        if !gaps.is_empty() {
            svg.path(&axes.staircase(gaps, proved.len()), &curve_style(number));
        }
    }
}
