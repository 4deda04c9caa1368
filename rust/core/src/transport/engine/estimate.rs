//! Column potentials estimated from a coarser problem.
//!
//! Lines with like costs are merged, about four into one, and the small problem is solved by the
//! same engine. Its row potentials then price every column. A matrix has no coordinates, so the
//! costs to a few landmark lines serve as them.

use super::clusters::{Cluster, cluster};
use super::filling::{fill, open_lines, routes_to_fill};
use super::scan::{Scanner, keep_least, scramble};
use crate::control::{Control, Stop};
use crate::transport::{Answer, Capacity, Costs, FORBIDDING_COST, Points, Problem, Routes};
use crate::{memory, parallel};

const FEWEST_ROWS: usize = 200;
const MERGED: usize = 4;
const TURNS: usize = 8;
const LANDMARKS: usize = 8;
/// The rows that are looked at to judge the shape of the costs.
const SAMPLE: usize = 64;
/// A side with fewer lines than this is not merged.
const FEW_LINES: usize = 128;

/// `None` if the problem is too small to need an estimate, or the coarse one has no plan.
pub fn column_potentials(
    problem: &Problem<f64>,
    scanner: &dyn Scanner<f64>,
    control: &Control,
) -> Result<Option<Vec<f64>>, Stop> {
    let routes = &problem.routes;
    if routes.pattern.is_some() || routes.rows < FEWEST_ROWS {
        return Ok(None);
    }
    let rows = merge_rows(routes, problem.supply);
    if rows.is_empty() || routes.columns == 0 || is_shapeless(routes, &rows) {
        return Ok(None);
    }
    let columns = merge_rows(&routes.transposed(), problem.demand);
    let masses = |clusters: &[Cluster]| {
        clusters
            .iter()
            .map(|cluster| cluster.mass)
            .collect::<Vec<_>>()
    };
    let (supply, demand) = (masses(&rows), masses(&columns));
    let (first, second, capacities);
    let costs = if let Costs::Points(points) = routes.costs {
        first = rows
            .iter()
            .flat_map(|row| points.source(row.representative))
            .copied()
            .collect();
        second = columns
            .iter()
            .flat_map(|column| points.destination(column.representative))
            .copied()
            .collect::<Vec<_>>();
        Costs::Points(Points {
            sources: &first as &Vec<f64>,
            destinations: &second,
            ..points
        })
    } else {
        first = tabulate(&rows, &columns, control, |row, column| {
            routes
                .cost(row.representative, column.representative)
                .unwrap_or(f64::INFINITY)
        })?;
        Costs::Own(&first)
    };
    let mut coarse = Routes::dense(rows.len(), columns.len(), costs);
    coarse.negated = routes.negated && matches!(routes.costs, Costs::Points(_));
    coarse.capacity = match routes.capacity {
        Capacity::Unlimited => Capacity::Unlimited,
        // Beside few columns, a row's plan turns on how many routes its own supply fills.
        _ if routes.columns < FEW_LINES => {
            capacities = tabulate(&rows, &columns, control, |row, column| {
                let capacity = routes.capacity(row.representative, column.representative);
                capacity.unwrap_or_default() * (row.mass / problem.supply[row.representative])
            })?;
            Capacity::Each(&capacities)
        }
        Capacity::Uniform(capacity) => {
            let largest = |clusters: &[Cluster]| {
                clusters
                    .iter()
                    .map(|cluster| cluster.size)
                    .max()
                    .unwrap_or(1)
            };
            Capacity::Uniform(capacity * (largest(&rows) * largest(&columns)) as f64)
        }
        Capacity::Each(_) => {
            capacities = tabulate(&rows, &columns, control, |row, column| {
                let capacity = routes.capacity(row.representative, column.representative);
                capacity.unwrap_or_default() * (row.size * column.size) as f64
            })?;
            Capacity::Each(&capacities)
        }
    };
    let coarse = Problem {
        supply: &supply,
        demand: &demand,
        routes: coarse,
        ..problem.clone()
    };
    match super::solve_level(&coarse, None, super::Level::Coarse, control)? {
        Answer::Optimal(plan) => {
            let mut known = vec![None; routes.rows];
            rows.iter()
                .zip(plan.row_potentials)
                .for_each(|(row, u)| known[row.representative] = Some(u));
            let offers = scanner.offers(&known, control)?;
            Ok(Some(
                offers.into_iter().map(Option::unwrap_or_default).collect(),
            ))
        }
        _ => Ok(None),
    }
}

