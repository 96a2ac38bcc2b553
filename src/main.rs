//! The `brk` command.

fn main() -> std::process::ExitCode {
    brk::command_line()
}
