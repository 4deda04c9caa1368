use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;

type Points = Vec<Vec<i64>>;

/// A full 3 × 4 table of amounts, with the room above each.
fn block(cells: &[(i64, i64)]) -> Block<i64> {
    let (rows, columns): (Vec<i64>, Vec<i64>) = (0..12).map(|k| (k / 4, k % 4)).unzip();
    Block {
        graph: Graph::new((3, 4), &rows, &columns).unwrap(),
        room: cells.iter().map(|(x, above)| (x + above).max(1)).collect(),
        start: cells.iter().map(|&(x, _)| x).collect(),
    }
}

fn sorted_points(listing: BoxedListing<i64>) -> Points {
    let (mut listing, mut flat) = (listing.unwrap(), Vec::new());
    while listing.advance(&mut flat, &Control::unlimited()).unwrap() {}
    let mut points: Points = flat.chunks(12).map(<[i64]>::to_vec).collect();
    points.sort();
    points
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn listings_and_counts_agree(cells in prop::collection::vec((0..3_i64, 0..3_i64), 12)) {
        let control = Control::unlimited();
        let Block { graph, room, start } = block(&cells);
        let tables = sorted_points(list_tables(block(&cells), &control));
        prop_assert_eq!(tables.iter().collect::<BTreeSet<_>>().len(), tables.len());

        let supply: Vec<i64> = start.chunks(4).map(|row| row.iter().sum()).collect();
        let demand: Vec<i64> = (0..4).map(|j| start[j..].iter().step_by(4).sum()).collect();
        let count = count_tables(&supply, &demand, &room, usize::MAX, &control).unwrap();
        prop_assert_eq!(count, Some(tables.len().into()));

        let is_vertex = |table: &Vec<i64>| {
            let inner = (0..12).filter(|&cell| 0 < table[cell] && table[cell] < room[cell]);
            graph.greedy_forest(inner.clone()).len() == inner.count()
        };
        let vertices: Points = tables.into_iter().filter(is_vertex).collect();
        prop_assert_eq!(&sorted_points(walk_vertices(block(&cells), &control)), &vertices);
        prop_assert_eq!(&sorted_points(riives_vertices(block(&cells), &control)), &vertices);
    }
}
