//! Bisecting k-means. All the clusters of one level are split in the same passes over the points.

use std::sync::atomic::AtomicBool;

use super::centers::{Totals, squared_distance};
use super::{Block, Centers, Distance, Points};
use crate::java_random::JavaRandom;
use crate::simd::{add_scaled, dot, vectorized};
use crate::{Stoppable, VectorView};

/// Spark numbers nodes by the bits of a long.
const MOST_LEVELS: usize = 62;

pub struct Node {
    pub rows: usize,
    pub cost: f64,
    /// Positions in the tree, all after this node's own.
    pub children: Vec<usize>,
}

/// The root comes first.
pub struct Tree {
    pub nodes: Vec<Node>,
    /// One for each node.
    pub centers: Centers,
}

impl Tree {
    /// The leaf that each row reaches by going to the nearest child at each node.
    pub fn leaves(&self, block: &Block) -> Vec<u32> {
        let descend = |row| {
            let mut node = 0;
            loop {
                let children = self.nodes[node].children.iter();
                let distances =
                    children.map(|&child| (self.centers.distance(child, block.row(row)), child));
                match distances.min_by(|a, b| a.0.total_cmp(&b.0)) {
                    Some((_, child)) => node = child,
                    None => return node as u32,
                }
            }
        };
        (0..block.rows()).map(descend).collect()
    }

    /// The squared distance from a node to its farthest child.
    pub fn height(&self, node: usize) -> f64 {
        let distance =
            |&child: &usize| squared_distance(self.centers.get(node), self.centers.get(child));
        self.nodes[node]
            .children
            .iter()
            .map(distance)
            .fold(0.0, f64::max)
    }
}

/// The boundary between two centres.
struct Plane {
    normal: Vec<f64>,
    offset: f64,
}

impl Plane {
    fn between(left: &[f64], right: &[f64]) -> Self {
        let normal: Vec<f64> = right
            .iter()
            .zip(left)
            .map(|(right, left)| right - left)
            .collect();
        let offset = (dot(&normal, left) + dot(&normal, right)) / 2.0;
        Self { normal, offset }
    }

    /// Spark nudges the centre both ways by the same noise. Using the plane between the two works at the origin too.
    fn through(center: &[f64], distance: Distance, random: &mut JavaRandom) -> Self {
        let mut normal: Vec<f64> = center.iter().map(|_| random.uniform()).collect();
        if distance == Distance::Cosine {
            let along = dot(&normal, center);
            add_scaled(&mut normal, -along, center);
        }
        Self {
            offset: dot(&normal, center),
            normal,
        }
    }

    #[inline(always)]
    fn side(&self, point: VectorView) -> usize {
        usize::from(point.dot(&self.normal) > self.offset)
    }
}

pub struct Bisection {
    pub k: usize,
    /// For each split. At least 1.
    pub iterations: usize,
    /// The fewest rows that a cluster needs to be split.
    pub least_rows: usize,
    pub seed: i64,
}

/// The halves of one level's clusters, in pairs.
struct Halves {
    totals: Totals,
    centers: Centers,
    costs: Vec<f64>,
}

