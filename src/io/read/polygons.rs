//! The polygons and lines of features, and those in well-known text wherever they stand: on lines of their own,
//! in the cells of a table, or in collections.

use super::edges::Records;
use super::features::ID;
use super::layer::Layer;
use super::options::Wanted;
use super::shapes::{self, Figure};
use super::{Features, Reader, Text};
use crate::Surface;
use crate::io::crs::Placement;
use crate::io::error::{Location, Occurrences, Result, quoted};
use crate::io::geometry::rounded_to_pole;
use crate::io::{PointSet, Warning};
use crate::obstacles::Polygon;

type Polygons = Vec<Polygon<[f64; 2]>>;

/// A parsed file, whose surface is yet to be decided.
pub(crate) struct PolygonFile<'a> {
    pub text: &'a Text,
    features: Features,
}

impl<'a> PolygonFile<'a> {
    pub fn read(text: &'a Text, reader: &Reader) -> Result<Self> {
        let features =
            reader.source(text, Wanted::Polygons)?.into_features("polygons", || of_wkt(text))?;
        Ok(PolygonFile { text, features })
    }

    /// The coordinate system, as the file spells it.
    pub fn crs(&self) -> Option<&str> {
        self.features.declaration.crs.as_deref()
    }

    /// No points, where the polygons lie without any.
    pub fn system(&self, reader: &Reader) -> Result<PointSet> {
        reader.placed(self.text, &self.features.declaration, 2)
    }

    /// Whether some vertex is beyond the range of longitudes and latitudes.
    pub fn exceeds_degrees(&self) -> bool {
        self.vertices().any(|[x, y]| x.abs() > 360.0 || rounded_to_pole(y).abs() > 90.0)
    }

    fn vertices(&self) -> impl Iterator<Item = [f64; 2]> {
        self.features.figures.iter().flatten().flat_map(shapes::outline)
    }

    /// The polygons in file order on the surface of `points`, if the two coordinate systems agree, and what errors
    /// call each. Each part of a multipolygon counts, and so does each line unless they `must_be_areas`.
    pub fn among(
        &self,
        reader: &Reader,
        points: &mut PointSet,
        must_be_areas: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<(Polygons, Vec<String>)> {
        let (placement, doubt) =
            reader.beside(self.text, &self.features.declaration, self.vertices(), points)?;
        let layer = Layer { text: self.text, features: &self.features };
        let (mut polygons, mut origins) = (Vec::new(), Vec::new());
        let mut skipped = Occurrences::default();
        for layer in [layer].into_iter().chain(layer.nodes()) {
            for ((feature, figure), origin) in
                layer.features.figures.iter().enumerate().zip(layer.origins())
            {
                match figure.as_ref().and_then(|it| polygons_of(it, &placement, must_be_areas)) {
                    Some(parts) => polygons.extend(parts),
                    None => skipped.add(|| layer.place(&feature, 0)),
                }
                origins.resize(polygons.len(), origin);
            }
        }
        let mut members = self.features.figures.iter().flatten().flat_map(shapes::members);
        let is_wrong_kind =
            polygons.is_empty() && (members.next().is_some() || layer.nodes().is_some());
        if let Some(first) = skipped.first().filter(|_| is_wrong_kind) {
            return Err(first.invalid("expected a Polygon or MultiPolygon, but no feature is one"));
        }
        warnings.extend(layer.each(|_| Ok(()))?.into_iter().chain(doubt));
        warnings.extend(skipped.warning("skipped a feature that has no polygon", ""));
        warnings.extend(
            polygons.is_empty().then(|| self.text.whole().warning("the file holds no polygons")),
        );
        points.crs = points.crs.take().or(placement.crs);
        Ok((polygons, origins))
    }
}

impl Layer<'_> {
    /// The line or row of each feature, and its name or else its id.
    fn origins(self) -> impl Iterator<Item = String> {
        let Features { starts, counts_characters, .. } = self.features;
        let fields = [self.fields_like("name"), self.fields_like("id"), vec![ID]].concat();
        let lines = self.text.pinpoint_each(starts);
        let lines =
            lines.map(|it| Location { column: it.column.filter(|_| *counts_characters), ..it });
        let places = lines.chain((starts.len()..).map(|row| self.features.place(row)));
        (0..self.features.len()).zip(places).map(move |(feature, place)| {
            match self.label(feature, &fields) {
                "" => place.to_string(),
                label => format!("{place} ({})", quoted(label)),
            }
        })
    }
}

