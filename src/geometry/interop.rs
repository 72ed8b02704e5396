//! The points of `geo-types` and `mint`, each behind the feature of that name.

#[cfg(feature = "geo-types")]
mod geo {
    use geo_types::{Coord, CoordNum};

    use crate::{Coordinate, LatLon, Point};

    /// A point in the plane. For degrees, convert it to a [`LatLon`].
    impl<T: CoordNum + Coordinate> Point<2> for Coord<T> {
        fn position(&self) -> [f64; 2] {
            [self.x, self.y].position()
        }
    }

    /// A point in the plane. For degrees, convert it to a [`LatLon`].
    impl<T: CoordNum + Coordinate> Point<2> for geo_types::Point<T> {
        fn position(&self) -> [f64; 2] {
            self.0.position()
        }
    }

    /// `x` is the longitude and `y` the latitude.
    impl<T: CoordNum + Coordinate> From<Coord<T>> for LatLon {
        fn from(coord: Coord<T>) -> Self {
            let [lon, lat] = coord.position();
            LatLon { lat, lon }
        }
    }

    /// `x` is the longitude and `y` the latitude.
    ///
    /// ```
    /// use geospanner::LatLon;
    ///
    /// let ports = [geo_types::Point::new(179.5, 0.0), geo_types::Point::new(-179.5, 0.0)];
    /// let graph = geospanner::spanner(&ports.map(LatLon::from), 1.1)?;
    /// assert_eq!(geospanner::total_length(&graph)?.round(), 111_195.0);
    /// # Ok::<(), geospanner::Error>(())
    /// ```
    impl<T: CoordNum + Coordinate> From<geo_types::Point<T>> for LatLon {
        fn from(point: geo_types::Point<T>) -> Self {
            point.0.into()
        }
    }

    /// `x` is the longitude and `y` the latitude.
    impl From<LatLon> for Coord<f64> {
        fn from(place: LatLon) -> Self {
            Coord { x: place.lon, y: place.lat }
        }
    }

    /// `x` is the longitude and `y` the latitude.
    impl From<LatLon> for geo_types::Point<f64> {
        fn from(place: LatLon) -> Self {
            geo_types::Point(place.into())
        }
    }
}

#[cfg(feature = "mint")]
macro_rules! mint_points {
    ($($name:ident: $dimension:literal),*) => {$(
        impl<T: crate::Coordinate> crate::Point<$dimension> for mint::$name<T> {
            const SURFACE: crate::Surface = crate::Surface::Flat;

            fn position(&self) -> [f64; $dimension] {
                <[T; $dimension]>::from(*self).map(T::to_f64)
            }
        }
    )*};
}
#[cfg(feature = "mint")]
mint_points!(Point2: 2, Point3: 3, Vector2: 2, Vector3: 3, Vector4: 4);
