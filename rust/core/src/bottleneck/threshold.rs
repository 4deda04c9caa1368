//! The search for the least time whose routes are enough.
//!
//! The times are never sorted. While many cells lie in the bracket, a sample gives their median and
//! one vectorised pass marks the routes. The few cells that remain are then listed, and the cut of
//! each trial that fails says which of them to try next.

use super::routes::{BITS, Route, Routes, Word, each_bit};
use crate::control::{Control, Progress, Stop};
use crate::number::Number;
use crate::{memory, parallel, simd};

const SAMPLE: usize = 2048;
/// The cells of the bracket are listed once they are about one in this many of all, or few anyway.
const SHARE_TO_LIST: usize = 32;
const FEW_CELLS: usize = 1 << 14;
/// After this many trials on the list, every second one is a median.
const FREE_CLIMBS: usize = 12;
const WORDS_PER_TASK: usize = 1 << 11;

pub trait Time: Number + Copy {
    /// Anything slower is forbidden.
    const SLOWEST: Self;
}

impl Time for f64 {
    const SLOWEST: Self = f64::MAX;
}

impl Time for i64 {
    const SLOWEST: Self = i64::MAX;
}

/// What the search asks of the flow.
pub trait Judge {
    /// Whether this set of routes can carry the plan.
    fn is_enough(&mut self, routes: &[u64], control: &Control) -> Result<bool, Stop>;

    /// Whether a route would relieve the shortage of the last trial that failed.
    fn relieves(&self, route: Route) -> bool;

    /// How many of these relieving routes it would take, at the least and in this order.
    fn needed(&self, routes: &mut dyn Iterator<Item = Route>) -> usize;
}

pub struct Bracket<'a, C> {
    routes: &'a Routes,
    times: &'a [C],
    /// The greatest time that has failed, and the routes that take no longer.
    pub too_short: Option<C>,
    pub too_few: Vec<u64>,
    /// The least time that has succeeded, and the routes that take no longer.
    long_enough: Option<C>,
    pub enough: Vec<u64>,
    trials: u64,
}

impl<'a, C: Time> Bracket<'a, C> {
    pub fn new(routes: &'a Routes, times: &'a [C]) -> Result<Self, Stop> {
        Ok(Self {
            routes,
            times,
            too_short: None,
            too_few: routes.none()?,
            long_enough: None,
            enough: routes.none()?,
            trials: 0,
        })
    }

    /// Narrows the bracket until no route's time is inside it.
    pub fn close(&mut self, judge: &mut dyn Judge, control: &Control) -> Result<(), Stop> {
        control.check()?;
        if judge.is_enough(&self.too_few, control)? {
            return Ok(());
        }
        let mut sample = self.sample();
        // The fastest few routes are often enough, so they are tried first.
        let mut rank = SAMPLE / SHARE_TO_LIST;
        while sample.len() > SAMPLE / SHARE_TO_LIST {
            let limit = sample[rank];
            let routes = self.mark(|time| time <= limit, control)?;
            self.try_routes(limit, routes, judge, control)?;
            sample.retain(|&time| self.holds(time));
            rank = sample.len() / 2;
        }
        self.close_on_list(self.list(control)?, judge, control)
    }

    /// Climbs from below, each time to where the last shortage could end: often the answer.
    /// Medians keep the number of trials logarithmic.
    fn close_on_list(
        &mut self,
        mut cells: Vec<(C, Route)>,
        judge: &mut dyn Judge,
        control: &Control,
    ) -> Result<(), Stop> {
        let mut trials = 0;
        while !cells.is_empty() {
            trials += 1;
            let limit = if trials <= FREE_CLIMBS || trials % 2 == 0 {
                least_that_may_do(&cells, judge)
            } else {
                let middle = cells.len() / 2;
                cells.select_nth_unstable_by(middle, by_time).1.0
            };
            let mut routes = memory::collect(self.too_few.iter().copied())?;
            for (_, route) in cells.iter().filter(|(time, _)| *time <= limit) {
                routes[route.word()] |= route.bit();
            }
            self.try_routes(limit, routes, judge, control)?;
            cells.retain(|&(time, _)| self.holds(time));
        }
        Ok(())
    }

