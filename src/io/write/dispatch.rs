//! A graph, handed to the writer of a format.

use std::io::{self, Write};

use super::{Arcs, Format, Graph, buffered, dimacs, dot, geojson, graphml, metis, tables};

impl Graph<'_> {
    /// Writes any format but SVG.
    pub fn write(&self, out: &mut dyn Write, format: Format, arcs: Arcs) -> io::Result<()> {
        format.check_points(&self.points.geometry)?;
        buffered(out, |out| match format {
            Format::GeoJson => geojson::write(out, self, arcs),
            #[cfg(feature = "gpkg")]
            Format::GeoPackage => super::gpkg::write(out, self, arcs),
            Format::GraphMl => graphml::write(out, self),
            Format::Dot => dot::write(out, self),
            Format::Dimacs => dimacs::arcs(out, self),
            Format::DimacsCoordinates => dimacs::coordinates(out, self),
            Format::Metis => metis::write(out, self),
            Format::Csv | Format::Svg => tables::edges(out, self),
        })
    }
}
