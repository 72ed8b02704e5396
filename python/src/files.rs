//! Reading, writing and drawing.

use std::io;
use std::path::{Path, PathBuf};

use geospanner::io::{Format, Geometry, Profile, Reader, Warning, write_file};
use geospanner::petgraph::graph::NodeIndex;
use geospanner::spatial::LayoutFiles;
use geospanner::{SpatialGraph, Surface};
use pyo3::prelude::*;

use crate::arrays::{Array, Rows};
use crate::failure::{Result, is_second, named, with_hint};
use crate::features::Source;
use crate::graph::Graph;
use crate::maps::{Layout, Ragged};
use crate::navigator::{Passage, Zone};
use crate::work::run;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ReadOptions {
    geo: Option<bool>,
    columns: Vec<String>,
    id_column: Option<String>,
    decimal: Option<String>,
    shortest_paths: bool,
    edge_columns: Vec<String>,
    ends: Option<String>,
    directed: bool,
    undirected: bool,
    one_way: Option<String>,
    profile: Option<String>,
    weight: Option<String>,
    layer: Option<String>,
    ignore_lengths: bool,
    length_scale: f64,
}

impl ReadOptions {
    fn reader(self) -> Result<Reader> {
        let mut reader = reader_on(self.geo)
            .shortest_paths(self.shortest_paths)
            .directed(self.directed)
            .ignore_lengths(self.ignore_lengths)
            .length_scale(self.length_scale)
            .undirected(self.undirected)
            .columns(self.columns)
            .edge_columns(self.edge_columns);
        reader = self.id_column.into_iter().fold(reader, Reader::id_column);
        reader = self.weight.into_iter().fold(reader, Reader::weight);
        reader = self.layer.into_iter().fold(reader, Reader::layer);
        if let Some(name) = self.profile {
            reader = reader.profile(named("profile", &name, Profile::ALL, Profile::name)?);
        }
        if let Some(letters) = self.one_way {
            reader = reader.one_way(is_second("one_way", &letters, ["truth", "codes"])?);
        }
        if let Some(mark) = self.decimal {
            reader = reader.decimal(is_second("decimal", &mark, [".", ","])?);
        }
        if let Some(ends) = self.ends {
            reader = reader.ends(is_second("ends", &ends, ["numbers", "ids"])?);
        }
        Ok(reader)
    }
}

fn reader_on(geo: Option<bool>) -> Reader {
    Reader::new().geo(geo == Some(true)).flat(geo == Some(false))
}

/// What a file holds beside positions and lengths.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Texts {
    ids: Option<Vec<String>>,
    names: Option<Vec<String>>,
    crs: Option<String>,
}

impl Texts {
    fn of(graph: &SpatialGraph) -> Self {
        let labels = |label: for<'a> fn(&'a SpatialGraph, NodeIndex) -> Option<&'a str>| {
            label(graph, 0.into())?;
            graph.nodes().map(|node| label(graph, node).map(str::to_owned)).collect()
        };
        Texts {
            ids: labels(SpatialGraph::id),
            names: labels(SpatialGraph::name),
            crs: graph.crs().map(str::to_owned),
        }
    }

    pub fn onto(self, graph: &SpatialGraph) -> Result<SpatialGraph> {
        let graph = self.ids.iter().try_fold(graph.clone(), |graph, ids| graph.with_ids(ids))?;
        let graph = self.names.iter().try_fold(graph, |graph, names| graph.with_names(names))?;
        Ok(self.crs.iter().fold(graph, |graph, crs| graph.with_crs(crs)))
    }
}