    fn try_routes(
        &mut self,
        limit: C,
        routes: Vec<u64>,
        judge: &mut dyn Judge,
        control: &Control,
    ) -> Result<(), Stop> {
        if judge.is_enough(&routes, control)? {
            (self.long_enough, self.enough) = (Some(limit), routes);
        } else {
            (self.too_short, self.too_few) = (Some(limit), routes);
        }
        self.trials += 1;
        control.report(Progress::new("times tried", self.trials, None))
    }

    fn holds(&self, time: C) -> bool {
        self.too_short.is_none_or(|limit| time > limit)
            && self
                .long_enough
                .map_or(time <= C::SLOWEST, |limit| time < limit)
    }

    /// Ascending times, from cells that steps of the golden ratio spread over any layout.
    fn sample(&self) -> Vec<C> {
        let cells = self.times.len();
        let count = if cells > FEW_CELLS { SAMPLE } else { 0 };
        let turns = (0..count as u64).map(|k| k.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let times =
            turns.map(|turn| self.times[((u128::from(turn) * cells as u128) >> 64) as usize]);
        let mut sample: Vec<C> = times.filter(|&time| self.holds(time)).collect();
        sample.sort_unstable_by(ascending);
        sample
    }

    /// The cells inside the bracket.
    fn list(&self, control: &Control) -> Result<Vec<(C, Route)>, Stop> {
        let faster = match self.long_enough {
            Some(limit) => self.mark(|time| time < limit, control)?,
            None => self.mark(|time| time <= C::SLOWEST, control)?,
        };
        let inside = || {
            faster
                .iter()
                .zip(&self.too_few)
                .map(|(all, known)| all & !known)
        };
        let mut cells =
            memory::with_capacity(inside().map(|bits| bits.count_ones() as usize).sum())?;
        for (word, bits) in inside().enumerate() {
            let routes = each_bit(bits).map(|bit| Route::lowest(word, bit));
            cells.extend(routes.map(|route| (self.times[self.routes.position(route)], route)));
            control.tick(BITS)?;
        }
        Ok(cells)
    }

    /// The routes whose time passes `test`.
    fn mark(&self, test: impl Fn(C) -> bool + Sync, control: &Control) -> Result<Vec<u64>, Stop> {
        let (mut marked, times) = (self.routes.none()?, self.times);
        let words = self.routes.words.chunks(WORDS_PER_TASK);
        let tasks = marked.chunks_mut(WORDS_PER_TASK).zip(words);
        parallel::map(control, times.len(), tasks, |(marked, words)| {
            simd::dispatch(
                #[inline(always)]
                || {
                    for (bits, word) in marked.iter_mut().zip(words) {
                        *bits = mark_word(word, times, &test);
                    }
                },
            )
        })?;
        Ok(marked)
    }
}

#[inline(always)]
fn mark_word<C: Time>(word: &Word, times: &[C], test: &impl Fn(C) -> bool) -> u64 {
    let times = &times[word.first..];
    if word.stored != u64::MAX {
        let passing = each_bit(word.stored)
            .zip(times)
            .filter(|(_, time)| test(**time));
        return passing.map(|(bit, _)| bit).sum();
    }
    let mut bits = 0;
    for (quarter, times) in times[..BITS].as_chunks::<16>().0.iter().enumerate() {
        let mut passing = 0_u16;
        for (lane, &time) in times.iter().enumerate() {
            passing |= u16::from(test(time)) << lane;
        }
        bits |= u64::from(passing) << (16 * quarter);
    }
    bits
}

/// The least time at which the last shortage could end, or else the greatest time.
fn least_that_may_do<C: Time>(cells: &[(C, Route)], judge: &dyn Judge) -> C {
    let mut relief: Vec<_> = cells
        .iter()
        .filter(|cell| judge.relieves(cell.1))
        .copied()
        .collect();
    relief.sort_unstable_by(by_time);
    let needed = judge.needed(&mut relief.iter().map(|cell| cell.1));
    let slowest = || cells.iter().max_by(|a, b| by_time(a, b));
    relief
        .get(needed.max(1) - 1)
        .or_else(slowest)
        .expect("a cell is left")
        .0
}

fn by_time<C: Time>(a: &(C, Route), b: &(C, Route)) -> std::cmp::Ordering {
    ascending(&a.0, &b.0)
}

fn ascending<C: Time>(a: &C, b: &C) -> std::cmp::Ordering {
    a.partial_cmp(b).expect("no time is NaN")
}
