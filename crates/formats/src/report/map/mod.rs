//! A map of the best plan: open sites, and their clients in the same colour.

mod frame;

use std::collections::HashSet;

use model::{Client, Instance, Map, Site};
use questions::{Answer, Service};

use super::layout::{Anchor, Svg, brief, counted, plain, round_step, width};
use super::phrases::status;
use frame::{BAND, Frame, MARGIN};

/// Okabe and Ito's colours, which the colour-blind can tell apart, less yellow and black, and two more.
const COLOURS: [&str; 8] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b", "#8c6d31"];
/// Beyond so many clients their links would hide everything, and colour alone shows who serves them.
const MOST_LINKS: usize = 5_000;
/// Of more clients than that, one is drawn in each square of this side, which bounds the file's size.
const CELL: f64 = 3.0;
/// More closed sites than this would hide the clients, and are left out.
const MOST_CLOSED: usize = 1_000;
/// Sites, or clients, are named only if there are at most so many. More names would cover each other.
const MOST_NAMES: usize = 100;
/// A longer name is cut short, so that it leaves room for its neighbours.
const LONGEST_NAME: usize = 28;
/// How far back among the open sites a colour looks for its neighbours. Farther is clearer, and quadratic in time.
const COLOUR_MEMORY: usize = 3_000;

type Point = [f64; 2];

