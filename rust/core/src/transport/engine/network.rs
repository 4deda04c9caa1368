//! A transport problem as a network: a node for each row, then one for each column, then the root.
//!
//! The root takes what a line cannot yet place, and gives what it cannot yet get, through *spokes*.
//! A spoke costs the line's estimated potential plus a penalty. Potentials therefore stay within
//! the penalty of the estimate even while the working set admits no plan, and the scan is never
//! misled by prices of "big M". Where a side may keep some of its mass, its spokes are free.

use std::cmp::Ordering;

use super::scan::{Candidate, Findings};
use crate::control::Stop;
use crate::number::sum;
use crate::simplex::{Arc, Simplex};
use crate::transport::{Cost, Problem, Shipment};

pub struct Network<'a, T> {
    pub problem: &'a Problem<'a, T>,
    /// Estimated node potentials: minus a row's potential, or a column's as it is.
    pub estimate: Vec<T>,
    pub penalty: T,
    pub limitless: T,
}

impl<'a, T: Cost> Network<'a, T> {
    /// `findings` are those of a scan under `column_potentials`.
    pub fn new(
        problem: &'a Problem<'a, T>,
        findings: &Findings<T>,
        column_potentials: &[Option<T>],
        penalty: Option<f64>,
    ) -> Self {
        let or_zero = |potential: &Option<T>| potential.clone().unwrap_or(T::zero());
        // A row without mass may have nothing but huge costs, which must not become a potential.
        let rows = findings.least.iter().zip(problem.supply);
        let of_rows = rows.map(|(least, supply)| {
            if supply.is_zero() {
                T::zero()
            } else {
                -or_zero(least)
            }
        });
        let mut estimate: Vec<T> = of_rows
            .chain(column_potentials.iter().map(or_zero))
            .collect();
        let (of_rows, of_columns) = estimate.split_at(problem.supply.len());
        let penalty = penalty
            .filter(|&penalty| penalty > 0.0)
            .map(T::from_f64)
            .unwrap_or_else(|| {
                let sample = findings
                    .candidates
                    .iter()
                    .step_by(findings.candidates.len() / 256 + 1);
                let reduced = |cell: &Candidate<T>| {
                    cell.cost.clone() + of_rows[cell.row as usize].clone()
                        - of_columns[cell.column as usize].clone()
                };
                first_penalty(
                    sample.map(|cell| (reduced(cell), cell.cost.abs())),
                    penalty.is_some(),
                )
            });
        // Mass that may be kept is worth nothing, which fixes the level of all potentials.
        let with_mass = |(potential, mass): (&T, &T)| (!mass.is_zero()).then(|| potential.clone());
        let level = match problem.imbalance {
            Ordering::Greater => of_rows
                .iter()
                .zip(problem.supply)
                .filter_map(with_mass)
                .reduce(T::lesser),
            Ordering::Less => of_columns
                .iter()
                .zip(problem.demand)
                .filter_map(with_mass)
                .reduce(T::greater),
            Ordering::Equal => None,
        };
        estimate
            .iter_mut()
            .for_each(|potential| *potential -= or_zero(&level));
        let limitless = match T::EXACT {
            true => (sum(problem.supply) + sum(problem.demand) + T::one()) * T::from_i64(8),
            false => T::from_f64(f64::INFINITY),
        };
        Self {
            problem,
            estimate,
            penalty,
            limitless,
        }
    }

    pub fn rows(&self) -> u32 {
        self.problem.routes.rows as u32
    }

    pub fn root(&self) -> u32 {
        self.estimate.len() as u32
    }

    pub fn is_spoke(&self, arc: &Arc<T>) -> bool {
        arc.tail == self.root() || arc.head == self.root()
    }

    /// Whether flow on this spoke is mass that its line may keep.
    pub fn is_free(&self, spoke: &Arc<T>) -> bool {
        match self.problem.imbalance {
            Ordering::Greater => spoke.tail < self.rows(),
            Ordering::Less => spoke.tail == self.root() && spoke.head >= self.rows(),
            Ordering::Equal => false,
        }
    }

