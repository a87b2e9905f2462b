"""The blocks of a graph, against their definition, while links come and go."""

from itertools import combinations, pairwise

from hypothesis import given
from hypothesis import strategies as st
from support.checks import one_in

from ozone.network.journal import Journal
from ozone.qualitative.forest import Block, Forest

NODES = range(8)


def reached(links, ends, without=None):
    found, size = set(ends) - {without}, 0
    while size < (size := len(found)):
        found.update(*(set(each) - {without} for each in links.values() if found & set(each)))
    return found


def check(forest, links):
    """Two links are in one block if no single node parts them."""
    together = set()
    for ends in links.values():
        sides = [reached(links, ends, node) for node in NODES]
        own = (link for link in links if all(side & {*links[link]} for side in sides))
        together.add(frozenset(own))
    assert sorted(map(sorted, together)) == sorted(sorted(each.links) for each in forest.blocks)
    for block in forest.blocks:
        assert {*block.members} == {end for link in block.links for end in links[link]}
    for one, other in combinations(NODES, 2):
        holding = [each for each in forest.blocks if {one, other} <= each.members.keys()]
        assert [*filter(None, [forest.shared(one, other)])] == holding
        path = forest.path(one, other)
        assert (path is not None) == (other in reached(links, [one]))
        if path:
            assert (path[0][0], path[-1][2]) == (one, other)
            assert all(a[2] == b[0] for a, b in pairwise(path))
            assert all({a, b} <= block.members.keys() for a, block, b in path)
            assert len({block for _, block, _ in path}) == len(path)


def unlink(forest, links, link):
    ends = links.pop(link)
    forest.dissolve(block := forest.shared(*ends[:2]))
    for end in set(ends).difference(*links.values()):
        forest.forget(end)
    for each in block.links.keys() - {link}:
        forest.link(links[each], each)


@one_in(3)
@given(st.randoms(use_true_random=True))
def test_the_blocks_are_the_parts_that_no_node_cuts(random):
    journal, links, history = Journal(), {}, []
    forest = Forest(journal, Block)
    for link in range(25):
        history.append((len(journal.entries), dict(links)))
        if random.random() < 0.1:
            del history[random.randrange(len(history)) + 1 :]
            size, links = history.pop()
            journal.undo(size)
        elif random.random() < len(links) / 16:
            unlink(forest, links, random.choice([*links]))
        else:
            links[link] = random.sample(NODES, random.choice([2, 2, 2, 2, 3]))
            forest.link(links[link], link)
        check(forest, links)
