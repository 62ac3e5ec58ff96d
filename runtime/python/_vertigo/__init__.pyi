"""The part of the bridge that is Python. `src/start.rs` builds the package in memory."""
