//! Geometries and coordinate systems, whichever file they come from. It uses no other folder.

mod crs;
mod shape;
mod wkb;
mod wkt;

pub(crate) use self::crs::{Crs, WGS84};
pub(crate) use self::shape::{Centroid, Point, Ring, Shape, kilometres_between};
pub(crate) use self::wkb::read_wkb;
pub(crate) use self::wkt::{is_shape, read_shape};
