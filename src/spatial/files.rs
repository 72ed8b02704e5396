//! From a graph to files.

use std::io::{self, Write};
use std::path::Path;

use petgraph::graph::NodeIndex;

use super::dispatch::with_graph;
use super::graph::{EdgeIds, SpatialGraph};
use crate::draw::Picture;
use crate::io::write::{Arcs, Graph, invalid};
use crate::io::{Format, write_file};
use crate::separator::Separator;
use crate::{Error, Result};

impl SpatialGraph {
    /// Writes the edges in their order, with the direction, the ids, the lines, the attributes and the points as
    /// far as `format` holds them. Among obstacles on the globe, the lines of GeoJSON follow their great circles
    /// to within 10 m, so that no map draws them over land.
    ///
    /// # Errors
    /// Any error of `out`, or `InvalidInput`, before anything is written, if [`Format::check`] fails.
    pub fn write(&self, mut out: impl Write, format: Format) -> io::Result<()> {
        if format == Format::Svg {
            return out.write_all(self.picture().map_err(invalid)?.to_string().as_bytes());
        }
        let ids = if let EdgeIds::Given(ids) = &*self.ids { Some(ids) } else { None };
        let graph = Graph {
            points: &self.points,
            edges: self.weighted_edges(),
            directed: self.is_directed(),
            ids,
            streets: &self.streets,
        };
        let arcs = if self.points.first_corner.is_some() { Arcs::Followed } else { Arcs::Ends };
        graph.write(&mut out, format, arcs)
    }

    /// Writes the nodes as CSV: their coordinates, a `kind` that is `point`, or `corner` for that of an obstacle,
    /// and then any `id` and `name`.
    ///
    /// # Errors
    /// Any error of `out`.
    pub fn write_nodes(&self, mut out: impl Write) -> io::Result<()> {
        self.points.write_nodes(&mut out)
    }

    /// Writes the side of each point as CSV `point,side`, and then any `id` and `name`.
    ///
    /// # Errors
    /// Any error of `out`, or `InvalidInput` unless `cut` has each node once.
    pub fn write_sides(&self, mut out: impl Write, cut: &Separator<NodeIndex>) -> io::Result<()> {
        self.points.write_sides(&mut out, cut)
    }

    /// Writes a value for each point as CSV `point,NAME`, and then its coordinates, `id` and `name`. A
    /// missing value is empty.
    ///
    /// # Errors
    /// Any error of `out`, or `InvalidInput` if there are not as many values as points.
    pub fn write_values(
        &self,
        mut out: impl Write,
        name: &str,
        values: &[Option<f64>],
    ) -> io::Result<()> {
        self.points.write_values(&mut out, name, values)
    }

    /// Writes a file, whole or not at all, in the format that its extension names. A DIMACS `.gr` file
    /// gets its `.co` file beside it, where the points have two coordinates.
    ///
    /// # Errors
    /// Those of [`write`](Self::write) and [`write_file`], or the extension names no [`Format`].
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        let format = Format::of_path(path).ok_or(invalid(Error::Unsupported {
            what: "this extension",
            reason: "use .csv, .geojson, .gpkg, .graphml, .dot, .gr, .co, .graph or .svg",
        }))?;
        write_file(path, |out| self.write(out, format))?;
        let coordinates = Format::DimacsCoordinates;
        if format == Format::Dimacs && coordinates.check(&self.points.geometry).is_ok() {
            write_file(path.with_extension("co"), |out| self.write(out, coordinates))?;
        }
        Ok(())
    }

    /// A picture of the points and edges, and of any obstacles that they go around. [New links](Self::improve) are
    /// shown by rank on their network.
    ///
    /// # Errors
    /// The points have no coordinates.
    pub fn picture(&self) -> Result<Picture<NodeIndex>> {
        if let Some(network) = &self.improved {
            let link = |(edge, (_, _, length))| {
                let saving = self.streets.values(edge).next().and_then(|it| it.2.parse().ok());
                (self.geometry().drawn_line(&self.line(edge)), [length, saving.unwrap_or(0.0)])
            };
            let saves_length = self.streets.columns().all(|(_, name, _)| name != "weight");
            let links = self.edges().enumerate().map(link).collect();
            return Ok(network.picture()?.new_links(links, saves_length));
        }
        let mut picture = with_graph!(&*self.topology, |graph| self.points.picture(graph))?;
        if self.streets.has_bends() {
            let lines = self
                .weighted_edges()
                .into_iter()
                .enumerate()
                .map(|(number, edge)| (edge, self.geometry().drawn_line(&self.line(number))));
            picture = picture.along_streets(lines.collect(), self.is_directed());
        }
        picture =
            picture.kept((0..self.kept).map(|edge| self.geometry().drawn_line(&self.line(edge))));
        #[cfg(feature = "obstacles")]
        if let Some(layout) = &self.around {
            return Ok(picture.layout(layout).corners(self.point_count()));
        }
        Ok(picture)
    }
}
