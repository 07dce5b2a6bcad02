//! Products of sixteen vectors with four others, in single precision.

pub(crate) const LANES: usize = 16;

/// One number from each of sixteen vectors. A panel is a slice of these, one for each dimension.
pub(crate) type Lanes = [f32; LANES];

#[inline(always)]
pub(crate) fn add_scaled<const N: usize>(sum: &mut [f32; N], scale: f32, values: &[f32; N]) {
    for lane in 0..N {
        sum[lane] += scale * values[lane];
    }
}

/// The dot product of each of the panel's vectors with each of four more, which are interleaved in the same way.
/// Terms are added in order, as a plain loop would add them.
#[inline(always)]
pub(crate) fn products(panel: &[Lanes], four: &[[f32; 4]]) -> [Lanes; 4] {
    let [mut a, mut b, mut c, mut d] = [[0.0; LANES]; 4];
    for (values, scales) in panel.iter().zip(four) {
        add_scaled(&mut a, scales[0], values);
        add_scaled(&mut b, scales[1], values);
        add_scaled(&mut c, scales[2], values);
        add_scaled(&mut d, scales[3], values);
    }
    [a, b, c, d]
}

/// Lays `count` vectors out in groups of `N`, each with one entry for each dimension. Spare lanes hold zeros.
pub(crate) fn interleave<const N: usize>(
    count: usize,
    width: usize,
    value: impl Fn(usize, usize) -> f32,
) -> Vec<[f32; N]> {
    let mut groups = vec![[0.0; N]; count.div_ceil(N) * width];
    for vector in 0..count {
        for (dimension, lanes) in groups[vector / N * width..][..width].iter_mut().enumerate() {
            lanes[vector % N] = value(vector, dimension);
        }
    }
    groups
}
