//! The `ll1-gen` command, built inside the test package.

fn main() -> std::process::ExitCode {
    ll1_gen::cli::main()
}
