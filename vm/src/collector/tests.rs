use super::*;
use crate::base::header::Shape;
use crate::post::Post;
use crate::tile::testing::{LINKS, NODE, TestBoard};
use core::iter::empty;
use rookery_abi::message::{Batch, Phase};

/// Three nodes, of which the first leads to the second.
fn with_nodes() -> (Tile<TestBoard>, Heap, Collector, [u32; 3]) {
    let mut tile = Tile::for_test();
    let mut heap = Heap::new(tile.memory, tile.plan.heap, tile.plan.remembered, 0);
    let nodes = [(); 3].map(|()| {
        let block = heap.take(24, 24).unwrap();
        tile.zero(block);
        Shape::instance(NODE).format(tile.memory, tile.program.class(NODE), block.start, 0);
        block.start
    });
    tile.memory.set(nodes[0] + LINKS[0], Ref::heap(0, nodes[1]).0);
    let collector = Collector::new(&tile, &heap);
    (tile, heap, collector, nodes)
}

#[test]
fn survivors_stay_until_a_full_collection() {
    let (ref mut tile, ref mut heap, mut collector, nodes) = with_nodes();
    let post = &mut Post::default();
    collector.mark::<false>(tile, post, Ref::heap(0, nodes[0]));
    let freed = [false, false, true].map(|full| collector.collect_locally(tile, heap, post, empty(), full));
    assert_eq!(freed, [24, 0, 48]);
}

#[test]
fn marking_is_quiet_only_once_what_it_mailed_is_acknowledged() {
    let (ref mut tile, ref mut heap, mut collector, nodes) = with_nodes();
    let (post, remote) = (&mut Post::default(), Ref::heap(1, 1 << 19));
    tile.memory.set(nodes[1] + LINKS[1], remote.0);
    collector.unmark_all(heap, empty());
    collector.tree().enter(Phase::Mark);
    collector.hold(Ref::heap(0, nodes[0]));
    collector.mark_roots(tile, post, empty(), false);
    while collector.mark_some(tile, post) {}

    let mut batch = Batch::default();
    batch.push(remote);
    assert_eq!(tile.board.sent, [(1, ToWorker::Mark { from: 0, batch }.encode().as_slice().into())]);
    assert!(!collector.has_been_quiet() && collector.absorb(&ToWorker::Marked { count: 1 }));
    while collector.mark_some(tile, post) {}
    assert!(collector.has_been_quiet());
    assert_eq!(collector.sweep(tile, heap), 24);
}

#[test]
fn three_futile_collections_in_a_row_mean_that_the_heap_is_full() {
    let (_, ref heap, mut collector, _) = with_nodes();
    let verdicts = [0, 0, 1 << 20, 0, 0, 0].map(|freed| {
        let machine = Totals::unpack(Totals { free: freed, freed, soft_keepers: 0 }.pack());
        collector.pressure().after_global(heap, 0, machine);
        collector.pressure().is_still_worthwhile()
    });
    assert_eq!(verdicts, [true, true, true, true, true, false]);
}
