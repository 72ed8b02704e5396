//! Plane or globe, and in what unit. Readers report what a source declares, and this module decides
//! what follows from it, and whether two declarations agree.

mod spelling;
mod system;
mod wkt;

use self::system::{System, Unit};
use super::error::{Location, ReadError, Result, Setting, Warning, quoted};
use crate::Surface;

/// What a source says about its coordinates.
#[derive(Debug, Clone, Default)]
pub(super) struct Declaration {
    /// The coordinate system, as the source spells it.
    pub crs: Option<String>,
    /// The surface that the writer states in its own files. Other programs copy that mark when they
    /// reproject, so it counts only without a `crs` that is understood.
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
    /// The system of the source, if its numbers are turned into degrees.
    converted: Option<System>,
}

impl Placement {
    /// For positions that are placed already.
    pub fn settled(surface: Surface, crs: Option<String>) -> Placement {
        Placement { surface, crs, converted: None }
    }

    /// Whether [`place`](Self::place) changes any number.
    pub fn converts(&self) -> bool {
        self.converted.is_some()
    }

    /// A position of the source as `[x, y]` in the plane, or as `[lon, lat]` in degrees.
    pub fn place(&self, position: [f64; 2]) -> [f64; 2] {
        self.converted.as_ref().map_or(position, |system| system.to_degrees(position))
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
            Some(first) if *first == crs || System::of(first).is_same(&System::of(&crs)) => {}
            Some(first) => {
                return Err(disagreement(place(), &quoted(&crs), "an earlier row", &quoted(first)));
            }
        }
        Ok(())
    }

    fn system(&self) -> Option<System> {
        let is_in_degrees = self.stated.map_or(self.implies_degrees, |it| it == Surface::Globe);
        self.crs.as_deref().map(System::of).or(is_in_degrees.then(System::degrees))
    }

    /// The system, once its positions are on a `surface`.
    fn system_on(&self, surface: Option<Surface>) -> Option<System> {
        let is_converted = |it: &System| surface == Some(Surface::Globe) && it.needs_conversion();
        self.system().map(|it| if is_converted(&it) { System::degrees() } else { it })
    }

    pub fn is_globe(&self) -> bool {
        match self.system() {
            Some(system) if system.unit != Unit::Unknown => system.is_globe(),
            _ => self.stated == Some(Surface::Globe),
        }
    }

    /// Decides where the positions of the source at `file` lie. The caller's `surface` overrules the source.
    pub fn placement(&self, surface: Option<Surface>, file: Location) -> Result<Placement> {
        let system = self.system().unwrap_or_default();
        if surface != Some(Surface::Flat) && system.has_angles() && !system.is_on_earth() {
            let message = format!("the crs {} is not on the Earth; project it first", self.name());
            return Err(file.unsupported(message).with_hint(Setting::Flat));
        }
        if !surface.map_or_else(|| self.is_globe(), |it| it == Surface::Globe) {
            return Ok(Placement::settled(Surface::Flat, self.crs.clone()));
        }
        let crs = self.crs.clone().filter(|_| system.has_angles() && !system.needs_conversion());
        Ok(Placement {
            surface: Surface::Globe,
            crs,
            converted: Some(system).filter(System::needs_conversion),
        })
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

    /// The metres in one unit of distance, if that is known.
    pub fn metres(&self) -> Option<f64> {
        match self.system()?.unit {
            Unit::Metres(metres) => Some(metres),
            _ => (self.stated == Some(Surface::Globe)).then_some(1.0),
        }
    }

    /// A warning if the source is flat only because its system is not understood.
    pub fn doubt(&self, file: Location) -> Option<Warning> {
        (self.stated.is_none() && self.system()?.unit == Unit::Unknown).then(|| {
            let cause = "is not understood as one in degrees or in a unit of length";
            let message = format!("read as flat x and y, since the crs {} {cause}", self.name());
            file.warning(message).with_hint(Setting::Geo)
        })
    }

    /// Fails if this source and the `points`, which state their surface, are known to be in different
    /// systems, and warns if they may be. One that declares nothing agrees with any other.
    pub fn compare(&self, points: &Declaration, file: Location) -> Result<Option<Warning>> {
        let [Some(own), Some(theirs)] = [self, points].map(|it| it.system_on(points.stated)) else {
            return Ok(None);
        };
        if self.crs == points.crs || own.is_same(&theirs) {
            return Ok(None);
        }
        let [name, other] = [self, points].map(Declaration::name);
        if own.contradicts(&theirs) {
            return Err(disagreement(file, &name, "the points", &other).with_hint(Setting::Flat));
        }
        let message = format!("this is in {name}, but is read in the points' {other}");
        Ok((own != System::degrees() && theirs != System::degrees()).then(|| file.warning(message)))
    }

    /// Like [`compare`](Self::compare), for two that are on their surfaces for good, if they state them.
    /// What is flat then disagrees with the globe, even if it has no system.
    pub fn check_settled(&self, other: &Declaration, others: &str, file: Location) -> Result<()> {
        let surface = self.stated.or(other.stated).or(Some(Surface::Globe));
        let disagree = match [self, other].map(|it| it.system_on(surface)) {
            [Some(own), Some(theirs)] => !own.is_same(&theirs) && own.contradicts(&theirs),
            [Some(only), None] | [None, Some(only)] => {
                only.is_globe()
                    && [self, other]
                        .iter()
                        .any(|it| it.crs.is_none() && it.stated == Some(Surface::Flat))
            }
            [None, None] => false,
        };
        if disagree { Err(disagreement(file, &self.name(), others, &other.name())) } else { Ok(()) }
    }

    /// What a message calls the system.
    fn name(&self) -> String {
        let unnamed = if self.is_globe() { "degrees" } else { "flat coordinates" };
        self.crs.as_deref().map_or(unnamed.to_owned(), quoted)
    }
}

