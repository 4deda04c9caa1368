//! The full scan: for every row, its most promising routes under given column potentials.
//!
//! A route's score is its cost less its column's potential. Closed columns, which have no demand,
//! and full routes are passed over.

use std::ops::Range;

use crate::control::{Control, Stop};
use crate::parallel;
use crate::transport::{Cost, Routes};

const CELLS_PER_TASK: usize = 1 << 18;

#[derive(Clone)]
pub struct Candidate<T> {
    pub row: u32,
    pub column: u32,
    pub cost: T,
}

pub struct Query<'a, T> {
    /// `None` for a closed column.
    pub column_potentials: &'a [Option<T>],
    /// About how many routes to find for each row. A row whose quota is 0 is passed over, and no
    /// later query with ceilings may ask for it.
    pub quotas: &'a [u32],
    /// If given, only a score below its row's ceiling counts.
    pub ceilings: Option<&'a [T]>,
    /// For each row, the columns of its full routes, ascending. Empty if no route is full.
    pub full: &'a [Vec<u32>],
    /// Varies the choice among tied routes.
    pub salt: u32,
}

impl<T> Query<'_, T> {
    pub fn full_in(&self, row: usize) -> &[u32] {
        self.full.get(row).map_or(&[], Vec::as_slice)
    }

    pub fn seed(&self, row: usize) -> u32 {
        scramble(row as u32, self.salt)
    }
}

impl Query<'_, f64> {
    pub fn ceiling(&self, row: usize) -> f64 {
        self.ceilings
            .map_or(f64::INFINITY, |ceilings| ceilings[row])
    }

    /// With a closed column at minus infinity, where no score is below any limit.
    pub fn float_potentials(&self) -> Vec<f64> {
        self.column_potentials
            .iter()
            .map(|v| v.unwrap_or(f64::NEG_INFINITY))
            .collect()
    }
}

pub struct Findings<T> {
    /// In order of row.
    pub candidates: Vec<Candidate<T>>,
    /// Each row's least score, if it has one that counts.
    pub least: Vec<Option<T>>,
    /// Whether a cost was NaN or hugely negative. Only a scanner's first scan is sure to notice.
    pub is_out_of_range: bool,
}

impl<T> Default for Findings<T> {
    fn default() -> Self {
        Self {
            candidates: Vec::new(),
            least: Vec::new(),
            is_out_of_range: false,
        }
    }
}

impl<T: Cost> Findings<T> {
    /// Adds the next row, from the scores and columns of its best routes.
    #[inline]
    pub fn push_row(&mut self, row: usize, best: &[(T, u32)], cost: impl Fn(usize) -> T) {
        self.least.push(
            best.iter()
                .map(|(score, _)| score.clone())
                .reduce(T::lesser),
        );
        let candidate = |&(_, column): &(T, u32)| Candidate {
            row: row as u32,
            column,
            cost: cost(column as usize),
        };
        self.candidates.extend(best.iter().map(candidate));
    }

    /// Joins the findings of bands of rows.
    pub fn concatenate(mut parts: Vec<Self>) -> Result<Self, Stop> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        let mut all = Self::default();
        all.candidates
            .try_reserve_exact(parts.iter().map(|part| part.candidates.len()).sum())?;
        for part in parts {
            all.candidates.extend(part.candidates);
            all.least.extend(part.least);
            all.is_out_of_range |= part.is_out_of_range;
        }
        Ok(all)
    }
}

pub trait Scanner<T> {
    fn scan(&mut self, query: &Query<T>, control: &Control) -> Result<Findings<T>, Stop>;

    /// For each column, the least of its costs less their rows' potentials, among rows with one.
    fn offers(
        &self,
        row_potentials: &[Option<T>],
        control: &Control,
    ) -> Result<Vec<Option<T>>, Stop>;
}

