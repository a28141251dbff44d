//! Esri's shapefile: shapes in a `.shp`, their properties in a `.dbf`, and their coordinate system in a `.prj`.

use std::fmt::Display;
use std::io::Cursor;

use encoding_rs::Encoding;
use shapefile::dbase::encoding::EncodingRs;
use shapefile::dbase::{self, FieldInfo, FieldType};
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, ShapeReader};

use super::features::FeatureGrid;
use crate::gis::{Centroid, Ring, Shape};
use crate::table::grid::{Grid, Remark};
use crate::text::{ReadError, Sidecars, decode, encoding_named, likeliest_encoding, limits};

/// The first byte of a record of a `.dbf` that has been deleted.
const DELETED: u8 = b'*';

fn damaged(part: &str, cause: impl Display) -> ReadError {
    ReadError::new(format!("the {part} file is damaged or cut short: {cause}"))
}

/// Whether the bytes are a dBASE table, which has no signature but its version and the end of its header.
pub(super) fn is_dbase(bytes: &[u8]) -> bool {
    let header_size = bytes.get(8..10).map_or(0, |size| usize::from(u16::from_le_bytes([size[0], size[1]])));
    bytes.first() == Some(&3) && header_size > 32 && bytes.get(header_size - 1) == Some(&b'\r')
}

/// Reads a layer of `file_bytes` on disk. Without a `.shp` it is a plain table. `encoding` is that of `--encoding`.
pub(super) fn read(
    name: String,
    shp: Option<&[u8]>,
    sidecars: &Sidecars,
    encoding: Option<&str>,
    file_bytes: usize,
) -> Result<Grid, ReadError> {
    let dbf = sidecars.dbf.as_deref().ok_or_else(|| {
        ReadError::new("the shapefile's .dbf is missing; keep it beside the .shp, or give a .zip with all its files")
    })?;
    let stated = encoding.map(encoding_named).transpose()?.or_else(|| code_page(sidecars.cpg.as_deref()?));
    let records = Records::open(dbf)?;
    let is_guess = stated.is_none() && str::from_utf8(records.body).is_err();
    let guess = || if is_guess { likeliest_encoding(records.body) } else { encoding_rs::UTF_8 };
    let encoding = stated.unwrap_or_else(guess);
    let fields = open_table(dbf, encoding)?.fields().to_vec();

    let shapes = shp.map(|shp| read_shapes(shp, sidecars.shx.as_deref())).transpose()?;
    let count = records.body.len() / records.size;
    if let Some(shapes) = shapes.as_ref().filter(|shapes| shapes.len() != count) {
        let cause =
            format!("the .shp has {} shapes, but the .dbf has {count} rows; they do not belong together", shapes.len());
        return Err(ReadError::new(cause));
    }
    let headings: Vec<&str> = fields.iter().map(FieldInfo::name).collect();
    let mut layer = FeatureGrid::new(name, &headings, shapes.is_some(), file_bytes)?;
    for (position, record) in records.body.chunks_exact(records.size).enumerate() {
        if record[0] != DELETED {
            push_record(&mut layer, &record[1..], &fields, encoding)?;
            layer.end_feature(shapes.as_ref().map_or(Shape::Missing, |shapes| shapes[position]))?;
        }
    }
    let mut grid = layer.grid;
    grid.crs = sidecars.prj.as_deref().map(decode).transpose()?.filter(|text| !text.trim().is_empty());
    if is_guess {
        grid.remarks.push(Remark::Warning(format!(
            "no .cpg file names the encoding, so the .dbf is read as {}; if names look wrong, give --encoding",
            encoding.name()
        )));
    }
    Ok(grid)
}

/// The encoding that a `.cpg` file names, as in `UTF-8`, `1252`, `ANSI 1251` or `88591`.
fn code_page(cpg: &[u8]) -> Option<&'static Encoding> {
    let label = str::from_utf8(cpg).ok()?.trim_start_matches('\u{feff}').split_whitespace().last()?;
    let by_part = |part: &str| Encoding::for_label(format!("iso-8859-{}", part.trim_start_matches('-')).as_bytes());
    Encoding::for_label_no_replacement(label.as_bytes())
        .or_else(|| by_part(label.strip_prefix("8859")?))
        .or_else(|| codepage::to_encoding_no_replacement(label.parse().ok()?))
}

fn open_table<'a>(dbf: &'a [u8], encoding: &'static Encoding) -> Result<dbase::Reader<Cursor<&'a [u8]>>, ReadError> {
    let builder = dbase::ReaderBuilder::new().with_encoding(EncodingRs::from(encoding));
    builder.build(Cursor::new(dbf)).map_err(|cause| damaged(".dbf", cause))
}

