//! Plane or globe, and in what unit. Readers report what a file declares, and this module decides
//! what follows from it, and whether two declarations agree.

mod system;

use self::system::{System, Unit};
use super::error::{Location, ReadError, Result, Setting, Warning, quoted};
use crate::Surface;

/// What a file says about its coordinates.
#[derive(Debug, Clone, Default)]
pub(super) struct Declaration {
    /// The coordinate system, as the file spells it.
    pub crs: Option<String>,
    /// The surface that the writer states in its own files. It overrules the `crs`.
    pub stated: Option<Surface>,
    /// The format, or the names of the coordinates, mean degrees where no `crs` says otherwise.
    pub implies_degrees: bool,
}

/// Where the positions of one source lie, and how its numbers get there.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Placement {
    pub surface: Surface,
    /// The system of the placed positions, in which results are written. On the globe it is one in degrees,
    /// or none.
    pub crs: Option<String>,
    is_web_mercator: bool,
}

impl Placement {
    /// For positions that are placed already.
    pub fn settled(surface: Surface, crs: Option<String>) -> Placement {
        Placement { surface, crs, is_web_mercator: false }
    }

    /// Whether [`place`](Self::place) changes any number.
    pub fn converts(&self) -> bool {
        self.is_web_mercator
    }

    /// A position of the source as `[x, y]` in the plane, or as `[lon, lat]` in degrees.
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        const RADIUS: f64 = 6_378_137.0;
        if !self.is_web_mercator {
            return [x, y];
        }
        [x / RADIUS, libm::atan(libm::sinh(y / RADIUS))].map(f64::to_degrees)
    }
}

/// The name of the system with an EPSG code, as GeoJSON spells it.
pub(super) fn epsg_name(code: impl std::fmt::Display) -> String {
    format!("urn:ogc:def:crs:EPSG::{code}")
}

/// The authority and the code of a system, if it names one.
pub(super) fn authority_code(crs: &str) -> Option<(&'static str, u32)> {
    System::of(crs).code.map(|code| (if code <= 32767 { "EPSG" } else { "ESRI" }, code))
}

impl Declaration {
    /// Takes the word that the writer has for a surface.
    pub fn state(&mut self, surface: &str) {
        match surface {
            "flat" => self.stated = Some(Surface::Flat),
            "globe" => self.stated = Some(Surface::Globe),
            _ => {}
        }
    }

    /// Takes the system of one row or feature, which must be that of the others.
    pub fn add(&mut self, crs: String, place: impl FnOnce() -> Location) -> Result<()> {
        match &self.crs {
            None => self.crs = Some(crs),
            Some(first) if *first == crs || System::of(first).is_same(System::of(&crs)) => {}
            Some(first) => return Err(disagreement(place(), &crs, "an earlier row", first)),
        }
        Ok(())
    }

    fn system(&self) -> Option<System> {
        let is_implied = self.implies_degrees && self.stated != Some(Surface::Flat);
        self.crs.as_deref().map(System::of).or(is_implied.then_some(System::DEGREES))
    }

    /// Decides where the positions of the source at `file` lie. The caller's `surface` overrules the source.
    pub fn placement(&self, surface: Option<Surface>, _file: Location) -> Result<Placement> {
        let is_web_mercator = self.system().is_some_and(|it| it.is_same(System::of("3857")));
        let declared =
            if is_web_mercator || self.is_globe() { Surface::Globe } else { Surface::Flat };
        let surface = surface.unwrap_or(declared);
        let is_globe = surface == Surface::Globe;
        let crs = self.crs.clone().filter(|crs| !is_globe || System::of(crs).unit == Unit::Degree);
        Ok(Placement { surface, crs, is_web_mercator: is_web_mercator && is_globe })
    }

    /// The same for a source that goes with `first`, as edges go with points. If it declares no system, its
    /// numbers are like those of `first`. Whether the two agree is for [`compare`](Self::compare) to say.
    pub fn placement_beside(&self, first: &Placement, file: Location) -> Result<Placement> {
        if self.system().is_none() {
            return Ok(first.clone());
        }
        let own = self.placement(Some(first.surface), file)?;
        Ok(Placement { crs: first.crs.clone().or(own.crs), ..own })
    }

    pub fn is_globe(&self) -> bool {
        let is_in_degrees = || self.system().is_some_and(|it| it.unit == Unit::Degree);
        self.stated.map_or_else(is_in_degrees, |surface| surface == Surface::Globe)
    }

    /// The metres in one unit of distance, if that is known.
    pub fn metres(&self) -> Option<f64> {
        match self.system()?.unit {
            _ if self.stated == Some(Surface::Globe) => Some(1.0),
            Unit::Metres(metres) => Some(metres),
            Unit::Degree | Unit::Unknown => None,
        }
    }

    /// A warning if the file is flat only because its system is not understood.
    pub fn doubt(&self, file: Location) -> Option<Warning> {
        let crs = self.crs.as_deref().filter(|_| self.stated.is_none())?;
        (System::of(crs).unit == Unit::Unknown).then(|| {
            let cause = "is not understood as one in degrees or in a unit of length";
            let message = format!("read as flat x and y, since the crs {} {cause}", quoted(crs));
            file.warning(message).with_hint(Setting::Geo)
        })
    }

    /// Fails if this file and the `points` are known to be in different systems, and warns if they
    /// may be. One that declares nothing agrees with any other.
    pub fn compare(&self, points: &Declaration, file: Location) -> Result<Option<Warning>> {
        let (Some(own), Some(mut theirs)) = (self.system(), points.system()) else {
            return Ok(None);
        };
        if self.crs == points.crs || own.is_same(theirs) {
            return Ok(None);
        }
        if points.is_globe() {
            // An option may have put them there, whatever their file says.
            theirs.unit = Unit::Degree;
        }
        let [name, other] = [self, points].map(|it| it.crs.as_deref().unwrap_or("degrees"));
        if own.contradicts(theirs) {
            return Err(disagreement(file, name, "the points", other).with_hint(Setting::Flat));
        }
        Ok((self.crs.is_some() && points.crs.is_some()).then(|| {
            let [name, other] = [name, other].map(quoted);
            file.warning(format!("this is in {name}, but is read in the points' {other}"))
        }))
    }
}

fn disagreement(place: Location, own: &str, others: &str, theirs: &str) -> ReadError {
    place.invalid(format!(
        "the coordinate systems disagree: {} here, but {} for {others}; reproject one of them",
        quoted(own),
        quoted(theirs)
    ))
}

impl Surface {
    /// The globe for a coordinate system in degrees, the plane for one in a unit of length, and `None` for one
    /// that is not understood. It is an authority's code, WKT 1 or 2, PROJJSON or a PROJ string.
    ///
    /// ```
    /// use geospanner::Surface;
    ///
    /// assert_eq!(Surface::of_crs("EPSG:4326"), Some(Surface::Globe));
    /// assert_eq!(Surface::of_crs("the site's grid"), None);
    /// assert!(Surface::crs_contradicts("EPSG:4326", "+proj=utm +zone=32"));
    /// ```
    pub fn of_crs(crs: &str) -> Option<Surface> {
        match System::of(crs).unit {
            Unit::Degree => Some(Surface::Globe),
            Unit::Metres(_) => Some(Surface::Flat),
            Unit::Unknown => None,
        }
    }

    /// Whether the same numbers are sure to be other places in two systems. Systems in degrees all agree.
    pub fn crs_contradicts(crs: &str, other: &str) -> bool {
        let [own, other] = [crs, other].map(System::of);
        !own.is_same(other) && own.contradicts(other)
    }
}
