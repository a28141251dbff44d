//! The files of a GIS, coordinate systems, and the names and maps that come with them.

mod common;

use common::{assert_clean, assert_refused, assert_warns, joined, one, options, read, shown, tables, warnings};
use formats::{Coordinates, Input, Loaded, ReadOptions};
use model::{Client, Metric, Site};

/// Two halls 5 km apart in UTM zone 33, and two wards whose centroids are the other corners of their rectangle.
/// One ward has a hole, and the other has two parts.
const PACKAGE: &[u8] = include_bytes!("data/study.gpkg");
const ZIPPED: &[u8] = include_bytes!("data/study.zip");
const STUDY: &str = "a b | 7 10.5: 8000 3000 | 8 20: 6000 4000";

fn geojson(crs: &str, points: &[[f64; 2]]) -> String {
    let feature = |(point, id): (&[f64; 2], usize)| {
        let geometry = format!(r#"{{"type": "Point", "coordinates": {point:?}}}"#);
        format!(r#"{{"type": "Feature", "properties": {{"id": "p{id}"}}, "geometry": {geometry}}}"#)
    };
    let features = points.iter().zip(1..).map(feature).collect::<Vec<_>>().join(",");
    let crs = format!(r#"{{"type": "name", "properties": {{"name": "{crs}"}}}}"#);
    format!(r#"{{"type": "FeatureCollection", "crs": {crs}, "features": [{features}]}}"#)
}

fn on_globe() -> ReadOptions {
    one().coordinates(Coordinates::Geographic)
}

fn distance(loaded: &Loaded, site: usize, client: usize) -> f64 {
    loaded.instance.locations().unwrap().distance(Site::new(site), Client::new(client))
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

#[test]
fn layers_are_found_by_name_and_polygons_count_from_their_centroids() {
    assert_clean(read(options(), ZIPPED), STUDY);
    let loaded = read(options().layer("sites=halls").layer("clients=Wards"), PACKAGE);
    assert!(loaded.as_ref().unwrap().notes().iter().any(|note| note.contains("centroid")));
    assert_clean(loaded, STUDY);
    assert_clean(read(one().layer("wards"), PACKAGE), "a b | a 0: 0 5000 | b 0: 10000 0");
    assert_refused(read(one(), PACKAGE), &["\"halls\", \"wards\"", "--layer"]);
    assert_refused(read(one().layer("hals"), PACKAGE), &["no layer \"hals\""]);
    assert_refused(read(one().layer("halls"), "id,x,y\nA,0,0\n"), &["--layer"]);
}

#[test]
fn a_shapefile_has_its_sidecars_and_meets_a_package_in_the_same_system() {
    let (halls, package) = (Input::open("tests/data/halls.shp").unwrap(), Input::new(PACKAGE, "study").unwrap());
    let loaded = options().layer("wards").read_tables(&halls, &package, None);
    assert_eq!(loaded.as_ref().unwrap().instance.site_name(Site::new(0)), "Köln");
    assert_clean(loaded, STUDY);
    assert_refused(read(one(), include_bytes!("data/halls.shp")), &[".dbf is missing"]);
}

#[test]
fn projected_places_get_a_map_in_degrees() {
    let loaded = read(options(), ZIPPED).unwrap();
    let map = loaded.instance.map().filter(|map| map.is_lon_lat).unwrap();
    // On the zone's central meridian, 5,800 km are 0.9996 of the arc from the equator to 52.3503 degrees.
    assert_near(map.sites[0].unwrap()[0], 15.0, 1e-7);
    assert_near(map.sites[0].unwrap()[1], 52.3503, 1e-4);
    assert_eq!(loaded.instance.locations().unwrap().metric, Metric::Euclidean);
}

#[test]
fn two_systems_are_refused_by_name_or_converted_when_asked() {
    let [west, east] = ["urn:ogc:def:crs:EPSG::25832", "EPSG:25833"].map(|crs| geojson(crs, &[[500_000.0, 0.0]]));
    assert_refused(tables(one(), &west, &east, None), &["EPSG:25832", "EPSG:25833", "--coordinates latlon"]);
    assert_refused(tables(one().coordinates(Coordinates::Planar), &west, &east, None), &["25832", "25833"]);
    assert_refused(tables(one(), "id,lat,lon\nS,0,9\n", &east, None), &["longitude and latitude", "25833"]);
    let six_degrees = 6371.0088 * 6f64.to_radians();
    assert_near(distance(&tables(on_globe(), &west, &east, None).unwrap(), 0, 0), six_degrees, 1e-6);
    assert_near(distance(&tables(on_globe(), "id,lat,lon\nS,0,9\n", &east, None).unwrap(), 0, 0), six_degrees, 1e-6);
    assert_refused(read(one(), "id,geom\nA,SRID=25832;POINT(1 2)\nB,SRID=25833;POINT(1 2)\n"), &["25832", "25833"]);
}

#[test]
fn the_stated_system_decides_whatever_the_size_of_the_numbers() {
    assert_clean(read(one(), geojson("EPSG:27700", &[[0.0, 0.0], [3.0, 4.0]])), "p1 p2 | p1 0: 0 5 | p2 0: 5 0");
    let degrees = shown(read(one(), "id,lon,lat\nA,12,52\nB,13,53\n"));
    assert_clean(read(one(), "id,geom\nA,SRID=4326;POINT(12 52 45)\nB,SRID=4326;POINT(13 53 45)\n"), &degrees);
    assert_warns(read(one(), geojson("EPSG:25833", &[[12.2, 52.2], [12.6, 52.4]])), &["look like degrees"]);
}

#[test]
fn web_mercator_and_feet_are_not_metres() {
    // At 60 degrees north a Mercator map doubles every distance.
    let mercator = geojson("EPSG:3857", &[[0.0, 8_399_738.0], [2000.0, 8_399_738.0]]);
    assert_warns(read(one(), &mercator), &["3857", "Mercator", "2.00 times", "--coordinates latlon"]);
    assert_near(distance(&read(on_globe(), &mercator).unwrap(), 0, 1), 1.0, 0.002);
    let feet = geojson("EPSG:2263", &[[1_000_000.0, 200_000.0], [1_000_000.0, 210_000.0]]);
    assert_warns(read(one(), &feet), &["2263", "feet"]);
    assert_near(distance(&read(on_globe(), &feet).unwrap(), 0, 1), 3.048, 0.01);
    assert_eq!(warnings(read(one().coordinates(Coordinates::Planar), &feet)), "");
}

#[test]
fn the_geometry_of_a_frame_counts_before_leftover_columns() {
    let frame = || Input::new(&b"id,lat,lon,geometry\nA,1,1,POINT (0 0)\nB,1,1,POINT (3 4)\n"[..], "frame").unwrap();
    assert_clean(one().read(frame().crs("EPSG:27700")), "A B | A 0: 0 5 | B 0: 5 0");
    let named = one().column("lat", "lat").column("lon", "lon");
    assert_clean(named.read(frame().crs("EPSG:27700")), "A B | A 0: 0 0 | B 0: 0 0");
}

#[test]
fn coordinates_beside_costs_never_stop_the_reading() {
    let (links, expected) = ("site,client,cost\nN,a,1\nS,a,2\n", "a | N 0: 1 | S 0: 2");
    let projected = "id,geom\na,SRID=25833;POINT(500000 0)\n";
    for sites in
        ["id,lat,lon\nN,52,12\nS,,\n", "id,lat,lon,x,y\nN,52,12,1,1\nS,120,12,1,1\n", "id;lat;lon\nN;52;12\nS;?;?\n"]
    {
        for clients in ["", "id,x,y\na,1,2\n", projected] {
            let loaded = joined(one(), links, sites, clients);
            if !sites.contains(",x,y") || clients.is_empty() {
                assert_eq!(loaded.as_ref().unwrap().instance.map().unwrap().sites, [Some([12.0, 52.0]), None]);
            }
            assert_clean(loaded, expected);
        }
    }
    let needed = joined(one().max_distance(5.0), links, "id,lat,lon\nN,52,12\nS,,\n", "id,lat,lon\na,52,12\n");
    assert_refused(needed, &["row 3", "empty cell"]);
}

#[test]
fn names_stand_beside_ids_and_serve_in_flags_unless_they_repeat() {
    let towns = "id,town,x,y\n1,Avon,0,0\n2,Bray,3,4\n3,Bray,6,8\n";
    let name =
        |options: ReadOptions, text: &str| read(options, text).unwrap().instance.site_name(Site::new(0)).into_owned();
    assert_eq!(name(one(), towns), "Avon");
    assert_eq!(name(one().column("name", ""), towns), "1");
    assert_eq!(name(one().column("name", "Ort"), &towns.replace("town", "Ort")), "Avon");
    assert_eq!(name(one(), "name,city,x,y\nDepot,Avon,0,0\nYard,Bray,3,4\n"), "Depot");
    assert_eq!(name(one(), "site,name,a,b\n1,Avon,3,4\n"), "Avon");
    assert_eq!(name(one(), "site_id,site_name,client_id,cost\n1,Avon,a,3\n"), "Avon");
    assert_eq!(read(one().open("Avon"), towns).unwrap().instance.restrictions().open, [Site::new(0)].into());
    assert_refused(read(one().close("Bray"), towns), &["2 sites are named \"Bray\"", "\"2\", \"3\""]);
    let instance = read(one(), towns).unwrap().instance;
    let plan = formats::plans::read_plan(&Input::new(&b"Avon\n3\n"[..], "today").unwrap(), &instance).unwrap();
    assert_eq!(plan.open(), [0, 2].map(Site::new));
}

#[test]
fn parquet_and_damaged_files_are_refused_by_name() {
    assert_refused(read(one(), b"PAR1\x15\x04"), &["Parquet", "read_parquet"]);
    assert_refused(read(one().layer("wards"), &PACKAGE[..2000]), &["damaged"]);
}

#[test]
fn a_system_is_found_in_a_column_and_in_each_geometry() {
    let with = |codes: [&str; 2]| read(one(), format!("id,x,y,epsg\nA,0,8e6,{}\nB,9,8e6,{}\n", codes[0], codes[1]));
    assert_warns(with(["3857"; 2]), &["Mercator"]);
    assert_eq!(warnings(with(["KGX", "EUS"])), "");
    assert_refused(with(["25832", "25833"]), &["\"25832\"", "\"25833\""]);
    let geometry = r#"{"type": "Point", "crs": {"properties": {"name": "EPSG:3857"}}, "coordinates": [0, 8e6]}"#;
    let features = format!(r#"[{{"type": "Feature", "properties": {{"id": 1}}, "geometry": {geometry}}}]"#);
    assert_warns(read(one(), format!(r#"{{"type": "FeatureCollection", "features": {features}}}"#)), &["Mercator"]);
    assert_warns(read(one(), "id,here,there\nA,POINT (0 0),POINT (1 1)\n"), &["\"here\" is taken", "\"there\""]);
}

#[test]
fn a_prj_file_gets_the_shift_of_its_datum() {
    let british = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",
        SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],
        PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],
        PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],
        UNIT["Meter",1.0]]"#;
    let frame = |crs: &str| Input::new(&b"id,geometry\nA,POINT (530000 180000)\n"[..], "frame").unwrap().crs(crs);
    let apart = |crs: &str| on_globe().read_tables(&frame(crs), &frame("EPSG:27700"), None);
    assert_near(distance(&apart(british).unwrap(), 0, 0), 0.0, 0.002);
    assert_warns(apart(&british.replace("OSGB_1936", "Other")), &["datum"]);
}
