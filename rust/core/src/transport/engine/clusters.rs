//! Grouping lines whose costs are alike, so that one line can stand for each group.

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
    sort_into_boxes(&mut lines, size, &of);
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
pub fn sort_into_boxes<'a>(lines: &mut [u32], leaf: usize, features: &impl Fn(u32) -> &'a [f64]) {
    if lines.len() <= leaf {
        return;
    }
    let spread = |axis: usize| {
        let sample = lines
            .iter()
            .step_by(lines.len().div_ceil(32))
            .map(|&line| features(line)[axis]);
        let (low, high) = sample.fold((f64::MAX, f64::MIN), |(low, high), x| {
            (
                if x < low { x } else { low },
                if x > high { x } else { high },
            )
        });
        (high - low, axis)
    };
    let widest = (0..features(lines[0]).len())
        .map(spread)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let axis = widest.expect("there is a feature").1;
    let middle = left_half(lines.len(), leaf);
    lines.select_nth_unstable_by(middle, |&a, &b| {
        features(a)[axis].total_cmp(&features(b)[axis])
    });
    let (left, right) = lines.split_at_mut(middle);
    sort_into_boxes(left, leaf, features);
    sort_into_boxes(right, leaf, features);
}

/// How many of `len` lines go to the left: about half, in whole leaves.
pub fn left_half(len: usize, leaf: usize) -> usize {
    len.div_ceil(leaf) / 2 * leaf
}