#[derive(IntoPyObject)]
pub struct GraphFile {
    graph: Graph,
    texts: Texts,
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
pub struct PolygonFile {
    polygons: Ragged,
    origins: Vec<String>,
    crs: Option<String>,
    geo: bool,
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
pub struct NamedFiles {
    passages: Vec<Passage>,
    zones: Vec<Zone>,
    warnings: Vec<String>,
}

pub fn messages(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(|warning| with_hint(warning, warning.hint())).collect()
}

#[pyfunction]
pub fn read_graph(
    py: Python<'_>,
    source: Source,
    edges: Option<PathBuf>,
    points_only: bool,
    options: ReadOptions,
) -> Result<GraphFile> {
    let reader = options.reader()?;
    run(py, None, move |_| {
        let graph = match source {
            source if points_only => reader.points(&source.open()?)?,
            Source::Path(path) => reader.open_graph(path, edges.as_deref())?,
            table => reader.graph(&table.open()?, None)?,
        };
        let texts = Texts::of(&graph);
        Ok(GraphFile { texts, warnings: messages(graph.warnings()), graph: Graph(graph) })
    })
}

#[pyfunction]
pub fn read_polygons(
    py: Python<'_>,
    source: Source,
    geo: Option<bool>,
    layer: Option<String>,
) -> Result<PolygonFile> {
    run(py, None, move |_| {
        let mut files = LayoutFiles::default();
        files.avoid = Some(source.open()?);
        let read = layer.into_iter().fold(reader_on(geo), Reader::layer).layout(&files, None)?;
        let mut polygons = Ragged::new();
        read.polygons().iter().for_each(|polygon| polygons.push(polygon.rings()));
        let geo = read.surface() == Surface::Globe;
        Ok(PolygonFile {
            polygons,
            origins: read.origins().to_vec(),
            geo,
            warnings: messages(&read.warnings),
            crs: read.crs().map(Into::into),
        })
    })
}

/// The passages and zones of files or tables, for obstacles on the globe or in the plane, and in a `crs`.
#[pyfunction]
pub fn read_named(
    py: Python<'_>,
    passages: Option<Source>,
    zones: Option<Source>,
    geo: bool,
    crs: Option<String>,
    one_way: Option<&str>,
) -> Result<NamedFiles> {
    let codes = one_way.map(|it| is_second("one_way", it, ["truth", "codes"])).transpose()?;
    run(py, None, move |_| {
        let mut files = LayoutFiles::default();
        files.passages = passages.map(Source::open).transpose()?;
        files.zones = zones.map(Source::open).transpose()?;
        let surface = if geo {
            Geometry::Globe(Vec::new())
        } else {
            Geometry::from_coordinates(2, Vec::new())?
        };
        let system = crs.iter().fold(SpatialGraph::new(surface)?, |it, crs| it.with_crs(crs));
        let read =
            codes.into_iter().fold(Reader::new(), Reader::one_way).layout(&files, Some(&system))?;

        let passages = read.passages.into_iter().map(|passage| Passage {
            name: passage.name,
            line: Array(passage.line.into_flattened()),
            length: passage.length,
            one_way: passage.is_one_way,
        });
        let zones = read.zones.into_iter().map(|(name, polygon)| {
            let mut polygons = Ragged::new();
            polygons.push(polygon.rings());
            Zone { name, polygons }
        });
        let warnings = messages(&read.warnings);
        Ok(NamedFiles { passages: passages.collect(), zones: zones.collect(), warnings })
    })
}

/// A graph that goes around a `layout` is written so that no map draws it across the obstacles.
#[pyfunction]
pub fn write_graph(
    py: Python<'_>,
    graph: &Graph,
    texts: Texts,
    layout: Option<&Layout>,
    path: PathBuf,
    format: Option<&str>,
) -> Result<()> {
    let graph = graph.0.clone();
    let layout = layout.cloned();
    let format = format.map(|name| named("format", name, Format::ALL, Format::name)).transpose()?;
    run(py, None, move |_| {
        let graph = texts.onto(&graph)?;
        let graph =
            layout.iter().fold(graph, |graph, it| graph.among(&it.layout, graph.point_count()));
        let written = match format {
            Some(format) => write_file(&path, |out| graph.write(out, format)),
            None => graph.save(&path),
        };
        Ok(written.map_err(|error| naming(&path, error))?)
    })
}

/// Writes a file, whole or not at all.
#[pyfunction]
pub fn write_bytes(py: Python<'_>, path: PathBuf, bytes: &[u8]) -> Result<()> {
    let written = py.detach(|| write_file(&path, |out| out.write_all(bytes)));
    Ok(written.map_err(|error| naming(&path, error))?)
}

fn naming(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}

#[pyfunction]
pub fn draw(
    py: Python<'_>,
    graph: &Graph,
    layout: Option<&Layout>,
    routes: Vec<Rows>,
    size: u32,
) -> Result<String> {
    let graph = graph.0.clone();
    let layout = layout.cloned();
    run(py, None, move |_| {
        let graph = layout.iter().fold(graph, |graph, it| graph.among(&it.layout, 0));
        let mut picture = graph.picture()?.size(size);
        if !routes.is_empty() {
            picture = picture.routes(routes.iter().map(Rows::indices::<NodeIndex>));
        }
        Ok(picture.to_string())
    })
}
