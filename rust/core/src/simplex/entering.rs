//! The choice of the entering arc: a short list of candidates, topped up a block at a time.

use super::Residual;
use super::tour::Potentials;
use crate::number::Number;

/// So many violated arcs are carried from one pivot to the next.
const CARRIED: usize = 16;

pub struct Candidates<T> {
    /// The first `len` are violated arcs, each a reduced cost and a place among the idle arcs.
    entries: Vec<(T, u32)>,
    len: usize,
    /// Where the search of the idle arcs goes on.
    cursor: usize,
}

impl<T: Number> Candidates<T> {
    pub fn new() -> Self {
        Self {
            entries: Vec::new(),
            len: 0,
            cursor: 0,
        }
    }

    /// Needed whenever the idle arcs may have moved or grown in number.
    pub fn reset(&mut self, idle_arcs: usize) {
        let block = (idle_arcs.isqrt() / 2).max(24);
        self.entries.resize(2 * CARRIED + block, (T::zero(), 0));
        self.len = 0;
    }

    /// The most violated of the surviving candidates and the next block of arcs that has any,
    /// with the number of arcs read. A violated arc has a reduced cost below `limit`.
    #[inline]
    pub fn take_best(
        &mut self,
        idle: &[Residual<T>],
        potentials: Potentials<T>,
        limit: T,
    ) -> (Option<(T, u32)>, usize) {
        let entries = &mut self.entries[..];
        let block = entries.len() - 2 * CARRIED;
        for (value, place) in &mut entries[..self.len] {
            *value = idle[*place as usize].reduced_cost(&potentials);
        }
        let mut found = 0;
        for k in 0..self.len {
            let is_violated = entries[k].0 < limit;
            entries[found] = entries[k].clone();
            found += usize::from(is_violated);
        }
        let mut read = 0;
        while read < idle.len() && (read == 0 || found == 0) {
            let first = if self.cursor < idle.len() {
                self.cursor
            } else {
                0
            };
            self.cursor = idle.len().min(first + block);
            for (start, arcs) in (first..)
                .step_by(64)
                .zip(idle[first..self.cursor].chunks(64))
            {
                // No store and no branch waits for a potential, so their cache misses overlap.
                let mut violated = 0_u64;
                for arc in arcs.iter().rev() {
                    violated = 2 * violated + u64::from(arc.reduced_cost(&potentials) < limit);
                }
                while violated != 0 {
                    let k = violated.trailing_zeros() as usize;
                    violated &= violated - 1;
                    entries[found] = (arcs[k].reduced_cost(&potentials), (start + k) as u32);
                    found += 1;
                }
            }
            read += self.cursor - first;
        }
        if found > 2 * CARRIED {
            let by_value = |a: &(T, u32), b: &(T, u32)| a.0.partial_cmp(&b.0).expect("no NaN");
            entries[..found].select_nth_unstable_by(CARRIED, by_value);
            found = CARRIED;
        }
        self.len = found.saturating_sub(1);
        if found == 0 {
            return (None, read);
        }
        let (mut best, mut least) = (0, entries[0].0.clone());
        for (k, (value, _)) in entries[..found].iter().enumerate() {
            best = std::hint::select_unpredictable(*value < least, k, best);
            least = least.lesser(value.clone());
        }
        entries.swap(best, self.len);
        (Some(entries[self.len].clone()), read)
    }
}
