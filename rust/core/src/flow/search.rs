//! The drivers of a support: which quantities step, in what order, and when to stop.

use std::cmp::Ordering;

use super::bound::{Duals, suboptimality};
use super::dual::{self, Ending};
use super::estimates::{Estimates, Violation};
use super::network::{Answer, Network, Status};
use super::step::Step;
use super::support::Support;
use crate::control::{Control, Progress, Stop};
use crate::memory;
use crate::number::Field;

/// Zero steps in a row, for each node of each tree and each side constraint, before Bland's rule.
const PATIENCE: usize = 10;

/// Pilipchuk's method: once the flow is feasible, each iteration computes the potentials and moves
/// the quantity with the largest violation. It stops when the cost is within `gap` of its bound.
///
/// `start` need be neither basic nor feasible, only free of negative and of barred flow.
pub fn pilipchuk<T: Field>(
    network: &Network<T>,
    start: Option<&[T]>,
    gap: T,
    control: &Control,
) -> Result<Answer<T>, Stop> {
    let support = given_start(network, start, control)?;
    Search::new(support, 1, gap, control)?.run()
}

/// The same, but many quantities move for each computation of the potentials.
pub fn sweeping<T: Field>(
    network: &Network<T>,
    start: Option<&[T]>,
    gap: T,
    control: &Control,
) -> Result<Answer<T>, Stop> {
    let support = given_start(network, start, control)?;
    Search::new(support, usize::MAX, gap, control)?.run()
}

/// The fast engine. Without a `start`, the dual method finds a support that is optimal, or nearly.
pub fn partitioned(
    network: &Network<f64>,
    start: Option<&[f64]>,
    gap: f64,
    control: &Control,
) -> Result<Answer<f64>, Stop> {
    if start.is_some() || network.cost.is_empty() {
        return sweeping(network, start, gap, control);
    }
    match dual::solve(network, control)? {
        Ending::Feasible(support) => {
            let mut search = Search::new(*support, usize::MAX, gap, control)?;
            search.is_fresh = true;
            search.run()
        }
        Ending::Settled(answer) => Ok(answer),
    }
}

fn given_start<'a, T: Field>(
    network: &'a Network<T>,
    flow: Option<&[T]>,
    control: &Control,
) -> Result<Support<'a, T>, Stop> {
    let flow = match flow {
        Some(flow) => memory::collect(flow.iter().cloned())?,
        None => memory::filled(T::zero(), network.cost.len())?,
    };
    Support::new(network, flow, control)
}

struct Search<'a, T> {
    support: Support<'a, T>,
    estimates: Estimates<T>,
    control: &'a Control<'a>,
    /// How many steps a feasible flow may take for one computation of the potentials.
    steps_per_round: usize,
    gap: T,
    is_feasible: bool,
    /// Of the flow, once it is feasible.
    cost: T,
    /// The best bound so far, and its proof.
    bound: Option<(T, Duals<T>)>,
    steps: u64,
    zero_steps: usize,
    /// Whether nothing has moved since the last refresh.
    is_fresh: bool,
}

impl<'a, T: Field> Search<'a, T> {
    fn new(
        support: Support<'a, T>,
        steps_per_round: usize,
        gap: T,
        control: &'a Control,
    ) -> Result<Self, Stop> {
        Ok(Self {
            estimates: Estimates::new(&support)?,
            support,
            control,
            steps_per_round,
            gap,
            is_feasible: false,
            cost: T::zero(),
            bound: None,
            steps: 0,
            zero_steps: 0,
            is_fresh: false,
        })
    }

    fn run(mut self) -> Result<Answer<T>, Stop> {
        loop {
            match self.round() {
                Ok(None) => {}
                Ok(Some(status)) => return Ok(self.answer(status)),
                Err(Stop::TimeLimit) if self.is_feasible => {
                    return Ok(self.answer(Status::Stopped));
                }
                Err(stop) => return Err(stop),
            }
        }
    }

    /// Computes the estimates and steps by them. Returns the outcome once there is one.
    fn round(&mut self) -> Result<Option<Status>, Stop> {
        if !self.is_feasible {
            self.support.pardon();
            if self.support.is_feasible {
                (self.is_feasible, self.cost, self.zero_steps) = (true, self.flow_cost(), 0);
            }
        }
        self.estimates.update(&mut self.support, self.control)?;
        if self.is_feasible {
            self.improve_bound();
        }
        self.control.report(self.progress())?;
        if self.has_met_bound() {
            return Ok(Some(Status::Optimal));
        }
        if self.is_within_gap() {
            return Ok(Some(Status::Stopped));
        }
        let outcome = self.sweep()?;
        if T::EXACT || self.is_fresh || !(outcome.is_some() || self.support.is_worn()) {
            return Ok(outcome);
        }
        // No verdict is given in floats before it has been reached on fresh numbers.
        self.is_fresh = true;
        let is_sound = self.support.refresh(self.control)?;
        self.cost = self.flow_cost();
        Ok((!is_sound).then_some(Status::Unstable))
    }