    pub fn spoke_cost(&self, spoke: &Arc<T>) -> T {
        if self.is_free(spoke) {
            T::zero()
        } else if spoke.tail == self.root() {
            self.estimate[spoke.head as usize].clone() + self.penalty.clone()
        } else if self.problem.imbalance == Ordering::Equal {
            // Empty spokes point to the root, so a plan's potentials hold no penalty.
            -self.estimate[spoke.tail as usize].clone()
        } else {
            self.penalty.clone() - self.estimate[spoke.tail as usize].clone()
        }
    }

    /// The spoke that carries a node's `excess` to the root, or brings its lack from there.
    pub fn spoke(&self, node: u32, excess: T) -> Arc<T> {
        let (tail, head) = if excess < T::zero() {
            (self.root(), node)
        } else {
            (node, self.root())
        };
        let mut spoke = Arc {
            tail,
            head,
            cost: T::zero(),
            capacity: self.limitless.clone(),
            flow: excess.abs(),
            id: 0,
        };
        spoke.cost = self.spoke_cost(&spoke);
        spoke
    }

    pub fn route(&self, Candidate { row, column, cost }: Candidate<T>) -> Arc<T> {
        let capacity = self.problem.routes.capacity(row as usize, column as usize);
        let capacity = capacity.into_iter().fold(self.limitless.clone(), T::lesser);
        Arc {
            tail: row,
            head: self.rows() + column,
            cost,
            capacity,
            flow: T::zero(),
            id: 0,
        }
    }

    /// Those of an earlier plan's shipments that this problem allows.
    pub fn routes_of(&self, shipments: &[Shipment<f64>]) -> Vec<Arc<T>> {
        let problem = self.problem;
        let route = |&Shipment {
                         row,
                         column,
                         amount,
                     }: &Shipment<f64>| {
            let cost = problem.routes.cost(row, column)?;
            let arc = self.route(Candidate {
                row: row as u32,
                column: column as u32,
                cost,
            });
            let is_open = !problem.supply[row].is_zero() && !problem.demand[column].is_zero();
            (is_open && amount > 0.0).then(|| Arc {
                flow: T::from_f64(amount).lesser(arc.capacity.clone()),
                ..arc
            })
        };
        shipments.iter().filter_map(route).collect()
    }

    /// The simplex whose tree keeps as much of the routes `used` as the masses allow.
    /// A route whose flow is its capacity starts full; the other flows are found anew.
    pub fn simplex(&self, used: Vec<Arc<T>>) -> Result<Simplex<T>, Stop> {
        let problem = self.problem;
        let lack = problem.demand.iter().map(|demand| -demand.clone());
        let mut excess: Vec<T> = problem.supply.iter().cloned().chain(lack).collect();
        let own_spokes: Vec<_> = (0..)
            .zip(&excess)
            .map(|(node, excess)| self.spoke(node, excess.clone()))
            .collect();
        let (mut idle, open): (Vec<_>, Vec<_>) =
            used.into_iter().partition(|arc| arc.flow >= arc.capacity);
        for arc in &idle {
            excess[arc.tail as usize] -= arc.capacity.clone();
            excess[arc.head as usize] += arc.capacity.clone();
        }
        let mut tree = vec![None; excess.len()];
        for (node, above) in self.leaves_first(&open) {
            if let Some(above) = above {
                let mut arc = open[above].clone();
                let points_up = arc.tail == node;
                let wanted = if points_up {
                    excess[node as usize].clone()
                } else {
                    -excess[node as usize].clone()
                };
                arc.flow = wanted
                    .clone()
                    .greater(T::zero())
                    .lesser(arc.capacity.clone());
                excess[arc.tail as usize] -= arc.flow.clone();
                excess[arc.head as usize] += arc.flow.clone();
                let can_send_up = if points_up {
                    arc.flow < arc.capacity
                } else {
                    arc.flow > T::zero()
                };
                if arc.flow == wanted && can_send_up {
                    tree[node as usize] = Some(arc);
                    continue;
                }
                idle.push(arc);
            }
            tree[node as usize] = Some(self.spoke(node, excess[node as usize].clone()));
        }
        let tree: Vec<_> = tree.into_iter().flatten().collect();
        let spare_spokes = own_spokes
            .into_iter()
            .zip(&tree)
            .filter(|(spoke, above)| (spoke.tail, spoke.head) != (above.tail, above.head));
        idle.extend(spare_spokes.map(|(spoke, _)| Arc {
            flow: T::zero(),
            ..spoke
        }));
        let mut simplex = Simplex::new(tree, self.limitless.clone());
        idle.into_iter().try_for_each(|arc| simplex.add(arc))?;
        Ok(simplex)
    }

