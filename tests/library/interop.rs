//! The caller's own types, and the stored forms of ours.

use geospanner::{Point, spanner};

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
        for &method in Method::ALL {
            assert_eq!(round_trip::<Method>(json!(method.name())), method);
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
