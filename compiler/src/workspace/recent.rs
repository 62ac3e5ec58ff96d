//! The few analyses that are kept. One takes some forty times the memory of its text, and each
//! program has its own copy of a library, so to keep them all would cost programs times libraries.

use std::collections::VecDeque;
use std::path::Path;
use std::rc::Rc;

use super::Analysis;

/// What may be kept besides the newest analysis.
const MOST_SOURCE_BYTES: usize = 512 << 10;
const MOST_ANALYSES: usize = 16;

/// The one that was wanted last comes first.
#[derive(Clone, Default)]
pub struct Recent(VecDeque<Rc<Analysis>>);

impl Recent {
    /// By the identity of its main file.
    pub fn get(&mut self, main: &Path) -> Option<Rc<Analysis>> {
        let index = self.0.iter().position(|it| it.inputs.main() == main)?;
        let analysis = self.0.remove(index)?;
        Some(self.add(analysis))
    }

    /// This comes before a new analysis is made, so that two large ones are never alive at once.
    pub fn make_room(&mut self) {
        let mut bytes = 0;
        let fits = |analysis: &&Rc<Analysis>| {
            bytes += analysis.sources.bytes_loaded();
            bytes <= MOST_SOURCE_BYTES
        };
        self.0.truncate(self.0.iter().take(MOST_ANALYSES).take_while(fits).count());
    }

    pub fn add(&mut self, analysis: Rc<Analysis>) -> Rc<Analysis> {
        self.0.push_front(analysis.clone());
        analysis
    }

    pub fn remove(&mut self, mut is_unwanted: impl FnMut(&Analysis) -> bool) -> Vec<Rc<Analysis>> {
        let (unwanted, kept): (Vec<_>, Vec<_>) = self.0.drain(..).partition(|it| is_unwanted(it));
        self.0 = kept.into();
        unwanted
    }
}
