//! The strongly connected components of a graph: which positions feed each other in a loop.

/// The components of the graph in which `before` has the nodes that lead to each node. Each is sorted, and
/// comes after all that lead to it. They come level by level, so neighbours are mostly independent.
///
/// This is Kosaraju's algorithm, with explicit stacks.
pub(crate) fn components(before: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut component_of = vec![None; before.len()];
    // Each component, with the length of the longest path of components that leads to it.
    let mut found: Vec<(usize, Vec<usize>)> = Vec::new();
    for root in finishing_order(before).into_iter().rev() {
        let (mut level, mut members, mut stack) = (0, Vec::new(), vec![root]);
        while let Some(node) = stack.pop() {
            match component_of[node] {
                None => {
                    component_of[node] = Some(found.len());
                    members.push(node);
                    stack.extend(&before[node]);
                }
                Some(earlier) if earlier < found.len() => level = level.max(found[earlier].0 + 1),
                Some(_) => {}
            }
        }
        members.sort_unstable();
        found.extend((!members.is_empty()).then_some((level, members)));
    }
    found.sort_unstable();
    found.into_iter().map(|(_, members)| members).collect()
}

/// The nodes in the order in which a depth-first search along the edges is done with them.
fn finishing_order(before: &[Vec<usize>]) -> Vec<usize> {
    let mut unfollowed = vec![Vec::new(); before.len()];
    for (node, sources) in before.iter().enumerate() {
        for &source in sources {
            unfollowed[source].push(node);
        }
    }
    let (mut order, mut seen, mut path) = (Vec::new(), vec![false; before.len()], Vec::new());
    for root in 0..before.len() {
        let mut next = Some(root);
        loop {
            match next {
                Some(node) if !std::mem::replace(&mut seen[node], true) => path.push(node),
                Some(_) => {}
                None => order.extend(path.pop()),
            }
            let Some(&node) = path.last() else { break };
            next = unfollowed[node].pop();
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::components;

    #[test]
    fn loops_are_found_and_come_after_what_leads_to_them() {
        // 5 leads into the loop of 1, 3 and 4, which leads to 0. Only 2 itself leads to 2.
        let before = [vec![4, 5], vec![4, 5], vec![2], vec![1], vec![3], vec![]];
        assert_eq!(components(&before), [vec![2], vec![5], vec![1, 3, 4], vec![0]]);
    }
}
