//! The ends and the lengths of edges, however a file names them.

use geospanner::io::{Reader, Text};

use crate::common::{ends, guesses, lengths, network, network_with, points};

fn with_ids([a, b, c]: [&str; 3]) -> String {
    format!("id,x,y\n{a},0,0\n{b},3,0\n{c},3,4\n")
}

#[test]
fn ids_are_used_where_only_they_work_or_the_header_says_so() {
    for (ids, file) in [
        (["1", "2", "3"], "from,to\n1,2\n3,2\n"),
        (
            ["9007199254740993", "9007199254740992", "7"],
            "u,v,key,osmid\n9007199254740993,9007199254740992,0,5\n7,9007199254740992,0,6\n",
        ),
        (["4001", "4007", "4012"], "4001.0 4007.0\n4012.0 4007.0\n"),
        (["007", "7", "07"], "007;7\n07;7\n"),
        (["JFK", "LAX", "SFO"], "JFK LAX\nSFO LAX\n"),
        (["A", "B", "12"], "A,B\n12,B\n"),
        (["New York", "Los Angeles", "Oslo"], "New York\tLos Angeles\nOslo\tLos Angeles\n"),
        (["u", "v", "w"], "u,v\nu,v\nw,v\n"),
        (["2", "0", "1"], "source_id,target_id\n2,0\n1,0\n"),
        (["2", "0", "1"], "from_stop_id,to_stop_id,mode\n2,0,walk\n1,0,lift\n"),
        (
            ["2", "0", "1"],
            "source,target,length,source_id,target_id\n0,1,,\"2\",\"0\"\n2,1,,\"1\",\"0\"\n",
        ),
        (["a", "b", "c"], "a b {}\nc b {}\n"),
    ] {
        let graph =
            network(&with_ids(ids), file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        assert_eq!((ends(&graph), graph.warnings()), (vec![[0, 1], [2, 1]], &[][..]), "{file:?}");
    }
    let osmnx =
        "osmid,y,x,geometry\n41,52.5,13.4,POINT (13.4 52.5)\n47,52.5,13.5,POINT (13.5 52.5)\n";
    assert_eq!(ends(&network(osmnx, "u,v,key,length\n47,41,0,6.5\n").unwrap()), [[1, 0]]);
    assert_eq!(ends(&network("name,x,y\nA,0,0\nB,1,1\n", "from,to\nB,A\n").unwrap()), [[1, 0]]);
}

#[test]
fn ids_and_numbers_that_both_fit_are_refused_until_an_option_settles_it() {
    let points = with_ids(["2", "0", "1"]);
    let file = "0,1\n";
    assert_eq!(network(&points, file).unwrap_err().hint(), Some("ends"));
    for (are_ids, expected) in [(false, [0, 1]), (true, [1, 2])] {
        let graph = network_with(Reader::new().ends(are_ids), &points, file).unwrap();
        assert_eq!((ends(&graph), graph.warnings()), (vec![expected], &[][..]));
    }
    assert!(network(&with_ids(["0", "1", "2"]), file).unwrap().warnings().is_empty());
    let from_one = network_with(Reader::new().ends(true), "0 0\n1 1\n", "2 1\n1 2\n").unwrap();
    assert_eq!(ends(&from_one), [[1, 0], [0, 1]]);
    let chosen =
        network_with(Reader::new().id_column("ref"), "x,y,ref\n0,0,70\n1,1,50\n", "50,70\n");
    assert_eq!(ends(&chosen.unwrap()), [[1, 0]]);
}

#[test]
fn an_end_that_names_no_single_point_is_refused() {
    for (ids, file, words) in [
        (["10", "11", "12"], "10,11\n11,13\n", "line 2, column 2: expected the id of a point"),
        (["10", "11", "12"], "0,1\n1,12\n", "line 2, column 2: expected the number of a point"),
        (["10", "11", "11"], "10,11\n", "several points are called \"11\""),
        (["a", "b", "c"], "a b {'weight': -1}\n", "line 1: expected a finite length"),
        (["a", "b", "c"], "a b {}\nb c\n", "line 2: expected two ends and a dictionary"),
    ] {
        let error = network(&with_ids(ids), file).expect_err(file).to_string();
        assert!(error.contains(words), "{file:?}: {error}");
    }
}

#[test]
fn networkx_edge_lists_give_their_weights() {
    for file in [
        "# made by NetworkX\n0 1 {'name': \"O'Hare, 'weight': 9\", 'weight': 2.5}\n1 2 {}\n",
        "0,1,{'path': [(1, 2), {'weight': 7}], 'weight': np.float64(2.5)}\r\n1,2,{'colour': 'red'}\r\n",
        "0\t1\t{'weight': 9, 'length': 2.5}\n1\t2\t{'weight': 9}\n",
    ] {
        let graph = network("0 0\n1 1\n2 0.5\n", file).unwrap();
        assert_eq!(
            (ends(&graph), lengths(&graph)),
            (vec![[0, 1], [1, 2]], vec![2.5, 1.25_f64.sqrt()]),
            "{file}"
        );
    }
}

#[test]
fn a_negative_cost_closes_its_direction() {
    let file = "source,target,cost,reverse_cost\n0,1,3,5\n1,2,-1,4\n2,0,-1,-1\n";
    let graph =
        network_with(Reader::new().directed(true), &with_ids(["a", "b", "c"]), file).unwrap();
    assert_eq!(ends(&graph), [[0, 1], [1, 0], [2, 1]]);
    assert_eq!(lengths(&graph), [3.0, 5.0, 4.0]);
    assert!(graph.is_directed() && graph.warnings()[0].message.contains("closes"));
}

#[test]
fn metis_graphs_and_lines_of_counts_are_told_from_edges() {
    let corners = "0 0.5\n1 1\n2 0\n3 1\n";
    for (file, warnings) in [
        ("% a path, and a node alone\n4 2\n2\n1 3\n2\n\n", 0),
        ("4 2 011 2\r\n7 7 2 5\r\n7 7 1 5 3 6\r\n% c\r\n7 7 2 6\r\n7 7\r\n", 1),
        ("4 2\n0 1\n1 2\n", 1),
    ] {
        let graph = network(corners, file).unwrap();
        assert_eq!(
            (ends(&graph), guesses(&graph).len()),
            (vec![[0, 1], [1, 2]], warnings),
            "{file:?}"
        );
    }
    for (file, words) in [
        ("4 2\n2\n1 3\n", "only one of its ends"),
        ("4 9\n2\n1\n", "expected 9 edges"),
        ("5 0\n", "5 nodes"),
    ] {
        let metis = Text::read("g.graph", file.as_bytes()).unwrap();
        let error = Reader::new().edges(&metis, &points(corners).unwrap()).unwrap_err();
        assert!(error.message.contains(words), "{error}");
    }
}

#[test]
fn lengths_that_are_not_the_distances_earn_one_warning() {
    let read = |file| network(&with_ids(["a", "b", "c"]), file).unwrap();
    assert_eq!(read("a,b,3\nb,c,4\n").warnings(), []);
    for (file, hint) in [("a,b,3\nb,c,5\n", "ignore_lengths"), ("a,b,3\nb,c,400\n", "length_scale")]
    {
        let graph = read(file);
        let [warning] = graph.warnings() else { panic!("{:?}", graph.warnings()) };
        assert!(warning.message.contains("1 of 2 edges differ"), "{warning}");
        assert_eq!(warning.hint(), Some(hint));
    }
}
