//! The points of GeoJSON, or the vertices of its lines if it has no points.

use std::collections::HashSet;

use super::document::{Document, label};
use super::shapes;
use crate::io::error::{Location, Occurrences, RENUMBERED, ReadErrorKind, Result, Setting, quoted};
use crate::io::{Geometry, Labels, PointSet, Reader, Text};

/// Each point of a `MultiPoint` gets a copy of its feature's id and name. The copies may take this
/// many bytes in all, so that a small file cannot fill the memory.
const MAX_COPIED_BYTES: usize = 1 << 30;

pub(in crate::io::read) fn points(text: &Text, reader: &Reader) -> Result<PointSet> {
    reader.refuse_columns(text, "GeoJSON")?;
    let document = Document::read(text)?;
    let mut set = match of_points(&document, reader)? {
        Some(set) => set,
        None => of_lines(&document, reader)?,
    };
    let is_settled = reader.geo || reader.flat || document.is_globe.is_some();
    let flat =
        document.crs.as_deref().filter(|_| !is_settled && !document.is_in_degrees()).map(|crs| {
            let message = format!("read as flat x and y, since the crs is {}", quoted(crs));
            text.whole().warning(message).with_hint(Setting::Geo)
        });
    set.warnings.splice(..0, text.warnings().into_iter().chain(flat));
    Ok(PointSet { crs: document.crs, ..set })
}

/// The positions read so far.
struct Positions {
    geometry: Option<Geometry>,
    is_globe: bool,
    /// The writer's own flat points may have three coordinates.
    keeps_altitude: bool,
    raised: Occurrences,
}

impl Positions {
    fn new(document: &Document, reader: &Reader) -> Self {
        let is_globe = reader.is_globe(document.is_in_degrees());
        let keeps_altitude = document.is_globe == Some(false) && !is_globe;
        Positions { geometry: None, is_globe, keeps_altitude, raised: Occurrences::default() }
    }

    fn push(&mut self, position: &[f64], place: impl Fn() -> Location) -> Result<()> {
        let dimension = if self.keeps_altitude { position.len().clamp(2, 3) } else { 2 };
        let geometry =
            self.geometry.get_or_insert_with(|| Geometry::empty(dimension, self.is_globe));
        let message = match position.split_at_checked(geometry.dimension()) {
            None => format!("expected {} coordinates", geometry.dimension()),
            Some((&[lon, lat], _)) if self.is_globe && lat.abs() > 90.0 => format!(
                "expected a latitude from -90 to 90, but found {lat}; {}",
                match lon.abs() <= 90.0 {
                    true => "are the two swapped? GeoJSON has the longitude first",
                    false => "GeoJSON is in degrees, unless it names a \"crs\" or is read as flat",
                }
            ),
            Some((point, rest)) => {
                if rest.first().is_some_and(|&altitude| altitude != 0.0) {
                    self.raised.add(&place);
                }
                return geometry.push_xy(point, place);
            }
        };
        Err(place().error(ReadErrorKind::Invalid, message))
    }

    fn finish(self, skipped: Occurrences, wanted: &str) -> PointSet {
        let skipped =
            skipped.warning(&format!("skipped a feature that is not {wanted}"), RENUMBERED);
        let raised = self.raised.warning("left out the altitude of a point", "");
        let geometry = self.geometry.unwrap_or(Geometry::empty(2, self.is_globe));
        PointSet { warnings: skipped.into_iter().chain(raised).collect(), ..geometry.into() }
    }
}

/// `None` if there are features, and no points among them.
fn of_points(document: &Document, reader: &Reader) -> Result<Option<PointSet>> {
    let (mut all, mut skipped) = (Positions::new(document, reader), Occurrences::default());
    let (mut ids, mut names, mut copied) = (Labels::default(), Labels::default(), 0_usize);
    for feature in document.features() {
        let (feature, mut positions) = (feature?, Vec::new());
        let (geometry, properties) = (document.geometry(&feature)?, &feature.properties);
        let place = || document.place(&feature);
        if !geometry.as_ref().is_some_and(|it| shapes::points(it, &mut positions))
            || positions.is_empty()
        {
            // The edges of a graph are no loss.
            if all.geometry.is_none() || properties.named("source").is_none() {
                skipped.add(place);
            }
            continue;
        }
        let like = |key| properties.name_like(key).and_then(|name| properties.named(name));
        let id = label(match &reader.id_column {
            Some(name) => properties.named(name),
            None => feature.id.as_ref().or_else(|| like("id")),
        });
        let name = label(like("name"));
        copied = (positions.len() - 1).saturating_mul(id.len() + name.len()).saturating_add(copied);
        if copied > MAX_COPIED_BYTES {
            let message = format!(
                "copying ids and names to each point passes the limit of {MAX_COPIED_BYTES} bytes"
            );
            return Err(place().error(ReadErrorKind::TooLarge, message));
        }
        for position in positions {
            all.push(position, place)?;
            ids.push(&id);
            names.push(&name);
        }
    }
    let is_other = all.geometry.is_none() && document.features().next().is_some();
    let set = all.finish(skipped, "a Point or MultiPoint");
    Ok((!is_other).then(|| PointSet { ids: ids.if_any(), names: names.if_any(), ..set }))
}

/// Each place at which a line has a vertex, once.
fn of_lines(document: &Document, reader: &Reader) -> Result<PointSet> {
    let (mut all, mut skipped) = (Positions::new(document, reader), Occurrences::default());
    let (mut seen, mut first) = (HashSet::new(), None);
    all.keeps_altitude = false;
    for feature in document.features() {
        let feature = feature?;
        let (geometry, place) = (document.geometry(&feature)?, || document.place(&feature));
        let lines = geometry.as_ref().map_or(Vec::new(), shapes::lines);
        first.get_or_insert_with(place);
        if lines.is_empty() {
            skipped.add(place);
        }
        for position in lines.into_iter().flatten().map(|position| position.as_slice()) {
            if !matches!(*position, [x, y, ..] if !seen.insert(shapes::key(x, y, all.is_globe))) {
                all.push(position, place)?;
            }
        }
    }
    if let Some(place) = first.filter(|_| all.geometry.is_none()) {
        return Err(place
            .error(ReadErrorKind::Invalid, "expected a point or a line, but no feature is one"));
    }
    Ok(PointSet { are_vertices: true, ..all.finish(skipped, "a line") })
}
