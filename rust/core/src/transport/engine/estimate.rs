//! Column potentials estimated from a coarser problem.
//!
//! Lines with like costs are merged, about four into one, and the small problem is solved by the
//! same engine. Its row potentials then price every column. A matrix has no coordinates, so the
//! costs to a few landmark lines serve as them.

use super::clusters::{Cluster, cluster};
use super::dense_scan::DenseScanner;
use super::scan::scramble;
use crate::control::{Control, Stop};
use crate::transport::{Answer, Capacity, Costs, FORBIDDING_COST, Points, Problem, Routes};
use crate::{memory, parallel, simd};

const LANDMARKS: usize = 8;
/// A side with fewer lines than this is not merged.
const FEW_LINES: usize = 128;

/// `None` if the problem is too small to need an estimate, or the coarse one has no plan.
pub fn column_potentials(
    problem: &Problem<f64>,
    control: &Control,
) -> Result<Option<Vec<f64>>, Stop> {
    let routes = &problem.routes;
    if routes.pattern.is_some() || routes.rows < 200 {
        return Ok(None);
    }
    let rows = merge_rows(routes, problem.supply);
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
            cheapest_offers(routes, &rows, &plan.row_potentials, control).map(Some)
        }
        _ => Ok(None),
    }
}

fn merge_rows(routes: &Routes<f64>, masses: &[f64]) -> Vec<Cluster> {
    let size = match routes.rows {
        rows if rows < FEW_LINES || 4 * rows < routes.columns => 1,
        _ => 4,
    };
    if let Costs::Points(points) = routes.costs {
        return cluster(points.sources, points.dimension, masses, size);
    }
    let landmarks: [usize; LANDMARKS] =
        std::array::from_fn(|k| scramble(k as u32, 1) as usize % routes.columns);
    let features = |row| {
        let costs = landmarks.map(|column| routes.cost(row, column).unwrap_or_default());
        // A constant added to a row changes nothing but its potential.
        let mean = costs.iter().sum::<f64>() / LANDMARKS as f64;
        costs.map(|cost| cost - mean)
    };
    cluster(
        &(0..routes.rows).flat_map(features).collect::<Vec<_>>(),
        LANDMARKS,
        masses,
        size,
    )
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

/// For each column, the least cost less potential among the rows that stand for clusters.
fn cheapest_offers(
    routes: &Routes<f64>,
    rows: &[Cluster],
    potentials: &[f64],
    control: &Control,
) -> Result<Vec<f64>, Stop> {
    let scanner = DenseScanner::new(routes);
    let height = ((1 << 20) / scanner.work_per_row()).max(64);
    let bands = rows.chunks(height).zip(potentials.chunks(height));
    let least = std::sync::Mutex::new(vec![f64::INFINITY; routes.columns]);
    parallel::map(
        control,
        rows.len() * scanner.work_per_row(),
        bands,
        |(rows, potentials)| {
            let (mut own, mut buffer) = (
                vec![f64::INFINITY; routes.columns],
                vec![0.0; routes.columns],
            );
            simd::dispatch(
                #[inline(always)]
                || {
                    for (row, potential) in rows.iter().zip(potentials) {
                        lower(
                            &mut own,
                            scanner.row(row.representative, &[], &mut buffer),
                            *potential,
                        );
                    }
                },
            );
            lower(&mut least.lock().expect("no task panics"), &own, 0.0);
        },
    )?;
    let mut least = least.into_inner().expect("no task panics");
    least
        .iter_mut()
        .filter(|offer| offer.abs() >= FORBIDDING_COST)
        .for_each(|offer| *offer = 0.0);
    Ok(least)
}

#[inline(always)]
fn lower(least: &mut [f64], costs: &[f64], potential: f64) {
    for (least, cost) in least.iter_mut().zip(costs) {
        let offer = cost - potential;
        *least = if offer < *least { offer } else { *least };
    }
}
