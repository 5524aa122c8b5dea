//! Cycles in a directed graph, found without recursion, and a queue for fixed points over one.

use std::collections::VecDeque;

use crate::index::{Id, IdVec};
use crate::ordered::Sort;

/// The strongly connected components, each after all that it leads to (Tarjan).
pub fn components<I: Id>(edges: &IdVec<I, Vec<I>>) -> Vec<Vec<I>> {
    const DONE: usize = usize::MAX;
    // Zero until visited, then the least stack height that the node is known to reach.
    let mut low = edges.map(|_| 0);
    let mut stack = Vec::new();
    let mut components = Vec::new();
    for root in edges.ids() {
        if low[root] != 0 {
            continue;
        }
        stack.push(root);
        low[root] = stack.len();
        let mut path = vec![(root, stack.len(), 0)];
        while let Some((node, height, edge)) = path.pop() {
            match edges[node].get(edge) {
                Some(&next) if low[next] == 0 => {
                    stack.push(next);
                    low[next] = stack.len();
                    path.extend([(node, height, edge), (next, stack.len(), 0)]);
                }
                Some(&next) => {
                    low[node] = low[node].min(low[next]);
                    path.push((node, height, edge + 1));
                }
                None if low[node] == height => {
                    let mut component = stack.split_off(height - 1);
                    component.iter().for_each(|&member| low[member] = DONE);
                    component.order_by_key(|member| member.index());
                    components.push(component);
                }
                None => {}
            }
        }
    }
    components
}

/// The components that hold a cycle, each sorted, in the order of their first members.
pub fn cycles<I: Id + PartialEq>(edges: &IdVec<I, Vec<I>>) -> Vec<Vec<I>> {
    let mut found = components(edges);
    found.retain(|members| members.len() > 1 || edges[members[0]].contains(&members[0]));
    found.order_by_key(|members| members[0].index());
    found
}

/// A shortest way from `start` back to itself, beginning with `start` and not repeating it.
pub fn shortest_cycle<I: Id + PartialEq>(edges: &IdVec<I, Vec<I>>, start: I) -> Vec<I> {
    let mut came_from = edges.map(|_| None);
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &next in &edges[node] {
            if next == start {
                let mut cycle: Vec<I> =
                    std::iter::successors(Some(node), |&it| came_from[it]).collect();
                cycle.reverse();
                return cycle;
            }
            if came_from[next].is_none() {
                came_from[next] = Some(node);
                queue.push_back(next);
            }
        }
    }
    Vec::new()
}

/// The nodes that have yet to be looked at again, each at most once.
pub struct Worklist<I> {
    queue: VecDeque<I>,
    is_queued: IdVec<I, bool>,
}

impl<I: Id> Worklist<I> {
    pub fn of(is_queued: IdVec<I, bool>) -> Self {
        Self { queue: is_queued.ids().filter(|&id| is_queued[id]).collect(), is_queued }
    }

    pub fn push(&mut self, id: I) {
        if !std::mem::replace(&mut self.is_queued[id], true) {
            self.queue.push_back(id);
        }
    }

    pub fn pop(&mut self) -> Option<I> {
        self.queue.pop_front().inspect(|&id| self.is_queued[id] = false)
    }
}
