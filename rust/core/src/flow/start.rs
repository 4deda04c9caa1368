//! A first support for any flow that is not negative, and the end of its violations.

use super::forest::{Branch, Forest, Link};
use super::groups::{self, Groups};
use super::inverse::Inverse;
use super::network::Network;
use super::rounding::{SparseSums, add_to, net, signed};
use super::support::{Role, Row, Support};
use crate::control::{Control, Stop};
use crate::memory;
use crate::number::Field;

/// For each node, the branches by which its neighbours could hang from it along these variables.
fn neighbours<T>(network: &Network<T>, variables: &[usize]) -> Result<Groups<(u32, Link)>, Stop> {
    let branches = variables.iter().flat_map(|&variable| {
        let arc = network.locate(variable).1;
        let (tail, head) = network.ends(arc);
        let link = Link {
            variable: variable as u32,
            row: arc as u32,
            forward: true,
        };
        [
            (head, (tail as u32, link)),
            (tail, (head as u32, link.reversed())),
        ]
    });
    Groups::new(network.nodes, branches)
}

impl<'a, T: Field> Support<'a, T> {
    /// D starts empty. What the flow leaves unbalanced goes on artificial arcs.
    pub fn new(network: &'a Network<'a, T>, flow: Vec<T>, control: &Control) -> Result<Self, Stop> {
        let (variables, rows) = (network.first_row(), network.rows() + 1);
        let mut levels = flow;
        levels.try_reserve_exact(variables + rows - levels.len())?;
        levels.resize(variables + rows, T::zero());
        let side_starts = match network.sides.variables.as_slice() {
            [] => Vec::new(),
            entries => groups::starts(variables, entries.iter().map(|&entry| entry as usize))?,
        };
        let mut support = Self {
            network,
            is_feasible: false,
            anchors: memory::filled(T::zero(), network.supply.len())?,
            supply: memory::collect(network.supply.iter().cloned())?,
            levels,
            roles: memory::filled(Role::Barred, variables)?,
            rows: memory::filled(Row::Open, rows)?,
            loose: Vec::new(),
            forest: Forest::new(network.commodities, network.nodes)?,
            cycles: Vec::new(),
            tight: Vec::new(),
            inverse: Inverse {
                columns: Vec::new(),
            },
            amounts: Vec::new(),
            rates: SparseSums::new(variables + rows)?,
            side_starts,
            determinant_places: memory::filled(0, rows - network.arcs())?,
            spare: None,
            updates: 0,
        };
        for commodity in 0..network.commodities {
            let branches = support.partly_used(commodity);
            support.grow_tree(commodity, &neighbours(network, &branches)?);
            control
                .tick(network.arcs() + network.nodes)
                .or_else(defer)?;
        }
        support.total_rows();
        support.mark_violated_rows();
        support.assign_remaining_roles();
        Ok(support)
    }

    /// The variables of a commodity that neither leave their arcs empty nor fill them.
    fn partly_used(&self, commodity: usize) -> Vec<usize> {
        let arcs = self
            .network
            .variables_of(commodity)
            .zip(&self.network.row_upper);
        let used = arcs.filter(|(variable, capacity)| {
            let flow = &self.levels[*variable];
            !flow.is_zero() && capacity.as_ref() != Some(flow)
        });
        used.map(|(variable, _)| variable).collect()
    }

    /// What each node has left to send, not counting the artificial arcs.
    pub fn excess(&self, commodity: usize) -> Vec<T> {
        let network = self.network;
        let mut excess = self.supply[commodity * network.nodes..][..network.nodes].to_vec();
        let flows = self.levels[network.variables_of(commodity)].iter();
        for (arc, flow) in flows.enumerate().filter(|(_, flow)| !flow.is_zero()) {
            let (tail, head) = network.ends(arc);
            if tail != head {
                add_to(&mut excess[tail], -flow.clone());
                add_to(&mut excess[head], flow.clone());
            }
        }
        excess
    }

