use super::*;
use crate::{Interrupted, VectorView};

const WIDTH: usize = 24;
static GO: AtomicBool = AtomicBool::new(false);

type Row = (Vec<f64>, f64, f64);

/// Rows with a feature far from zero, a rare number, a constant, a copy and a one-hot group.
fn rows(count: usize, weighted: bool) -> Vec<Row> {
    let mut state = 1u64;
    let mut draw = move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let row = |_| {
        let (mut x, level) = (vec![0.0; WIDTH], (draw().powi(2) * 19.0) as usize);
        (x[0], x[1], x[2], x[3]) = (
            1e4 + draw(),
            4.0 * draw(),
            if draw() < 0.1 { 3.0 * draw() } else { 0.0 },
            7.0,
        );
        (x[4], x[5 + level]) = (x[1], 1.0);
        let margin = 2.0 * (x[0] - 1e4) - 0.6 * x[1] + x[2] + (level % 3) as f64 - 1.0;
        (
            x,
            f64::from(draw() < 1.0 / (1.0 + (-margin).exp())),
            if weighted { 0.5 + draw() } else { 1.0 },
        )
    };
    (0..count).map(row).collect()
}

fn design(parts: &[&[Row]]) -> Design {
    let chunk = |rows: &[Row]| {
        let vectors: Vec<_> = rows.iter().map(|row| VectorView::dense(&row.0)).collect();
        let weights = (rows[0].2 != 1.0).then(|| rows.iter().map(|row| row.2).collect());
        Chunk::new(
            WIDTH,
            &vectors,
            rows.iter().map(|row| row.1).collect(),
            weights,
        )
    };
    Design {
        width: WIDTH,
        parts: parts
            .iter()
            .map(|part| part.chunks(700).map(chunk).collect())
            .collect(),
    }
}

fn settings(l1: f64, l2: f64) -> Settings {
    Settings {
        l1,
        l2,
        standardize: true,
        intercept: true,
        multinomial: false,
        iterations: 1000,
        tolerance: 1e-13,
        bounds: None,
    }
}

/// The largest violation of the conditions for a minimum, worked out row by row.
fn violation(rows: &[Row], settings: &Settings, point: &[f64]) -> f64 {
    let total =
        |term: &dyn Fn(usize) -> f64| (0..rows.len()).map(|i| rows[i].2 * term(i)).sum::<f64>();
    let margin =
        |row: &Row| point[WIDTH] + row.0.iter().zip(point).map(|(x, b)| x * b).sum::<f64>();
    let residuals: Vec<f64> = rows
        .iter()
        .map(|row| 1.0 / (1.0 + (-margin(row)).exp()) - row.1)
        .collect();
    let weight = total(&|_| 1.0);
    let of_feature = |j: usize| {
        let mean = total(&|i| rows[i].0[j]) / weight;
        let deviation = (total(&|i| (rows[i].0[j] - mean).powi(2))
            / (weight - total(&|i| rows[i].2) / weight))
            .sqrt();
        let slope = total(&|i| residuals[i] * (rows[i].0[j] - mean)) / weight / deviation
            + settings.l2 * point[j] * deviation;
        if point[j] == 0.0 {
            slope.abs() - settings.l1
        } else {
            (slope + settings.l1.copysign(point[j])).abs()
        }
    };
    (0..WIDTH)
        .filter(|&j| j != 3)
        .map(of_feature)
        .fold((total(&|i| residuals[i]) / weight).abs(), f64::max)
}

#[test]
fn both_solvers_reach_the_minimum() {
    let unbounded = Some(vec![(f64::NEG_INFINITY, f64::INFINITY); WIDTH + 1]);
    let mut grid = vec![
        settings(0.0, 0.0),
        settings(0.01, 0.0),
        settings(0.0, 0.1),
        settings(0.003, 0.02),
        settings(5.0, 0.0),
    ];
    grid.extend(grid.clone().into_iter().map(|settings| Settings {
        bounds: unbounded.clone(),
        ..settings
    }));
    for weighted in [false, true] {
        let rows = rows(3000, weighted);
        let solutions = Search::new(&design(&[&rows]), 2, &grid, &GO)
            .unwrap()
            .fit(None)
            .unwrap();
        for (settings, solution) in grid.iter().zip(solutions) {
            assert!(solution.converged && solution.point[3] == 0.0);
            assert!(
                violation(&rows, settings, &solution.point) < 1e-6,
                "{settings:?}"
            );
        }
    }
}

#[test]
fn a_fold_that_starts_from_the_whole_fit_reaches_its_own_minimum_on_any_number_of_threads() {
    let rows = rows(75_000, false);
    let design = design(&rows.chunks(25_000).collect::<Vec<_>>());
    let grid = [
        settings(0.0, 0.0),
        settings(0.002, 0.0),
        settings(0.0, 0.05),
    ];
    let fit = || {
        let mut search = Search::new(&design, 2, &grid, &GO).unwrap();
        assert!(search.gains_from_whole_fit());
        search.fit(None).unwrap();
        search
            .fit(Some(0))
            .unwrap()
            .into_iter()
            .map(|solution| solution.point)
            .collect::<Vec<_>>()
    };
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(fit)
    });
    assert_eq!(one, three);
    assert!(grid.iter().zip(one).all(|(settings, point)| violation(
        &rows[25_000..],
        settings,
        &point
    ) < 1e-6));
}

#[test]
fn separable_rows_end_with_finite_coefficients_that_separate_them() {
    let mut rows = rows(500, false);
    rows.iter_mut()
        .for_each(|row| row.1 = f64::from(row.0[1] > 2.0));
    let grid = [Settings {
        iterations: 100,
        tolerance: 1e-6,
        ..settings(0.0, 0.0)
    }];
    let solution = Search::new(&design(&[&rows]), 2, &grid, &GO)
        .unwrap()
        .fit(None)
        .unwrap()
        .remove(0);
    let margin =
        |row: &Row| VectorView::dense(&row.0).dot(&solution.point[..WIDTH]) + solution.point[WIDTH];
    assert!(
        solution.converged
            && rows
                .iter()
                .all(|row| margin(row).is_finite() && f64::from(margin(row) > 0.0) == row.1)
    );
}

#[test]
fn a_raised_flag_stops_the_fit() {
    let (design, stop) = (design(&[&rows(10, false)]), AtomicBool::new(true));
    assert_eq!(
        Search::new(&design, 2, &[settings(0.0, 0.0)], &stop).err(),
        Some(Interrupted)
    );
}
