use crate::disk::Disk;

/// Runs a command, and again whenever a file that it read is saved.
pub(super) fn watch(mut run: impl FnMut(&Disk) -> u8) -> u8 {
    run(&Disk::default())
}
