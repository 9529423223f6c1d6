//! The fast IDCT.

pub(crate) fn kernels(_: crate::cpu::Supported) -> crate::Kernels {
    todo!()
}
