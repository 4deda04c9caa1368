//! Stretches of a dense row as plain floats, whatever form the costs were given in.

use std::ops::Range;

use crate::transport::{Capacity, Costs, Routes};

pub struct DenseRows<'a> {
    pub routes: &'a Routes<'a, f64>,
    /// For costs between points: the destinations' coordinates, an axis at a time.
    axes: Vec<f64>,
    /// The matrix, if it can be read as it lies.
    in_place: Option<&'a [f64]>,
}

impl<'a> DenseRows<'a> {
    pub fn new(routes: &'a Routes<'a, f64>) -> Self {
        let mut axes = Vec::new();
        if let Costs::Points(points) = &routes.costs {
            for axis in 0..points.dimension {
                axes.extend(
                    points
                        .destinations
                        .iter()
                        .skip(axis)
                        .step_by(points.dimension),
                );
            }
        }
        let closes_routes = matches!(routes.capacity, Capacity::Each(_) | Capacity::Uniform(0.0));
        let in_place = match routes.costs {
            Costs::Own(values) if !(routes.negated || routes.by_column || closes_routes) => {
                Some(values)
            }
            _ => None,
        };
        Self {
            routes,
            axes,
            in_place,
        }
    }

    pub fn work_per_row(&self) -> usize {
        self.routes.columns + self.axes.len() / 4 + 256
    }

    /// The costs to `columns`, with infinity for a route that has no capacity or is `hidden`.
    #[inline(always)]
    pub fn read<'b>(
        &'b self,
        row: usize,
        columns: Range<usize>,
        hidden: &[u32],
        buffer: &'b mut [f64],
    ) -> &'b [f64] {
        if let (Some(values), []) = (self.in_place, hidden) {
            return &values[row * self.routes.columns..][columns];
        }
        let out = &mut buffer[..columns.len()];
        crate::simd::dispatch(
            #[inline(always)]
            || self.compute(row, columns.start, out),
        );
        let from = hidden.partition_point(|&column| (column as usize) < columns.start);
        for &column in hidden[from..]
            .iter()
            .take_while(|&&column| (column as usize) < columns.end)
        {
            out[column as usize - columns.start] = f64::INFINITY;
        }
        out
    }

    /// Loads both ends of each stretch at once, so that their cache misses overlap.
    #[inline(always)]
    pub fn touch(&self, row: usize, stretches: impl Iterator<Item = Range<usize>>) {
        if let Some(values) = self.in_place {
            let row = &values[row * self.routes.columns..];
            let ends = |columns: Range<usize>| {
                row[columns.start] + row[columns.start.midpoint(columns.end)] + row[columns.end - 1]
            };
            std::hint::black_box(stretches.map(ends).sum::<f64>());
        }
    }

    #[inline(always)]
    fn compute(&self, row: usize, first: usize, out: &mut [f64]) {
        let routes = self.routes;
        let sign = if routes.negated { -1.0 } else { 1.0 };
        match routes.costs {
            Costs::Own(values) => self.update(values, (row, first), out, |value, _| sign * value),
            Costs::Integers(values) => {
                self.update(values, (row, first), out, |value, _| sign * value as f64)
            }
            Costs::Points(points) => {
                points.metric.fill(
                    points.source(row),
                    |k| &self.axes[k * routes.columns + first..],
                    out,
                );
                out.iter_mut().for_each(|cost| *cost *= sign);
            }
        }
        match routes.capacity {
            Capacity::Uniform(0.0) => out.fill(f64::INFINITY),
            Capacity::Each(capacities) => {
                self.update(capacities, (row, first), out, |capacity, cost| {
                    if capacity == 0.0 { f64::INFINITY } else { cost }
                })
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn update<V: Copy>(
        &self,
        values: &[V],
        (row, first): (usize, usize),
        out: &mut [f64],
        new: impl Fn(V, f64) -> f64,
    ) {
        if self.routes.by_column {
            for k in 0..out.len() {
                out[k] = new(values[(first + k) * self.routes.rows + row], out[k]);
            }
        } else {
            let values = &values[row * self.routes.columns + first..][..out.len()];
            for k in 0..out.len() {
                out[k] = new(values[k], out[k]);
            }
        }
    }
}
