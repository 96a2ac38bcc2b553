pub(crate) fn run() -> u8 {
    2
}
