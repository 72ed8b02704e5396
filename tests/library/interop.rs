//! The caller's own types, and the stored forms of ours.

use geospanner::{Builder, Error, LatLon, Method, Point, Shape, distance, spanner, spanner_with};

use crate::common::globe::haversine;
use crate::common::{TOLERANCE, euclid, spanner_stretch};

/// The corners of a 3 by 4 rectangle have its four sides at stretch 1.5, and keep their values.
fn spans_a_rectangle<P, const D: usize>(corner: impl Fn(f32, f32) -> P)
where
    P: Point<D> + Clone + PartialEq,
{
    let corners = [corner(0.0, 0.0), corner(3.0, 0.0), corner(3.0, 4.0), corner(0.0, 4.0)];
    let graph = spanner(&corners, 1.5).unwrap();
    assert!(graph.node_weights().eq(&corners));
    assert_eq!((graph.edge_count(), graph.edge_weights().sum()), (4, 14.0));
}

#[test]
fn arrays_and_tuples() {
    spans_a_rectangle(|x, y| [x, y]);
    spans_a_rectangle(|x, y| (x, y));
    spans_a_rectangle(|x, y| (f64::from(x), f64::from(y)));
}

#[test]
fn a_distance_is_between_any_two_types() {
    assert_eq!(distance(&[1.0_f32, 1.0], &(4, 5)), 5.0);
    assert_eq!(distance(&(1.0, 2.0, 3.0), &[3_u8, 5, 9]), 7.0);
    #[cfg(feature = "geo-types")]
    assert_eq!(distance(&geo_types::Point::new(1.0_f32, 1.0), &[4.0, 5.0]), 5.0);
    #[cfg(feature = "mint")]
    assert_eq!(distance(&(1, 2, 3), &mint::Point3 { x: 3.0, y: 5.0, z: 9.0 }), 7.0);
}

/// It is no `Point`.
#[derive(Debug, Clone, PartialEq)]
struct Depot {
    name: String,
    site: [f64; 2],
}

impl Depot {
    fn place(&self) -> LatLon {
        LatLon::new(180.0 * self.site[1] - 90.0, 360.0 * self.site[0])
    }
}

fn depots() -> Vec<Depot> {
    let sites = Shape::Uniform.points(60, 1).enumerate();
    sites.map(|(number, site)| Depot { name: format!("depot {number}"), site }).collect()
}

#[test]
fn a_closure_places_values_of_any_type() {
    let depots = depots();
    let flat = spanner_with(&depots, 1.2, |depot| &depot.site).unwrap();
    let round = spanner_with(&depots, 1.2, Depot::place).unwrap();
    assert!(flat.node_weights().eq(&depots) && round.node_weights().eq(&depots));
    let most = 1.2 * (1.0 + TOLERANCE);
    assert!(spanner_stretch(&flat, |a, b| euclid(&a.site, &b.site)) <= most);
    assert!(spanner_stretch(&round, |a, b| haversine(&a.place(), &b.place())) <= most);
    assert!(flat.edge_count().max(round.edge_count()) < 5 * depots.len());
}

#[test]
fn a_builder_keeps_its_options_with_a_closure() {
    let depots = depots();
    let sites: Vec<_> = depots.iter().map(|depot| depot.site).collect();
    for &method in Method::ALL {
        let builder = Builder::new(1.5).method(method).seed(3);
        let graph = builder.build_with(&depots, |depot| &depot.site).unwrap();
        assert!(graph.node_weights().eq(&depots));
        assert!(
            spanner_stretch(&graph, |a, b| euclid(&a.site, &b.site)) <= 1.5 * (1.0 + TOLERANCE)
        );
        assert!(
            graph.edge_weights().eq(builder.build(&sites).unwrap().edge_weights()),
            "{method:?}"
        );
        let limited = builder.size_limit(10).build_with(&depots, |depot| &depot.site);
        assert!(matches!(limited, Err(Error::SizeLimit { limit: 10, .. })), "{method:?}");
    }
}

#[test]
fn bad_input_from_a_closure_is_named() {
    let place = |&lat: &f64| LatLon::new(lat, 0.0);
    let latitudes = [0.0, 45.0, 91.0];
    for built in
        [spanner_with(&latitudes, 1.5, place), Builder::new(1.5).build_with(&latitudes, place)]
    {
        assert_eq!(built.err(), Some(Error::InvalidLatLon { point: 2, lat: 91.0, lon: 0.0 }));
    }
    assert_eq!(spanner_with(&[0.0], 1.0, place).err(), Some(Error::InvalidStretch { value: 1.0 }));
}

