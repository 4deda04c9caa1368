//! Cramer's rule for the margin equations of an admissible set.
//!
//! The matrix has a row for each margin but the last column's, and a column for each free cell.
//! Bareiss' fraction-free elimination, carried on above the diagonal, gives its determinant and its
//! adjugate in O((n + m)³) steps. The matrix is totally unimodular, so each entry stays -1, 0 or 1.

use super::graph::Graph;
use crate::control::{Control, Stop};
use crate::number::Number;

#[derive(Default)]
pub struct Cramer {
    order: usize,
    /// The matrix with the identity beside it, which elimination turns into the adjugate.
    entries: Vec<i8>,
    row_swaps_sign: i8,
}

impl Cramer {
    /// Sets up the equations of the cells `free`, and returns their determinant: Riives' d[J].
    pub fn solve(&mut self, graph: &Graph, free: &[usize], control: &Control) -> Result<i8, Stop> {
        self.lay_out(graph, free)?;
        let (order, width) = (self.order, 2 * self.order);
        let mut previous = 1;
        for k in 0..order {
            control.tick(order * width / 4)?;
            let Some(found) = (k..order).find(|&row| self.entries[row * width + k] != 0) else {
                return Ok(0);
            };
            let (above, rest) = self.entries.split_at_mut(k * width);
            let (pivot_row, below) = rest.split_at_mut(width);
            if found != k {
                pivot_row.swap_with_slice(&mut below[(found - k - 1) * width..][..width]);
                self.row_swaps_sign = -self.row_swaps_sign;
            }
            let pivot = pivot_row[k];
            let others = above.chunks_exact_mut(width);
            for row in others.chain(below.chunks_exact_mut(width)) {
                let factor = row[k];
                if factor != 0 || pivot != previous {
                    for (entry, &in_pivot_row) in row.iter_mut().zip(&*pivot_row) {
                        // Dividing by the previous pivot, which is ±1, is multiplying by it.
                        *entry = (pivot * *entry - factor * in_pivot_row) * previous;
                    }
                }
            }
            previous = pivot;
        }
        Ok(previous * self.row_swaps_sign)
    }

    fn lay_out(&mut self, graph: &Graph, free: &[usize]) -> Result<(), Stop> {
        let (order, width) = (free.len(), 2 * free.len());
        (self.order, self.row_swaps_sign) = (order, 1);
        self.entries.clear();
        self.entries.try_reserve(order * width)?;
        self.entries.resize(order * width, 0);
        for (place, &cell) in free.iter().enumerate() {
            for equation in graph.ends(cell).into_iter().filter(|&node| node < order) {
                self.entries[equation * width + place] = 1;
            }
            self.entries[place * width + order + place] = 1;
        }
        Ok(())
    }

    /// The determinant with the column of the free cell at `place` replaced by `margins`: D[iJ].
    pub fn numerator<T: Number>(&self, place: usize, margins: &[T]) -> T {
        let cofactors = &self.entries[(2 * place + 1) * self.order..][..self.order];
        let terms = cofactors.iter().zip(margins);
        terms.fold(T::zero(), |sum, (&cofactor, margin)| {
            sum + T::from_i64((cofactor * self.row_swaps_sign).into()) * margin.clone()
        })
    }
}
