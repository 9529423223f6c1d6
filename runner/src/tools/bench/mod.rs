//! Times IDCTs side by side: the blocks, the rounds and the table.

mod rounds;
mod stopwatch;
pub(crate) mod table;
pub(crate) mod targets;
mod timing;
mod workload;

pub use crate::sys::os::stay_on_one_cpu;
pub use rounds::{Contender, race};
pub use stopwatch::Operation;
pub use table::Table;
pub use timing::{Aligned, STRIDE};
pub use workload::Mix;
