//! The best plan as an SVG map: open sites, and their clients in the same colour.

use std::collections::HashSet;

use model::{Client, Site};
use questions::{Answer, Service};

use super::atlas::{Atlas, COLOURS};
use super::background::Background;
use super::frame::{Frame, MARGIN};
use super::marks::{DASHED, Mark};
use super::names::Namer;
use super::projection::{Point, SIDE};
use crate::report::layout::{Anchor, Svg, counted, shortened, width, wrapped};
use crate::report::words::{Conclusion, Story, Wording, fullness, share};

/// Beyond so many clients their links would hide everything, and colour alone shows who serves them.
const MOST_LINKS: usize = 5_000;
/// Of more clients than that, one is drawn in each square of this side, which bounds the file's size.
const CELL: f64 = 3.0;
/// More unused sites than this would hide the clients, and are left out.
const MOST_UNUSED: usize = 200;
/// So many of the busiest sites are named, and so many of the largest clients, where there is room.
const MOST_NAMES: [usize; 2] = [100, 40];
/// The height of a line of text, and the width of its mean letter.
const LINE: f64 = 18.0;
const LETTER: f64 = 6.4;

/// A plan, with its places on the page.
struct Picture<'a> {
    answer: &'a Answer,
    plan: &'a Service,
    atlas: Atlas,
    frame: Frame,
    /// For each open site, its place in [`COLOURS`].
    colours: Vec<usize>,
}

