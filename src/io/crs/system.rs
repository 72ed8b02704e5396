//! What a coordinate system means, however it is spelled.

use std::f64::consts::PI;

/// The radius of the sphere of Web Mercator, which is the equator's in WGS 84 and GRS 80.
pub(super) const EQUATOR_RADIUS: f64 = 6_378_137.0;

/// The unit of the first coordinate.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Unit {
    /// An angle of so many degrees.
    Degrees(f64),
    /// A length of so many metres.
    Metres(f64),
    #[default]
    Unknown,
}

/// A parameter of a projection, with lengths in metres and angles in degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Parameter {
    FalseEasting,
    FalseNorthing,
    Scale,
    Longitude,
    /// Or an azimuth. The spellings disagree on which latitude is the origin and which a standard parallel.
    Latitude,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct System {
    pub unit: Unit,
    /// Of several codes for one system, always the same.
    pub code: Option<u32>,
    /// The semi-major axis of its ellipsoid, in metres.
    pub radius: Option<f64>,
    /// Degrees east of Greenwich.
    pub prime_meridian: f64,
    /// The projection as PROJ calls it, if it is a known one.
    pub method: Option<&'static str>,
    pub parameters: Vec<(Parameter, f64)>,
}

impl Unit {
    /// From its size in radians or in metres.
    pub fn of_size(size: Option<f64>, is_angle: bool) -> Unit {
        match size.filter(|size| *size > 0.0 && size.is_finite()) {
            Some(size) if is_angle => {
                // Files round the radians in a degree or a grad.
                let usual = [1.0, 0.9].into_iter().find(|it| (size.to_degrees() - it).abs() < 1e-4);
                Unit::Degrees(usual.unwrap_or(size.to_degrees()))
            }
            Some(size) => Unit::Metres(size),
            None => Unit::Unknown,
        }
    }

    /// Its degrees or metres, and 1 if those are not known.
    pub fn size(self) -> f64 {
        match self {
            Unit::Degrees(size) | Unit::Metres(size) => size,
            Unit::Unknown => 1.0,
        }
    }

    /// The foot of US surveys is longer than the other by 2 in a million, and so is another unit.
    pub fn differs(self, other: Unit) -> bool {
        match (self, other) {
            (Unit::Unknown, _) | (_, Unit::Unknown) => false,
            (Unit::Degrees(a), Unit::Degrees(b)) | (Unit::Metres(a), Unit::Metres(b)) => {
                (a / b - 1.0).abs() > 1e-6
            }
            _ => true,
        }
    }
}

impl Parameter {
    /// Whether two values are the same but for rounding.
    fn is_same(self, a: f64, b: f64) -> bool {
        match self {
            Parameter::FalseEasting | Parameter::FalseNorthing => (a - b).abs() < 0.5,
            Parameter::Scale => (a - b).abs() < 1e-6,
            _ => ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs() < 1e-4,
        }
    }
}

impl System {
    pub fn degrees() -> System {
        System { unit: Unit::Degrees(1.0), ..System::default() }
    }

    /// Whether it has longitudes and latitudes, in any unit and on any body.
    pub fn has_angles(&self) -> bool {
        matches!(self.unit, Unit::Degrees(_))
    }

    pub fn is_on_earth(&self) -> bool {
        self.radius.is_none_or(|radius| (radius / EQUATOR_RADIUS - 1.0).abs() < 0.01)
    }

    pub fn is_web_mercator(&self) -> bool {
        self.method == Some("webmerc")
            && self.unit == Unit::Metres(1.0)
            && self.radius.is_none_or(|radius| radius == EQUATOR_RADIUS)
            && self.telling_parameters().next().is_none()
    }

    /// Web Mercator is, because its metres are none: in Oslo a true one counts twice.
    pub fn is_globe(&self) -> bool {
        (self.has_angles() && self.is_on_earth()) || self.is_web_mercator()
    }

