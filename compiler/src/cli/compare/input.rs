//! Gives the same standard input to several programs in turn.
//!
//! It is read only as fast as a program's pipe takes it, so an input that never ends, such as a
//! terminal or `yes`, holds nothing up.

use std::io::{self, BufRead, Write};
use std::process::ChildStdin;
use std::sync::{Arc, Mutex};

use super::waits::Waits;

/// The chunks read so far. An empty one is the end.
#[derive(Clone, Default)]
pub struct SharedInput(Arc<Mutex<Vec<Vec<u8>>>>);

impl SharedInput {
    /// Copies the input from its start, on a thread that ends with the input or with the reader.
    pub fn feed(&self, mut pipe: ChildStdin, waits: Arc<Waits>) {
        let input = self.clone();
        std::thread::spawn(move || {
            (0..)
                .map_while(|index| input.chunk(index, &waits).filter(|chunk| !chunk.is_empty()))
                .try_for_each(|chunk| pipe.write_all(&chunk))
        });
    }

    fn chunk(&self, index: usize, waits: &Waits) -> Option<Vec<u8>> {
        self.recorded(index).or_else(|| waits.lacking_input(|| self.fetch(index)))
    }

    fn fetch(&self, index: usize) -> Option<Vec<u8>> {
        let mut stdin = io::stdin().lock();
        // An earlier program's thread may have read this chunk while we waited for the lock.
        self.recorded(index).or_else(|| {
            let chunk = stdin.fill_buf().unwrap_or_default().to_vec();
            stdin.consume(chunk.len());
            self.0.lock().ok()?.push(chunk.clone());
            Some(chunk)
        })
    }

    fn recorded(&self, index: usize) -> Option<Vec<u8>> {
        self.0.lock().ok()?.get(index).cloned()
    }
}
