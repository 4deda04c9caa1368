"""A commodity's spanning tree, held as each node's parent and the arc that leads there."""

from collections.abc import Iterator
from typing import NamedTuple


class Link(NamedTuple):
    """An arc as a path crosses it: along it if `sign` is 1, against it if -1."""

    variable: int
    arc: int | None  # None for an artificial arc.
    sign: int

    def reversed(self) -> "Link":
        return Link(self.variable, self.arc, -self.sign)


ROOT = -1
#: Maps each node to its parent, and the link from the node up to the parent.
Tree = dict[int, tuple[int, Link]]


def _way_up(tree: Tree, node: int) -> list[Link]:
    links = []
    while node != ROOT:
        node, link = tree[node]
        links.append(link)
    return links


def trace(tree: Tree, tail: int, head: int, closing: Link) -> list[Link]:
    """The cycle that `closing` makes, from its apex down to the tail and up from the head."""
    from_tail, from_head = _way_up(tree, tail), _way_up(tree, head)
    while from_tail and from_head and from_tail[-1] == from_head[-1]:
        del from_tail[-1], from_head[-1]
    return [*(link.reversed() for link in reversed(from_tail)), closing, *from_head]


def rehang(tree: Tree, node: int, parent: int, link: Link, leaving: int) -> None:
    """Hang `node` from `parent`, and cut the arc `leaving`, which lies on its old way up."""
    while True:
        old_parent, old_link = tree[node]
        tree[node] = parent, link
        if old_link.variable == leaving:
            return
        node, parent, link = old_parent, node, old_link.reversed()


def top_down(tree: Tree) -> Iterator[int]:
    """The nodes, each after its parent."""
    listed = {ROOT}
    for node in tree:
        path = []
        while node not in listed:
            listed.add(node)
            path.append(node)
            node = tree[node][0]
        yield from reversed(path)
