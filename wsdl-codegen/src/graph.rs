//! Strongly connected components, without recursion.

/// The components of the graph whose node `n` points to `edges[n]`.
///
/// A component comes after all that it points to, and so does each of its nodes but for the edges
/// that close a cycle.
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    let (mut number, mut lowest) = (vec![UNSEEN; edges.len()], vec![0; edges.len()]);
    let (mut components, mut finished, mut count) = (Vec::new(), Vec::new(), 0);
    for root in 0..edges.len() {
        let mut path = if number[root] == UNSEEN { vec![(root, 0)] } else { continue };
        while let Some((node, next)) = path.pop() {
            if next == 0 {
                (number[node], lowest[node], count) = (count, count, count + 1);
            }
            if let Some(&target) = edges[node].get(next) {
                path.push((node, next + 1));
                match number[target] {
                    UNSEEN => path.push((target, 0)),
                    DONE => {}
                    open => lowest[node] = lowest[node].min(open),
                }
                continue;
            }
            finished.push(node);
            if lowest[node] == number[node] {
                let size = finished.iter().rev().take_while(|&&member| number[member] >= number[node]).count();
                let component = finished.split_off(finished.len() - size);
                component.iter().for_each(|&member| number[member] = DONE);
                components.push(component);
            } else if let Some(&(parent, _)) = path.last() {
                lowest[parent] = lowest[parent].min(lowest[node]);
            }
        }
    }
    components
}

/// Whether a component holds a cycle.
pub(crate) fn is_cycle(component: &[usize], edges: &[Vec<usize>]) -> bool {
    component.len() > 1 || component.iter().any(|&node| edges[node].contains(&node))
}

#[cfg(test)]
mod tests {
    #[test]
    fn components_come_after_what_they_point_to() {
        let edges = [vec![1], vec![2, 3], vec![1], vec![], vec![4, 0]];
        assert_eq!(super::components(&edges), [vec![3], vec![2, 1], vec![0], vec![4]]);
    }
}
