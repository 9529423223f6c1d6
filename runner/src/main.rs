//! The `idct-runner` program.

fn main() -> std::process::ExitCode {
    idct_runner::main()
}
