use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;

/// A full table: each cell's amount, and the room above that.
#[derive(Clone, Debug)]
struct Table {
    width: usize,
    cells: Vec<(i64, i64)>,
}

impl Table {
    fn block(&self) -> Block<i64> {
        let (width, cells) = (self.width as i64, &self.cells);
        let places = (0..cells.len() as i64).map(|k| (k / width, k % width));
        let (rows, columns): (Vec<i64>, Vec<i64>) = places.unzip();
        Block {
            graph: Graph::new((cells.len() / self.width, self.width), &rows, &columns).unwrap(),
            room: cells.iter().map(|(x, above)| x + above).collect(),
            start: cells.iter().map(|&(x, _)| x).collect(),
        }
    }

    fn sorted_points(&self, begin: fn(Block<i64>, &Control) -> BoxedListing<i64>) -> Vec<Vec<i64>> {
        let control = Control::unlimited();
        let (mut listing, mut flat) = (begin(self.block(), &control).unwrap(), Vec::new());
        while listing.advance(&mut flat, &control).unwrap() {}
        let mut points: Vec<_> = flat.chunks(self.cells.len()).map(<[i64]>::to_vec).collect();
        points.sort();
        points
    }

    fn count(&self) -> Option<crate::number::BigUint> {
        let Block { room, start, .. } = self.block();
        let column_sum = |column| start[column..].iter().step_by(self.width).sum();
        let supply = Vec::from_iter(start.chunks(self.width).map(|row| row.iter().sum()));
        let demand = Vec::from_iter((0..self.width).map(column_sum));
        count_tables(&supply, &demand, &room, usize::MAX, &Control::unlimited()).unwrap()
    }
}

fn table(
    shape: (usize, usize),
    cell: impl Strategy<Value = (i64, i64)>,
) -> impl Strategy<Value = Table> {
    let width = shape.1;
    prop::collection::vec(cell, shape.0 * width).prop_map(move |cells| Table { width, cells })
}

/// Closed, empty or in use.
fn degenerate_cell() -> impl Strategy<Value = (i64, i64)> {
    prop_oneof![Just((0, 0)), (Just(0), 1..4_i64), (1..3_i64, 0..2_i64)]
}

proptest! {
    #[test]
    fn the_walk_finds_the_tables_whose_inner_cells_are_a_forest(
        table in table((6, 6), degenerate_cell())
    ) {
        let count = table.count().unwrap();
        prop_assume!(count < 5000_u32.into());
        let tables = table.sorted_points(list_tables);
        prop_assert_eq!(tables.iter().collect::<BTreeSet<_>>().len(), tables.len());
        prop_assert_eq!(count, tables.len().into());

        let Block { graph, room, .. } = table.block();
        let is_vertex = |point: &Vec<i64>| {
            let inner = (0..room.len()).filter(|&cell| (1..room[cell]).contains(&point[cell]));
            graph.greedy_forest(inner.clone()).len() == inner.count()
        };
        let vertices: Vec<_> = tables.into_iter().filter(is_vertex).collect();
        prop_assert_eq!(table.sorted_points(walk_vertices), vertices);
    }

    #[test]
    fn riives_finds_what_the_walk_finds(table in table((3, 3), (1..9_i64, 0..9_i64))) {
        prop_assert_eq!(table.sorted_points(riives_vertices), table.sorted_points(walk_vertices));
    }
}