    /// Every node, after all those below it in a spanning forest of `arcs`, with the arc above it.
    /// A tree's top is a line that keeps some of its mass if it has one, or else its heaviest.
    fn leaves_first(&self, arcs: &[Arc<T>]) -> Vec<(u32, Option<usize>)> {
        let nodes = self.root() as usize;
        if arcs.is_empty() {
            return (0..self.root()).map(|node| (node, None)).collect();
        }
        let masses = self.problem.supply.iter().chain(self.problem.demand);
        let mut kept: Vec<f64> = masses.map(T::to_f64).collect();
        let mut touching = vec![Vec::new(); nodes];
        for (index, arc) in arcs.iter().enumerate() {
            for node in [arc.tail, arc.head] {
                touching[node as usize].push(index);
                kept[node as usize] -= arc.flow.to_f64();
            }
        }
        let mut tops: Vec<u32> = (0..self.root()).collect();
        tops.sort_by(|&a, &b| kept[b as usize].total_cmp(&kept[a as usize]));
        let (mut order, mut is_seen) = (Vec::with_capacity(nodes), vec![false; nodes]);
        for top in tops {
            if std::mem::replace(&mut is_seen[top as usize], true) {
                continue;
            }
            let mut next = order.len();
            order.push((top, None));
            while let Some(&(node, _)) = order.get(next) {
                for &index in &touching[node as usize] {
                    let other = arcs[index].tail ^ arcs[index].head ^ node;
                    if !std::mem::replace(&mut is_seen[other as usize], true) {
                        order.push((other, Some(index)));
                    }
                }
                next += 1;
            }
        }
        order.reverse();
        order
    }

    /// The routes that carry something.
    pub fn used<'s>(&'s self, simplex: &'s Simplex<T>) -> impl Iterator<Item = Arc<T>> + 's {
        let all = simplex.tree_arcs().chain(simplex.idle_arcs());
        all.filter(|arc| arc.flow > T::zero() && !self.is_spoke(arc))
    }

    pub fn shipment(&self, arc: Arc<T>) -> Shipment<T> {
        Shipment {
            row: arc.tail as usize,
            column: (arc.head - self.rows()) as usize,
            amount: arc.flow,
        }
    }
}

/// A few times the usual gap between a row's best routes, from pairs of a reduced cost and a cost.
/// If `wary` of huge costs, the least gap.
fn first_penalty<T: Cost>(sample: impl Iterator<Item = (T, T)>, wary: bool) -> T {
    let (mut gaps, mut dearest) = (Vec::new(), T::zero());
    for (gap, cost) in sample {
        if gap > cost.noise(1e-12) {
            gaps.push(gap);
        }
        dearest = dearest.greater(cost);
    }
    if gaps.is_empty() {
        return if dearest.is_zero() { T::one() } else { dearest };
    }
    let place = if wary { 0 } else { gaps.len() / 4 };
    let gap = gaps
        .select_nth_unstable_by(place, |a, b| a.partial_cmp(b).expect("no NaN"))
        .1;
    gap.clone() * T::from_i64(32)
}
