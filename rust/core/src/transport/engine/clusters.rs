//! Grouping lines whose costs are alike, so that one line can stand for each group.

use crate::number::Number;

/// Lines that `representative` stands for.
pub struct Cluster {
    pub representative: usize,
    /// Another of the lines, if there is one.
    pub other_member: usize,
    pub mass: f64,
    pub size: usize,
}

/// `features` holds `width` numbers for each line, near each other where the lines are alike.
/// Lines without mass are left out, and a cluster has at most `size` lines.
pub fn cluster(features: &[f64], width: usize, masses: &[f64], size: usize) -> Vec<Cluster> {
    let mut lines: Vec<u32> = (0..masses.len() as u32)
        .filter(|&line| masses[line as usize] > 0.0)
        .collect();
    let of = |line: u32| &features[line as usize * width..][..width];
    sort_into_boxes(&mut lines, size, features, width);
    let summarise = |members: &[u32]| {
        let mass: f64 = members.iter().map(|&line| masses[line as usize]).sum();
        let eccentricity = |&line: &u32| -> f64 {
            let squared = |other: u32| {
                of(line)
                    .iter()
                    .zip(of(other))
                    .map(|(a, b)| (a - b) * (a - b))
                    .sum::<f64>()
            };
            members
                .iter()
                .map(|&other| masses[other as usize] / mass * squared(other))
                .sum()
        };
        let central = members
            .iter()
            .map(|line| (eccentricity(line), *line))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let central = central.expect("no chunk is empty").1;
        let other = members
            .iter()
            .find(|&&line| line != central)
            .unwrap_or(&central);
        Cluster {
            representative: central as usize,
            other_member: *other as usize,
            mass,
            size: members.len(),
        }
    };
    let mut clusters: Vec<_> = lines.chunks(size).map(summarise).collect();
    // In this order the representatives are read as they lie in memory.
    clusters.sort_unstable_by_key(|cluster| cluster.representative);
    clusters
}

/// Orders `lines` as a k-d tree does: each half, down to runs of `leaf`, lies in a box of its own.
pub fn sort_into_boxes(lines: &mut [u32], leaf: usize, features: &[f64], width: usize) {
    let mut keyed: Vec<_> = lines.iter().map(|&line| (0, line)).collect();
    let mut pending = vec![&mut keyed[..]];
    while let Some(part) = pending.pop() {
        if part.len() <= leaf {
            continue;
        }
        let feature = |line: u32, axis: usize| features[line as usize * width + axis];
        let stride = part.len().div_ceil(16);
        let spread = |axis: usize| {
            let (mut low, mut high) = (f64::MAX, f64::MIN);
            for k in 0..part.len() / stride {
                let value = feature(part[k * stride].1, axis);
                (low, high) = (low.lesser(value), high.greater(value));
            }
            (high - low, axis)
        };
        let (_, axis) = (0..width)
            .map(spread)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .expect("there is a feature");
        for (key, line) in part.iter_mut() {
            // An integer that sorts as the float does.
            let bits = feature(*line, axis).to_bits() as i64;
            *key = if bits < 0 { bits ^ i64::MAX } else { bits };
        }
        let middle = left_half(part.len(), leaf);
        part.select_nth_unstable_by_key(middle, |&(key, _)| key);
        pending.extend(<[_; 2]>::from(part.split_at_mut(middle)));
    }
    lines
        .iter_mut()
        .zip(keyed)
        .for_each(|(line, (_, sorted))| *line = sorted);
}

/// How many of `len` lines go to the left: about half, in whole leaves.
pub fn left_half(len: usize, leaf: usize) -> usize {
    len.div_ceil(leaf) / 2 * leaf
}