fn disagreement(place: Location, own: &str, others: &str, theirs: &str) -> ReadError {
    place.invalid(format!(
        "the coordinate systems disagree: {own} here, but {theirs} for {others}; reproject one of them"
    ))
}

impl Surface {
    /// The globe for angles on the Earth and for Web Mercator, the plane for another system in a unit of length,
    /// and else `None`. The system is an authority's code, WKT 1 or 2, PROJJSON or a PROJ string.
    ///
    /// ```
    /// use geospanner::Surface;
    ///
    /// assert_eq!(Surface::of_crs("EPSG:4326"), Some(Surface::Globe));
    /// assert_eq!(Surface::of_crs("the site's grid"), None);
    /// assert!(Surface::crs_contradicts("EPSG:32633", "+proj=utm +zone=32"));
    /// ```
    pub fn of_crs(crs: &str) -> Option<Surface> {
        match System::of(crs) {
            system if system.is_globe() => Some(Surface::Globe),
            system => matches!(system.unit, Unit::Metres(_)).then_some(Surface::Flat),
        }
    }

    /// Whether the same numbers are sure to be other places in two systems. Datums of degrees all agree.
    pub fn crs_contradicts(crs: &str, other: &str) -> bool {
        let [own, other] = [crs, other].map(System::of);
        !own.is_same(&other) && own.contradicts(&other)
    }

    /// The surface of a job whose `inputs` are in memory, and a warning if that is in doubt. Each input has a
    /// name, perhaps a coordinate system, and perhaps a surface that it is already on. `chosen` overrules them.
    ///
    /// # Errors
    /// Two inputs disagree, or their system cannot be put on the globe.
    pub fn of_inputs(
        chosen: Option<Surface>,
        inputs: &[(&str, Option<&str>, Option<Surface>)],
    ) -> Result<(Surface, Option<Warning>)> {
        let chosen_flat = chosen.filter(|&it| it == Surface::Flat);
        let mut earlier: Vec<(&str, Declaration)> = Vec::new();
        for &(name, crs, stated) in inputs {
            let stated = stated.or(crs.and(chosen_flat));
            let own = Declaration { crs: crs.map(str::to_owned), stated, implies_degrees: false };
            for (others, other) in &earlier {
                own.check_settled(other, others, Location::file(name))?;
            }
            earlier.push((name, own));
        }
        let chosen = chosen.or(inputs.iter().find_map(|input| input.2));
        let Some((name, first)) = earlier.iter().find(|(_, it)| it.crs.is_some()) else {
            return Ok((chosen.unwrap_or(Surface::Flat), None));
        };
        let file = Location::file(name);
        if chosen == Some(Surface::Globe)
            && first.crs.as_deref().and_then(Surface::of_crs) == Some(Surface::Flat)
        {
            return Err(file.invalid(format!(
                "the globe needs degrees, but the coordinates are in {}",
                first.name()
            )));
        }
        let surface = first.placement(chosen, file.clone())?.surface;
        Ok((surface, first.doubt(file).filter(|_| chosen.is_none())))
    }

    /// What turns a position `[x, y]` in `crs` into `[lon, lat]` in degrees from Greenwich, if this is the globe
    /// and the position is not that already.
    ///
    /// ```
    /// let to_degrees = geospanner::Surface::Globe.conversion("EPSG:3857").unwrap();
    /// assert_eq!(to_degrees([20_037_508.342_789_244, 0.0]), [180.0, 0.0]);
    /// ```
    pub fn conversion(self, crs: &str) -> Option<impl Fn([f64; 2]) -> [f64; 2] + use<>> {
        let system =
            Some(System::of(crs)).filter(|it| self == Surface::Globe && it.needs_conversion())?;
        Some(move |position| system.to_degrees(position))
    }
}
