//! The Gauss-Kronrod rule of 7 and 15 points (Piessens et al., QUADPACK, 1983, routine QK15), and where it samples.

/// The nodes from 1 down to the middle of a panel that runs from -1 to 1. The other half mirrors these.
const NODES: [f64; 7] = [
    0.991_455_371_120_812_6,
    0.949_107_912_342_758_5,
    0.864_864_423_359_769_1,
    0.741_531_185_599_394_4,
    0.586_087_235_467_691_1,
    0.405_845_151_377_397_2,
    0.207_784_955_007_898_47,
];
const KRONROD: [f64; 8] = [
    0.022_935_322_010_529_225,
    0.063_092_092_629_978_55,
    0.104_790_010_322_250_18,
    0.140_653_259_715_525_92,
    0.169_004_726_639_267_9,
    0.190_350_578_064_785_4,
    0.204_432_940_075_298_9,
    0.209_482_141_084_727_83,
];
/// Gauss's weights, for every other node.
const GAUSS: [f64; 4] =
    [0.129_484_966_168_869_7, 0.279_705_391_489_276_7, 0.381_830_050_505_118_9, 0.417_959_183_673_469_4];

/// A panel is sampled just inside each end, and at the nodes between.
pub(super) const SAMPLES: usize = 17;
pub(super) const MIDDLE: usize = SAMPLES / 2;
pub(super) type Samples = [f64; SAMPLES];

/// A join's place is trusted to this share of itself, so a sample so far from it is on the intended side.
const JOIN_ERROR: f64 = 1e-12;
/// What stands for that at zero: below any size that matters, and with a cube that does not underflow.
const BESIDE_ZERO: f64 = 1e-100;
/// However narrow the panel, its end samples stay outside the outermost nodes.
pub(super) const MOST_INSET: f64 = 1e-3;

/// Just inside each end. How far does not grow with the width, so a huge range hides nothing beside a small end.
pub(super) fn interior(from: f64, to: f64) -> (f64, f64) {
    let width = to - from;
    let inset = |end: f64| (JOIN_ERROR * end.abs()).max(BESIDE_ZERO * width.min(1.0)).min(MOST_INSET * width);
    (from + inset(from), to - inset(to))
}

pub(super) fn places(from: f64, to: f64) -> Samples {
    let (middle, half, ends) = (from.midpoint(to), (to - from) / 2.0, interior(from, to));
    std::array::from_fn(|index| match index {
        0 => ends.0,
        1..8 => middle - half * NODES[index - 1],
        8 => middle,
        9..16 => middle + half * NODES[15 - index],
        _ => ends.1,
    })
}

/// The samples at the nodes, without those at the ends.
pub(super) fn nodes(samples: &Samples) -> &[f64] {
    &samples[1..SAMPLES - 1]
}

/// By Kronrod's rule the integral and that of the size, and how far Gauss's rule is from the first.
pub(super) fn quadrature(values: &Samples, width: f64) -> [f64; 3] {
    let pair =
        |node: usize, of: fn(f64) -> f64| of(values[node + 1]) + if node < 7 { of(values[15 - node]) } else { 0.0 };
    let half = width / 2.0;
    let kronrod = |of| half * KRONROD.iter().enumerate().map(|(node, weight)| weight * pair(node, of)).sum::<f64>();
    let gauss = half * GAUSS.iter().enumerate().map(|(node, weight)| weight * pair(2 * node + 1, |x| x)).sum::<f64>();
    let area = kronrod(|x| x);
    [area, kronrod(f64::abs), (area - gauss).abs()]
}