#[cfg(not(feature = "wkt"))]
fn of_wkt(text: &Text) -> Result<Features> {
    Err(text.whole().unsupported("expected GeoJSON; well-known text needs the feature `wkt`"))
}

#[cfg(feature = "wkt")]
fn of_wkt(text: &Text) -> Result<Features> {
    let is_gap = |c: char| !c.is_ascii_alphanumeric();
    let mut found = Features::new(&text.whole().file);
    let mut has_empty = false;
    let mut rest = text.content().trim_start_matches(is_gap);
    while !rest.is_empty() {
        let start = text.offset_of(rest);
        let place = || text.locate(start);
        if let Some(mut literal) = shapes::Literal::at(rest) {
            literal.declare(&mut found.declaration, place)?;
            rest = literal.text;
            let is_collection = literal.kind == "GEOMETRYCOLLECTION";
            match literal.body {
                Some(body) if !body.starts_with('(') => has_empty = true,
                // The members of a collection are met in their turn.
                Some(_) if is_collection => {}
                body if is_collection || !literal.kind.ends_with("POINT") => {
                    let end = match body {
                        Some(body) => rest.len() - body.len() + bracketed(body).len(),
                        None => rest.find(is_gap).unwrap_or(rest.len()),
                    };
                    literal.body = body.map(bracketed);
                    (literal.text, rest) = rest.split_at(end);
                    found.push_at(start, Some(literal.parse(place)?));
                }
                _ => found.push_at(start, None),
            }
        }
        rest = rest.trim_start_matches(|c| !is_gap(c)).trim_start_matches(is_gap);
    }
    match text.lines(0).next().filter(|_| found.figures.iter().all(Option::is_none) && !has_empty) {
        Some(first) => Err(text
            .locate(first.start)
            .expected("polygons in GeoJSON or well-known text", first.text)),
        None => Ok(found),
    }
}

/// The polygons of a geometry where a `placement` puts them, and then its lines as barriers unless they
/// `must_be_areas`. It is `None` if the geometry is of no such kind.
pub(super) fn polygons_of(
    figure: &Figure,
    placement: &Placement,
    must_be_areas: bool,
) -> Option<Polygons> {
    let vertex = |position| match placement.place(shapes::xy(position)) {
        [lon, lat] if placement.surface == Surface::Globe => [lon, rounded_to_pole(lat)],
        flat => flat,
    };
    let areas: Vec<_> = shapes::members(figure).into_iter().filter_map(shapes::polygons).collect();
    let lines = if must_be_areas { Vec::new() } else { shapes::lines(figure) };
    let polygons = areas.iter().copied().flatten().filter_map(|rings| {
        let mut rings = rings.iter().map(|ring| ring.iter().map(vertex).collect());
        Some(Polygon { exterior: rings.next()?, holes: rings.collect() })
    });
    let barriers =
        lines.iter().filter(|it| !it.is_empty()).map(|it| Polygon::line(it.iter().map(vertex)));
    (areas.len() + lines.len() > 0).then(|| polygons.chain(barriers).collect())
}

/// A text that opens with a bracket, as far as the one that closes it, or else all of it.
#[cfg(feature = "wkt")]
fn bracketed(text: &str) -> &str {
    let mut depth = 0_i64;
    let end = text.bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0
    });
    end.map_or(text, |end| &text[..=end])
}
