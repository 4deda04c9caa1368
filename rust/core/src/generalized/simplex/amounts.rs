//! The amounts that a basis implies, found afresh from the margins.

use super::arc::{Arc, Node};
use super::engine::Engine;
use super::forest::{Basic, Forest};
use crate::control::{Control, Stop};
use crate::generalized::problem::Arithmetic;
use crate::generalized::step_work;
use crate::memory;
use crate::number::{Field, Number, Rational};

/// The share of a margin that is put down to the rounding of the input, and of sums of it.
const ROUNDING: f64 = 1.0 / (1_u64 << 47) as f64;
/// The rounding of many margins may gather at a small one. It may be missed by this share.
const WORST_MISS: f64 = 1e-11;

/// Replaces the amounts for the perturbed margins by those for the true ones, if these fit as well.
///
/// False if the basis is feasible only by the perturbation, and not to within rounding.
pub fn polish(engine: &mut Engine<f64>, margins: &[f64]) -> Result<bool, Stop> {
    let eased = super::relaxed(engine.problem, |_| ROUNDING)?;
    let is_firm = fitting_flows(engine, &eased, 0.0, ROUNDING)?.is_some();
    let polished = fitting_flows(engine, margins, 4.0 * ROUNDING, WORST_MISS)?;
    for (node, basic) in engine.forest.basics.iter_mut().enumerate() {
        let flow = polished.as_ref().map_or(basic.flow, |flows| flows[node]);
        basic.flow = flow.min(basic.capacity.unwrap_or(f64::INFINITY));
    }
    Ok(is_firm)
}

/// The amounts for these margins, each put at a bound that it passes or is within `dust` of, unless
/// they then miss some margin by more than `worst_miss`. Both are shares of the margin.
fn fitting_flows(
    engine: &Engine<f64>,
    margins: &[f64],
    dust: f64,
    worst_miss: f64,
) -> Result<Option<Vec<f64>>, Stop> {
    let (forest, mut misses) = (&engine.forest, loads(engine, margins)?);
    let within_bounds = |node: usize, flow: f64, basic: &Basic<f64>| {
        let dust = dust * margins[node] * forest.links[node].scale;
        match basic.capacity {
            _ if flow <= dust => 0.0,
            Some(capacity) if flow >= capacity - dust => capacity,
            _ => flow,
        }
    };
    let flows = flows(forest, misses.clone(), within_bounds, &Control::unlimited())?;
    // The order of summing is that of `flows`, or its rounding would count as a miss.
    let order = forest.order()?;
    let cycles = order.cycles.iter().flat_map(|&start| forest.cycle(start));
    for node in order.branches.iter().copied().chain(cycles) {
        relieve(
            &mut misses,
            &forest.basics[node as usize].arc,
            &flows[node as usize],
        );
    }
    let fits = |(miss, margin): (&f64, &f64)| miss.abs() <= worst_miss * margin;
    Ok(misses.iter().zip(margins).all(fits).then_some(flows))
}

/// Makes any basis a feasible one: an arc that exact amounts would take out of its bounds rests at
/// the nearer, and an artificial arc makes up the difference.
pub fn repair(engine: &mut Engine<Rational>, margins: &[Rational]) -> Result<(), Stop> {
    for start in engine.forest.order()?.cycles {
        if engine.forest.gain(start) == Rational::ONE {
            replace_by_artificial(engine, start, false);
        }
    }
    loop {
        let loads = loads(engine, margins)?;
        let flows = flows(&engine.forest, loads, |_, flow, _| flow, engine.control)?;
        let mut is_feasible = true;
        for (node, flow) in (0..).zip(flows) {
            let basic = &mut engine.forest.basics[node as usize];
            let overflows = basic.capacity.as_ref().is_some_and(|most| flow > *most);
            if overflows || flow < Rational::ZERO {
                replace_by_artificial(engine, node, overflows);
                is_feasible = false;
            } else {
                basic.flow = flow;
            }
        }
        if is_feasible {
            return Ok(());
        }
    }
}

/// An arc that is artificial already changes its sign.
fn replace_by_artificial(engine: &mut Engine<Rational>, node: Node, overflows: bool) {
    let old = engine.forest.basics[node as usize].arc.clone();
    let arc = if old.is_artificial() {
        old.flipped()
    } else {
        engine
            .resting
            .arcs
            .push(if overflows { old.flipped() } else { old });
        Arc::artificial(engine.problem, node)
    };
    let (flow, capacity) = (Rational::ZERO, None);
    engine.forest.hang(
        node,
        Basic {
            arc,
            flow,
            capacity,
        },
        node,
    );
}

/// What the full cells leave of each margin, and a last entry for the ground.
fn loads<T: Arithmetic>(engine: &Engine<T>, margins: &[T]) -> Result<Vec<T>, Stop> {
    let mut loads = memory::with_capacity(margins.len() + 1)?;
    loads.extend(margins.iter().cloned().chain([T::zero()]));
    for arc in engine.resting.arcs.iter().filter(|arc| arc.is_full()) {
        if let Some(capacity) = engine.problem.capacity_of::<T>(arc.id) {
            relieve(&mut loads, arc, &-capacity);
        }
    }
    Ok(loads)
}

fn relieve<T: Number>(loads: &mut [T], arc: &Arc<T>, flow: &T) {
    loads[arc.row as usize] -= arc.usage.clone() * flow.clone();
    loads[arc.column as usize] -= arc.delivery.clone() * flow.clone();
}

/// The amount on each node's arc, from the leaves up. Each is trimmed before it is passed on.
fn flows<T: Field>(
    forest: &Forest<T>,
    mut loads: Vec<T>,
    trim: impl Fn(usize, T, &Basic<T>) -> T,
    control: &Control,
) -> Result<Vec<T>, Stop> {
    let order = forest.order()?;
    let mut flows = memory::filled(T::zero(), forest.basics.len())?;
    let mut pass_on = |node: Node, loads: &mut [T]| {
        let basic = &forest.basics[node as usize];
        let (own, parent, other) = basic.arc.seen_from(node);
        let flow = trim(
            node as usize,
            loads[node as usize].clone() / own.clone(),
            basic,
        );
        loads[parent as usize] -= other.clone() * flow.clone();
        flows[node as usize] = flow;
        control.tick(step_work::<T>())
    };
    for node in order.branches {
        pass_on(node, &mut loads)?;
    }
    for start in order.cycles {
        let returning = forest
            .cycle(start)
            .skip(1)
            .fold(T::zero(), |carried, node| {
                (carried + loads[node as usize].clone()) * forest.links[node as usize].ratio.clone()
            });
        let load = &mut loads[start as usize];
        *load = (load.clone() + returning) / (T::one() - forest.gain(start));
        forest
            .cycle(start)
            .try_for_each(|node| pass_on(node, &mut loads))?;
    }
    Ok(flows)
}
