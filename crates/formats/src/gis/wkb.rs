//! Well-known binary, as the OGC's Simple Features define it and as PostGIS extends it.

use super::shape::{Centroid, Point, Ring, Shape};

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const MULTIPOINT: u32 = 4;
const MULTILINE: u32 = 5;
const MULTIPOLYGON: u32 = 6;

/// PostGIS's flags in a geometry's type.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

/// A geometry with the number of its coordinate system, if it states one. `None` if the bytes are cut short or damaged.
pub(crate) fn read_wkb(bytes: &[u8]) -> Option<(Shape, Option<u32>)> {
    let mut reader = WkbReader { rest: bytes, is_little_endian: true, dimensions: 2, srid: None };
    let mut centroid = Centroid::default();
    let shape = match reader.start()? {
        POINT => Shape::of_points([reader.point()?]),
        MULTIPOINT => {
            let mut points = Vec::new();
            for _ in 0..reader.number()? {
                reader.start().filter(|&kind| kind == POINT)?;
                points.push(reader.point()?);
            }
            Shape::of_points(points)
        }
        POLYGON => {
            reader.polygon(&mut centroid)?;
            centroid.finish()
        }
        MULTIPOLYGON => {
            for _ in 0..reader.number()? {
                reader.start().filter(|&kind| kind == POLYGON)?;
                reader.polygon(&mut centroid)?;
            }
            centroid.finish()
        }
        LINE | MULTILINE => Shape::LINE,
        _ => Shape::COLLECTION,
    };
    Some((shape, reader.srid))
}

/// The bytes that are left, and how the current geometry writes its numbers.
struct WkbReader<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
    dimensions: u32,
    srid: Option<u32>,
}

impl WkbReader<'_> {
    /// The next bytes, least significant first.
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        if !self.is_little_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn number(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    /// Reads the head of a geometry, and returns its type in two dimensions.
    fn start(&mut self) -> Option<u32> {
        self.is_little_endian = self.take()? == [1];
        let code = self.number()?;
        if code & HAS_SRID != 0 {
            self.srid = Some(self.number()?);
        }
        // The standard adds 1000 for heights, 2000 for measures and 3000 for both.
        let kind = code & !(HAS_Z | HAS_M | HAS_SRID);
        let further = [0, 1, 1, 2].get(kind as usize / 1000)?;
        self.dimensions = 2 + further + (code & (HAS_Z | HAS_M)).count_ones();
        Some(kind % 1000)
    }

    fn point(&mut self) -> Option<Point> {
        let point = [f64::from_le_bytes(self.take()?), f64::from_le_bytes(self.take()?)];
        for _ in 2..self.dimensions {
            self.take::<8>()?;
        }
        Some(point)
    }

    fn polygon(&mut self, centroid: &mut Centroid) -> Option<()> {
        for position in 0..self.number()? {
            let points: Option<Vec<_>> = (0..self.number()?).map(|_| self.point()).collect();
            centroid.add(Ring::at(position as usize), points?);
        }
        Some(())
    }
}
