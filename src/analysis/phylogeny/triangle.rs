//! A value for each pair of distinct items.

use std::ops::{Index, IndexMut};

/// Row `a` holds the pairs of `a` with 0 to `a - 1`; the rows lie one after another.
#[derive(Clone)]
pub(crate) struct Triangle<T> {
    size: usize,
    cells: Vec<T>,
}

/// The number of a row's first cell.
pub(super) fn row_start(row: usize) -> usize {
    row * row.saturating_sub(1) / 2
}

impl<T> Triangle<T> {
    pub fn from_fn(size: usize, mut value: impl FnMut(usize, usize) -> T) -> Self {
        let mut cells = Vec::with_capacity(row_start(size));
        for a in 0..size {
            cells.extend((0..a).map(|b| value(a, b)));
        }
        Self { size, cells }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn row(&self, row: usize) -> &[T] {
        &self.cells[row_start(row)..][..row]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.cells[row_start(row)..][..row]
    }

    pub fn rows_mut(&mut self) -> Vec<&mut [T]> {
        let mut rest = &mut self.cells[..];
        (0..self.size)
            .filter_map(|row| rest.split_off_mut(..row))
            .collect()
    }

    pub fn cells(&self) -> &[T] {
        &self.cells
    }

    pub fn cells_mut(&mut self) -> &mut [T] {
        &mut self.cells
    }
}

impl<T> Index<(usize, usize)> for Triangle<T> {
    type Output = T;

    fn index(&self, (a, b): (usize, usize)) -> &T {
        debug_assert_ne!(a, b);
        &self.cells[row_start(a.max(b)) + a.min(b)]
    }
}

impl<T> IndexMut<(usize, usize)> for Triangle<T> {
    fn index_mut(&mut self, (a, b): (usize, usize)) -> &mut T {
        debug_assert_ne!(a, b);
        &mut self.cells[row_start(a.max(b)) + a.min(b)]
    }
}
