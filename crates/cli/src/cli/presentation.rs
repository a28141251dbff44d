//! The arguments that say how a report is to look.

use std::path::PathBuf;

use clap::Args;
use job::Presentation;

#[derive(Debug, Args)]
#[command(next_help_heading = "Report")]
pub(crate) struct ReportFlags {
    /// The report's heading [default: the names of the input files]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The unit of a trip, such as min [default: km for great circles, or a unit in a column's name]
    #[arg(long, value_name = "TEXT")]
    trip_unit: Option<String>,
    /// The unit of demand in the plural, such as people [default: a unit in the column's name]
    #[arg(long, value_name = "TEXT")]
    demand_unit: Option<String>,
    /// Outlines or lines to draw under the map
    #[arg(long, value_name = "FILE.geojson")]
    background: Option<PathBuf>,
    /// A template of map tiles with {z}, {x} and {y}; the page asks for them only once its reader turns them on
    #[arg(long, value_name = "URL")]
    tiles: Option<String>,
}

impl ReportFlags {
    pub(crate) fn presentation(&self) -> Presentation {
        Presentation {
            title: self.title.clone(),
            trip_unit: self.trip_unit.clone(),
            demand_unit: self.demand_unit.clone(),
            background: self.background.clone(),
            tiles: self.tiles.clone(),
        }
    }
}