/// Runs of rows that each make a task for a thread, if a row takes `work_per_row` steps.
pub fn bands(rows: usize, work_per_row: usize) -> impl Iterator<Item = Range<usize>> {
    let height = band_height(work_per_row);
    (0..rows)
        .step_by(height)
        .map(move |first| first..rows.min(first + height))
}

pub fn band_height(work_per_row: usize) -> usize {
    (CELLS_PER_TASK / work_per_row.max(1)).max(1)
}

pub fn by_bands<T: Cost>(
    rows: usize,
    work_per_row: usize,
    control: &Control,
    scan_band: &(dyn Fn(Range<usize>) -> Findings<T> + Sync),
) -> Result<Findings<T>, Stop> {
    let work = rows.saturating_mul(work_per_row);
    Findings::concatenate(parallel::map(
        control,
        work,
        bands(rows, work_per_row),
        scan_band,
    )?)
}

/// A cell at a time: for sparse costs, and for integers beyond the machine's.
pub struct PlainScanner<'a, T>(pub &'a Routes<'a, T>);

impl<T: Cost> Scanner<T> for PlainScanner<'_, T> {
    fn scan(&mut self, query: &Query<T>, control: &Control) -> Result<Findings<T>, Stop> {
        let routes = self.0;
        let work_per_cell = if T::EXACT { 16 } else { 4 };
        let work_per_row = work_per_cell * (routes.stored() / routes.rows.max(1) + 8);
        by_bands(routes.rows, work_per_row, control, &|band| {
            let (mut findings, mut scores) = (Findings::default(), Vec::new());
            for row in band {
                scores.clear();
                let mut full = query.full_in(row).iter().peekable();
                let ceiling = query.ceilings.map(|ceilings| &ceilings[row]);
                if query.quotas[row] > 0 {
                    routes.for_each_from(row, |column, cost| {
                        findings.is_out_of_range |= cost.is_out_of_range();
                        let is_full = full.next_if_eq(&&(column as u32)).is_some();
                        let potential =
                            query.column_potentials[column].clone().filter(|_| !is_full);
                        let score = potential.map(|potential| cost - potential);
                        if let Some(score) = score.filter(|s| ceiling.is_none_or(|top| s < top)) {
                            scores.push((score, column as u32));
                        }
                    });
                }
                if findings.is_out_of_range {
                    break;
                }
                keep_least(&mut scores, query.quotas[row] as usize, query.seed(row));
                findings.push_row(row, &scores, |column| {
                    routes.cost(row, column).expect("it was just seen")
                });
            }
            findings
        })
    }

    fn offers(
        &self,
        row_potentials: &[Option<T>],
        control: &Control,
    ) -> Result<Vec<Option<T>>, Stop> {
        let mut least = vec![None; self.0.columns];
        for (row, potential) in row_potentials.iter().enumerate() {
            let Some(potential) = potential else { continue };
            control.tick(self.0.stored_in(row))?;
            self.0.for_each_from(row, |column, cost| {
                let offer = cost - potential.clone();
                least[column] = Some(least[column].take().into_iter().fold(offer, T::lesser));
            });
        }
        Ok(least)
    }
}

/// Ties are broken by `seed`, or rows with equal costs would all choose the same columns.
#[inline(never)]
pub fn keep_least<T: PartialOrd>(scores: &mut Vec<(T, u32)>, most: usize, seed: u32) {
    if scores.len() > most {
        scores.select_nth_unstable_by(most, |a, b| match a.0.partial_cmp(&b.0) {
            Some(order) if order.is_ne() => order,
            _ => scramble(a.1, seed).cmp(&scramble(b.1, seed)),
        });
        scores.truncate(most);
    }
}

/// A hash that, for one `seed`, maps distinct values to distinct values.
#[inline(always)]
pub fn scramble(value: u32, seed: u32) -> u32 {
    let mixed = (value ^ seed.wrapping_mul(0x85EB_CA6B)).wrapping_mul(0x9E37_79B1);
    (mixed ^ (mixed >> 15)).wrapping_mul(0xC2B2_AE35)
}
