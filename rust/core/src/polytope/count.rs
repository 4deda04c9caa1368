//! The number of tables, by dynamic programming over what the rows have left.
//!
//! The cells are filled one at a time, column by column. Rows with the same capacities in the
//! columns to come are interchangeable, so a state lists their remainders in ascending order, as in
//! Miller and Harrison, "Exact sampling and counting for fixed-margin matrices". Between columns a
//! state is dropped if it has a negative δ_k (Lemma 1 of Mironov and Tsurkov). The work is the
//! number of states times the amounts that a cell can take.

use std::hash::BuildHasher;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};

use crate::control::{Control, Progress, Stop};
use crate::number::BigUint;

/// Returns None if more than `most_states` would have to be held at once.
///
/// `room` is the matrix of capacities, row by row. Its rows are sorted from the last column to the
/// first, so that interchangeable rows are neighbours. No sum of the numbers overflows.
pub fn count_tables(
    supply: &[i64],
    demand: &[i64],
    room: &[i64],
    most_states: usize,
    control: &Control,
) -> Result<Option<BigUint>, Stop> {
    let mut states = States::new(supply.len());
    states.add(supply, &BigUint::ONE)?;
    for index in 0..demand.len() {
        let column = Column::new(index, demand, room, control)?;
        states = column.begin(&states, control)?;
        for row in (0..supply.len()).filter(|&row| column.room[row] > 0) {
            match column.fill(row, &states, most_states, control)? {
                Some(next) => states = next,
                None => return Ok(None),
            }
        }
        let columns = Some(demand.len() as u64);
        control.report(Progress::new("columns", index as u64 + 1, columns))?;
    }
    Ok(Some(states.counts.iter().sum()))
}

/// For each vector of remainders, the number of partial tables that leave it.
struct States {
    rows: usize,
    remainders: Vec<i64>,
    counts: Vec<BigUint>,
    places: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl States {
    fn new(rows: usize) -> Self {
        Self {
            rows,
            remainders: Vec::new(),
            counts: Vec::new(),
            places: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
        }
    }

    fn iter(&self) -> impl Iterator<Item = (&[i64], &BigUint)> {
        self.remainders.chunks_exact(self.rows).zip(&self.counts)
    }

    fn add(&mut self, state: &[i64], count: &BigUint) -> Result<(), Stop> {
        let at = |&place: &usize| &self.remainders[place * self.rows..][..self.rows];
        let hash_at = |place: &usize| self.hasher.hash_one(at(place));
        let reserved = self.places.try_reserve(1, hash_at);
        reserved.map_err(|_| Stop::OutOfMemory)?;
        let hash = self.hasher.hash_one(state);
        match self.places.entry(hash, |place| at(place) == state, hash_at) {
            Entry::Occupied(place) => self.counts[*place.get()] += count,
            Entry::Vacant(vacancy) => {
                vacancy.insert(self.counts.len());
                self.remainders.try_reserve(self.rows)?;
                self.counts.try_reserve(1)?;
                self.remainders.extend_from_slice(state);
                self.counts.push(count.clone());
            }
        }
        Ok(())
    }
}

struct Column {
    room: Vec<i64>,
    /// What the later columns need in all, and the most that they can take from each row.
    later_demand: i64,
    later_room: Vec<i64>,
    /// For each row, the first that is interchangeable with it from this column on.
    first_alike: Vec<usize>,
    /// The most that this and the later columns can take from any 1, 2, ... rows.
    most_from: Vec<i64>,
}

impl Column {
    fn new(index: usize, demand: &[i64], room: &[i64], control: &Control) -> Result<Self, Stop> {
        let rows: Vec<&[i64]> = room.chunks(demand.len()).map(|row| &row[index..]).collect();
        let mut first_alike = vec![0; rows.len()];
        for row in 1..rows.len() {
            let is_alike = rows[row] == rows[row - 1];
            first_alike[row] = if is_alike { first_alike[row - 1] } else { row };
        }
        let mut most_from = vec![0; rows.len()];
        for (column, &wanted) in demand[index..].iter().enumerate() {
            control.tick(8 * rows.len())?;
            let widest = rows.iter().map(|row| row[column]).max().unwrap_or(0);
            for (most, k) in most_from.iter_mut().zip(1..) {
                *most += wanted.min(widest.saturating_mul(k));
            }
        }
        Ok(Self {
            room: rows.iter().map(|row| row[0]).collect(),
            later_demand: demand[index + 1..].iter().sum(),
            later_room: rows.iter().map(|row| row[1..].iter().sum()).collect(),
            first_alike,
            most_from,
        })
    }

    /// Moves a row's remainder to its place among those of the earlier rows like it.
    fn settle(&self, state: &mut [i64], mut row: usize) {
        let first = self.first_alike[row];
        while row > first && state[row - 1] > state[row] {
            state.swap(row - 1, row);
            row -= 1;
        }
    }

    /// Merges the states that have become alike, and drops those that cannot be completed.
    fn begin(&self, states: &States, control: &Control) -> Result<States, Stop> {
        let mut kept = States::new(states.rows);
        let mut sorted = Vec::new();
        for (state, count) in states.iter() {
            control.tick(16 * state.len())?;
            state.clone_into(&mut sorted);
            sorted.sort_unstable();
            let mut largest = 0;
            let fits = sorted
                .iter()
                .rev()
                .zip(&self.most_from)
                .all(|(left, &most)| {
                    largest += left;
                    largest <= most
                });
            if fits {
                sorted.copy_from_slice(state);
                (0..state.len()).for_each(|row| self.settle(&mut sorted, row));
                kept.add(&sorted, count)?;
            }
        }
        Ok(kept)
    }

    /// Gives a row's cell each amount that the rest of its row and of its column can make up.
    fn fill(
        &self,
        row: usize,
        states: &States,
        most_states: usize,
        control: &Control,
    ) -> Result<Option<States>, Stop> {
        let mut filled = States::new(states.rows);
        let mut next = vec![0; states.rows];
        for (state, count) in states.iter() {
            let wanted = state.iter().sum::<i64>() - self.later_demand;
            let below = state.iter().zip(&self.room).skip(row + 1);
            let from_below: i64 = below.map(|(&left, &room)| left.min(room)).sum();
            let least = (wanted - from_below).max(state[row] - self.later_room[row]);
            for amount in least.max(0)..=wanted.min(state[row]).min(self.room[row]) {
                control.tick(32 + state.len())?;
                next.copy_from_slice(state);
                next[row] -= amount;
                self.settle(&mut next, row);
                filled.add(&next, count)?;
                if filled.counts.len() > most_states {
                    return Ok(None);
                }
            }
        }
        Ok(Some(filled))
    }
}
