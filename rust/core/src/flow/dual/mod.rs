//! The dual simplex method on Pilipchuk's support, in floats: the first stage of the fast engine.
//!
//! It starts from each commodity's own optimum, which is dual feasible, and mends one violated limit
//! at a time, so its work follows the coupling rows that bind. It keeps no reduced costs, only the
//! potentials and prices. An arc's capacity also bounds each commodity alone, which lets a long step
//! flip arcs between empty and full (Maros, "A generalized dual phase-2 simplex algorithm").
//!
//! Costs are shifted wherever rounding or a tie calls for it. That is safe, since the support that
//! it ends with only starts the primal search, which proves it optimal or goes on from it.

mod leaving;
mod pivot_row;
mod ratio;
mod start;
mod watch;

use super::network::{Answer, Network, Status};
use super::support::{Role, Row, Support};
use crate::control::{Control, Progress, Stop};
use leaving::{Breach, Breaches};
use pivot_row::PivotRow;
use ratio::Choice;
use watch::Watch;

/// Iterations between two reports of progress.
const REPORT_EVERY: u64 = 128;
/// Iterations, for each node of each tree and each row, after which the primal search takes over.
const MOST_ITERATIONS: u64 = 30;
/// A row and a column that disagree on their pivot by this share show that D⁻¹ is worn.
const MISMATCH: f64 = 1e-7;

pub enum Ending<'a> {
    Feasible(Box<Support<'a, f64>>),
    /// Infeasible, or unstable with a flow that a new support can start from.
    Settled(Answer<f64>),
}

/// A potential or a price, and its rate along the pivot row.
#[derive(Clone, Copy, Default)]
struct Moving {
    value: f64,
    rate: f64,
}

/// A variable's role is `Loose` here only if it fills its arc.
struct Dual<'a> {
    support: Support<'a, f64>,
    /// The network's costs, with their shifts.
    costs: Vec<f64>,
    /// A row for each commodity, whose last entry is the root's.
    potentials: Vec<Moving>,
    prices: Vec<Moving>,
    breaches: Breaches,
    pivot_row: PivotRow,
    watch: Watch,
}

pub fn solve<'a>(network: &'a Network<'a, f64>, control: &Control) -> Result<Ending<'a>, Stop> {
    let mut dual = Dual::new(network, control)?;
    let most = MOST_ITERATIONS * (network.supply.len() + network.rows()) as u64;
    for iteration in 0..most {
        if iteration % REPORT_EVERY == 0 {
            control.report(Progress::new("settling the shared limits", iteration, None))?;
        }
        if dual.support.is_worn() && !dual.recompute(control)? {
            break;
        }
        if dual.watch.is_stale() {
            dual.renew_watch(control)?;
        }
        let Some(breach) = dual.choose_breach(control)? else {
            if dual.watch.is_renewed() {
                return dual.hand_over(control);
            }
            dual.renew_watch(control)?;
            continue;
        };
        let has_pivoted = match dual.choose_entering(&breach, control)? {
            Some(choice) => dual.pivot(&breach, &choice)?,
            None => match dual.proof_of_infeasibility() {
                Some(proof) => return Ok(Ending::Settled(proof)),
                None => false,
            },
        };
        if !has_pivoted && (dual.support.updates == 0 || !dual.recompute(control)?) {
            break;
        }
        control.tick(dual.support.tight.len().pow(2) / 8 + 100)?;
    }
    Ok(dual.give_up())
}

impl<'a> Dual<'a> {
    fn recompute(&mut self, control: &Control) -> Result<bool, Stop> {
        let is_regular = self.support.recompute(control)?;
        self.breaches.note_all(&self.support.levels);
        Ok(is_regular)
    }

    /// Moves along the direction in `amounts`, of which `spread` has found the rates.
    fn advance(&mut self, length: f64) {
        self.support.advance(&length);
        for &(quantity, _) in &self.support.rates.entries {
            self.breaches.note(quantity as usize, &self.support.levels);
        }
    }

    /// Empties each of these variables that is full, and fills each that is empty.
    fn flip(&mut self, variables: &[u32]) {
        if variables.is_empty() {
            return;
        }
        let support = &mut self.support;
        support.amounts.clear();
        support.amounts.resize(support.cycles.len(), 0.0);
        for variable in variables.iter().map(|&variable| variable as usize) {
            let (role, target) = match support.roles[variable] {
                Role::Idle => (Role::Loose, self.breaches.upper(variable)),
                _ => (Role::Idle, 0.0),
            };
            support.roles[variable] = role;
            support.circulate(variable, target - support.levels[variable]);
        }
        support.spread();
        support.withdraw();
        self.advance(1.0);
    }

    /// Tells whether the pivot was sound enough to make.
    fn pivot(&mut self, breach: &Breach, choice: &Choice) -> Result<bool, Stop> {
        self.move_prices(choice);
        self.flip(&choice.flips);
        let (entering, leaving) = (choice.quantity, breach.quantity);
        self.support.aim(entering);
        self.support.spread();
        let rate = self.support.rates.get(leaving as u32);
        let is_sound = (rate * breach.sign() - choice.rate).abs() <= MISMATCH * rate.abs();
        if !is_sound {
            self.support.withdraw();
            return Ok(false);
        }
        self.breaches
            .reweigh(&self.support.rates.entries, breach.weight / (rate * rate));
        self.support.admit(entering);
        self.advance((breach.limit - self.support.levels[leaving]) / rate);
        self.support.levels[leaving] = breach.limit;
        let network = self.support.network;
        if let Some(row) = entering.checked_sub(network.first_row()) {
            self.prices[row].value = 0.0;
        }
        if let Some(row) = leaving.checked_sub(network.first_row()) {
            self.support.tighten(row, breach.is_above)?;
            return Ok(true);
        }
        let is_real = leaving < network.cost.len();
        let role = match breach.is_above && is_real {
            true => Role::Loose,
            false => self.support.role_outside(leaving),
        };
        self.support.dismiss(leaving, role)?;
        self.reorder(network.commodity_of(leaving));
        if is_real {
            self.keep_watch_on(leaving);
        }
        Ok(true)
    }

    /// Restores what the primal search expects of a support.
    fn hand_over(self, control: &Control) -> Result<Ending<'a>, Stop> {
        let (mut support, network) = {
            let network = self.support.network;
            (self.support, network)
        };
        for (index, variable) in network.artificials().enumerate() {
            if support.roles[variable] != Role::Barred {
                let (commodity, node) = (index / network.nodes, index % network.nodes);
                let potential = self.potentials[index + commodity].value;
                let link = support.forest.tree(commodity)[node].link;
                support.anchors[index] = if link.forward { potential } else { -potential };
                support.roles[variable] = Role::Pinned;
            }
        }
        if !support.refresh(control)? {
            return Ok(unstable(support));
        }
        support.loose.clear();
        for variable in 0..network.cost.len() {
            if support.roles[variable] == Role::Loose {
                support.leave_outside(variable);
            }
        }
        for arc in 0..network.arcs() {
            if matches!(support.rows[arc], Row::Tight { .. }) {
                support.unshare(arc)?;
            }
        }
        Ok(Ending::Feasible(Box::new(support)))
    }

    fn give_up(self) -> Ending<'a> {
        unstable(self.support)
    }
}

fn unstable(support: Support<'_, f64>) -> Ending<'_> {
    let mut flow = support.levels;
    flow.truncate(support.network.cost.len());
    Ending::Settled(Answer::bare(Status::Unstable, flow))
}
