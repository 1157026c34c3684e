fn main() -> std::process::ExitCode {
    obligo::main()
}