impl Bisection {
    pub fn fit(&self, points: &Points, stop: &AtomicBool) -> Stoppable<Tree> {
        let (width, distance) = (points.width, points.distance);
        let mut owners = points.states(0u32);
        // A plane with no normal leaves every point on its left, which gives the root.
        let origin = vec![0.0; width];
        let root = split(
            points,
            &mut owners,
            &[Some(0)],
            vec![Plane::between(&origin, &origin)],
            1,
            stop,
        )?;
        owners.iter_mut().for_each(|owners| owners.fill(0));
        let mut nodes = vec![Node {
            rows: points.rows(),
            cost: root.costs[0],
            children: Vec::new(),
        }];
        let mut values = root.centers.get(0).to_vec();

        let mut random = JavaRandom::new(self.seed);
        let (mut active, mut wanted) = (vec![(0, root.totals.weight(0))], self.k - 1);
        for _ in 0..MOST_LEVELS {
            active.retain(|&(node, weight)| {
                nodes[node].rows >= self.least_rows.max(2)
                    && nodes[node].cost > f64::EPSILON * weight
            });
            if active.len() > wanted {
                active.sort_by_key(|&(node, _)| std::cmp::Reverse(nodes[node].rows));
                active.truncate(wanted);
            }
            if active.is_empty() {
                break;
            }
            let (mut pairs, mut planes) = (vec![None; nodes.len()], Vec::new());
            for &(node, _) in &active {
                pairs[node] = Some(planes.len());
                planes.push(Plane::through(
                    &values[node * width..][..width],
                    distance,
                    &mut random,
                ));
            }
            let halves = split(points, &mut owners, &pairs, planes, self.iterations, stop)?;

            // Where the owners that `split` numbered end up. A cluster that did not come apart stays a leaf.
            let mut places: Vec<usize> = (0..nodes.len()).collect();
            for (pair, (parent, _)) in std::mem::take(&mut active).into_iter().enumerate() {
                let both = [2 * pair, 2 * pair + 1];
                if both.iter().any(|&half| halves.totals.rows(half) == 0) {
                    places.extend([parent; 2]);
                    continue;
                }
                for half in both {
                    let child = nodes.len();
                    nodes.push(Node {
                        rows: halves.totals.rows(half),
                        cost: halves.costs[half],
                        children: Vec::new(),
                    });
                    nodes[parent].children.push(child);
                    values.extend_from_slice(halves.centers.get(half));
                    active.push((child, halves.totals.weight(half)));
                    places.push(child);
                }
                wanted -= 1;
            }
            owners
                .iter_mut()
                .flatten()
                .for_each(|owner| *owner = places[*owner as usize] as u32);
        }
        Ok(Tree {
            nodes,
            centers: Centers::new(width, values, Distance::Euclidean),
        })
    }
}

/// Runs 2-means in each node that has a pair. Its points' owners become their halves, numbered after the nodes.
fn split(
    points: &Points,
    owners: &mut [Vec<u32>],
    pairs: &[Option<usize>],
    mut planes: Vec<Plane>,
    mut iterations: usize,
    stop: &AtomicBool,
) -> Stoppable<Halves> {
    let (width, count) = (points.width, 2 * planes.len());
    let (origin, mut before) = (vec![0.0; width], None);
    loop {
        let sums = points.sum(
            owners,
            Totals::size(width, count),
            stop,
            &|sums, block, owners| {
                vectorized(
                    #[inline(always)]
                    || {
                        for (row, &owner) in owners.iter().enumerate() {
                            if let Some(pair) = pairs[owner as usize] {
                                Totals::add(
                                    sums,
                                    2 * pair + planes[pair].side(block.row(row)),
                                    block,
                                    row,
                                    1.0,
                                );
                            }
                        }
                    },
                );
            },
        )?;
        let totals = Totals { width, sums };
        let centers = totals.means(count, points.distance, &|_| &origin);
        let between = |pair| Plane::between(centers.get(2 * pair), centers.get(2 * pair + 1));
        let next: Vec<_> = (0..planes.len()).map(between).collect();
        iterations -= 1;
        if iterations > 0 && before.as_ref() != Some(&totals) {
            (planes, before) = (next, Some(totals));
            continue;
        }
        // As in Spark, costs follow the last assignment, and the points then follow the last centres.
        let costs = points.sum(owners, count, stop, &|costs, block, owners| {
            for (row, owner) in owners.iter_mut().enumerate() {
                let Some(pair) = pairs[*owner as usize] else {
                    continue;
                };
                let point = block.row(row);
                let half = 2 * pair + planes[pair].side(point);
                costs[half] +=
                    block.weight(row) * points.distance.cost(centers.distance(half, point));
                *owner = (pairs.len() + 2 * pair + next[pair].side(point)) as u32;
            }
        })?;
        return Ok(Halves {
            totals,
            centers,
            costs,
        });
    }
}
