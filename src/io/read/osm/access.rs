//! Who may use a way or pass a barrier, and in which direction, by the rules of OpenStreetMap's wiki.

use super::tags::Tags;
use crate::io::read::options::Profile;

/// What a kind of way or barrier means for one mode, before its access tags are read.
#[derive(Clone, Copy, PartialEq)]
enum Usually {
    Open,
    /// It varies, so that any access tag may open it.
    Unknown,
    /// It is not built for the mode. `access=yes` does not let cars onto a footway, but `motorcar=yes` does.
    Closed,
}

/// The values of an access tag that let the public pass. All others keep it out.
const PERMITTED: &[&str] = &[
    "yes",
    "designated",
    "official",
    "permissive",
    "public",
    "destination",
    "customers",
    "discouraged",
    "dismount",
    "optional_sidepath",
];

/// The suffixes of keys that hold along the order of a way's nodes, and against it.
pub(super) const DIRECTIONS: [&str; 2] = [":forward", ":backward"];

impl Profile {
    /// The keys of the access hierarchy below `access`, the most specific first.
    fn modes(self) -> &'static [&'static str] {
        match self {
            Profile::Car => &["motorcar", "motor_vehicle", "vehicle"],
            Profile::Bike => &["bicycle", "vehicle"],
            Profile::Foot => &["foot"],
        }
    }

    /// Whether a way can be travelled in each of the [`DIRECTIONS`].
    pub(super) fn directions(self, way: &Tags) -> [bool; 2] {
        let Some(usually) = self.on_way(way) else { return [false; 2] };
        let flow = self.flow(way);
        [0, 1].map(|side| flow[side] && self.has_access(way, DIRECTIONS[side], usually))
    }

    /// Whether a node is a barrier that cannot be passed.
    pub(super) fn is_stopped_by(self, node: &Tags) -> bool {
        let Some(barrier) = node.get("barrier") else { return false };
        let usually = match (barrier, self) {
            _ if node.is("locked", "yes") => Usually::Closed,
            ("gate" | "lift_gate" | "swing_gate" | "sliding_gate" | "bump_gate", _)
            | ("hampshire_gate" | "sally_port" | "entrance" | "arch" | "height_restrictor", _)
            | ("toll_booth" | "border_control" | "cattle_grid" | "kerb" | "no", _) => Usually::Open,
            ("bollard" | "block" | "chain" | "jersey_barrier" | "planter" | "log", _)
            | ("cycle_barrier" | "motorcycle_barrier" | "wicket_gate", _)
            | ("bus_trap" | "sump_buster", _) => usually(self != Profile::Car),
            ("stile" | "horse_stile" | "kissing_gate", _)
            | ("turnstile" | "full-height_turnstile", _) => usually(self == Profile::Foot),
            _ => Usually::Unknown,
        };
        !self.has_access(node, "", usually)
    }

    /// The worldwide defaults. It is `None` for what is no road, or is not yet or no longer one.
    fn on_way(self, way: &Tags) -> Option<Usually> {
        let is_car = self == Profile::Car;
        if way.is("route", "ferry") {
            // The key `ferry` gives the class of the road that a ferry continues.
            let carries_cars = way.get("ferry").is_some_and(is_street);
            return Some(usually(!is_car || carries_cars));
        }
        // Paths end on the outline of a square, so walkers and cyclists need that to get across.
        if is_car && way.is("area", "yes") {
            return None;
        }
        Some(match way.get("highway")? {
            "motorway" | "motorway_link" => usually(is_car),
            "service" if way.is("service", "emergency_access") => usually(!is_car),
            class if is_street(class) => usually(is_car || !way.is("motorroad", "yes")),
            "track" if is_car => Usually::Unknown,
            "track" | "path" => usually(!is_car),
            "cycleway" => usually(self == Profile::Bike),
            "steps" | "elevator" | "corridor" | "platform" if is_car => return None,
            "footway" | "pedestrian" | "steps" | "elevator" | "corridor" | "platform" => {
                usually(self == Profile::Foot)
            }
            "bridleway" | "busway" => Usually::Closed,
            _ => return None,
        })
    }

    /// The most specific access tag decides, and at each level that of the `direction` comes first.
    fn has_access(self, tags: &Tags, direction: &str, usually: Usually) -> bool {
        let permits = |key: &str| {
            let value = tags.directed(key, direction).filter(|&value| value != "unknown")?;
            Some(value.split(';').any(|it| PERMITTED.contains(&it.trim())))
        };
        match (self.modes().iter().find_map(|mode| permits(mode)), usually) {
            (Some(is_permitted), _) => is_permitted,
            (None, Usually::Closed) => false,
            (None, _) => permits("access").unwrap_or(usually == Usually::Open),
        }
    }

    /// The directions that the one-way rules leave open.
    fn flow(self, way: &Tags) -> [bool; 2] {
        let own = self.modes().iter().find_map(|mode| way.joined("oneway:", mode));
        let is_exempt =
            self == Profile::Foot || (self == Profile::Bike && has_contraflow_lane(way));
        let is_implied = way.is("highway", "motorway")
            || matches!(way.get("junction"), Some("roundabout" | "circular"));
        match own.or(if is_exempt { Some("no") } else { way.get("oneway") }) {
            Some("yes" | "true" | "1") => [true, false],
            Some("-1" | "reverse") => [false, true],
            // It turns round for hours at a time, so neither direction can be relied on.
            Some("reversible") => [false, false],
            Some("no" | "false" | "0" | "alternating") => [true, true],
            _ => [true, !is_implied],
        }
    }
}

fn usually(is_open: bool) -> Usually {
    if is_open { Usually::Open } else { Usually::Closed }
}

/// Whether a class of highway is for all traffic.
fn is_street(class: &str) -> bool {
    let main = ["trunk", "primary", "secondary", "tertiary"];
    let minor = ["unclassified", "residential", "living_street", "service", "road"];
    main.contains(&class.trim_end_matches("_link")) || minor.contains(&class)
}

/// Whether a lane or track lets cyclists ride against a one-way street.
fn has_contraflow_lane(way: &Tags) -> bool {
    let against = if way.is("oneway", "-1") { "yes" } else { "-1" };
    ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"].iter().any(|key| {
        let flow = way.joined(key, ":oneway");
        way.get(key).is_some_and(|lane| match lane {
            "no" | "none" | "separate" => false,
            _ => lane.starts_with("opposite") || flow == Some("no") || flow == Some(against),
        })
    })
}
