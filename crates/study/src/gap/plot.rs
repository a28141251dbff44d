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
/// The room around that area: left, top, right and bottom.
const PADDING: [f64; 4] = [56.0, 44.0, 18.0, 46.0];
/// The height of a line of the legend.
const LINE: f64 = 20.0;
/// The most room that a name gets in the legend.
const LONGEST_KEY: f64 = 330.0;
/// About the width of a letter.
const LETTER: f64 = 6.6;
const COLOURS: [&str; 7] = ["#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES: [&str; 6] = ["none", "7 3", "2 2", "9 3 2 3", "13 4", "6 2 2 2 2 2"];
const THRESHOLD: &str = r##"fill="none" stroke="#777" stroke-dasharray="1 2.5""##;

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
    let area = if panels.len() == 1 { [440.0, 260.0] } else { AREA };
    let cell = [PADDING[0] + area[0] + PADDING[2], PADDING[1] + area[1] + PADDING[3]];
    let columns = if panels.len() == 4 { 2 } else { panels.len().min(3) };
    let (page_width, bottom) = (columns as f64 * cell[0], panels.len().div_ceil(columns) as f64 * cell[1]);

    let paper = format!("true gap of the paper's heuristic{}", priced_label(&results.summary()));
    let names = [paper.as_str(), "its guarantee δ"].into_iter().chain(results.heuristics.iter().map(String::as_str));
    let mut keys: Vec<_> =
        names.enumerate().map(|(series, name)| (shortened(name, LONGEST_KEY), curve_style(series))).collect();
    keys.push((format!("threshold {}%", tidy(100.0 * results.threshold)), THRESHOLD.to_owned()));
    let (mut places, mut next) = (Vec::new(), [PADDING[0], bottom + LINE / 2.0]);
    for (name, _) in &keys {
        let length = 48.0 + LETTER * 0.9 * width(name) as f64;
        if next[0] + length > page_width {
            next = [PADDING[0], next[1] + LINE];
        }
        places.push(next);
        next[0] += length;
    }

    let shorten = results.shortener();
    let mut svg = Svg::new([page_width, next[1] + LINE], "The distribution of true gaps and of the guarantee δ");
    for (place, (title, entries)) in panels.iter().enumerate() {
        let corner = [(place % columns) as f64 * cell[0] + PADDING[0], (place / columns) as f64 * cell[1] + PADDING[1]];
        panel(&mut svg, results, &shorten(title), entries, corner, area);
    }
    for ((name, style), [x, y]) in keys.iter().zip(places) {
        svg.path(&format!("M{x:.1} {y:.1}h28"), style);
        svg.text([x + 34.0, y + 4.0], Anchor::Start, name, "");
    }
    svg.finish()
}

/// Each series' gaps in ascending order. An instance without a plan has none, so its curve ends below 100%.
fn series(proved: &[&Measurement], heuristics: usize) -> Vec<Vec<f64>> {
    let exact = |score: &Score| score.gap?.exact();
    let value = |series: usize, measured: &Measurement| match series {
        0 => exact(&measured.paper),
        1 => measured.delta,
        _ => exact(measured.heuristics.get(series - 2)?),
    };
    let sorted = |series| {
        let mut gaps: Vec<f64> = proved.iter().filter_map(|measured| value(series, measured)).collect();
        gaps.sort_by(f64::total_cmp);
        gaps
    };
    (0..2 + heuristics).map(sorted).collect()
}

/// Draws the axes and the curves of these instances, in an area with this corner and size.
fn panel(
    svg: &mut Svg,
    results: &Results,
    title: &str,
    entries: &[&Entry],
    [left, top]: [f64; 2],
    [wide, high]: [f64; 2],
) {
    let measured = entries.iter().filter_map(|entry| entry.measurement.as_ref().ok());
    let proved: Vec<&Measurement> = measured.filter(|measured| measured.status == Status::Optimal).collect();
    let series = series(&proved, results.heuristics.len());
    let largest = series.iter().flatten().fold(results.threshold.max(1e-4), |largest, &gap| largest.max(gap));
    let step = round_step(largest * 1.02 / 7.0);
    let steps = (largest * 1.02 / step).ceil();
    let (x, y) = (|gap: f64| left + wide * gap / (steps * step), |share: f64| top + high * (1.0 - share));
    let (right, bottom, small) = (left + wide, top + high, r#"font-size="11""#);

    svg.text([left, top - 25.0], Anchor::Start, &shortened(title, wide), r#"font-weight="bold""#);
    let count = match entries.len() - proved.len() {
        0 => counted(proved.len(), "instance"),
        others => format!("{} proved, {others} not shown", counted(proved.len(), "instance")),
    };
    svg.text([left, top - 10.0], Anchor::Start, &count, small);
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        svg.path(&format!("M{left} {:.1}H{right}", y(share)), r##"stroke="#ddd" stroke-width="0.6""##);
        svg.text([left - 6.0, y(share) + 4.0], Anchor::End, &format!("{}", 100.0 * share), small);
    }
    let mut axes = format!("M{left} {top}V{bottom}H{right}");
    for gap in (0..=steps as usize).map(|tick| tick as f64 * step) {
        axes += &format!("M{:.1} {bottom}v4", x(gap));
        svg.text([x(gap), bottom + 16.0], Anchor::Middle, &tidy(100.0 * gap).to_string(), small);
    }
    svg.path(&axes, r##"fill="none" stroke="#222" stroke-width="0.8""##);
    svg.text([left + wide / 2.0, bottom + 32.0], Anchor::Middle, "gap, % of the plan's cost", small);
    let upright = format!(r#"{small} transform="rotate(-90 {} {})""#, left - 32.0, y(0.5));
    svg.text([left - 32.0, y(0.5)], Anchor::Middle, "instances within the gap, %", &upright);
    svg.path(&format!("M{:.1} {top}V{bottom}", x(results.threshold)), THRESHOLD);

    for (index, gaps) in series.iter().enumerate().rev().filter(|(_, gaps)| !gaps.is_empty()) {
        // Gaps that fall on one spot of the page make one step.
        let (mut curve, mut within) = (format!("M{left} {bottom}"), 0);
        for run in gaps.chunk_by(|&a, &b| (2.0 * x(a)).round() == (2.0 * x(b)).round()) {
            within += run.len();
            curve += &format!("H{:.1}V{:.1}", x(run[0]), y(within as f64 / proved.len() as f64));
        }
        svg.path(&format!("{curve}H{right}"), &curve_style(index));
    }
}
