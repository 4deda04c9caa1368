//! Step A: fill the highest block of a part, and go on with the two parts that it leaves.

use super::margin::{Margin, Side};
use super::mass::Mass;
use super::search::{Corner, Part, Spans};
use crate::control::{Control, Progress, Stop};
use crate::number::Number;
use crate::{memory, parallel};

/// A part with a side of at most this many groups is scanned along that side.
const SHORT_SIDE: usize = 20;
/// Parts whose work lies in this range are set aside for the threads.
const SHARED_WORK: std::ops::Range<usize> = 1 << 8..1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    /// The paper's: every row at every step.
    Plain,
    Pruned,
}

/// The positive blocks, in the order of their bottom-right corners from top right to bottom left.
pub struct Blocks<A> {
    /// First row, end of the rows, first column, end of the columns.
    pub extents: Vec<[i64; 4]>,
    pub amounts: Vec<A>,
}

impl<A> Blocks<A> {
    fn without_vacant_slots(mut self) -> Self {
        let mut extents = self.extents.iter();
        self.amounts.retain(|_| extents.next() != Some(&[0; 4]));
        self.extents.retain(|extent| *extent != [0; 4]);
        self.amounts.shrink_to_fit();
        self.extents.shrink_to_fit();
        self
    }
}

/// A part, with a slot for each corner along any staircase through it. Every block has its own
/// slot, so the order of the blocks does not depend on the order of the work.
struct Task<'a, T, A> {
    rows: Side<'a, T>,
    columns: Side<'a, T>,
    /// The level of the enclosing block, which rounding must not lift a later block above.
    ceiling: T,
    extents: &'a mut [[i64; 4]],
    amounts: &'a mut [A],
}

impl<T: Mass, A> Task<'_, T, A> {
    fn work(&self) -> usize {
        self.amounts.len() * T::WORK
    }

    #[inline(always)]
    fn extent(&self, corner: &Corner<T>) -> [i64; 4] {
        let (top, bottom) = self.rows.extent(corner.row);
        let (left, right) = self.columns.extent(corner.column);
        [top, bottom, left, right]
    }

    #[inline(always)]
    fn slot(&self, corner: &Corner<T>) -> usize {
        (corner.row - self.rows.start - 1) + (self.columns.end - corner.column)
    }

    /// Becomes the larger of the parts to the right of a block and below it, and returns the
    /// smaller if it has any cells.
    #[inline(always)]
    fn split(&mut self, corner: &Corner<T>, level: &T) -> Option<Self> {
        let (slot, &Corner { row, column, .. }) = (self.slot(corner), corner);
        let shipped = [self.columns.lines(column), self.rows.lines(row)].map(|n| level.times(n));
        let [by_row, by_column] = shipped;
        let keeps_right = 2 * slot >= self.amounts.len();
        let extents = split_around(&mut self.extents, slot, keeps_right);
        let amounts = split_around(&mut self.amounts, slot, keeps_right);
        let rows = self.rows.split(row, by_row, keeps_right);
        let columns = self.columns.split(column, by_column, !keeps_right);
        (rows.groups() > 0 && columns.groups() > 0).then(|| Task {
            rows,
            columns,
            ceiling: self.ceiling.clone(),
            extents,
            amounts,
        })
    }
}

/// Leaves in `slots` those before `index` or those after it, and returns the others.
#[inline(always)]
fn split_around<'a, S>(slots: &mut &'a mut [S], index: usize, keeps_before: bool) -> &'a mut [S] {
    let (before, rest) = std::mem::take(slots).split_at_mut(index);
    let (kept, others) = match keeps_before {
        true => (before, &mut rest[1..]),
        false => (&mut rest[1..], before),
    };
    *slots = kept;
    others
}

pub struct Recipe<'a, F> {
    pub search: Search,
    /// A part is left empty if none of its lines has more left than one in this many of its mass.
    pub resolution: Option<u64>,
    /// From a level to the amount reported.
    pub amount: &'a F,
}

impl<F> Recipe<'_, F> {
    pub fn build<T: Mass, A: Number>(
        &self,
        supply: &Margin<T>,
        demand: &Margin<T>,
        control: &Control,
    ) -> Result<Blocks<A>, Stop>
    where
        F: Fn(&T) -> A + Sync,
    {
        let (rows, columns) = (supply.whole(), demand.whole());
        let slots = (rows.groups() + columns.groups()).saturating_sub(1);
        let mut blocks = Blocks {
            extents: memory::filled([0; 4], slots)?,
            amounts: memory::filled(A::zero(), slots)?,
        };
        let whole = Task {
            rows,
            columns,
            ceiling: supply.total(),
            extents: &mut blocks.extents,
            amounts: &mut blocks.amounts,
        };
        let report = |done| control.report(Progress::new("blocks", done, Some(slots as u64)));
        report(0)?;
        let mut shared = Vec::new();
        // A thread cannot be stopped within a part, which the plain search may take long over.
        let is_pruned = self.search == Search::Pruned;
        self.fill(whole, is_pruned.then_some(&mut shared), control)?;
        let work = shared.iter().map(Task::work).sum::<usize>() * 16;
        let fill_alone = |task| self.fill(task, None, &Control::unlimited());
        let outcomes = parallel::map(control, work, shared.into_iter(), fill_alone)?;
        outcomes.into_iter().collect::<Result<(), _>>()?;
        report(slots as u64)?;
        Ok(blocks.without_vacant_slots())
    }

    /// Goes on with the larger of each two parts, which keeps the spans, and recurs on the smaller.
    /// The depth is thus logarithmic, though Step A can nest n + m deep.
    fn fill<'a, T: Mass, A>(
        &self,
        mut task: Task<'a, T, A>,
        mut shared: Option<&mut Vec<Task<'a, T, A>>>,
        control: &Control,
    ) -> Result<(), Stop>
    where
        F: Fn(&T) -> A,
    {
        let mut spans = Spans::new();
        while self.has_mass(&task) {
            if let Some(shared) = &mut shared
                && SHARED_WORK.contains(&task.work())
            {
                shared.push(task);
                break;
            }
            let corner = self.highest_corner(&task, &mut spans, control)?;
            let level = corner.level.quotient();
            if level <= T::zero() {
                break;
            }
            let extent = task.extent(&corner);
            let slot = task.slot(&corner);
            task.ceiling = task.ceiling.min(level.clone());
            (task.extents[slot], task.amounts[slot]) = (extent, (self.amount)(&task.ceiling));
            if let Some(smaller) = task.split(&corner, &level) {
                self.fill(smaller, shared.as_deref_mut(), control)?;
            }
            control.tick(T::WORK)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn has_mass<T: Mass, A>(&self, Task { rows, columns, .. }: &Task<T, A>) -> bool {
        let is_spent = |resolution| rows.is_spent(resolution) && columns.is_spent(resolution);
        rows.groups() > 0 && columns.groups() > 0 && !self.resolution.is_some_and(is_spent)
    }

    #[inline(always)]
    fn highest_corner<T: Mass, A>(
        &self,
        Task { rows, columns, .. }: &Task<T, A>,
        spans: &mut Spans<T>,
        control: &Control,
    ) -> Result<Corner<T>, Stop> {
        let part = Part { rows, columns };
        if self.search == Search::Plain || rows.groups() <= SHORT_SIDE.min(columns.groups()) {
            part.scan(control)
        } else if columns.groups() <= SHORT_SIDE {
            let (rows, columns) = (columns, rows);
            Ok(Part { rows, columns }.scan(control)?.transposed())
        } else {
            spans.search(&part, control)
        }
    }
}
