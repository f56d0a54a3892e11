use std::process::ExitCode;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    rookery::serve_if_rank(&words);
    rookery::commands::main(words).into()
}