/// Draws a plan. A place without a position is left out, and the heading says so.
pub(super) fn draw(answer: &Answer, plan: &Service, map: &Map) -> String {
    let (instance, frame) = (answer.instance(), Frame::new(map));
    let site_at = |site: Site| Some((site, frame.place(map.sites[site.index()]?)));
    let client_at = |client: Client| Some((client, frame.place(map.clients[client.index()]?)));
    let open: Vec<(Site, Point)> = plan.open.iter().copied().filter_map(site_at).collect();
    let clients: Vec<(Client, Point)> = instance.clients().filter_map(client_at).collect();
    let colours = colour(&Vec::from_iter(open.iter().map(|site| site.1)));
    let heading = format!("{} of {} open", plan.open.len(), counted(instance.site_count(), "site"));
    let mut svg = Svg::new(frame.size, &heading);

    draw_clients(&mut svg, plan, &open, &colours, &clients);
    let with_closed = instance.site_count() - plan.open.len() <= MOST_CLOSED;
    let closed = instance.sites().filter(|site| with_closed && plan.open.binary_search(site).is_err());
    let closed_side = if instance.site_count() > MOST_NAMES { 5.0 } else { 10.0 };
    svg.path(&closed.filter_map(site_at).map(|site| square(site.1, closed_side)).collect::<String>(), CLOSED);
    let side = (110.0 / (open.len() as f64).sqrt()).clamp(3.0, 12.0);
    for (index, colour) in COLOURS.iter().enumerate() {
        let sites = open.iter().zip(&colours).filter(|(_, colour)| **colour == index);
        svg.path(&sites.map(|(site, _)| square(site.1, side)).collect::<String>(), &open_style(colour, side));
    }
    name_places(&mut svg, &frame, instance, &open, &clients);

    let mut facts = counted(instance.client_count(), "client");
    if !plan.unserved.is_empty() {
        facts += &format!(" ({} unserved, in black)", plan.unserved.len());
    }
    let (measure, objective) = (answer.question().objective.measure().to_lowercase(), answer.objective.map(brief));
    facts += &format!(", {measure} {}, {}", objective.unwrap_or_default(), status(answer));
    let undrawn = plan.open.len() - open.len() + instance.client_count() - clients.len();
    if undrawn > 0 {
        facts += &format!("; {} without coordinates", counted(undrawn, "place"));
    }
    svg.text([MARGIN, 26.0], Anchor::Start, &heading, r#"font-size="16" font-weight="bold""#);
    svg.text([MARGIN, BAND], Anchor::Start, &facts, "");
    legend(&mut svg, &frame, clients.len() > MOST_LINKS, with_closed);
    svg.finish()
}

/// Draws each client in its site's colour, and its link unless there are too many. `colours` has one for each of `open`.
fn draw_clients(svg: &mut Svg, plan: &Service, open: &[(Site, Point)], colours: &[usize], clients: &[(Client, Point)]) {
    let crowded = clients.len() > MOST_LINKS;
    let (mut links, mut dots) = (COLOURS.map(|_| String::new()), COLOURS.map(|_| String::new()));
    let (mut taken, mut unserved, mut site_undrawn) = (HashSet::new(), String::new(), String::new());
    for &(client, [x, y]) in clients {
        let is_drawn = !crowded || taken.insert([x, y].map(|value| (value / CELL) as i32));
        let place = plan.assignment.site(client).map(|site| open.binary_search_by_key(&site, |open| open.0));
        let path = match place {
            None => &mut unserved,
            Some(Err(_)) => &mut site_undrawn,
            Some(Ok(place)) => {
                let [site_x, site_y] = open[place].1;
                if !crowded {
                    links[colours[place]] += &format!("M{x:.1} {y:.1}L{site_x:.1} {site_y:.1}");
                }
                &mut dots[colours[place]]
            }
        };
        if is_drawn {
            *path += &dot([x, y]);
        }
    }
    let dot_width = (120.0 / (clients.len() as f64).sqrt()).clamp(CELL, 6.0);
    for (colour, links) in COLOURS.iter().zip(&links) {
        let width = dot_width / 5.0;
        svg.path(links, &format!(r#"fill="none" stroke="{colour}" stroke-opacity="0.5" stroke-width="{width:.1}""#));
    }
    // A crowd is pale, so that the sites stand out.
    let pale = if crowded { r#" stroke-opacity="0.5""# } else { "" };
    for (colour, dots) in COLOURS.iter().zip(&dots) {
        svg.path(dots, &(dot_style(colour, dot_width) + pale));
    }
    for (colour, dots) in [("black", &unserved), ("#777", &site_undrawn)] {
        if !dots.is_empty() {
            svg.path(dots, &dot_style(colour, dot_width));
        }
    }
}

const CLOSED: &str = r##"fill="none" stroke="#777" stroke-width="0.7""##;

fn open_style(colour: &str, side: f64) -> String {
    format!(r#"fill="{colour}" stroke="black" stroke-width="{:.1}""#, side / 8.0)
}

fn dot_style(colour: &str, width: f64) -> String {
    format!(r#"stroke="{colour}" stroke-width="{width:.1}" stroke-linecap="round""#)
}

fn dot([x, y]: Point) -> String {
    format!("M{x:.1} {y:.1}h.1")
}

fn square([x, y]: Point, side: f64) -> String {
    format!("M{:.1} {:.1}h{side:.1}v{side:.1}h-{side:.1}z", x - side / 2.0, y - side / 2.0)
}

/// Gives each site the colour whose nearest use is farthest away.
fn colour(sites: &[Point]) -> Vec<usize> {
    let mut colours: Vec<usize> = Vec::new();
    for &[x, y] in sites {
        let mut nearest = COLOURS.map(|_| f64::INFINITY);
        for (other, &colour) in sites.iter().zip(&colours).rev().take(COLOUR_MEMORY) {
            nearest[colour] = nearest[colour].min((other[0] - x).powi(2) + (other[1] - y).powi(2));
        }
        colours.push((0..COLOURS.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0));
    }
    colours
}

/// Writes each name on the first side of its point where it covers nothing, open sites first.
fn name_places(svg: &mut Svg, frame: &Frame, instance: &Instance, open: &[(Site, Point)], clients: &[(Client, Point)]) {
    let mut names = Vec::new();
    if open.len() <= MOST_NAMES {
        names.extend(open.iter().map(|&(site, point)| (instance.site_name(site), point, true)));
    }
    let mut marks: Vec<Point> = open.iter().map(|site| site.1).collect();
    if clients.len() <= MOST_NAMES {
        let apart = clients.iter().filter(|(_, point)| !marks.contains(point));
        names.extend(apart.map(|&(client, point)| (instance.client_name(client), point, false)));
        marks.extend(clients.iter().map(|client| client.1));
    }
    let mut boxes: Vec<[f64; 4]> = marks.iter().map(|&[x, y]| [x - 4.0, y - 4.0, x + 4.0, y + 4.0]).collect();
    for (name, [x, y], is_site) in names {
        let mut name = plain(&name);
        if let Some((end, _)) = name.char_indices().nth(LONGEST_NAME) {
            name.replace_range(end.., "…");
        }
        let (size, weight) = if is_site { (13.0, "bold") } else { (10.0, "normal") };
        let long = 0.6 * size * width(&name) as f64;
        let corners = [[9.0, -size / 2.0], [-9.0 - long, -size / 2.0], [-long / 2.0, -9.0 - size], [-long / 2.0, 9.0]];
        let sides = corners.map(|[dx, dy]| [x + dx, y + dy, x + dx + long, y + dy + size]);
        let on_page = || sides.into_iter().zip(0..).filter(|(side, _)| side[0] > 0.0 && side[2] < frame.size[0]);
        let is_free = |a: &[f64; 4]| boxes.iter().all(|b| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1]);
        let found = on_page().find(|(side, _)| is_free(side)).or(on_page().next().filter(|_| is_site));
        let Some((side, which)) = found else { continue };
        let (x, anchor) =
            [(side[0], Anchor::Start), (side[2], Anchor::End)].get(which).copied().unwrap_or((x, Anchor::Middle));
        let font = format!(r#"font-size="{size}" font-weight="{weight}""#);
        for halo in [r#" stroke="white" stroke-width="3" stroke-linejoin="round""#, ""] {
            svg.text([x, side[3] - 0.15 * size], anchor, &name, &format!("{font}{halo}"));
        }
        boxes.push(side);
    }
}

fn legend(svg: &mut Svg, frame: &Frame, crowded: bool, with_closed: bool) {
    let (y, right) = (frame.size[1] - BAND / 2.0, frame.size[0] - MARGIN);
    svg.path(&square([MARGIN + 5.0, y], 10.0), &open_style(COLOURS[0], 10.0));
    svg.text([MARGIN + 16.0, y + 4.0], Anchor::Start, "open site", "");
    if with_closed {
        svg.path(&square([MARGIN + 95.0, y], 10.0), CLOSED);
        svg.text([MARGIN + 106.0, y + 4.0], Anchor::Start, "closed site", "");
    }
    let x = MARGIN + if with_closed { 195.0 } else { 95.0 };
    let clients = if crowded { "clients, thinned, in their site's colour" } else { "client, linked to its site" };
    svg.path(&dot([x, y]), &dot_style(COLOURS[0], 6.0));
    svg.text([x + 9.0, y + 4.0], Anchor::Start, clients, "");
    let (resolution, unit) = frame.resolution();
    let distance = round_step(50.0 * resolution);
    let length = distance / resolution;
    svg.path(&format!("M{right:.1} {y:.1}v5h-{length:.1}v-5"), r##"fill="none" stroke="#222""##);
    svg.text([right - length / 2.0, y - 1.0], Anchor::Middle, &format!("{distance}{unit}"), r#"font-size="11""#);
}
