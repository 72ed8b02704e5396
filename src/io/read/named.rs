//! Passages and zones: lines and polygons with a name each.

use super::edges::{Fields, LengthField, Records, check_length, table_features};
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
    /// A passage for each line, among `points`. It has the length that its record gives, as an edge would.
    pub(crate) fn passages(
        &self,
        text: &Text,
        points: &PointSet,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Passage<[f64; 2]>>> {
        let Named { features, names, placement } =
            self.named(text, Wanted::Lines, points, warnings)?;
        let layer = Layer { text, features: &features };
        let Fields { length, metres, .. } = Fields::of(&layer.names(), None, LengthField::ByName);
        let unit = points.declaration().metres().or(features.declaration.metres());
        let scale = metres.zip(unit).map_or(1.0, |(own, unit)| own / unit);
        let mut passages = Vec::new();
        for (feature, name) in names.into_iter().enumerate() {
            let place = || layer.place(&feature, 0);
            let parts =
                layer.figure(&feature).map(|it| shapes::placed_lines(it, &placement, place));
            let line = joined(parts.transpose()?.unwrap_or_default()).ok_or_else(|| {
                place().invalid(format!("expected one line for the passage {name:?}"))
            })?;
            let written =
                Some(layer.label(feature, length.as_slice()).trim()).filter(|it| !it.is_empty());
            let length = written.map(|it| check_length(it.parse().ok(), it, place)).transpose()?;
            passages
                .push(Passage { length: length.map(|it| it * scale), ..Passage::new(name, line) });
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
            let members = layer.figure(&feature).into_iter().flat_map(shapes::members);
            let polygons: Vec<_> =
                members.filter_map(|it| polygons_of(it, &placement)).flatten().collect();
            if polygons.is_empty() {
                let message = format!("expected a polygon for the zone {name:?}");
                return Err(layer.place(&feature, 0).invalid(message));
            }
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
