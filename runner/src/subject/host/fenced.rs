//! Memory for a plugin's buffers, away from everything else that the host holds.

use std::alloc::{Layout, alloc_zeroed};
use std::ffi::{c_int, c_void};

use super::protocol::Placement;

/// A multiple of every page size.
const SIZE: usize = 1 << 16;

unsafe extern "C" {
    fn mprotect(address: *mut c_void, length: usize, protection: c_int) -> c_int;
}

/// Rows of bytes that a function may touch.
#[derive(Clone, Copy)]
pub struct Shape {
    pub rows: usize,
    pub width: usize,
    pub stride: usize,
}

impl Shape {
    fn length(self) -> usize {
        (self.rows - 1) * self.stride + self.width
    }

    fn contains(self, offset: isize) -> bool {
        usize::try_from(offset)
            .is_ok_and(|offset| offset < self.length() && offset % self.stride < self.width)
    }
}

/// A region between two that cannot be touched. It lives as long as the process.
#[derive(Clone, Copy)]
pub struct Fenced(*mut u8);

impl Fenced {
    pub fn new() -> Self {
        let layout = Layout::from_size_align(3 * SIZE, SIZE).expect("the layout is valid");
        // SAFETY: the allocation is never freed, and both fences are whole pages of it.
        unsafe {
            let start = alloc_zeroed(layout);
            assert!(!start.is_null(), "out of memory");
            for fence in [start, start.add(2 * SIZE)] {
                assert_eq!(mprotect(fence.cast(), SIZE, 0), 0, "the fence cannot be set");
            }
            Self(start.add(SIZE))
        }
    }

    pub fn buffer(self, shape: Shape, placement: Placement) -> *mut u8 {
        self.0.wrapping_add(match placement {
            Placement::Shifted(bytes) if shape.rows == 1 => SIZE / 2 + bytes as usize % 64,
            Placement::Shifted(_) => SIZE / 2,
            Placement::AfterFence => 0,
            Placement::BeforeFence => SIZE - shape.length(),
        })
    }

    pub fn fill(self, canary: u8) {
        // SAFETY: the region has `SIZE` bytes.
        unsafe { self.0.write_bytes(canary, SIZE) };
    }

    /// The offset from `buffer` of the first byte outside it that no longer holds `canary`.
    pub fn stray_write(self, buffer: *mut u8, shape: Shape, canary: u8) -> Option<i32> {
        // SAFETY: the region has `SIZE` bytes, and no call is under way.
        let bytes = unsafe { std::slice::from_raw_parts(self.0, SIZE) };
        // Nearly all spans are untouched, and one comparison shows that.
        const SPAN: usize = 512;
        let untouched = [canary; SPAN];
        let spans = (0..SIZE).step_by(SPAN).filter(|&at| bytes[at..at + SPAN] != untouched);
        let changed = spans.flat_map(|at| at..at + SPAN).filter(|&at| bytes[at] != canary);
        let mut offsets = changed.map(|at| at as isize - (buffer as isize - self.0 as isize));
        offsets.find(|&offset| !shape.contains(offset)).map(|offset| offset as i32)
    }
}