    /// Each unbalanced node hangs from the root, and so does one node of every other part.
    fn grow_tree(&mut self, commodity: usize, neighbours: &Groups<(u32, Link)>) {
        let (network, nodes) = (self.network, self.network.nodes);
        let excess = self.excess(commodity);
        let rounding = &network.supply_rounding[commodity];
        let mut reached: Vec<bool> = excess.iter().map(|left| left.abs() > *rounding).collect();
        let unbalanced: Vec<usize> = (0..nodes).filter(|&node| reached[node]).collect();
        let mut stack = Vec::new();
        // Empty arcs lead towards the nodes with a supply, and stall less if they lead to the root.
        let supply = &network.supply[commodity * nodes..];
        let others = (0..nodes)
            .filter(|&node| !supply[node].is_zero())
            .chain(0..nodes);
        for (turn, top) in unbalanced.iter().copied().chain(others).enumerate() {
            let is_balanced = turn >= unbalanced.len();
            if std::mem::replace(&mut reached[top], true) && is_balanced {
                continue;
            }
            let variable = network.cost.len() + commodity * nodes + top;
            let link = Link {
                variable: variable as u32,
                row: network.rows() as u32,
                forward: is_balanced || excess[top] > T::zero(),
            };
            self.forest.hang(
                commodity,
                top,
                Branch {
                    parent: nodes as u32,
                    link,
                },
            );
            (self.roles[variable], self.levels[variable]) = match is_balanced {
                true => (Role::Pinned, T::zero()),
                false => (Role::Basic, excess[top].abs()),
            };
            stack.push(top as u32);
            while let Some(parent) = stack.pop() {
                for &(child, link) in neighbours.of(parent as usize) {
                    if !std::mem::replace(&mut reached[child as usize], true) {
                        self.forest
                            .hang(commodity, child as usize, Branch { parent, link });
                        self.roles[link.variable as usize] = Role::Basic;
                        stack.push(child);
                    }
                }
            }
        }
    }

    fn mark_violated_rows(&mut self) {
        for row in 0..self.network.rows() {
            if let Some(above) = [true, false].into_iter().find(|&a| self.exceeds(row, a)) {
                self.rows[row] = Row::Violated { above };
            }
        }
    }

    fn exceeds(&self, row: usize, above: bool) -> bool {
        self.limit(row, above).is_some_and(|limit| {
            let surplus = net(self.row_level(row).clone(), -limit.clone());
            signed(surplus, above) > self.network.row_rounding[row]
        })
    }

    fn assign_remaining_roles(&mut self) {
        for variable in 0..self.network.cost.len() {
            if self.roles[variable] == Role::Basic || self.network.barred[variable] {
                continue;
            }
            let flow = &self.levels[variable];
            if flow.is_zero() {
                self.roles[variable] = Role::Idle;
                continue;
            }
            self.leave_outside(variable);
        }
    }

    /// Gives a variable with flow its role outside the support.
    pub fn leave_outside(&mut self, variable: usize) {
        let (arc, flow) = (self.network.locate(variable).1, &self.levels[variable]);
        let fills = self.limit(arc, true) == Some(flow) && self.row_level(arc) == flow;
        if fills && self.rows[arc] == Row::Open && self.users(arc).next().is_none() {
            self.roles[variable] = Role::Owner;
            let owner = variable as u32;
            self.rows[arc] = Row::Saturated { owner };
        } else {
            self.roles[variable] = Role::Loose;
            self.loose.push(variable as u32);
        }
    }

    /// Stops charging for what is no longer violated, and notes whether the flow is feasible.
    pub fn pardon(&mut self) {
        let network = self.network;
        let mut is_feasible = true;
        for (index, variable) in network.artificials().enumerate() {
            if self.roles[variable] != Role::Basic {
                continue;
            }
            let (commodity, node) = (index / network.nodes, index % network.nodes);
            if self.levels[variable] > network.supply_rounding[commodity] {
                is_feasible = false;
                continue;
            }
            let left = std::mem::replace(&mut self.levels[variable], T::zero());
            self.supply[index] -= signed(left, self.forest.tree(commodity)[node].link.forward);
            self.roles[variable] = Role::Pinned;
        }
        for row in 0..network.rows() {
            match self.rows[row] {
                Row::Violated { above } if self.exceeds(row, above) => is_feasible = false,
                Row::Violated { .. } => self.rows[row] = Row::Open,
                _ => {}
            }
        }
        self.is_feasible = is_feasible;
        self.recost(0..self.cycles.len());
    }
}

/// A feasible start is an answer in hand, so it is read to the end even if time is up.
fn defer(stop: Stop) -> Result<(), Stop> {
    match stop {
        Stop::TimeLimit => Ok(()),
        _ => Err(stop),
    }
}