#[test]
#[cfg(feature = "geo-types")]
fn geo_types_are_flat_until_converted() {
    spans_a_rectangle(geo_types::Point::new);
    spans_a_rectangle(|x, y| geo_types::Coord { x: x as i32, y: y as i32 });
    let point = geo_types::Point::new(139.7, 35.7);
    let place = geospanner::LatLon::new(35.7, 139.7);
    assert_eq!((point.into(), place.into()), (place, point));
}

#[test]
#[cfg(feature = "mint")]
fn mint_points_and_vectors() {
    spans_a_rectangle(|x, y| mint::Point2 { x, y });
    spans_a_rectangle(|x, y| mint::Vector2 { x, y });
    assert_eq!(mint::Point3 { x: 1, y: 2, z: 3 }.position(), [1.0, 2.0, 3.0]);
    assert_eq!(mint::Vector3 { x: 1, y: 2, z: 3 }.position(), [1.0, 2.0, 3.0]);
    assert_eq!(mint::Vector4 { x: 1, y: 2, z: 3, w: 4 }.position(), [1.0, 2.0, 3.0, 4.0]);
}

/// Users keep these forms in files, so a change to any of them breaks a promise.
#[cfg(feature = "serde")]
mod stored_forms {
    use geospanner::petgraph::graph::{NodeIndex, UnGraph};
    use geospanner::separator::{Partition, Separator};
    use geospanner::{DegreeStats, LatLon, Method};
    use serde::{Serialize, de::DeserializeOwned};
    use serde_json::{Value, from_value, json, to_value};

    fn round_trip<T: Serialize + DeserializeOwned>(form: Value) -> T {
        let value = from_value(form.clone()).unwrap();
        assert_eq!(to_value(&value).unwrap(), form);
        value
    }

    #[test]
    fn places_methods_and_graphs() {
        let place: LatLon = round_trip(json!({"lat": 1.5, "lon": -2.0}));
        assert_eq!(place, LatLon::new(1.5, -2.0));
        for (name, method) in [
            ("ring", Method::Ring),
            ("greedy", Method::Greedy),
            ("hub", Method::Hub),
            ("two-hop", Method::TwoHop),
            ("yao", Method::Yao),
            ("theta", Method::Theta),
        ] {
            assert_eq!(round_trip::<Method>(json!(name)), method);
        }
        let graph: UnGraph<[f64; 2], f64> = round_trip(json!({
            "nodes": [[0.0, 0.0], [3.0, 4.0]], "node_holes": [],
            "edge_property": "undirected", "edges": [[0, 1, 5.0]],
        }));
        assert_eq!(
            to_value(geospanner::stretch(&graph).unwrap()).unwrap(),
            json!({"value": 1.0, "worst": {
                "from": 0, "to": 1, "distance": 5.0, "length": 5.0, "path": [0, 1],
            }})
        );
        let degrees = json!({"min": 1, "max": 1, "mean": 1.0, "histogram": [0, 2]});
        assert_eq!(round_trip::<DegreeStats>(degrees), geospanner::degree_stats(&graph));
    }

    #[test]
    fn cuts_and_routes() {
        let ring = json!({"centre": [0.0, 1.0], "inner_radius": 2.0, "outer_radius": 3.0});
        let cut = json!({"inside": [0], "outside": [2], "separator": [1], "ring": ring});
        assert_eq!(round_trip::<Separator<NodeIndex>>(cut).separator, [NodeIndex::new(1)]);
        let parts = json!({"parts": [[0], [2]], "separator": [1]});
        assert_eq!(round_trip::<Partition<u32>>(parts).parts, [[0], [2]]);
        let route = json!({"length": 2.5, "nodes": [4, 7]});
        assert_eq!(round_trip::<geospanner::routing::Route<u32>>(route).nodes, [4, 7]);
        let route = json!({"length": 2.5, "nodes": [4, 7], "edges": [3]});
        assert_eq!(round_trip::<geospanner::routing::EdgeRoute<u32>>(route).edges, [3]);
    }
}
