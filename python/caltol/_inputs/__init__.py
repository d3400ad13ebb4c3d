"""From what users pass to what the core reads: arrays, frames, labels and arguments."""
