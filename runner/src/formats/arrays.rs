//! `array::from_fn` and `map` for the loops that run on every block.
//!
//! The standard ones reach their closure through functions that may lie in another codegen unit.
//! Such a loop makes a call for each value, and is not vectorised.

use bytemuck::Pod;

#[inline(always)]
pub fn tabulate<T: Pod, const N: usize>(mut value: impl FnMut(usize) -> T) -> [T; N] {
    let mut array = [T::zeroed(); N];
    for (index, place) in array.iter_mut().enumerate() {
        *place = value(index);
    }
    array
}

pub trait Each<T, const N: usize> {
    fn each<U: Pod>(&self, change: impl Fn(T) -> U) -> [U; N];
}

impl<T: Copy, const N: usize> Each<T, N> for [T; N] {
    #[inline(always)]
    fn each<U: Pod>(&self, change: impl Fn(T) -> U) -> [U; N] {
        tabulate(|index| change(self[index]))
    }
}