/// Draws a plan under its question and what it achieves. `None` if no place has a position.
pub(crate) fn draw(
    answer: &Answer,
    plan: &Service,
    wording: &Wording,
    background: Option<&Background>,
) -> Option<String> {
    let atlas = Atlas::new(answer.instance(), background, 0.6 * SIDE)?;
    let mut picture = Picture { answer, plan, frame: Frame::new(&atlas), colours: atlas.colours(&plan.open), atlas };
    let [width, height] = picture.frame.size;
    let sites = format!("{} of {} open", plan.open.len(), counted(answer.instance().site_count(), "site"));
    let heading = shortened(wording.title.as_deref().unwrap_or(&sites), (width / LETTER / 1.6) as usize);
    let story = Story::of_answer(answer, wording);
    let texts = [story.question, story.outcome, Conclusion::of_answer(answer, None, wording).text(), picture.undrawn()];
    let texts = texts.iter().filter(|text| !text.is_empty());
    let lines: Vec<String> = texts.flat_map(|text| wrapped(text, (width / LETTER) as usize)).collect();
    let top = MARGIN + LINE * (lines.len() as f64 + 1.5);
    picture.frame.corner[1] = top;

    let legend = picture.legend();
    let bottom = legend.last().map_or(top + height, |entry| entry.2[1]) + MARGIN;
    let mut svg = Svg::new([width + 2.0 * MARGIN, bottom], &heading);
    svg.text([MARGIN, MARGIN + 10.0], Anchor::Start, &heading, r#"font-size="17" font-weight="bold""#);
    for (line, text) in (1..).zip(&lines) {
        svg.text([MARGIN, MARGIN + 14.0 + LINE * f64::from(line)], Anchor::Start, text, r#"font-size="13""#);
    }
    let written = picture.frame.draw_ground(&mut svg, &picture.atlas);
    picture.draw_links(&mut svg);
    picture.draw_clients(&mut svg);
    picture.draw_sites(&mut svg);
    picture.name_places(&mut svg, written);
    for (mark, text, [x, y]) in legend {
        let is_client = matches!(mark, Mark::Client | Mark::Beyond | Mark::Unserved);
        mark.draw(&mut svg, [[x + 7.0, y]], if is_client { 7.0 } else { 10.0 }, COLOURS[0]);
        svg.text([x + 20.0, y + 4.0], Anchor::Start, text, "");
    }
    Some(svg.finish())
}

impl Picture<'_> {
    fn site_at(&self, site: Site) -> Option<Point> {
        Some(self.frame.pixel(self.atlas.sites[site.index()]?))
    }

    fn client_at(&self, client: Client) -> Option<Point> {
        Some(self.frame.pixel(self.atlas.clients[client.index()]?))
    }

    fn colour_of(&self, site: Site) -> usize {
        self.plan.open.binary_search(&site).map_or(0, |place| self.colours[place])
    }

    fn is_crowded(&self) -> bool {
        self.atlas.clients.len() > MOST_LINKS
    }

    fn dot_size(&self) -> f64 {
        (120.0 / (self.atlas.clients.len() as f64).sqrt()).clamp(CELL, 7.0)
    }

    fn site_mark(&self, site: Site) -> Option<Mark> {
        let was_open = self.answer.comparison.as_ref().map(|it| it.today.open.binary_search(&site).is_ok());
        match (self.plan.open.binary_search(&site).is_ok(), was_open) {
            (true, Some(false)) => Some(Mark::New),
            (true, _) => Some(Mark::Open),
            (false, Some(true)) => Some(Mark::Closes),
            (false, _) => (self.atlas.sites.len() - self.plan.open.len() <= MOST_UNUSED).then_some(Mark::Unused),
        }
    }

    fn client_mark(&self, client: Client) -> Mark {
        match self.plan.assignment.site(client) {
            None => Mark::Unserved,
            Some(_) if self.plan.share_beyond(client) == 1.0 => Mark::Beyond,
            Some(_) => Mark::Client,
        }
    }

    /// A sentence on the open sites and the clients that have no position, if there are any.
    fn undrawn(&self) -> String {
        let sites = self.plan.open.iter().filter(|&&site| self.site_at(site).is_none()).count();
        match sites + self.atlas.clients.iter().filter(|point| point.is_none()).count() {
            0 => String::new(),
            count => format!("The map leaves out {} without coordinates.", counted(count, "place")),
        }
    }

    /// The marks that the map has, each with its meaning and its point below the map.
    fn legend(&self) -> Vec<(Mark, &'static str, Point)> {
        let instance = self.answer.instance();
        let sites =
            instance.sites().filter(|&site| self.site_at(site).is_some()).filter_map(|site| self.site_mark(site));
        let clients = instance.clients().filter(|&client| self.client_at(client).is_some());
        let mut used: Vec<Mark> = sites.chain(clients.map(|client| self.client_mark(client))).collect();
        used.extend(self.plan.loads.iter().any(|load| load.is_full).then_some(Mark::Full));
        used.extend(self.plan.assignment.has_shares().then_some(Mark::Share));
        let entries = [
            (Mark::Open, if self.answer.comparison.is_some() { "kept site" } else { "open site" }),
            (Mark::New, "new site"),
            (Mark::Closes, "site that closes"),
            (Mark::Full, "full site"),
            (Mark::Unused, "site not chosen"),
            (
                Mark::Client,
                if self.is_crowded() {
                    "clients, thinned, in their site's colour"
                } else {
                    "client, in its site's colour"
                },
            ),
            (Mark::Share, "share of a client"),
            (Mark::Beyond, "beyond the limit"),
            (Mark::Unserved, "unserved"),
        ];
        let [left, _, right, bottom] = self.frame.edges();
        let (mut legend, [mut x, mut y]) = (Vec::new(), [left, bottom + LINE]);
        for (mark, text) in entries.into_iter().filter(|entry| used.contains(&entry.0)) {
            let length = 32.0 + 5.6 * width(text) as f64;
            if x + length > right {
                (x, y) = (left, y + LINE + 2.0);
            }
            legend.push((mark, text, [x, y]));
            x += length;
        }
        legend
    }

    /// Draws a line for each flow, unless there are too many. That of a shared client is dashed.
    fn draw_links(&self, svg: &mut Svg) {
        let mut links = COLOURS.map(|_| [String::new(), String::new()]);
        for flow in self.plan.assignment.flows().filter(|flow| !self.is_crowded() || flow.share < 1.0) {
            if let Some(([x, y], [site_x, site_y])) = self.client_at(flow.client).zip(self.site_at(flow.site)) {
                let path = &mut links[self.colour_of(flow.site)][usize::from(flow.share < 1.0)];
                *path += &format!("M{x:.1} {y:.1}L{site_x:.1} {site_y:.1}");
            }
        }
        for (colour, [whole, shared]) in COLOURS.iter().zip(&links) {
            let (style, width) = (format!(r#"fill="none" stroke="{colour}""#), self.dot_size() / 6.0);
            svg.path(whole, &format!(r#"{style} stroke-opacity="0.45" stroke-width="{width:.1}""#));
            svg.path(shared, &format!("{style} {DASHED}"));
        }
    }

    fn draw_clients(&self, svg: &mut Svg) {
        let (mut served, mut beyond, mut unserved) = (COLOURS.map(|_| Vec::new()), Vec::new(), Vec::new());
        let mut taken = HashSet::new();
        for (client, site) in self.answer.instance().clients().zip(self.plan.assignment.sites()) {
            let Some(point) = self.client_at(client) else { continue };
            if !self.is_crowded() || taken.insert(point.map(|value| (value / CELL) as i32)) {
                match (self.client_mark(client), site) {
                    (Mark::Client, Some(site)) => served[self.colour_of(site)].push(point),
                    (Mark::Beyond, _) => beyond.push(point),
                    _ => unserved.push(point),
                }
            }
        }
        for (colour, points) in COLOURS.iter().zip(served) {
            Mark::Client.draw(svg, points, self.dot_size(), colour);
        }
        Mark::Beyond.draw(svg, beyond, self.dot_size(), "");
        Mark::Unserved.draw(svg, unserved, self.dot_size() + 1.0, "");
    }

    fn draw_sites(&self, svg: &mut Svg) {
        let sites = self.answer.instance().sites();
        let marks: Vec<_> = sites.filter_map(|site| Some((site, self.site_mark(site)?, self.site_at(site)?))).collect();
        let side = (110.0 / (self.plan.open.len() as f64).sqrt()).clamp(3.0, 12.0);
        for mark in [Mark::Unused, Mark::Closes, Mark::Open, Mark::New] {
            for (index, colour) in COLOURS.iter().enumerate() {
                let these = marks.iter().filter(|&&(site, own, _)| own == mark && self.colour_of(site) == index);
                mark.draw(svg, these.map(|entry| entry.2), side, colour);
            }
        }
        let full = self.plan.loads.iter().filter(|load| load.is_full);
        Mark::Full.draw(svg, full.filter_map(|load| self.site_at(load.site)), side, "");
    }

    /// Names the open sites, those that close, and then the largest clients.
    fn name_places(&self, svg: &mut Svg, written: Vec<[f64; 4]>) {
        let (instance, closes) = (self.answer.instance(), self.answer.comparison.iter().flat_map(|it| &it.closes));
        let mut served = vec![0.0; instance.site_count()];
        for flow in self.plan.assignment.flows() {
            served[flow.site.index()] += flow.share * instance.demand(flow.client).to_f64();
        }
        let sites = self.plan.open.iter().chain(closes).filter_map(|&site| Some((site, self.site_at(site)?)));
        let mut sites: Vec<(Site, Point)> = sites.collect();
        sites.sort_by(|a, b| served[b.0.index()].total_cmp(&served[a.0.index()]));
        let mut clients: Vec<_> = instance.clients().filter_map(|it| Some((it, self.client_at(it)?))).collect();
        clients.sort_by(|a, b| instance.demand(b.0).to_f64().total_cmp(&instance.demand(a.0).to_f64()));

        let mut namer = Namer::new(&self.frame, written, sites.iter().map(|site| site.1));
        for &(site, point) in sites.iter().take(MOST_NAMES[0]) {
            let remark = self.plan.load_of(site).and_then(fullness).map(|full| format!(", {} full", share(full)));
            namer.write(svg, &instance.site_name(site), &remark.unwrap_or_default(), point, true);
        }
        let has_few = clients.len() <= MOST_NAMES[1];
        for &(client, point) in clients.iter().take(MOST_NAMES[1]) {
            // Among many, a number tells nobody where they are.
            let name = instance.client_name(client);
            if sites.iter().all(|site| site.1 != point) && (has_few || name.chars().any(char::is_alphabetic)) {
                namer.write(svg, &name, "", point, false);
            }
        }
    }
}
