//! Items sorted into numbered groups, such as the arcs at each node.

use crate::control::Stop;
use crate::memory;

pub struct Groups<Item> {
    starts: Vec<u32>,
    pub items: Vec<Item>,
}

impl<Item: Clone + Default> Groups<Item> {
    /// From pairs of a group and an item. A group's items keep their order.
    pub fn new(
        groups: usize,
        pairs: impl Iterator<Item = (usize, Item)> + Clone,
    ) -> Result<Self, Stop> {
        let starts = starts(groups, pairs.clone().map(|(group, _)| group))?;
        let mut items = memory::filled(Item::default(), starts[groups] as usize)?;
        let mut free = starts.clone();
        pairs.for_each(|(group, item)| {
            items[free[group] as usize] = item;
            free[group] += 1;
        });
        Ok(Self { starts, items })
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn of(&self, group: usize) -> &[Item] {
        &self.items[self.starts[group] as usize..self.starts[group + 1] as usize]
    }
}

/// Where each group begins among items that are sorted by group.
pub fn starts(groups: usize, keys: impl Iterator<Item = usize>) -> Result<Vec<u32>, Stop> {
    let mut starts = memory::filled(0, groups + 1)?;
    keys.for_each(|key| starts[key + 1] += 1);
    for group in 0..groups {
        starts[group + 1] += starts[group];
    }
    Ok(starts)
}
