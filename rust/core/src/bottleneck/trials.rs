//! What the trials of times have shown so far.

use super::flow::{Cut, Easing, Flow, Shipment, Verdict};
use super::routes::Route;
use super::threshold::Judge;
use crate::control::{Control, Stop};
use crate::number::{Number, sum};

pub struct Trials<'a, T> {
    pub flow: Flow<'a, T>,
    /// Of the last trial that succeeded.
    pub plan: Option<Vec<Shipment<T>>>,
    /// Of the last trial that failed, which could not ship the `shortage`.
    pub cut: Option<Cut>,
    shortage: T,
}

impl<'a, T: Number> Trials<'a, T> {
    pub fn new(flow: Flow<'a, T>) -> Self {
        Self {
            flow,
            plan: None,
            cut: None,
            shortage: T::zero(),
        }
    }
}

impl<T: Number> Judge for Trials<'_, T> {
    fn is_enough(&mut self, routes: &[u64], control: &Control) -> Result<bool, Stop> {
        self.flow.restrict(routes, control)?;
        match self.flow.complete(Easing::OnACopy, control)? {
            Verdict::Complete(shipments) => self.plan = Some(shipments),
            Verdict::Short(cut) => {
                self.shortage = sum(&self.flow.left[cut.side as usize]);
                self.cut = Some(cut);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn relieves(&self, route: Route) -> bool {
        let [row, column] = self.flow.routes.ends(route);
        let leaves = |cut: &Cut| cut.reached[0][row] && !cut.reached[1][column];
        self.cut.as_ref().is_some_and(leaves)
    }

    /// A route adds no more than its capacity, and the routes of one line no more than its mass.
    fn needed(&self, routes: &mut dyn Iterator<Item = Route>) -> usize {
        let masses = self.flow.masses;
        let mut room = masses.margins.map(<[T]>::to_vec);
        // Supply that must be shipped needs room in the columns, and demand needs it in the rows.
        let mut lacking = [1, 0].map(|side| match masses.binding[side] {
            true => self.shortage.clone() - self.shortage.noise(1e-9),
            false => T::zero(),
        });
        let mut count = 1;
        for route in routes {
            for (side, line) in self.flow.routes.ends(route).into_iter().enumerate() {
                let room = &mut room[side][line];
                let most = self.flow.capacity(route).unwrap_or(room).clone();
                let added = most.lesser(room.clone());
                *room -= added.clone();
                lacking[side] -= added;
            }
            if lacking.iter().all(|lack| *lack <= T::zero()) {
                break;
            }
            count += 1;
        }
        count
    }
}
