//! Pictures, read back from their path data.

use geospanner::LatLon;
use geospanner::draw::Picture;
use geospanner::petgraph::graph::UnGraph;
use geospanner::petgraph::stable_graph::StableUnGraph;

type Spot = [i64; 2];

/// The lines of a class, in tenths of a pixel. A dot is a line from a spot to itself.
fn strokes(svg: &str, class: &str) -> Vec<[Spot; 2]> {
    let groups = svg.lines().filter(|line| line.contains(&format!("class=\"{class}\"")));
    let mut strokes = Vec::new();
    for path in groups.flat_map(|group| group.split(" d=\"").skip(1)) {
        let data = path.split('"').next().unwrap().replace('-', " -").replace("h0", "l0 0");
        let mut at = [0, 0];
        for step in data.replace('m', ";m ").replace('l', ";l ").split(';').skip(1) {
            let by: Vec<_> =
                step[1..].split_whitespace().map(|n| n.parse::<i64>().unwrap()).collect();
            let to = [at[0] + by[0], at[1] + by[1]];
            strokes.extend(step.starts_with('l').then_some([at, to]));
            at = to;
        }
    }
    strokes
}

fn path<P: Default>(points: impl IntoIterator<Item = P>) -> UnGraph<P, f64> {
    let mut graph = UnGraph::new_undirected();
    let nodes: Vec<_> = points.into_iter().map(|point| graph.add_node(point)).collect();
    graph.extend_with_edges(nodes.windows(2).map(|pair| (pair[0], pair[1], 1.0)));
    graph
}

#[test]
fn any_scale_fills_the_picture_with_y_upwards() {
    for scale in [1.0, 1e100, 1e-100] {
        let graph = path([[0.0, 0.0], [2.0 * scale, 0.0], [2.0 * scale, scale]]);
        let svg = Picture::new(&graph).unwrap().size(232).to_string();
        let [a, b, c] = [[160, 1160], [2160, 1160], [2160, 160]];
        assert_eq!(strokes(&svg, "edges"), [[a, b], [b, c]]);
        assert_eq!(strokes(&svg, "nodes"), [[a, a], [b, b], [c, c]]);
    }
}

#[test]
fn tiny_graphs_and_odd_labels_give_sound_text() {
    for count in 0..3 {
        let picture = Picture::new(&path(vec![[1.0, 2.0]; count])).unwrap();
        let svg = picture.label(0.into(), "<a&b>\0").route(&[0.into(), 9.into()]).to_string();
        assert!(!svg.contains("NaN") && !svg.contains("inf") && !svg.contains("\n\n"), "{svg}");
        assert_eq!(svg.contains(">&lt;a&amp;b&gt;\u{fffd}<"), count > 0);
    }
    assert!(Picture::new(&path([[f64::NAN, 0.0]])).is_err());
}

#[test]
fn a_graph_with_holes_keeps_its_node_names() {
    let mut graph = StableUnGraph::from(path([[5.0, 5.0], [0.0, 0.0], [1.0, 1.0]]));
    graph.remove_node(0.into());
    let svg = Picture::new(&graph).unwrap().route(&[2.into(), 1.into()]).to_string();
    assert_eq!(strokes(&svg, "path"), [[[7840, 160], [160, 7840]]]);
}

#[test]
fn a_long_path_has_every_edge_and_a_ring_through_its_separator() {
    let graph = path((0..20_000).map(|i| [f64::from(i / 2), f64::from(i % 2) * 5000.0]));
    let cut = geospanner::ring_separator(&graph).unwrap();
    let svg = Picture::new(&graph).unwrap().separator(&cut).to_string();
    assert_eq!(strokes(&svg, "edges").len(), graph.edge_count());
    let [[spot, _]] = strokes(&svg, "separator")[..] else { panic!("{:?}", cut.separator) };
    let ring = svg.lines().find(|line| line.contains("class=\"ring\"")).unwrap();
    let width: f64 =
        ring.split("width=\"").nth(1).unwrap().split('"').next().unwrap().parse().unwrap();
    let gap = |a: Spot, b: Spot| ((a[0] - b[0]) as f64).hypot((a[1] - b[1]) as f64);
    assert!(strokes(&svg, "ring").iter().any(|&[a, b]| gap(a, spot) <= width / 2.0 + gap(a, b)));
}

#[test]
fn an_edge_over_the_date_line_does_not_cross_the_map() {
    let places = |longitudes: &[f64]| path(longitudes.iter().map(|&lon| LatLon::new(0.0, lon)));
    let length = |longitudes| {
        let svg = Picture::new(&places(longitudes)).unwrap().to_string();
        strokes(&svg, "edges").iter().map(|[a, b]| b[0] - a[0]).sum::<i64>()
    };
    // Two places alone get a map around the date line, which their edge spans eastwards.
    assert_eq!(length(&[179.0, -179.0]), 7680);
    // A trip round the world leaves on the right and returns on the left. The map spans 350
    // degrees, since it also holds the middle of the edge over the date line.
    let around = length(&[0.0, 100.0, 170.0, -170.0, -100.0, 0.0]);
    assert!((around - 7680 * 360 / 350).abs() < 5, "{around}");
}

#[test]
fn a_map_of_a_town_has_true_shapes_and_a_true_scale_bar() {
    let corners =
        [(60.0, 25.0), (60.0, 25.02), (60.01, 25.02)].map(|(lat, lon)| LatLon::new(lat, lon));
    let svg = Picture::new(&path(corners)).unwrap().to_string();
    let bar = svg.lines().find(|line| line.contains("class=\"scale\"")).unwrap();
    let between =
        |a: &str, b: &str| bar.split(a).nth(1).unwrap().split(b).next().unwrap().parse::<f64>();
    let metres =
        bar.rsplit_once("\">").unwrap().1.trim_end_matches(" m</text>").parse::<f64>().unwrap();
    let scale = metres / between("v70h", "v").unwrap();
    for ([a, b], ends) in strokes(&svg, "edges").into_iter().zip(corners.windows(2)) {
        let drawn = ((a[0] - b[0]) as f64).hypot((a[1] - b[1]) as f64) * scale;
        assert!((drawn / geospanner::distance(&ends[0], &ends[1]) - 1.0).abs() < 0.005);
    }
    let world = path([LatLon::new(-50.0, 0.0), LatLon::new(70.0, 100.0)]);
    assert!(!Picture::new(&world).unwrap().to_string().contains("class=\"scale\""));
}
