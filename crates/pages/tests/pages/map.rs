//! What the page's map shows of the earth.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::thread;

use formats::Input;
use formats::report::map::Background;
use pages::{Contents, Tiles};
use questions::Question;

use crate::browser::Browser;
use crate::browser::Device::Desktop;
use crate::cases::{Study, grid_on_globe, html, on_globe, solved};

/// Two places on the coasts of the North Sea, at one latitude, so that the middle of the map is water.
fn shores(west: &str) -> Study {
    let places = [(west.to_owned(), [-1.6, 55.0], 2), ("Tondern".to_owned(), [8.9, 55.0], 1)];
    solved(&on_globe(&places, 1.into()), &Question::default())
}

/// Gives the colour of the map so many pixels from its left, a little below its middle.
const COLOUR_AT: &str = r#"const colourAt = (x) =>
    [...one(".plan").getContext("2d").getImageData(x, one(".plan").height / 2 + 25, 1, 1).data.slice(0, 3)];"#;

#[test]
#[ignore = "needs Chromium"]
fn names_never_overlap_and_zooming_in_names_smaller_places() {
    let steps = r##"
        const names = () => mapTexts().map(({ text }) => text).filter((text) => text.startsWith("Sankt"));
        between(0.62, mapProportion(), 0.66);
        same([names()[0], names().length < 120], ["Sankt Johann 0", true]);
        const seen = new Set(names());
        const atFirst = seen.size;
        for (let zooms = 0; zooms < 3; zooms++) {
            same(overlappingTexts(), []);
            one("[title='Zoom in']").click();
            await settle();
            names().forEach((name) => seen.add(name));
        }
        same(seen.size > atFirst, true);
    "##;
    Browser::open(&solved(&grid_on_globe(), &Question::default()).html(), Desktop).run(steps);
}

#[test]
#[ignore = "needs Chromium"]
fn the_sea_the_graticule_and_a_background_are_drawn_and_a_long_name_is_cut_between_characters() {
    let family = "👩‍👩‍👧";
    let steps = format!(
        r#"{COLOUR_AT}
        same([colourAt(10), colourAt(500)], [[250, 250, 247], [227, 237, 244]]);
        same(["0°", "55°N", "{}…"].filter((text) => !mapText(text)), []);
        return picture();"#,
        family.repeat(24)
    );
    let study = shores(&family.repeat(30));
    let line = br#"{"type": "LineString", "coordinates": [[2, 53], [2.5, 57]]}"#;
    let background = Background::read(&Input::new(&line[..], "line.geojson").unwrap()).unwrap();
    let pages = [study.html(), html(&Contents { background: Some(&background), ..study.contents() })];
    let [plain, lined] = pages.map(|page| Browser::open(&page, Desktop).run(&steps));
    assert!(plain != lined);
}

/// Answers every request with a red square, on a port of loopback. Returns its origin.
fn tile_server() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    let tile =
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><path d="M0 0h9v9H0" fill="red"/></svg>"#;
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            thread::spawn(move || {
                BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
                write!(stream, "HTTP/1.0 200 OK\r\nContent-Type: image/svg+xml\r\n\r\n{tile}")
            });
        }
    });
    origin
}

#[test]
#[ignore = "needs Chromium"]
fn tiles_are_asked_for_only_once_they_are_turned_on() {
    let origin = tile_server();
    let tiles: Tiles = format!("{origin}/{{z}}/{{x}}/{{y}}.svg").parse().unwrap();
    let mut browser = Browser::open(&html(&Contents { tiles: Some(&tiles), ..shores("Tyne").contents() }), Desktop);
    browser.run(r#"one("[title='Zoom in']").click(); await settle(); one("[title='Show all']").click();"#);
    assert_eq!(browser.requests, [""; 0]);

    browser.run(
        r#"one(".tiles input").click(); await until(() => mapTexts().some((it) => it.text.startsWith("Tiles")));"#,
    );
    // At level 7, Tyne lies in column 128 × 178.4 / 360, and in row 128 × (1 − asinh(tan 55°) / π) / 2.
    assert!(browser.requests.contains(&format!("{origin}/7/63/40.svg")), "{:?}", browser.requests);
    assert!(browser.requests.iter().all(|request| request.starts_with(&origin)));
}
