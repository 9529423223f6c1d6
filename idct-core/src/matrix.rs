//! The matrix multiplier.

pub(crate) fn tdc1010_kernels(_: crate::cpu::Supported) -> crate::Kernels {
    todo!()
}
