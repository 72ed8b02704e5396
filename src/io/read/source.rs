//! A source of any format, parsed once, and the way from it to points and edges.

use std::borrow::Cow;

use super::detect::Kind;
use super::edges::{self, EdgeList, EndPoints, Records};
use super::layer::Layer;
use super::options::Wanted;
use super::{Features, Reader, Text, dimacs, geojson, metis, networkx, obj, points, tsplib};
use crate::io::PointSet;
use crate::io::error::{ReadError, Result, Setting};

pub(crate) struct Source<'a> {
    pub text: &'a Text,
    reader: &'a Reader,
    kind: Kind,
    /// What it holds, if its format is one of features.
    features: Option<Cow<'a, Features>>,
}

impl Reader {
    pub(crate) fn source<'a>(&'a self, text: &'a Text, wanted: Wanted) -> Result<Source<'a>> {
        let kind = Kind::of(text)?;
        let parsed = match kind {
            Kind::GeoJson => Some(geojson::read(text)?),
            Kind::EdgeList if wanted == Wanted::Lines => Some(networkx::read(text)?),
            #[cfg(feature = "xml")]
            Kind::GraphMl => Some(super::xml::graphml::read(text)?),
            #[cfg(feature = "osm")]
            Kind::OsmPbf => Some(super::osm::read(text, self, wanted)?),
            #[cfg(feature = "shapefile")]
            Kind::Shapefile => Some(super::shapefile::read(text)?),
            #[cfg(feature = "gpkg")]
            Kind::GeoPackage => Some(super::gpkg::read(text, self, wanted)?),
            _ => None,
        };
        let features = parsed.map(Cow::Owned).or(text.features().map(Cow::Borrowed));
        Ok(Source { text, reader: self, kind, features })
    }
}

impl Source<'_> {
    pub(super) fn layer(&self) -> Option<Layer<'_>> {
        Some(Layer { text: self.text, features: self.features.as_deref()? })
    }

    /// The features of a table are those that `of_table` finds in it.
    #[cfg(feature = "obstacles")]
    pub(super) fn into_features(
        self,
        wanted: &str,
        of_table: impl FnOnce() -> Result<Features>,
    ) -> Result<Features> {
        match (self.kind, self.features) {
            (Kind::Table | Kind::EdgeList, None) => of_table(),
            (_, Some(features)) => Ok(features.into_owned()),
            (kind, None) => Err(refuse(self.text, kind, wanted)),
        }
    }

    /// Accepts a table, and refuses any other format for what is `wanted`.
    pub(super) fn check_table(&self, wanted: &str) -> Result<()> {
        if self.kind == Kind::Table { Ok(()) } else { Err(refuse(self.text, self.kind, wanted)) }
    }

    pub fn points(&self) -> Result<PointSet> {
        let Source { text, reader, .. } = *self;
        match (self.kind, self.layer()) {
            (_, Some(layer)) => layer.points(reader),
            (Kind::Table, _) => points::read_table(text, reader),
            (Kind::Tsplib, _) => tsplib::read(text, reader),
            (Kind::Dimacs, _) => dimacs::points(text, reader),
            (Kind::Obj, _) => obj::points(text, reader),
            // Its last column may just hold JSON.
            (Kind::EdgeList, _) if !reader.columns.is_empty() => points::read_table(text, reader),
            #[cfg(feature = "xml")]
            (Kind::Gpx, _) => super::xml::gpx::points(text, reader),
            #[cfg(feature = "ply")]
            (Kind::Ply, _) => super::ply::points(text, reader),
            #[cfg(feature = "las")]
            (Kind::Las, _) if text.binary().is_some() => {
                super::las::points(text, &text.binary().cloned().unwrap_or_default(), reader)
            }
            (kind, _) => Err(refuse(text, kind, "points")),
        }
    }

    pub fn edges(&self, points: &PointSet) -> Result<EdgeList> {
        let Source { text, reader, .. } = *self;
        reader.check_scale(text)?;
        self.check_own_nodes(points)?;
        let points = &EndPoints::new(points);
        let mut list = match (self.kind, self.layer()) {
            #[cfg(feature = "xml")]
            (Kind::GraphMl, Some(layer)) => super::xml::graphml::edges(layer, reader, points),
            (_, Some(layer)) => layer.among(reader, points),
            (Kind::Table, _) => metis::edges(text, points.count)
                .unwrap_or_else(|| edges::read_table(text, reader, points)),
            (Kind::Dimacs, _) => dimacs::edges(text, reader, points),
            (kind, _) => Err(refuse(text, kind, "edges")),
        }?;
        list.directed &= !reader.undirected;
        if reader.directed && !reader.undirected && !list.directed {
            list.warnings.push(
                text.whole().warning("the source says that it is undirected, and was read so"),
            );
        }
        Ok(list)
    }

    /// Vertices have no names. So edges that number nodes of their own fit them only if those are the same.
    fn check_own_nodes(&self, points: &PointSet) -> Result<()> {
        let nodes = self.layer().and_then(Layer::nodes).filter(|_| points.are_vertices);
        let are_numbered =
            |it: &Layer| self.kind == Kind::GraphMl || it.features.find("point").is_some();
        let Some(Ok(own)) = nodes.filter(are_numbered).map(|it| it.points(self.reader)) else {
            return Ok(());
        };
        let count = points.geometry.len();
        let is_same = |point| own.coordinates(point).eq(points.coordinates(point));
        if own.geometry.len() == count && (0..count).all(is_same) {
            return Ok(());
        }
        let message = "these edges have nodes of their own, which are not the vertices of the lines; read \
                       this file alone";
        Err(self.text.whole().invalid(message))
    }

    /// The points and the edges of this one source. Lines give their own nodes if there are no points, and
    /// also if a file's points are no nodes, but perhaps shops beside the roads.
    pub fn network(&self) -> Result<(PointSet, EdgeList)> {
        let Source { text, reader, .. } = *self;
        reader.check_scale(text)?;
        if reader.profile.is_some() && self.kind != Kind::OsmPbf {
            let message = format!(
                "a profile picks roads from OpenStreetMap's PBF, but this is {}",
                self.kind.name()
            );
            return Err(text.whole().unsupported(message).with_hint(Setting::Profile));
        }
        let table =
            (self.kind == Kind::Table).then(|| edges::table_features(text, reader)).transpose()?;
        let layer = table.as_ref().map(|features| Layer { text, features }).or(self.layer());
        let with_points = || self.points().and_then(|set| self.edges(&set).map(|list| (set, list)));
        let Some(layer) = layer.filter(|it| it.has_lines()) else { return with_points() };
        let mut unused = None;
        if layer.nodes().is_some() {
            let are_nodes = layer.ends(reader).is_some() || self.kind == Kind::Memory;
            match with_points() {
                Err(_) if !are_nodes => {
                    unused = Some("left out the points, since the lines do not end at them")
                }
                outcome => return outcome,
            }
        }
        reader.refuse_columns(text, "a source with geometries")?;
        let none = layer.no_points(reader, 2)?;
        let (set, mut list) = layer.edges(reader, &EndPoints::new(&none))?.network()?;
        list.warnings.extend(unused.map(|message| text.whole().warning(message)));
        Ok((set, list))
    }

    /// Whether its lengths were computed, or come from a program and not from a file.
    pub fn is_trusted(&self) -> bool {
        matches!(self.kind, Kind::Memory | Kind::OsmPbf) || self.reader.has_weight()
    }
}