    /// Whether its positions are on the globe only after [`to_degrees`](Self::to_degrees).
    pub fn needs_conversion(&self) -> bool {
        self.is_globe() && (self.unit != Unit::Degrees(1.0) || self.prime_meridian != 0.0)
    }

    /// The longitude from Greenwich and the latitude of a position, in a system on the globe.
    pub fn to_degrees(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        match self.unit {
            Unit::Degrees(size) => [x * size + self.prime_meridian, y * size],
            // The inverse of Mercator's projection of a sphere is the Gudermannian function.
            // In this order, the edge of the map is the date line exactly.
            _ => [
                x / (PI * EQUATOR_RADIUS) * 180.0,
                libm::atan(libm::sinh(y / EQUATOR_RADIUS)).to_degrees(),
            ],
        }
    }

    /// Whether the two are known to be one system.
    pub fn is_same(&self, other: &System) -> bool {
        let is_known =
            |it: &System| it.radius.is_some() && (it.method.is_some() || it.has_angles());
        match self.code.zip(other.code) {
            Some((a, b)) => a == b && !self.unit.differs(other.unit),
            None => {
                is_known(self)
                    && is_known(other)
                    && !self.contradicts(other)
                    && !self.has_other_radius(other)
            }
        }
    }

    /// Whether the same numbers are sure to be other places in the two. Datums of degrees are mostly metres
    /// apart, and are mixed every day, so they do not count. Nor do those that share the ellipsoid of GPS.
    pub fn contradicts(&self, other: &System) -> bool {
        let codes_differ = self.code.zip(other.code).map(|(a, b)| a != b);
        if self.unit.differs(other.unit) || self.is_on_earth() != other.is_on_earth() {
            return true;
        }
        let meridians_differ = (self.prime_meridian - other.prime_meridian).abs() > 1e-3;
        match self.method.zip(other.method) {
            _ if self.has_angles() && other.has_angles() => meridians_differ,
            None => codes_differ == Some(true),
            Some((a, b)) => {
                a != b
                    || meridians_differ
                    || self.has_other_radius(other)
                    || (codes_differ == Some(true) && self.radius != Some(EQUATOR_RADIUS))
                    || !self.has_parameters_of(other)
                    || !other.has_parameters_of(self)
            }
        }
    }

    fn has_other_radius(&self, other: &System) -> bool {
        self.radius.zip(other.radius).is_some_and(|(a, b)| (a - b).abs() > 0.5)
    }

    fn has_parameters_of(&self, other: &System) -> bool {
        other.telling_parameters().all(|(kind, value)| {
            self.telling_parameters().any(|own| own.0 == kind && kind.is_same(own.1, value))
        })
    }

    /// Leaves out what one spelling states and another implies: the defaults, and a right angle beside another
    /// latitude, such as the pole beside a standard parallel.
    fn telling_parameters(&self) -> impl Iterator<Item = (Parameter, f64)> {
        let is_right = |angle: f64| Parameter::Latitude.is_same(angle.abs(), 90.0);
        let has_other = self
            .parameters
            .iter()
            .any(|&(kind, value)| kind == Parameter::Latitude && value != 0.0 && !is_right(value));
        // Mercator's projection has a scale at the equator, or else a parallel at which that is 1.
        let parameters = self.parameters.iter().map(|&(kind, value)| match (kind, self.method) {
            (Parameter::Latitude, Some("merc")) => (Parameter::Scale, parallel_scale(value)),
            _ => (kind, value),
        });
        parameters.filter(move |&(kind, value)| match kind {
            Parameter::Scale => !kind.is_same(value, 1.0),
            Parameter::Latitude if has_other && is_right(value) => false,
            _ => !kind.is_same(value, 0.0),
        })
    }
}

/// The length of the parallel at a latitude, over that of the equator.
fn parallel_scale(latitude: f64) -> f64 {
    const SQUARED_ECCENTRICITY: f64 = 0.006_694;
    let (sine, cosine) = libm::sincos(latitude.to_radians());
    cosine / (1.0 - SQUARED_ECCENTRICITY * sine * sine).sqrt()
}
