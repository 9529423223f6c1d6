//! The peers' kernels are private to their libraries, so they come from the static archives.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // FFmpeg's archive is not position-independent.
    for argument in
        ["-no-pie", "-l:libavcodec.a", "-l:libxvidcore.a", "-l:libjpeg.a", "-lmpeg2", "-lc"]
    {
        println!("cargo::rustc-link-arg={argument}");
    }
}
