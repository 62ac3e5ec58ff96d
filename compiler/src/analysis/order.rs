//! Depth-first orders of a graph.

use cranelift_entity::{EntityRef, EntitySet};

/// The nodes that a search has reached.
pub struct DepthFirst<N> {
    /// In the order in which it found them.
    pub preorder: Vec<N>,
    /// Each after those that it leads to, except round cycles.
    pub postorder: Vec<N>,
}

impl<N: EntityRef> DepthFirst<N> {
    pub fn new<I: Iterator<Item = N>>(root: N, successors: impl Fn(N) -> I) -> Self {
        let mut search = Self { preorder: vec![root], postorder: Vec::new() };
        let mut seen = EntitySet::new();
        seen.insert(root);
        let mut path = vec![(root, successors(root))];
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&next| seen.insert(next)) {
                Some(next) => {
                    search.preorder.push(next);
                    path.push((next, successors(next)));
                }
                None => {
                    search.postorder.push(*node);
                    path.pop();
                }
            }
        }
        search
    }
}
