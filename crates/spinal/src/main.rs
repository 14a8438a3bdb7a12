//! The `spinal` command as a program. The Python package ships the same code.

fn main() -> std::process::ExitCode {
    spinal::command::run(std::env::args_os().collect()).into()
}