impl Text {
    /// Whether this is the same file as the `other`.
    pub(crate) fn is_same(&self, other: &Text) -> bool {
        self.path().is_some() && self.path() == other.path()
    }

    /// Whether it is a table, in a file or in memory, that does not state its surface.
    pub(crate) fn is_bare_table(&self) -> bool {
        let is_bare = |it: &Features| it.declaration.stated.is_none();
        match self.features() {
            Some(edges) => is_bare(edges) && edges.nodes.as_deref().is_none_or(is_bare),
            None => Kind::of(self) == Ok(Kind::Table),
        }
    }

    /// Whether it can hold both points and edges, as GraphML, GeoJSON, the formats of maps and a table of lines
    /// can.
    pub fn holds_graph(&self) -> bool {
        match Kind::of(self) {
            Ok(Kind::Table) => edges::holds_lines(self),
            Ok(Kind::GraphMl | Kind::GeoJson | Kind::Memory) => true,
            kind => matches!(kind, Ok(Kind::OsmPbf | Kind::Shapefile | Kind::GeoPackage)),
        }
    }
}

impl Layer<'_> {
    fn among(&self, reader: &Reader, points: &EndPoints) -> Result<EdgeList> {
        // The writer's file may have no edges. Another file of points alone is the wrong file.
        let is_other = |nodes: Layer| {
            nodes.features.counts_characters && nodes.features.find("point").is_none()
        };
        if self.features.len() == 0 && !self.nodes().is_some_and(is_other) {
            let directed = self.features.directed.unwrap_or(reader.directed);
            return Ok(EdgeList::new(Vec::new(), directed, self.each(|_| Ok(()))?));
        }
        self.edges(reader, points)?.read(self.stated_ends(reader, points))
    }
}

/// The error for a format that cannot hold what is `wanted`, or that this build does not read.
fn refuse(text: &Text, kind: Kind, wanted: &str) -> ReadError {
    let feature = match kind {
        Kind::Las if !cfg!(feature = "las") => "las",
        Kind::Ply if !cfg!(feature = "ply") => "ply",
        Kind::GraphMl | Kind::Gpx if !cfg!(feature = "xml") => "xml",
        Kind::OsmPbf => "osm",
        Kind::Shapefile => "shapefile",
        Kind::GeoPackage => "gpkg",
        _ => {
            return text
                .whole()
                .unsupported(format!("expected {wanted}, but this is {}", kind.name()));
        }
    };
    text.whole()
        .unsupported(format!("this is {}, which needs the feature `{feature}`", kind.name()))
}