/// The records of a `.dbf` as they are written. The `dbase` crate would round their numbers to floats, and skip
/// deleted records without their shapes.
struct Records<'a> {
    body: &'a [u8],
    /// The bytes of one record, which begins with its mark of deletion.
    size: usize,
}

impl<'a> Records<'a> {
    fn open(dbf: &'a [u8]) -> Result<Self, ReadError> {
        let header = *open_table(dbf, encoding_rs::WINDOWS_1252)?.header();
        let (count, size) = (header.num_records as usize, usize::from(header.size_of_record).max(1));
        let body =
            dbf.get(header.offset_to_first_record.into()..).and_then(|rest| rest.get(..count.checked_mul(size)?));
        let body = body.ok_or_else(|| damaged(".dbf", format!("its header promises {count} rows")))?;
        Ok(Self { body, size })
    }
}

fn push_record(
    layer: &mut FeatureGrid,
    mut record: &[u8],
    fields: &[FieldInfo],
    encoding: &'static Encoding,
) -> Result<(), ReadError> {
    for field in fields {
        let parts = record.split_at_checked(field.length().into());
        let (bytes, rest) = parts.ok_or_else(|| damaged(".dbf", "its fields are longer than its rows"))?;
        record = rest;
        let text = encoding.decode_without_bom_handling(bytes).0;
        let text = text.trim_matches([' ', '\0']);
        match field.field_type() {
            // Stars stand for a number that is missing.
            FieldType::Numeric | FieldType::Float => layer.push(text.trim_matches('*'), true)?,
            FieldType::Logical => layer.push(truth(text), false)?,
            FieldType::Character | FieldType::Date => layer.push(text, false)?,
            // No shapefile has these binary types. They must not pass for empty cells.
            other => layer.push(&format!("({other:?})"), false)?,
        }
    }
    Ok(())
}

fn truth(letter: &str) -> &'static str {
    match letter {
        "T" | "t" | "Y" | "y" | "1" => "true",
        "F" | "f" | "N" | "n" | "0" => "false",
        _ => "",
    }
}

/// The shapes, in the order of the index if there is one: editing can leave old shapes in the `.shp`.
fn read_shapes(shp: &[u8], shx: Option<&[u8]>) -> Result<Vec<Shape>, ReadError> {
    let reader = match shx {
        Some(shx) => ShapeReader::with_shx(Cursor::new(shp), shx),
        None => ShapeReader::new(Cursor::new(shp)),
    };
    let mut reader = reader.map_err(|cause| damaged(".shp or .shx", cause))?;
    if usize::try_from(reader.header().file_length).map_or(true, |words| words > shp.len() / 2) {
        return Err(damaged(".shp", "it is shorter than its header says"));
    }
    let mut shapes = Vec::new();
    for shape in reader.iter_shapes() {
        limits::check(shapes.len() + 1, limits::PLACES, "features").map_err(ReadError::new)?;
        shapes.push(reduce(shape.map_err(|cause| damaged(".shp", cause))?));
    }
    Ok(shapes)
}

fn reduce(shape: shapefile::Shape) -> Shape {
    use shapefile::Shape as Stored;
    match shape {
        Stored::NullShape => Shape::Missing,
        Stored::Point(point) => points(&[point]),
        Stored::PointM(point) => points(&[point]),
        Stored::PointZ(point) => points(&[point]),
        Stored::Multipoint(several) => points(several.points()),
        Stored::MultipointM(several) => points(several.points()),
        Stored::MultipointZ(several) => points(several.points()),
        Stored::Polygon(polygon) => area(polygon.rings()),
        Stored::PolygonM(polygon) => area(polygon.rings()),
        Stored::PolygonZ(polygon) => area(polygon.rings()),
        Stored::Polyline(_) | Stored::PolylineM(_) | Stored::PolylineZ(_) => Shape::LINE,
        Stored::Multipatch(_) => Shape::COLLECTION,
    }
}

fn points(points: &[impl HasXY]) -> Shape {
    // Some programs write the lowest float for an empty point.
    Shape::of_points(points.iter().map(|point| [point.x(), point.y()]).filter(|[x, _]| *x > shapefile::NO_DATA))
}

fn area<Corner: HasXY>(rings: &[PolygonRing<Corner>]) -> Shape {
    let mut centroid = Centroid::default();
    for ring in rings {
        let role = if matches!(ring, PolygonRing::Outer(_)) { Ring::Outline } else { Ring::Hole };
        centroid.add(role, ring.points().iter().map(|corner| [corner.x(), corner.y()]));
    }
    centroid.finish()
}
