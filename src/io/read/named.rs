//! Passages and zones: lines and polygons with a name each.

use super::edges::{EndPoints, Records, table_features};
use super::layer::Layer;
use super::options::Wanted;
use super::polygons::polygons_of;
use super::shapes::{self, Vertex};
use super::{Features, Reader, Text};
use crate::io::crs::Placement;
use crate::io::error::Result;
use crate::io::{PointSet, Warning};
use crate::obstacles::{Passage, Polygon};

/// Features with a name each, and how they get among some points.
struct Named {
    features: Features,
    names: Vec<String>,
    placement: Placement,
}

impl Reader {
    /// A passage for each line, among `points`. It has the length and the direction that an edge would have.
    pub(crate) fn passages(
        &self,
        text: &Text,
        points: &PointSet,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Passage<[f64; 2]>>> {
        let Named { features, names, placement } =
            self.named(text, Wanted::Lines, points, warnings)?;
        let layer = Layer { text, features: &features };
        let arcs = layer.edges(self, &EndPoints::new(points))?.ways(warnings)?;
        let mut passages = Vec::new();
        for ((feature, name), [there, back]) in names.into_iter().enumerate().zip(arcs) {
            let place = || layer.place(&feature, 0);
            let Some(figure) = layer.figure(&feature) else { continue };
            let line =
                joined(shapes::placed_lines(figure, &placement, place)?).ok_or_else(|| {
                    place().invalid(format!("expected one line for the passage {name:?}"))
                })?;
            let is_one_way = there != back;
            let passage = |line, length| Passage { name: name.clone(), line, length, is_one_way };
            let reversed = || line.iter().rev().copied().collect();
            passages.extend(there.map(|length| passage(line.clone(), length)));
            passages.extend(back.filter(|_| is_one_way).map(|length| passage(reversed(), length)));
        }
        Ok(passages)
    }

    /// Each polygon of each record, with its name, among `points`.
    pub(crate) fn zones(
        &self,
        text: &Text,
        points: &PointSet,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<(String, Polygon<[f64; 2]>)>> {
        let Named { features, names, placement } =
            self.named(text, Wanted::Polygons, points, warnings)?;
        let layer = Layer { text, features: &features };
        let mut zones = Vec::new();
        for (feature, name) in names.into_iter().enumerate() {
            let Some(figure) = layer.figure(&feature) else { continue };
            let polygons = polygons_of(figure, &placement, false).ok_or_else(|| {
                layer
                    .place(&feature, 0)
                    .invalid(format!("expected a polygon for the zone {name:?}"))
            })?;
            zones.extend(polygons.into_iter().map(|polygon| (name.clone(), polygon)));
        }
        Ok(zones)
    }

    /// A feature without a name is called by its number from 0, with a warning.
    fn named(
        &self,
        text: &Text,
        wanted: Wanted,
        points: &PointSet,
        warnings: &mut Vec<Warning>,
    ) -> Result<Named> {
        let features = self
            .source(text, wanted)?
            .into_features("lines or polygons", || table_features(text, self))?;
        let layer = Layer { text, features: &features };
        if let Some(nodes) = layer.nodes().filter(|it| it.features.counts_characters) {
            return Err(nodes
                .place(&0, 0)
                .invalid("expected a line or a polygon, but this is a point"));
        }
        warnings.extend(layer.each(|_| Ok(()))?);
        if features.len() == 0 {
            warnings.push(text.whole().warning("the file holds no lines or polygons"));
        }
        if let Some(first) = features.figures.iter().position(Option::is_none) {
            warnings.push(layer.place(&first, 0).warning("skipped each feature with no geometry"));
        }
        let fields = layer.fields_like("name");
        let given = (0..features.len()).map(|feature| layer.label(feature, &fields));
        if let Some(first) = given.clone().position(str::is_empty) {
            let message = "this has no \"name\"; each such is called by its number from 0";
            warnings.push(layer.place(&first, 0).warning(message));
        }
        let name = |(number, name): (usize, &str)| {
            if name.is_empty() { number.to_string() } else { name.to_owned() }
        };
        let names = given.enumerate().map(name).collect();
        let vertices = features.figures.iter().flatten().flat_map(shapes::outline);
        let (placement, doubt) = self.beside(text, &features.declaration, vertices, points)?;
        warnings.extend(doubt);
        Ok(Named { features, names, placement })
    }
}

/// The parts of a line as one, if each starts where the last ends. They may be cut at the date line.
fn joined(parts: Vec<Vec<Vertex>>) -> Option<Vec<[f64; 2]>> {
    let mut line: Vec<[f64; 2]> = Vec::new();
    for part in parts {
        let mut places = part.into_iter().map(|[x, y, _]| [x, y]);
        if let Some(&[x, y]) = line.last() {
            places
                .next()
                .filter(|&next| next == [x, y] || (x.abs() == 180.0 && next == [-x, y]))?;
        }
        line.extend(places);
    }
    (!line.is_empty()).then_some(line)
}
