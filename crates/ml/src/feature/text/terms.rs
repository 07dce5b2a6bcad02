//! A set of strings that numbers them in order of arrival, and allocates nothing for each.

use std::borrow::Borrow;
use std::hash::BuildHasher;

use arrow::array::{Array, StringViewArray, make_view};
use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// A string of up to this many bytes is all in its Arrow view, after a length of four bytes.
pub const INLINE_BYTES: usize = 12;

/// The number of a null, or of a term that is not in the set.
const ABSENT: u32 = u32::MAX;

/// A short string is hashed and compared as one number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Term<'a> {
    Short(u128),
    Long(&'a str),
}

impl<'a> Term<'a> {
    pub fn new(text: &'a str) -> Self {
        if text.len() <= INLINE_BYTES {
            Self::Short(make_view(text.as_bytes(), 0, 0))
        } else {
            Self::Long(text)
        }
    }

    #[inline(always)]
    pub fn at(texts: &'a StringViewArray, index: usize) -> Self {
        match texts.views()[index] {
            view if view as u32 as usize <= INLINE_BYTES => Self::Short(view),
            _ => Self::Long(texts.value(index)),
        }
    }

    #[inline(always)]
    fn hash(self, state: &RandomState) -> u64 {
        match self {
            Self::Short(view) => state.hash_one(view),
            Self::Long(text) => state.hash_one(text),
        }
    }

    pub fn to_text(self) -> String {
        match self {
            Self::Short(view) => {
                String::from_utf8_lossy(&view.to_le_bytes()[4..][..view as u32 as usize])
                    .into_owned()
            }
            Self::Long(text) => text.to_owned(),
        }
    }
}

#[derive(Default)]
pub struct Terms {
    numbers: HashTable<u32>,
    state: RandomState,
    /// A short term's view, or a long one's length with its place in `long` as the upper half.
    views: Vec<u128>,
    long: String,
    /// By [`place`], the number of the first short term that fell there, or else 0. The common terms come early, so one
    /// look here finds most tokens. Empty while there is no term.
    guesses: Vec<u16>,
}

/// A hash of a view. Collisions cost only the quick way to a term, so it needs no key.
#[inline(always)]
fn place(view: u128) -> usize {
    let low = (view as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let high = ((view >> 64) as u64).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (low.wrapping_add(high) >> (u64::BITS - u16::BITS)) as usize
}

/// The positions of a mask's set bits, ascending.
fn set_bits(mask: u64) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(mask), |mask| Some(mask & mask.wrapping_sub(1)))
        .take_while(|&mask| mask != 0)
        .map(|mask| mask.trailing_zeros() as usize)
}

/// Numbers tokens 64 at a time: first by guessing, which takes no branch, and then the rest in order with `look_up`.
#[inline(always)]
fn number_all<T: Borrow<Terms>>(
    mut terms: T,
    tokens: &StringViewArray,
    look_up: impl Fn(&mut T, Term) -> u32,
) -> Vec<u32> {
    let mut numbers = vec![ABSENT; tokens.len()];
    let blocks = tokens.views().chunks(64).zip(numbers.chunks_mut(64));
    for (first, (views, numbers)) in (0..).step_by(64).zip(blocks) {
        let doubtful = match tokens.null_count() {
            0 => terms.borrow().guess(views, numbers),
            _ => None,
        };
        let doubtful = set_bits(doubtful.unwrap_or(u64::MAX >> (64 - views.len())));
        for at in doubtful.filter(|at| tokens.is_valid(first + at)) {
            numbers[at] = look_up(&mut terms, Term::at(tokens, first + at));
        }
    }
    numbers
}

#[inline(always)]
fn stored(view: u128, long: &str) -> Term<'_> {
    match view as u32 as usize {
        ..=INLINE_BYTES => Term::Short(view),
        length => Term::Long(&long[(view >> 64) as usize..][..length]),
    }
}

impl Terms {
    pub fn bytes(&self) -> usize {
        self.numbers.allocation_size()
            + size_of_val(&*self.views)
            + self.long.len()
            + size_of_val(&*self.guesses)
    }

    /// In the order of their numbers.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Term<'_>> {
        self.views.iter().map(|&view| stored(view, &self.long))
    }

    #[inline(always)]
    pub fn find(&self, term: Term) -> Option<u32> {
        let hash = term.hash(&self.state);
        match term {
            Term::Short(view) => self
                .numbers
                .find(hash, |&number| self.views[number as usize] == view),
            Term::Long(_) => self.numbers.find(hash, |&number| {
                stored(self.views[number as usize], &self.long) == term
            }),
        }
        .copied()
    }

    /// The term's number, which is the next one if it is new.
    #[inline(always)]
    pub fn insert(&mut self, term: Term) -> usize {
        self.find(term).unwrap_or_else(|| self.append(term)) as usize
    }

    /// Each token's number. That of a null or an unknown token is above all others.
    pub fn find_all(&self, tokens: &StringViewArray) -> Vec<u32> {
        number_all(self, tokens, |terms, term| {
            terms.find(term).unwrap_or(ABSENT)
        })
    }

    /// [`Self::find_all`] that adds the unknown tokens.
    pub fn insert_all(&mut self, tokens: &StringViewArray) -> Vec<u32> {
        number_all(self, tokens, |terms, term| terms.insert(term) as u32)
    }

    /// Guesses up to 64 numbers if there is any term, and gives a bit for each that may be wrong.
    #[inline(always)]
    fn guess(&self, views: &[u128], numbers: &mut [u32]) -> Option<u64> {
        let (guesses, mut doubtful) = (self.guesses.first_chunk::<{ 1 << u16::BITS }>()?, 0);
        for (at, (&view, number)) in views.iter().zip(numbers).enumerate() {
            let guess = guesses[place(view)];
            let is_long = view as u32 as usize > INLINE_BYTES;
            doubtful |= u64::from(is_long | (self.views[usize::from(guess)] != view)) << at;
            *number = guess.into();
        }
        Some(doubtful)
    }

    fn append(&mut self, term: Term) -> u32 {
        let Self {
            numbers,
            state,
            views,
            long,
            guesses,
        } = self;
        guesses.resize(1 << u16::BITS, 0);
        let number = views.len() as u32;
        match term {
            Term::Short(view) => {
                views.push(view);
                let guess = &mut guesses[place(view)];
                if place(views[usize::from(*guess)]) != place(view) {
                    *guess = number.try_into().unwrap_or(0);
                }
            }
            Term::Long(text) => {
                views.push((long.len() as u128) << 64 | text.len() as u128);
                long.push_str(text);
            }
        }
        numbers.insert_unique(term.hash(state), number, |&other| {
            stored(views[other as usize], long).hash(state)
        });
        number
    }
}
