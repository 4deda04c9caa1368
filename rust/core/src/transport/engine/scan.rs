//! The full scan: for every row, its most promising routes under given column potentials.
//!
//! A route's score is its cost less its column's potential. Closed columns, which have no demand,
//! and full routes are passed over.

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
    /// How many routes to find for each row: at least 1.
    pub quotas: &'a [u32],
    /// For each row, the columns of its full routes, ascending. Empty if no route is full.
    pub full: &'a [Vec<u32>],
    /// Varies the choice among tied routes.
    pub salt: u32,
}

impl<T> Query<'_, T> {
    pub fn full_in(&self, row: usize) -> &[u32] {
        self.full.get(row).map_or(&[], Vec::as_slice)
    }
}

pub struct Findings<T> {
    /// In order of row.
    pub candidates: Vec<Candidate<T>>,
    /// Each row's least score, if it has a route.
    pub least: Vec<Option<T>>,
}

impl<T> Default for Findings<T> {
    fn default() -> Self {
        Self {
            candidates: Vec::new(),
            least: Vec::new(),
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
}

pub trait Scanner<T> {
    fn scan(&mut self, query: &Query<T>, control: &Control) -> Result<Findings<T>, Stop>;
}

/// Shares out bands of rows, each of which takes about `work_per_row` steps, among the threads.
pub fn by_bands<T: Cost>(
    rows: usize,
    work_per_row: usize,
    control: &Control,
    scan_band: &(dyn Fn(std::ops::Range<usize>) -> Findings<T> + Sync),
) -> Result<Findings<T>, Stop> {
    let height = (CELLS_PER_TASK / work_per_row.max(1)).max(1);
    let bands = (0..rows)
        .step_by(height)
        .map(|first| first..rows.min(first + height));
    let mut parts = parallel::map(control, rows.saturating_mul(work_per_row), bands, scan_band)?;
    if parts.len() == 1 {
        return Ok(parts.remove(0));
    }
    let mut all = Findings::default();
    all.candidates
        .try_reserve_exact(parts.iter().map(|part| part.candidates.len()).sum())?;
    for part in parts {
        all.candidates.extend(part.candidates);
        all.least.extend(part.least);
    }
    Ok(all)
}

/// A cell at a time: for sparse costs, and for integers beyond the machine's.
pub struct PlainScanner<'a, T>(pub &'a Routes<'a, T>);

impl<T: Cost> Scanner<T> for PlainScanner<'_, T> {
    fn scan(&mut self, query: &Query<T>, control: &Control) -> Result<Findings<T>, Stop> {
        let routes = self.0;
        let work_per_row =
            (if T::EXACT { 16 } else { 4 }) * (routes.stored() / routes.rows.max(1) + 8);
        by_bands(routes.rows, work_per_row, control, &|band| {
            let (mut findings, mut scores) = (Findings::default(), Vec::new());
            for row in band {
                scores.clear();
                let mut full = query.full_in(row).iter().peekable();
                routes.for_each_from(row, |column, cost| {
                    let is_full = full.next_if_eq(&&(column as u32)).is_some();
                    if let Some(potential) = &query.column_potentials[column]
                        && !is_full
                    {
                        scores.push((cost - potential.clone(), column as u32));
                    }
                });
                keep_least(
                    &mut scores,
                    query.quotas[row] as usize,
                    scramble(row as u32, query.salt),
                );
                findings.push_row(row, &scores, |column| {
                    routes.cost(row, column).expect("it was just seen")
                });
            }
            findings
        })
    }
}

/// Ties are broken by `seed`, or rows with equal costs would all choose the same columns.
#[inline]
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
