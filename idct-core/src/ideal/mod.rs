//! The ideal transforms.

pub(crate) fn kernels(_: crate::cpu::Supported) -> crate::Kernels {
    todo!()
}