    fn flow_cost(&self) -> T {
        let terms = self.support.levels.iter().zip(self.support.network.cost);
        let used = terms.filter(|(flow, _)| !flow.is_zero());
        used.fold(T::zero(), |sum, (x, c)| sum + x.clone() * c.clone())
    }

    fn improve_bound(&mut self) {
        if let Some((beta, prices)) = suboptimality(&self.support, &self.estimates) {
            let bound = self.cost.clone() - beta;
            if self.bound.as_ref().is_none_or(|(best, _)| bound > *best) {
                self.bound = Some((bound, Duals::new(&self.support, &self.estimates, prices)));
            }
        }
    }

    /// Whether β is zero on fresh numbers, so that the violations left could only change prices.
    fn has_met_bound(&self) -> bool {
        let is_met = |(bound, _): &(T, _)| {
            self.cost.clone() - bound.clone() <= self.cost.noise(f64::EPSILON)
        };
        self.steps == 0 && self.is_fresh && self.bound.as_ref().is_some_and(is_met)
    }

    fn is_within_gap(&self) -> bool {
        let is_near = |(bound, _): &(T, _)| self.cost.clone() - bound.clone() <= self.gap;
        !self.gap.is_zero()
            && !self.estimates.violations.is_empty()
            && self.bound.as_ref().is_some_and(is_near)
    }

    fn progress(&self) -> Progress {
        if !self.is_feasible {
            return Progress::new("seeking a feasible flow", self.steps, None);
        }
        let fixed = self.support.network.fixed_cost;
        let bound = self.bound.as_ref().map(|(bound, _)| bound.to_f64() + fixed);
        Progress {
            objective: Some(self.cost.to_f64() + fixed),
            bound: Some(bound.unwrap_or(f64::NEG_INFINITY)),
            ..Progress::new("improving the flow", self.steps, None)
        }
    }

    /// Tries the violations in turn. Returns an outcome if none of them leads anywhere.
    fn sweep(&mut self) -> Result<Option<Status>, Stop> {
        let network = self.support.network;
        let patience = PATIENCE * (network.supply.len() + network.rows() - network.arcs());
        let bland = self.zero_steps > patience;
        let most = match (bland, self.is_feasible) {
            (true, _) => 1,
            (false, true) => self.steps_per_round,
            (false, false) => usize::MAX,
        };
        let order = if bland { by_number } else { by_size::<T> };
        let (mut taken, mut tried) = (0, 0);
        while taken < most && tried < self.estimates.violations.len() {
            let untried = &mut self.estimates.violations[tried..];
            if most == 1 {
                let first = (0..untried.len()).min_by(|&a, &b| order(&untried[a], &untried[b]));
                untried.swap(0, first.unwrap_or(0));
            } else if tried == 0 {
                untried.sort_unstable_by(order);
            }
            let quantity = untried[0].0 as usize;
            tried += 1;
            match self.support.step(quantity, bland)? {
                Step::Refused => {}
                Step::Gained(gain) => {
                    taken += 1;
                    self.count_step(gain);
                }
                Step::Endless if self.is_feasible => return Ok(Some(Status::Unbounded)),
                Step::Endless | Step::Doubtful => return Ok(Some(Status::Unstable)),
            }
            let order = self.support.tight.len();
            self.control
                .tick((200 + order * order / 8) * if T::EXACT { 50 } else { 1 })?;
        }
        Ok((taken == 0).then_some(match self.is_feasible {
            true => Status::Optimal,
            false => Status::Infeasible,
        }))
    }

    fn count_step(&mut self, gain: T) {
        self.steps += 1;
        self.is_fresh = false;
        self.zero_steps = if gain.is_zero() {
            self.zero_steps + 1
        } else {
            0
        };
        self.cost -= gain;
    }

    fn answer(self, status: Status) -> Answer<T> {
        let variables = self.support.network.cost.len();
        let duals = match status {
            Status::Optimal | Status::Infeasible if !self.has_met_bound() => {
                Some(Duals::settled(&self.support, &self.estimates))
            }
            _ => self.bound.map(|(_, duals)| duals),
        };
        let mut flow = self.support.levels;
        flow.truncate(variables);
        if status == Status::Unbounded {
            flow.fill(T::zero());
            for (quantity, rate) in self.support.rates.entries {
                if let Some(entry) = flow.get_mut(quantity as usize) {
                    *entry = rate;
                }
            }
        }
        match duals {
            Some(Duals { potentials, prices }) => Answer {
                status,
                flow,
                potentials,
                prices,
            },
            None => Answer::bare(status, flow),
        }
    }
}

fn by_number<T>(left: &Violation<T>, right: &Violation<T>) -> Ordering {
    left.0.cmp(&right.0)
}

fn by_size<T: Field>(left: &Violation<T>, right: &Violation<T>) -> Ordering {
    let larger_first = right.1.abs().partial_cmp(&left.1.abs());
    larger_first
        .unwrap_or(Ordering::Equal)
        .then(left.0.cmp(&right.0))
}
