//! The choice among the readers of polygons.

use super::detect::Kind;
use super::polygon_set::PolygonSet;
use super::{Reader, Text, geojson};
use crate::io::PointSet;
use crate::io::error::{ReadErrorKind, Result};

impl Reader {
    /// The polygons of GeoJSON, or with the feature `wkt` those in well-known text, alone or in a
    /// table. Other geometries are skipped with a warning. It takes time linear in the file.
    ///
    /// # Errors
    /// The format is another, a polygon is malformed, or there is none among other things.
    ///
    /// ```
    /// use geospanner::io::{Reader, Text};
    /// use geospanner::obstacles::Obstacles;
    ///
    /// let json = r#"{"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [0, 4], [0, 0]]]}"#;
    /// let set = Reader::new().polygons(&Text::read("walls", json.as_bytes())?)?;
    /// assert!(Obstacles::new(set.polygons)?.contains([1.0, 1.0])?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn polygons(&self, text: &Text) -> Result<PolygonSet> {
        let message = match Kind::of(text)? {
            Kind::GeoJson => return geojson::polygons(text),
            #[cfg(feature = "wkt")]
            Kind::Table | Kind::EdgeList => return super::wkt_polygons::polygons(text),
            #[cfg(not(feature = "wkt"))]
            Kind::Table => "expected GeoJSON; well-known text needs the feature `wkt`".to_owned(),
            kind => format!(
                "expected polygons in GeoJSON or well-known text, but this is {}",
                kind.name()
            ),
        };
        Err(text.whole().error(ReadErrorKind::Unsupported, message))
    }

    /// Like [`polygons`](Self::polygons), for polygons that lie among `points`, and so on their surface.
    ///
    /// # Errors
    /// Those of [`polygons`](Self::polygons), or the two files' coordinate systems disagree.
    pub fn polygons_among(&self, text: &Text, points: &PointSet) -> Result<PolygonSet> {
        let set = self.polygons(text)?;
        points.check_agreement(points, text.whole())?;
        Ok(set)
    }
}
