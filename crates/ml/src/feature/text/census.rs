//! How often each term of a column occurs, and in how many documents.

use std::sync::{Arc, Mutex, PoisonError};

use arrow::array::{ArrayRef, AsArray};
use tindra_expr::{Expr, Frame, Reservation};
use tindra_plan::Result;

use super::lists::rows_of;
use super::terms::{Term, Terms};

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub times: usize,
    pub documents: usize,
    /// Counted from 1.
    last_document: usize,
}

#[derive(Default)]
pub struct Census {
    pub documents: usize,
    terms: Terms,
    tallies: Vec<Tally>,
}

impl Census {
    /// Each batch is added to whichever census is free, so there are only as many to merge as there were threads.
    pub fn of(frame: &dyn Frame, tokens: Expr, held: &mut Reservation) -> Result<Self> {
        let free = Arc::new(Mutex::new(Vec::<Self>::new()));
        let (shared, name) = (free.clone(), tokens.name.clone());
        let growths = frame.map_batches(&[tokens], move |batch| {
            let free = || shared.lock().unwrap_or_else(PoisonError::into_inner);
            let mut census = free().pop().unwrap_or_default();
            let before = census.bytes();
            census.add(batch.column(0), &name)?;
            let growth = census.bytes().saturating_sub(before);
            free().push(census);
            Ok(growth)
        })?;
        for growth in growths {
            // As much again is for the ranking.
            held.grow(2 * growth?)?;
        }
        let mut all = free.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(all.drain(..).reduce(Self::merge).unwrap_or_default())
    }

    /// In an order that depends on the threads.
    pub fn iter(&self) -> impl Iterator<Item = (Term<'_>, &Tally)> {
        self.terms.iter().zip(&self.tallies)
    }

    fn bytes(&self) -> usize {
        self.terms.bytes() + size_of_val(&*self.tallies)
    }

    fn add(&mut self, documents: &ArrayRef, column: &str) -> Result<()> {
        let (items, rows) = rows_of(documents, column)?;
        let numbers = self.terms.insert_all(items.as_string_view());
        self.tallies
            .resize(self.terms.iter().len(), Tally::default());
        for (row, document) in rows.zip(self.documents + 1..) {
            for &number in &numbers[row] {
                if let Some(tally) = self.tallies.get_mut(number as usize) {
                    tally.times += 1;
                    tally.documents += usize::from(tally.last_document != document);
                    tally.last_document = document;
                }
            }
        }
        self.documents += documents.len();
        Ok(())
    }

    fn merge(mut self, other: Self) -> Self {
        for (term, tally) in other.iter() {
            match self.tallies.get_mut(self.terms.insert(term)) {
                Some(total) => {
                    total.times += tally.times;
                    total.documents += tally.documents;
                }
                None => self.tallies.push(*tally),
            }
        }
        self.documents += other.documents;
        self
    }
}
