//! Ratings, listed by user and by item.

use hashbrown::HashMap;

use super::Ids;

/// The position of the user or item on the other side, and the rating.
pub(super) type Entry = (u32, f32);

pub(super) struct Lists {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Lists {
    fn new(count: usize, owners: &[u32], others: &[u32], ratings: &[f32]) -> Self {
        let mut starts = vec![0; count + 1];
        owners
            .iter()
            .for_each(|&owner| starts[owner as usize + 1] += 1);
        (0..count).for_each(|owner| starts[owner + 1] += starts[owner]);
        let (mut next, mut entries) = (starts.clone(), vec![(0, 0.0); owners.len()]);
        for ((&owner, &other), &rating) in owners.iter().zip(others).zip(ratings) {
            entries[next[owner as usize]] = (other, rating);
            next[owner as usize] += 1;
        }
        Self { starts, entries }
    }

    pub fn get(&self, owner: usize) -> &[Entry] {
        &self.entries[self.starts[owner]..self.starts[owner + 1]]
    }

    /// The entries that come a little after those of a list, one for one.
    pub fn ahead(&self, owner: usize) -> &[Entry] {
        self.entries
            .get(self.starts[owner] + 32..)
            .unwrap_or_default()
    }
}

pub struct Ratings {
    pub users: Ids,
    pub items: Ids,
    pub(super) by_user: Lists,
    pub(super) by_item: Lists,
}

impl Ratings {
    /// From three columns of one length. A pair that is rated twice counts twice.
    pub fn new(users: Vec<i32>, items: Vec<i32>, ratings: &[f32]) -> Self {
        let ((users, of_user), (items, of_item)) = rayon::join(|| number(users), || number(items));
        let (by_user, by_item) = rayon::join(
            || Lists::new(users.count(), &of_user, &of_item, ratings),
            || Lists::new(items.count(), &of_item, &of_user, ratings),
        );
        Self {
            users,
            items,
            by_user,
            by_item,
        }
    }
}

/// The distinct ids in ascending order, and each row's position among them.
fn number(column: Vec<i32>) -> (Ids, Vec<u32>) {
    let mut arrivals = HashMap::new();
    let arrival = |id| {
        let next = arrivals.len() as u32;
        *arrivals.entry(id).or_insert(next)
    };
    let mut rows: Vec<u32> = column.into_iter().map(arrival).collect();
    let mut sorted: Vec<_> = arrivals.into_iter().collect();
    sorted.sort_unstable();
    let mut positions = vec![0; sorted.len()];
    sorted
        .iter()
        .zip(0..)
        .for_each(|(&(_, arrival), position)| positions[arrival as usize] = position);
    rows.iter_mut()
        .for_each(|row| *row = positions[*row as usize]);
    (
        Ids::new(sorted.into_iter().map(|(id, _)| id).collect()),
        rows,
    )
}
