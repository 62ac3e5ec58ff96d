//! Depth-first order of a graph.

use cranelift_entity::{EntityRef, EntitySet};

/// The nodes that `root` reaches, each after those that it leads to, except round cycles.
pub fn postorder<N: EntityRef, I: Iterator<Item = N>>(
    root: N,
    successors: impl Fn(N) -> I,
) -> Vec<N> {
    let mut order = Vec::new();
    let mut seen = EntitySet::new();
    seen.insert(root);
    let mut path = vec![(root, successors(root))];
    while let Some((node, rest)) = path.last_mut() {
        match rest.find(|&next| seen.insert(next)) {
            Some(next) => path.push((next, successors(next))),
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
