use std::process::ExitCode;

fn main() -> ExitCode {
    rookery::commands::main(std::env::args_os()).into()
}
