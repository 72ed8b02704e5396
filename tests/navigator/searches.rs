//! Tables of every shape, by every search, and scenes of many vertices or zones.

use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;

use geospanner::obstacles::{Layout, Navigator, NavigatorBuilder, Passage};
use geospanner::{Error, Monitor, Shape, Stage};

type Spot = [f64; 2];

fn square([x, y]: Spot, side: f64) -> Vec<Spot> {
    vec![[x, y], [x + side, y], [x + side, y + side], [x, y + side]]
}

fn circle(radius: f64, vertices: u32) -> Vec<Spot> {
    let angles = (0..vertices).map(|it| TAU * f64::from(it) / f64::from(vertices));
    angles.map(|angle| [radius * angle.cos(), radius * angle.sin()]).collect()
}

/// The shortest way past a disc at the origin: straight, or two tangents and the arc between them.
fn past_disc(radius: f64, a: Spot, b: Spot) -> f64 {
    let angle = (a[1].atan2(a[0]) - b[1].atan2(b[0])).abs();
    let ends = [a, b].map(|[x, y]| x.hypot(y));
    let arc = PI - (PI - angle).abs() - ends.iter().map(|it| (radius / it).acos()).sum::<f64>();
    if arc <= 0.0 {
        return (a[0] - b[0]).hypot(a[1] - b[1]);
    }
    radius * arc + ends.iter().map(|it| (it * it - radius * radius).sqrt()).sum::<f64>()
}

#[test]
fn a_trip_follows_a_disc_of_many_vertices() {
    let navigator = Navigator::new([circle(1.0, 5000)], 1.05).unwrap();
    for to in circle(2.0, 9) {
        let length = navigator.distance([-1.5, 0.01], to).unwrap().unwrap();
        // Either side is within the stretch of the other only for the end that is opposite.
        let slack = if to[1] == 0.0 { 0.02 } else { 1e-6 };
        assert!((length - past_disc(1.0, [-1.5, 0.01], to)).abs() < slack, "{length} to {to:?}");
    }
}

/// Each end sees hundreds of the zone's vertices, so that their legs make several blocks.
#[test]
fn a_long_table_goes_in_blocks_either_way() {
    let builder = NavigatorBuilder::new(1.0).zone("disc", [circle(1.0, 400)]);
    let mut navigator = builder.build(&Layout::default()).unwrap();
    navigator.close("disc").unwrap();
    let (few, many) = (circle(1.5, 3), circle(9.0, 7000));
    let [wide, tall] =
        [navigator.table(&few, &many), navigator.table(&many, &few)].map(Result::unwrap);
    for (one, other) in (0..3).flat_map(|one| (0..7000).map(move |other| (one, other))) {
        let expected = past_disc(1.0, few[one], many[other]);
        for found in [wide.get(one, other), tall.get(other, one)] {
            assert!((found.unwrap() - expected).abs() < 1e-3, "{found:?} for {expected}");
        }
    }
}

#[test]
fn each_of_many_nested_zones_is_passed_within_the_stretch() {
    let radii = (1..=20).map(|it| (it.to_string(), f64::from(it)));
    let builder = radii.clone().fold(NavigatorBuilder::new(1.1), |builder, (name, radius)| {
        builder.zone(name, [circle(radius, 60)])
    });
    let mut navigator = builder.build(&Layout::default()).unwrap();
    for (name, radius) in radii {
        navigator.set_closed([name]).unwrap();
        let ends = [circle(radius + 0.5, 5), circle(25.0, 4)].concat();
        let table = navigator.table(&ends, &ends).unwrap();
        for (a, b) in (0..9).flat_map(|a| (0..a).map(move |b| (a, b))) {
            // The polygon lies between two discs.
            let [least, most] = [0.998, 1.0].map(|it| past_disc(it * radius, ends[a], ends[b]));
            assert!((least - 1e-9..=1.1 * most).contains(&table.get(a, b).unwrap()));
        }
    }
}

/// The ferry counts for nothing, so the way along it is that to its start and that from its end.
#[test]
fn every_search_takes_a_one_way_passage_only_forwards() {
    let town = Layout::new((0..24 * 24).map(|it| square([it % 24, it / 24].map(f64::from), 0.5)));
    let [pier, other_pier] = [[0.75, 0.75], [22.75, 22.75]];
    let ferry = Passage::new("ferry", [pier, other_pier]).length(0.0).one_way();
    let builder = NavigatorBuilder::new(1.05).passage(ferry);
    let routed = builder.build(&town).unwrap();
    let searched = builder.size_limit(60_000).build(&town).unwrap();
    let mut file = Vec::new();
    searched.save(&mut file).unwrap();
    // Without the size limit, it builds a router for the largest table.
    let loaded = Navigator::<Spot>::load(&file[..]).unwrap();
    assert!(format!("{loaded:?}").contains("has_router: false"));

    // They lie in the streets that lead straight to the piers.
    let away = |row: usize| (1 + row) as f64 / 100.0;
    let near = |[x, y]: Spot, count| (0..count).map(|it| [x + away(it), y]).collect::<Vec<_>>();
    for mut navigator in [routed, searched, loaded] {
        for is_open in [true, false, true] {
            navigator.set_closed((!is_open).then_some("ferry")).unwrap();
            for (rows, columns) in [(1, 3), (3, 1), (61, 60)] {
                let (here, there) = (near(pier, rows), near(other_pier, columns));
                let out = navigator.table(&here, &there).unwrap();
                let back = navigator.table(&there, &here).unwrap();
                for (row, column) in (0..rows).flat_map(|a| (0..columns).map(move |b| (a, b))) {
                    let length = out.get(row, column).unwrap();
                    assert_eq!((length - away(row) - away(column)).abs() < 1e-9, is_open);
                    assert!(back.get(column, row).unwrap() > 30.0 && (is_open || length > 30.0));
                }
            }
            let streets = (0..40).map(|it| [it * 7 % 23, it * 5 % 23].map(|x| f64::from(x) + 0.7));
            let ends: Vec<_> =
                [[0.6, 0.7], [9.6, 20.7], [22.6, 22.7]].into_iter().chain(streets).collect();
            crate::oracle::check_closest(&navigator, &ends[..2], &ends);
            crate::oracle::check_closest(&navigator, &ends[1..3], &ends);
            let passages = |from, to| navigator.path(from, to).unwrap().unwrap().passages.len();
            assert_eq!(passages([0.6, 0.7], [22.6, 22.7]), usize::from(is_open));
            assert_eq!(passages([22.6, 22.7], [0.6, 0.7]), 0);
        }
    }
}

#[test]
fn far_too_many_tangents_are_refused_before_they_are_found() {
    let posts = Layout::new(Shape::Uniform.points(1100, 1).map(|it| square(it, 1e-4)));
    let monitor = Monitor::new(|progress| match progress.stage {
        Stage::Points if progress.done > 0 => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    let refused = NavigatorBuilder::new(1.0).size_limit(500_000).monitor(&monitor).build(&posts);
    assert!(matches!(refused, Err(Error::SizeLimit { .. })), "{refused:?}");
}
