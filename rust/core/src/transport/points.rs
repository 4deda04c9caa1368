//! Costs that are distances between points, computed on demand.

const EARTH_DIAMETER_KM: f64 = 2.0 * 6371.0088;

/// Every metric is convex in the difference of its points, and grows with each coordinate of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    SquaredEuclidean,
    Euclidean,
    Cityblock,
    /// Kilometres along the Earth, between points on the unit sphere.
    Haversine,
}

impl Metric {
    /// What a difference in one coordinate adds to the total.
    #[inline(always)]
    pub fn term(self, step: f64) -> f64 {
        if self == Metric::Cityblock {
            step.abs()
        } else {
            step * step
        }
    }

    #[inline(always)]
    pub fn of_total(self, total: f64) -> f64 {
        match self {
            Metric::SquaredEuclidean | Metric::Cityblock => total,
            Metric::Euclidean => total.sqrt(),
            Metric::Haversine => EARTH_DIAMETER_KM * (total.sqrt() / 2.0).min(1.0).asin(),
        }
    }

    /// For the metrics that do not add up by axes: the gradient over the difference of the points,
    /// where that has the squared length `total`. It is not finite where there is no gradient.
    #[inline(always)]
    pub fn steepness(self, total: f64) -> Option<f64> {
        match self {
            Metric::SquaredEuclidean | Metric::Cityblock => None,
            Metric::Euclidean => Some(1.0 / total.sqrt()),
            Metric::Haversine => Some(EARTH_DIAMETER_KM / (total * (4.0 - total)).sqrt()),
        }
    }

    #[inline(always)]
    pub fn between(self, x: &[f64], y: &[f64]) -> f64 {
        self.of_total(
            x.iter()
                .zip(y)
                .fold(0.0, |total, (a, b)| total + self.term(a - b)),
        )
    }

    /// The distances from `x` to points whose `k`-th coordinates are `axis(k)`, with the same bits
    /// as [`Self::between`] gives.
    #[inline(always)]
    pub fn fill<'a>(self, x: &[f64], axis: impl Fn(usize) -> &'a [f64], out: &mut [f64]) {
        out.fill(0.0);
        for (k, own) in x.iter().enumerate() {
            let others = &axis(k)[..out.len()];
            if self == Metric::Cityblock {
                (0..out.len()).for_each(|j| out[j] += (own - others[j]).abs());
            } else {
                (0..out.len()).for_each(|j| out[j] += (own - others[j]) * (own - others[j]));
            }
        }
        match self {
            Metric::Euclidean => out.iter_mut().for_each(|total| *total = total.sqrt()),
            Metric::Haversine => out
                .iter_mut()
                .for_each(|total| *total = self.of_total(*total)),
            _ => {}
        }
    }
}

/// `sources` and `destinations` hold `dimension` coordinates for each point in turn.
#[derive(Clone, Copy)]
pub struct Points<'a> {
    pub sources: &'a [f64],
    pub destinations: &'a [f64],
    pub dimension: usize,
    pub metric: Metric,
}

impl<'a> Points<'a> {
    #[inline(always)]
    pub fn source(&self, row: usize) -> &'a [f64] {
        &self.sources[row * self.dimension..][..self.dimension]
    }

    #[inline(always)]
    pub fn destination(&self, column: usize) -> &'a [f64] {
        &self.destinations[column * self.dimension..][..self.dimension]
    }

    #[inline(always)]
    pub fn cost(&self, row: usize, column: usize) -> f64 {
        self.metric
            .between(self.source(row), self.destination(column))
    }

    pub fn transposed(self) -> Self {
        Self {
            sources: self.destinations,
            destinations: self.sources,
            ..self
        }
    }
}