/// Where each row fills many routes, a column's potential depends on its own demand, which merging
/// hides. Rows and columns then take turns to find their best potentials against each other.
pub fn allow_for_capacities(
    problem: &Problem<f64>,
    scanner: &mut dyn Scanner<f64>,
    potentials: &mut [f64],
    control: &Control,
) -> Result<(), Stop> {
    let routes = &problem.routes;
    if routes.is_unlimited() || routes.pattern.is_some() || problem.imbalance.is_ne() {
        return Ok(());
    }
    let filled: f64 = (0..routes.rows)
        .map(|row| routes_to_fill(problem, row))
        .sum();
    if filled < 4.0 * (routes.rows + routes.columns) as f64 {
        return Ok(());
    }
    let turned = problem.transposed();
    let mut across = super::scanner_for(&turned.routes);
    let mut columns = open_lines(problem.demand, potentials.iter().copied());
    for _ in 0..TURNS {
        let Some(rows) = fill(problem, scanner, &columns, control)? else {
            break;
        };
        let Some(again) = fill(&turned, &mut *across, &rows.row_potentials, control)? else {
            break;
        };
        columns = again.row_potentials;
    }
    for (potential, better) in potentials.iter_mut().zip(columns) {
        *potential = better
            .filter(|v| v.abs() < FORBIDDING_COST)
            .unwrap_or_default();
    }
    Ok(())
}

fn merge_rows(routes: &Routes<f64>, masses: &[f64]) -> Vec<Cluster> {
    let size = match routes.rows {
        rows if rows < FEW_LINES || 4 * rows < routes.columns => 1,
        rows if rows > 16 * routes.columns => 2 * MERGED,
        _ => MERGED,
    };
    if let Costs::Points(points) = routes.costs {
        return cluster(points.sources, points.dimension, masses, size);
    }
    let features: Vec<f64> = (0..routes.rows)
        .flat_map(|row| features(routes, row, 1))
        .collect();
    cluster(&features, LANDMARKS, masses, size)
}

fn tabulate(
    rows: &[Cluster],
    columns: &[Cluster],
    control: &Control,
    value: impl Fn(&Cluster, &Cluster) -> f64 + Sync,
) -> Result<Vec<f64>, Stop> {
    let mut table = memory::filled(0.0, rows.len() * columns.len())?;
    let height = (1 << 15) / columns.len().max(1) + 1;
    let work = 4 * table.len();
    let bands = table
        .chunks_mut(height * columns.len().max(1))
        .zip(rows.chunks(height));
    parallel::map(control, work, bands, |(band, rows)| {
        for (line, row) in band.chunks_mut(columns.len()).zip(rows) {
            line.iter_mut()
                .zip(columns)
                .for_each(|(cell, column)| *cell = value(row, column));
        }
    })?;
    Ok(table)
}

/// Whether the cheapest routes are a better guide than a coarse problem: costs that show no
/// geometry for merging to follow, in rows that do not crowd into the same columns.
fn is_shapeless(routes: &Routes<f64>, rows: &[Cluster]) -> bool {
    let sample: Vec<_> = rows.iter().step_by(rows.len() / SAMPLE + 1).collect();
    let unlike = |first: usize, second: usize| -> f64 {
        let [first, second] = [first, second].map(|row| features(routes, row, 2));
        first.iter().zip(second).map(|(a, b)| (a - b).abs()).sum()
    };
    let within: f64 = sample
        .iter()
        .map(|cluster| unlike(cluster.representative, cluster.other_member))
        .sum();
    let neighbours = sample
        .iter()
        .zip(sample.iter().cycle().skip(sample.len() / 2));
    let across: f64 = neighbours
        .map(|(a, b)| unlike(a.representative, b.representative))
        .sum();
    if within < 0.9 * across {
        return false;
    }
    let (mut is_chosen, mut choices, mut costs) = (vec![false; routes.columns], 0, Vec::new());
    for cluster in sample {
        costs.clear();
        let mut limit = f64::INFINITY;
        routes.for_each_from(cluster.representative, |column, cost| {
            if cost <= limit {
                costs.push((cost, column as u32));
            }
            if costs.len() == 32 {
                keep_least(&mut costs, 8, cluster.representative as u32);
                limit = costs.iter().map(|&(cost, _)| cost).fold(f64::MIN, f64::max);
            }
        });
        keep_least(&mut costs, 8, cluster.representative as u32);
        choices += costs.len() as i32;
        costs
            .iter()
            .for_each(|&(_, column)| is_chosen[column as usize] = true);
    }
    let by_chance =
        routes.columns as f64 * (1.0 - (1.0 - 1.0 / routes.columns as f64).powi(choices));
    is_chosen.iter().filter(|&&chosen| chosen).count() as f64 > 0.95 * by_chance
}

/// A row's costs to the landmarks that `seed` picks, less their mean: a constant added to a row
/// changes nothing but its potential.
fn features(routes: &Routes<f64>, row: usize, seed: u32) -> [f64; LANDMARKS] {
    let landmark =
        |k: usize| ((u64::from(scramble(k as u32, seed)) * routes.columns as u64) >> 32) as usize;
    let mut costs = [0.0; LANDMARKS];
    for (k, cost) in costs.iter_mut().enumerate() {
        *cost = routes.cost(row, landmark(k)).unwrap_or_default();
    }
    let mean = costs.iter().sum::<f64>() / LANDMARKS as f64;
    costs.iter_mut().for_each(|cost| *cost -= mean);
    costs
}
