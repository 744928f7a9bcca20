//! Small numerical helpers.

/// The value below which a `share` of the values lie, without interpolation.
pub(crate) fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    let rank = (share * (values.len() - 1) as f64).round() as usize;
    let (_, value, _) = values.select_nth_unstable_by(rank, f64::total_cmp);
    *value
}

/// Rounds to some decimal places, so that files show no false precision.
pub(crate) fn rounded(value: f64, decimals: u32) -> f64 {
    let scale = f64::from(10_u32.pow(decimals));
    // Adding zero turns -0 into 0.
    (value * scale).round() / scale + 0.0
}

/// The Euclidean distance over the axes that both points have, so a 2D point makes it horizontal.
pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// The mean x and y of some positions.
pub(crate) fn centroid(positions: &[[f64; 3]]) -> [f64; 2] {
    let sum = |axis: usize| positions.iter().map(|position| position[axis]).sum::<f64>();
    [0, 1].map(|axis| sum(axis) / positions.len() as f64)
}

/// The first of the indices with the lowest cost.
pub(crate) fn argmin(
    indices: impl IntoIterator<Item = usize>,
    cost: impl Fn(usize) -> f64,
) -> Option<usize> {
    let costs = indices.into_iter().map(|index| (index, cost(index)));
    costs.min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(index, _)| index)
}
